"""How far each point may be off, and the margins that follow for a simplex's value.

Rounding grows with the coordinates, so a far point is known less well than the others, and must
not make them less well known. Yet a point's own coordinates are too little to go by: near the
origin they are small, but often were computed from larger ones. So a simplex's *scale* is the
cloud's largest coordinate within a fixed factor of its own.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from ..runtime.arrays import Array, Ids, Values, largest_coordinates
from .embedding import Geometry

_ARITHMETIC_ERROR = 2.0**-51  # Of a coordinate, relative to the unit that it was computed in.
_VALUE_ERROR = 2.0**-41  # Relative; see `orthospheres`.
_SIMILAR = 16.0  # Larger coordinates or radii, by more than this factor, say nothing of a simplex.
_WIDEST_SAMPLE = 2.0**16  # In radii of one of its simplices.


@dataclass(frozen=True)
class Margin:
    """How far apart two equal values may come out.

    Moving points by `length` per axis moves a squared radius r² by at most 2·√3·r·length, and
    either of two values may move.
    """

    relative: float = 0.0
    length: float = 0.0
    weight: float = 0.0

    def at(self, values: Values) -> Values:
        """The widest that it is for any cell of these values."""
        return self.width(np.abs(values) + self.weight, self.length)

    def of_cells(self, values: Values, geometry: Geometry, dimension: int, cells: Ids) -> Values:
        return self.at(values)

    def width(self, squared_radii: Values, lengths: Values | float) -> Values:
        return self.relative * squared_radii + 7 * lengths * np.sqrt(squared_radii)


@dataclass(frozen=True, eq=False)
class Precision:
    magnitudes: Values  # Each point's largest coordinate, unsigned.
    step: float  # The relative rounding of the number type.
    tolerance: float
    # Format 1 of saved diagrams holds all points to the largest coordinate of any.
    is_local: bool = True

    @staticmethod
    def of(points: Array, tolerance: float, is_local: bool) -> Precision:
        step = 0.0
        if points.dtype.kind == "f":
            step = max(float(np.finfo(points.dtype).eps), 2.0**-52)
            # Float64 input is usually computed, so it has been rounded several times.
            step *= 4 if points.dtype.itemsize >= 8 else 1
        magnitudes = largest_coordinates(points)
        return Precision(magnitudes, step, tolerance, is_local)

    @cached_property
    def _distinct(self) -> Values:
        return np.unique(self.magnitudes)

    def largest_within(self, bounds: Values) -> Values:
        """The largest magnitude that is not beyond each bound."""
        places = np.searchsorted(self._distinct, bounds, "right") - 1
        return cast(Values, self._distinct[places])

    def point_scales(self, factor: float = _SIMILAR, least: float = 0.0) -> Values:
        """The same for single points. One at or next to the origin has no size of its own, so each
        counts as at least as large as the second smallest, and as `least`."""
        scales = np.full(len(self.magnitudes), self.magnitudes.max(initial=0))
        nonzero = self.magnitudes[self.magnitudes > 0]
        if not self.is_local or len(nonzero) < 2:
            return scales
        bounds = factor * np.maximum(self.magnitudes, max(least, np.partition(nonzero, 1)[1]))
        small = bounds < scales
        scales[small] = self.largest_within(bounds[small])
        return scales

    def slack(self, scales: Values) -> Values:
        """How far a coordinate of this scale may be off."""
        return np.maximum(self.step * scales, self.tolerance)

    def margins(self, weights: Values, unit: float, cell: float) -> tuple[Margin, Margin]:
        """`noise` and `ties`. `unit` is the triangulation's, and `cell` the periodic cell's
        diameter, or 0."""

        def margin(step: float) -> Margin:
            slack = max(step * self.magnitudes.max(initial=0), self.tolerance)
            length = unit * _ARITHMETIC_ERROR + slack
            weight = float(np.abs(weights).max(initial=0))
            if not self.is_local:
                return Margin(_VALUE_ERROR, length, weight)
            return _LocalMargin(
                _VALUE_ERROR,
                length,
                weight,
                precision=self,
                step=step,
                weights=weights,
                unit=unit,
                cell=cell,
            )

        # Rounding of the input makes real pairs, so it counts for ties only.
        return margin(0.0), margin(self.step)


@dataclass(frozen=True, eq=False, kw_only=True)
class _LocalMargin(Margin):
    precision: Precision
    step: float
    weights: Values
    unit: float
    cell: float

    def of_cells(self, values: Values, geometry: Geometry, dimension: int, cells: Ids) -> Values:
        corners = geometry.corners(dimension, cells).T
        own = np.abs(values) + np.abs(self.weights.take(corners)).max(axis=0)
        squared = np.abs(values) + np.minimum(self.weight, _SIMILAR**2 * own)
        radius = np.sqrt(squared)
        magnitude = self.precision.magnitudes.take(corners).max(axis=0)
        scale = self.precision.largest_within(_SIMILAR * (magnitude + radius + self.cell))
        unit: Values | float = self.unit
        if not self.cell:
            # The unit of the cloud without its far points is at most 4 times their coordinates.
            unit = np.minimum(unit, np.minimum(4 * (scale + radius), _WIDEST_SAMPLE * radius))
        length = unit * _ARITHMETIC_ERROR + np.maximum(self.step * scale, self.precision.tolerance)
        return self.width(squared, length)
