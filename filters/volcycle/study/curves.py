"""Diagrams as curves, which can be averaged over frames and drawn together."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from ..homology.diagram import Diagram
from ..runtime.arrays import Points, Values
from .comparing import comparable, rising_pairs


def betti_curve(
    diagrams: Diagram | Iterable[Diagram], values: ArrayLike, degree: int = 1
) -> Values:
    """How many pairs are alive at each value: born by then, and not yet dead.

    Args:
        diagrams: One, or several to take the mean of, such as a trajectory's frames.
        values: In the diagram's unit. The result has their shape.
        degree: Of the pairs.

    Example:
        betti_curve(diagram, np.linspace(0, 10, 200), degree=1)
    """
    return _mean(alive, diagrams, values, degree)


def accumulated_persistence(
    diagrams: Diagram | Iterable[Diagram], values: ArrayLike, degree: int = 1
) -> Values:
    """At each value, the sum of the lifetimes of the finite pairs whose midlife is no later.

    Args:
        diagrams, values, degree: As for `betti_curve`.

    Example:
        accumulated_persistence(diagram, np.linspace(0, 10, 200))
    """
    return _mean(accumulated, diagrams, values, degree)


def alive(pairs: Points, values: Values) -> Values:
    """Of `rising_pairs`, as is the next."""
    born, dead = (np.searchsorted(np.sort(ends), values, "right") for ends in pairs.T)
    return (born - dead).astype(float)


def accumulated(pairs: Points, values: Values) -> Values:
    births, deaths = pairs.T
    middles = (births + deaths) / 2
    order = np.argsort(middles)[: np.isfinite(deaths).sum()]
    totals: Values = np.append(0, (deaths - births)[order].cumsum())
    return totals[np.searchsorted(middles[order], values, "right")]


def _mean(
    curve: Callable[[Points, Values], Values],
    diagrams: Diagram | Iterable[Diagram],
    values: ArrayLike,
    degree: int,
) -> Values:
    places = np.asarray(values)
    if places.dtype.kind not in "iuf" or not np.isfinite(places).all():
        raise ValueError("`values` must be finite numbers, in the diagram's unit.")
    total, count = np.zeros(places.shape), 0
    for pairs in comparable(diagrams if isinstance(diagrams, Iterable) else [diagrams], degree):
        total += curve(rising_pairs(pairs), pairs.filtration.scale.direction * places.astype(float))
        count += 1
    if not count:
        raise ValueError("There are no diagrams: give at least one. A generator can be used once.")
    return total / count
