"""Persistence images (Adams et al., 2017), and the way back from weights on them to the pairs.

An image is the sum of a Gaussian at each pair's birth and lifetime, times that lifetime. It is
linear in the pairs, so a weighted sum of its pixels splits exactly into a score for each pair.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..homology.diagram import Diagram
from ..runtime.arrays import Points, Values
from ..runtime.optional import require
from ..runtime.progress import progress, progress_bar
from .comparing import comparable, unit_of

_MOST_BINS = 1024
_NUMBERS_AT_ONCE = 2**21  # gudhi makes a whole image for each pair that it is given.


@dataclass(frozen=True, eq=False, repr=False)
class PersistenceImages:
    rows: Values  # One for each diagram: its image, flat, with the birth running fastest.
    births: Values  # Of the grid's columns.
    lifetimes: Values  # Of its rows.
    sigma: float
    degree: int
    unit: str

    def rows_of(self, diagrams: Iterable[Diagram]) -> Values:
        """The images of further diagrams on this grid."""
        return self._rows([_places(p) for p in comparable(diagrams, self.degree, self.unit)])

    def pair_scores(self, diagram: Diagram, weights: ArrayLike) -> Values:
        """What each pair adds to `row @ weights`; 0 for one that is not in the image."""
        (pairs,) = comparable([diagram], self.degree, self.unit)
        shape = len(self.lifetimes), len(self.births)
        grid = np.asarray(weights, float)
        if grid.size != math.prod(shape) or not np.isfinite(grid).all():
            raise ValueError(
                f"There are {grid.size} weights: give {math.prod(shape)} finite ones, one for "
                "each pixel."
            )
        births, lifetimes = _places(pairs).T
        across = self._gaussians(births, self.births)
        upwards = self._gaussians(lifetimes, self.lifetimes)
        scores = np.zeros(len(diagram))
        in_image = (diagram.degree == self.degree) & diagram.is_finite
        scores[in_image] = lifetimes * ((upwards @ grid.reshape(shape)) * across).sum(axis=1)
        return scores

    def _gaussians(self, centres: Values, axis: Values) -> Values:
        steps = (centres[:, None] - axis) / self.sigma
        heights: Values = np.exp(-(steps**2) / 2) / (self.sigma * math.sqrt(2 * math.pi))
        return heights

    def _rows(self, places: list[Points]) -> Values:
        require("sklearn", "scikit-learn", "Making persistence images")
        from gudhi.representations import PersistenceImage

        imager = PersistenceImage(
            bandwidth=self.sigma,
            weight=lambda place: place[1],
            resolution=[len(self.births), len(self.lifetimes)],
            im_range=[*self.births[[0, -1]], *self.lifetimes[[0, -1]]],
        ).fit([])
        rows = np.zeros((len(places), len(self.births) * len(self.lifetimes)))
        chunk = _NUMBERS_AT_ONCE // rows.shape[1]
        with progress_bar():
            for index, some in enumerate(places):
                births_and_deaths = some.cumsum(axis=1)
                for start in range(0, len(some), chunk):
                    progress(f"Images: {index:,} of {len(places):,}", index / len(places))
                    rows[index] += imager.transform([births_and_deaths[start : start + chunk]])[0]
        return rows

    def __repr__(self) -> str:
        side = len(self.births)
        return f"<{len(self.rows):,} persistence images of degree {self.degree}, {side} × {side}>"


def persistence_images(
    diagrams: Iterable[Diagram],
    degree: int = 1,
    *,
    bins: int = 32,
    sigma: float | None = None,
    births: tuple[float, float] | None = None,
    lifetimes: tuple[float, float] | None = None,
) -> PersistenceImages:
    """The persistence images of some diagrams, on one grid.

    Args:
        diagrams: Their finite pairs count.
        degree: Of those pairs.
        bins: Along each axis of the grid.
        sigma: The Gaussians' width in the diagrams' unit; by default the grid's longer step.
        births, lifetimes: The grid's ends; by default it covers all pairs.

    Example:
        model.fit(persistence_images(diagrams, degree=2).rows, labels)
    """
    if not isinstance(bins, int | np.integer) or not 2 <= bins <= _MOST_BINS:
        raise ValueError(f"`bins` is {bins!r}: give a whole number from 2 to {_MOST_BINS}.")
    if sigma is not None and not 0 < sigma < math.inf:
        raise ValueError(f"`sigma` is {sigma}: give a width above 0.")
    places = []
    for pairs in comparable(diagrams, degree):
        places.append(_places(pairs))
        unit = unit_of(pairs.filtration)
    if not sum(map(len, places)):
        raise ValueError(f"No diagram has a finite pair of degree {degree}: choose another degree.")
    everything = np.concatenate(places)
    earliest = everything[:, 0].min()
    latest, longest = everything.max(axis=0)
    latest = max(latest, earliest + longest / bins)  # Components may all be born together.
    columns = _axis("births", (earliest, latest) if births is None else births, bins)
    rows = _axis("lifetimes", (0, longest) if lifetimes is None else lifetimes, bins)
    width = sigma or max(columns[1] - columns[0], rows[1] - rows[0])
    grid = PersistenceImages(np.empty(0), columns, rows, float(width), degree, unit)
    return replace(grid, rows=grid._rows(places))


def _places(pairs: Diagram) -> Points:
    finite = pairs[pairs.is_finite]
    return np.column_stack([finite.birth, finite.persistence])


def _axis(name: str, ends: tuple[float, float], bins: int) -> Values:
    if np.shape(ends) != (2,) or not -math.inf < ends[0] < ends[1] < math.inf:
        raise ValueError(f"`{name}` is {ends}: give the lowest value and then the highest.")
    return np.linspace(ends[0], ends[1], bins)
