"""From a score for each pair to a score for each atom."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..cycles.results import Results, ResultSet, result_sets_of
from ..homology.complexes.filtration import Filtration
from ..inputs.recipes.recipe import recipe_of
from ..runtime.arrays import Values
from ..solvers.solutions import Status


def atom_scores(results: Iterable[Any], scores: ArrayLike) -> Values:
    """Shares each result's score equally among the points of its cycle.

    Args:
        results: Volumes or cycles of one diagram.
        scores: One for each result.

    Returns:
        A number for each input point. They add up to the scores.

    Example:
        atom_scores(stable_volumes(pairs, pairs.persistence / 2), pairs.persistence)
    """
    parts = result_sets_of(results)
    count = sum(len(rows) for rows, _ in parts)
    given = np.asarray(scores, float)
    if given.shape != (count,) or not np.isfinite(given).all():
        raise ValueError(f"There are {given.size} scores: give {count} finite ones, one a result.")
    filtrations = {result_set.filtration for _, result_set in parts}
    if isinstance(results, Results):
        filtrations.add(results.pairs.filtration)
    if len(filtrations) != 1:
        raise ValueError("Give results of one diagram, and at least one.")
    total = np.zeros(point_count(*filtrations))
    for rows, result_set in parts:
        result_set.require_finished("the scores", "Ask for them again without `time_limit`.")
        total += shared_out(result_set, given[rows])
    if unproven := sum(
        np.count_nonzero(result_set.status != Status.OPTIMAL) for _, result_set in parts
    ):
        warnings.warn(
            f"{unproven} cycles are missing or not proven optimal: see their status.", stacklevel=2
        )
    return total


def shared_out(result_set: ResultSet, scores: Values) -> Values:
    owners, points = result_set.visits()
    shares = scores[owners] / np.bincount(owners)[owners]
    return np.bincount(points, shares, point_count(result_set.filtration)).astype(float)


def point_count(filtration: Filtration) -> int:
    points = recipe_of(filtration).points
    if points is None:
        raise ValueError("Scores go to atoms or points, and this diagram has none. Use its cycles.")
    return len(points)
