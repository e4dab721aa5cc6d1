"""Distances between diagrams."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import combinations

import numpy as np

from ..homology.complexes.filtration import Filtration
from ..homology.diagram import Diagram, checked_diagram
from ..inputs.recipes.recipe import Recipe, recipe_of
from ..runtime.arrays import Points, Values
from ..runtime.progress import progress, progress_bar
from .assignment import bottleneck, wasserstein


def distance(a: Diagram, b: Diagram, degree: int = 1, *, order: float = math.inf) -> float:
    """The exact bottleneck or Wasserstein distance between two diagrams.

    Moving a pair costs the larger of its changes in birth and in death.

    Args:
        a, b: Diagrams of one unit.
        degree: Of the pairs that are compared.
        order: Of the Wasserstein distance, from 1; infinite for the bottleneck distance.

    Example:
        distance(slow, fast, degree=1, order=1)
    """
    return float(distance_matrix([a, b], degree, order=order)[0, 1])


def distance_matrix(
    diagrams: Iterable[Diagram], degree: int = 1, *, order: float = math.inf
) -> Values:
    """A matrix of the distances between all the diagrams.

    Args:
        diagrams: Of a generator, only births and deaths are kept in memory.
        degree, order: As for `distance`.

    Example:
        distance_matrix(persistence(alpha_filtration(frame)) for frame in read("run.xyz"))
    """
    if not order >= 1:
        raise ValueError(f"The order is {order}: give a number from 1, or inf for the bottleneck.")
    with progress_bar():
        points = [rising_pairs(pairs) for pairs in comparable(diagrams, degree)]
        matrix = np.zeros((len(points), len(points)))
        count = math.comb(len(points), 2)
        for done, (i, j) in enumerate(combinations(range(len(points)), 2)):
            progress(f"Distances: {done:,} of {count:,}", done / count)
            matrix[i, j] = matrix[j, i] = _between(points[i], points[j], order)
    return matrix


def _between(a: Points, b: Points, order: float) -> float:
    """Essential pairs go only to each other, in the order of their births."""
    births = [np.sort(pairs[np.isinf(pairs[:, 1]), 0]) for pairs in (a, b)]
    if len(births[0]) != len(births[1]):
        return math.inf
    a, b = (pairs[np.isfinite(pairs[:, 1])].astype(np.float64) for pairs in (a, b))
    finite = bottleneck(a, b) if order == math.inf else wasserstein(a, b, order)
    moves = np.append(np.abs(births[0] - births[1]), finite)
    return float(moves.max() and moves.max() * np.linalg.norm(moves / moves.max(), order))


def rising_pairs(pairs: Diagram) -> Points:
    """Rows of birth and death. Superlevel sets are mirrored, so that each death is the larger."""
    rows: Points = pairs.filtration.scale.direction * np.column_stack([pairs.birth, pairs.death])
    rows[~pairs.is_finite, 1] = np.inf
    return rows


def unit_of(filtration: Filtration) -> str:
    """Diagrams can be compared only if this is the same."""
    return ("falling " if filtration.scale.direction < 0 else "") + filtration.unit


def _length_unit(filtration: Filtration) -> str:
    has_lengths = isinstance(filtration.recipe, Recipe) and filtration.unit != "value"
    return recipe_of(filtration).length_unit if has_lengths else ""


def comparable(diagrams: Iterable[Diagram], degree: int, unit: str = "") -> Iterator[Diagram]:
    """The pairs of one degree of each diagram. All must be in `unit`, or in that of the first."""
    if isinstance(diagrams, Diagram):
        raise ValueError("This is one diagram: give a list of them.")
    if not isinstance(degree, int | np.integer) or degree < 0:
        raise ValueError(f"The degree is {degree!r}: give 0, 1 or 2.")
    lengths = ""
    for diagram in map(checked_diagram, diagrams):
        own = unit_of(diagram.filtration)
        unit = unit or own
        if own != unit:
            raise ValueError(
                f"A diagram in {own} cannot be compared with one in {unit}. Make all with the "
                "same kind of filtration and the same unit."
            )
        length = _length_unit(diagram.filtration)
        lengths = lengths or length
        if length not in ("", lengths):
            raise ValueError(
                f"A diagram with lengths in {length} cannot be compared with one in {lengths}. "
                "Scale the coordinates to one unit."
            )
        if degree not in (diagram.pairing.degrees or [degree]):
            raise ValueError(f"A diagram was computed without degree {degree}: ask for it too.")
        yield diagram.in_degree(degree)
