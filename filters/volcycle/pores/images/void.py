"""An image of two phases, as the distance from its solid, and the grid that this lies on.

A 2D image is held as a 3D one whose middle axis has one pixel, so that each kernel serves both.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry.lattice import Lattice
from ...homology.filtrations.distances import is_sheared, ranked_distances
from ...names import UNIT
from ...runtime.arrays import Array, Ids, Mask, Points, Values
from ...runtime.tables import Table
from ...runtime.threads import in_chunks
from .places import LONGEST_SIDE, Neighbours

_SLAB = 1 << 18  # Pixels, unless one layer has more.


@dataclass(frozen=True, eq=False)
class Void:
    """Or whichever phase is measured."""

    ranks: Ids  # Of each pixel's radius: 0 in the other phase, and `len(radii)` where masked.
    radii: Values  # Ascending from 0.
    axes: Points  # The step in space along each axis of the image as it was given.
    periodic: tuple[bool, ...]  # For each axis of the ranks.
    joins_corners: bool  # Then the other phase is joined only through faces.
    unit: str = ""  # Of the axes; empty if that is unknown.

    @staticmethod
    def beside(
        solid: Mask,
        mask: Mask | None,
        axes: Points,
        periodic: tuple[bool, ...],
        joins_corners: bool,
        unit: str = "",
    ) -> Void:
        if max(solid.shape) > LONGEST_SIDE:
            raise ValueError(f"The image is over {LONGEST_SIDE:,} pixels long: crop it.")
        spacing = axes if is_sheared(axes) else Lattice(axes).lengths
        radii, ranks = ranked_distances(solid, spacing, periodic, mask, signed=False)
        if solid.ndim == 2:
            ranks, periodic = ranks[:, None], (periodic[0], False, periodic[1])
        return Void(ranks, radii, axes, periodic, joins_corners, unit)

    def opposite(self) -> Void:
        """The other phase."""
        others, periodic = self.as_given(self.ranks) > 0, self.own_periodic
        return Void.beside(
            others, self.mask(), self.axes, periodic, not self.joins_corners, self.unit
        )

    def mask(self) -> Mask | None:
        """In the shape that the image was given in."""
        return self.as_given(self.ranks) < len(self.radii) if self.counts[-1] else None

    @property
    def own_periodic(self) -> tuple[bool, ...]:
        return tuple(self.periodic[axis] for axis in self.own_axes)

    @property
    def own_axes(self) -> list[int]:
        """Those of the ranks that the image has."""
        return [0, 1, 2] if len(self.axes) == 3 else [0, 2]

    def as_given(self, image: Array) -> Array:
        return image if len(self.axes) == 3 else image[:, 0]

    @cached_property
    def counts(self) -> Ids:
        """How many pixels have each rank."""
        return self.histogram(self.ranks)

    @property
    def size(self) -> int:
        """How many pixels are not masked."""
        return int(self.counts[:-1].sum())

    @property
    def slab(self) -> int:
        """So many layers make one task for a thread."""
        return max(_SLAB // self.ranks[0].size, 1)

    @property
    def pixel_size(self) -> float:
        """Its volume, or in 2D its area."""
        return Lattice(self.axes).volume

    def table(self, columns: dict[str, Array]) -> Table:
        """With the unit of its lengths, so that a saved table still tells."""
        count = len(next(iter(columns.values())))
        return Table({**columns, UNIT: np.full(count, self.unit, object)})

    @property
    def is_sheared(self) -> bool:
        return is_sheared(self.axes)

    def require_right_angles(self) -> None:
        if self.is_sheared:
            raise ValueError(
                "The image's axes are sheared, and spheres are fitted only on a grid with right "
                "angles. Resample it on one, such as with Resample To Image."
            )

    def histogram(self, ranks: Ids) -> Ids:
        return counted(ranks, len(self.radii) + 1)

    def has_data(self, axis: int, layer: int) -> bool:
        return bool(np.moveaxis(self.ranks, axis, 0)[layer].min() < len(self.radii))

    def end_layers(self, axis: int) -> tuple[int, int]:
        """The sample's first and last, which a mask may lay within the image."""
        layers = range(self.ranks.shape[axis])
        first, last = (next(k for k in layers[::s] if self.has_data(axis, k)) for s in (1, -1))
        return first, last

    def neighbours(self, with_corners: bool) -> Neighbours:
        choices = [(0, 1, -1) if axis in self.own_axes else (0,) for axis in range(3)]
        steps = np.array(sorted(itertools.product(*choices), key=np.count_nonzero)[1:], np.int64)
        leads_to = np.full((3, max(self.ranks.shape) + 2), -1, np.int64)
        for axis, length in enumerate(self.ranks.shape):
            leads_to[axis, 1 : length + 1] = np.arange(length)
            if self.periodic[axis]:
                leads_to[axis, [0, length + 1]] = length - 1, 0
        return Neighbours(steps if with_corners else steps[: 2 * len(self.axes)], leads_to)

    def vectors(self, indices: Array) -> Points:
        """In space."""
        return Lattice(self.axes).cartesian(indices[:, self.own_axes])


def counted(numbers: Ids, count: int) -> Ids:
    """As `np.bincount`, which would widen the whole image. Numbers below 0 are left out."""
    flat, totals = numbers.ravel(), np.zeros(count, np.int64)
    for start in range(0, len(flat), chunk := max(_SLAB, count)):
        part = flat[start : start + chunk]
        totals += np.bincount(part[part >= 0] if part.dtype.kind == "i" else part, minlength=count)
    return totals


def look_up(table: Array, numbers: Ids, out: Array) -> Array:
    """`table[numbers]` of a contiguous image, without widening it. `out` may be the numbers."""
    source, target = numbers.reshape(-1), out.reshape(-1)
    in_chunks(lambda a, b: np.copyto(target[a:b], table.take(source[a:b])), len(source), _SLAB)
    return out
