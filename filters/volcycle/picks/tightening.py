"""Results that can be read at a glance: single loops, and stable volumes for non-local optima."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..cycles.optimal_volumes import volumes_of
from ..cycles.options import Options
from ..cycles.results import Representative, ResultSet
from ..homology.diagram import Diagram
from ..inputs.recipes.recipe import ATOMS, recipe_of
from ..runtime.arrays import Ids, Mask
from ..shapes.shapes import Shapes
from ..solvers.solutions import Status

MOST_PAIRS = 10  # More are chosen for their statistics, and are left as they are.
FURTHER_RINGS = 20  # So many more are tried for one that is a single loop.
PATIENCE = 2.0  # Seconds to wait for the whole.
_MOST_ON_RING, _MOST_ON_CAGE = 40, 150  # With more atoms, several have usually run together.
_EPSILONS = 0.5, 0.75, 0.9  # As parts of the lifetime.


def has_several_loops(result_set: ResultSet) -> Mask:
    return np.bincount(Shapes(result_set).loops.owners, minlength=len(result_set.pairs)) > 1


def is_nonlocal(result_set: ResultSet) -> Mask:
    """Whether each is an optimal volume that has taken in its neighbours, or was not found."""
    is_whole: Mask = result_set.kinds == Representative.OPTIMAL_VOLUME
    return (is_whole & _is_unwieldy(result_set)) | _is_unsolved(result_set)


def with_stable_volumes(
    pairs: Diagram, solve: Callable[[Diagram, Options], ResultSet], options: Options
) -> ResultSet:
    """Of finite pairs of one degree. A result that is not local, or that takes long, gives way to a
    stable volume that is proven and much smaller."""
    soon = min(options.deadline, time.monotonic() + PATIENCE)
    whole = solve(pairs, replace(options, deadline=soon))
    most = np.where(_is_unsolved(whole), np.inf, np.maximum(_points(whole) / 2, _most_atoms(whole)))
    best: dict[int, ResultSet] = {}
    left = np.flatnonzero(is_nonlocal(whole))
    for part in _EPSILONS:
        if not len(left):
            break
        stable = volumes_of(
            pairs[left], part * pairs.persistence[left], False, options
        ).result_sets[0]
        is_better = (stable.status == Status.OPTIMAL) & (_points(stable) <= most[left])
        best |= {int(left[k]): stable.take(np.array([k])) for k in np.flatnonzero(is_better)}
        left = left[~is_better | _is_unwieldy(stable)]
    if not best:
        return whole
    others = whole.take(np.setdiff1d(np.arange(len(pairs)), list(best)))
    return ResultSet.joined([others, *best.values()]).of_pairs(pairs)


def _is_unsolved(result_set: ResultSet) -> Mask:
    return np.isin(result_set.status, (Status.TIME_LIMIT, Status.TOO_LARGE))


def _most_atoms(result_set: ResultSet) -> int:
    return _MOST_ON_RING if result_set.degree == 1 else _MOST_ON_CAGE


def _points(result_set: ResultSet) -> Ids:
    return np.bincount(result_set.visits()[0], minlength=len(result_set.pairs))


def _is_unwieldy(result_set: ResultSet) -> Mask:
    are_atoms = recipe_of(result_set.filtration).input_kind in ATOMS
    return has_several_loops(result_set) | (
        are_atoms & (_points(result_set) > _most_atoms(result_set))
    )
