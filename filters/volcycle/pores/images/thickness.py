"""Local thickness, and the distribution of such diameters."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...homology.filtrations.distances import require_room
from ...inputs.columns import Columns
from ...runtime.arrays import Ids, Values
from ...runtime.tables import Table
from .balls import largest_balls
from .void import Void, look_up


@dataclass(frozen=True, eq=False)
class Spheres:
    """The largest of some spheres that covers each pixel."""

    void: Void
    ranks: Ids  # As the void's own.

    @cached_property
    def counts(self) -> Ids:
        """How many pixels have each radius above 0."""
        return self.void.histogram(self.ranks)[1:-1]

    def diameters(self, some: Callable[[Ids], Ids] = np.asarray) -> Values:
        """Of all pixels, or of some; 0 where there is none."""
        ranks = np.ascontiguousarray(some(self.void.as_given(self.ranks)))
        require_room(ranks, 8)
        return look_up(np.append(2 * self.void.radii, 0), ranks, np.empty(ranks.shape))

    def at_least(self, diameters: ArrayLike) -> Columns:
        """The share of the phase that lies in spheres of at least each diameter."""
        asked, total = _checked(diameters), self.void.counts[1:-1].sum()
        shares = np.append(np.cumsum(self.counts[::-1])[::-1], 0) / total
        # Equal distances may differ in their last digits.
        places = np.searchsorted(2 * self.void.radii[1:], asked * (1 - 1e-12))
        return {"Diameter": asked, "Fraction": shares[places]}


@dataclass(frozen=True, eq=False)
class Thickness:
    """At each pixel of a phase, the diameter of the largest sphere in that phase that covers it.

    Attributes:
        mean, deviation, largest: Over the phase's pixels. For bone the solid's mean is Tb.Th, and
            the void's is Tb.Sp.
    """

    mean: float
    deviation: float
    largest: float
    spheres: Spheres = field(repr=False)

    def image(self) -> Values:
        """Each pixel's thickness; 0 outside the phase."""
        return self.spheres.diameters()

    def distribution(self, diameters: ArrayLike | None = None) -> Table:
        """The size distribution.

        Args:
            diameters: Ascending. By default they are two pixels apart, since a grid's radii
                crowd round whole pixels, and a finer density would zigzag.

        Returns:
            For each `Diameter`, the `Fraction` of the phase that is at least so thick, and the
            `Density`: the share from there up to the next diameter, divided by that step.

        Example:
            sizes = image_pores(scan, solid="dark").thickness().distribution()
        """
        if diameters is None:
            step = 2 * np.linalg.norm(self.spheres.void.axes, axis=1).min()
            diameters = step * np.arange(int(self.largest / step * (1 + 1e-12)) + 2)
        table = self.spheres.at_least(diameters)
        steps = np.diff(table["Diameter"])
        if (steps <= 0).any():
            raise ValueError("`diameters` must ascend, since a density lies between two of them.")
        last = np.nan if table["Fraction"][-1] else 0.0  # Unknown, unless nothing is left.
        densities = np.append(0 - np.diff(table["Fraction"]) / steps, last)
        return self.spheres.void.table({**table, "Density": densities})

    def columns(self) -> dict[str, float]:
        """As one row of a table."""
        return {
            "MeanThickness": self.mean,
            "ThicknessDeviation": self.deviation,
            "LargestThickness": self.largest,
        }


def thickness_of(void: Void) -> Thickness:
    void.require_right_angles()
    spheres = Spheres(void, largest_balls(void, void.ranks))
    diameters = 2 * void.radii[1:]
    mean = np.average(diameters, weights=spheres.counts)
    deviation = np.sqrt(np.average((diameters - mean) ** 2, weights=spheres.counts))
    return Thickness(float(mean), float(deviation), float(diameters[-1]), spheres)


def _checked(diameters: ArrayLike) -> Values:
    given = np.atleast_1d(np.asarray(diameters))
    is_list = given.ndim == 1 and given.size and given.dtype.kind in "iuf"
    if not (is_list and (np.isfinite(given) & (given >= 0)).all()):
        raise ValueError(f"`diameters` is {diameters!r}: give a list of lengths from 0.")
    return given.astype(np.float64)
