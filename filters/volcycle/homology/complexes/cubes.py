"""Cubical complexes, as the sites of a grid of twice the resolution.

A cell extends along the axes where its site's coordinate is odd, and its faces are the sites next
to it along those axes (Wagner, Chen and Vuçini 2012; see docs/explanation/diagram.md). Along a
periodic axis the grid's last plane holds no cells: it stands for the first.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from ...geometry.lattice import Lattice
from ...runtime.arrays import Ids, Points, Values
from ...runtime.compiling import kernel, subkernel
from ...runtime.threads import in_chunks

# A cell's corners along its own axes, in the order of VTK's line, quad and hexahedron.
_SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
CUBE_CORNERS = np.array(_SQUARE + [(x, y, 1) for x, y, _ in _SQUARE])

Triple = tuple[int, int, int]


def cube_signs(dimensions: int) -> list[Values]:
    """A cell's faces are, for each axis that it extends along, the far one and the near one."""
    return [np.array([1.0, -1.0, -1.0, 1.0, 1.0, -1.0][: 2 * d]) for d in range(dimensions)]


class Grid(NamedTuple):
    """An image's layout. A 2D one has a first axis of one site."""

    sides: Triple  # In sites. All are odd.
    periods: Triple  # The same; 0 along an axis that is not periodic.
    on_points: bool  # Whether the pixels are the grid's points, and not its top cells.

    @staticmethod
    def of(shape: tuple[int, ...], periodic: tuple[bool, ...], on_points: bool) -> Grid:
        sides = [1, 1, 1]
        periods = [0, 0, 0]
        for axis in range(-len(shape), 0):
            has_end_points = on_points and not periodic[axis]
            sides[axis] = 2 * shape[axis] + (-1 if has_end_points else 1)
            periods[axis] = 2 * shape[axis] * periodic[axis]
        return Grid(cast(Triple, tuple(sides)), cast(Triple, tuple(periods)), on_points)

    @property
    def dimension(self) -> int:
        return sum(side > 1 for side in self.sides)


@dataclass(frozen=True, eq=False)
class CubeGeometry:
    grid: Grid
    sites: list[Ids]  # Each cell's flat index in the grid.
    pixel_ranks: Ids  # The image, as the order of its values.
    axes: Points  # The step in space along each axis of the image.
    origin: Points
    cubical: bool = True

    @property
    def shape(self) -> tuple[int, ...]:
        """Of the points that ids count, also where the last of an axis stand for the first."""
        return tuple(n + (not self.grid.on_points) for n in self.pixel_ranks.shape)

    @property
    def _periods(self) -> Ids:
        """In pixels, along each axis of the image."""
        return np.array([period // 2 for period in self.grid.periods[-len(self.axes) :]])

    @property
    def lattice(self) -> Points | None:
        periods = self._periods
        return (self.axes * periods[:, None])[periods > 0] if periods.any() else None

    def _coordinates(self, dimension: int, cells: Ids) -> Ids:
        sides = self.grid.sides[-len(self.axes) :]
        return np.column_stack(np.unravel_index(self.sites[dimension][cells], sides))

    def _corner_steps(self, dimension: int, along: Ids, steps: Ids) -> Ids:
        """For each corner, the sum of `steps` over the axes along which it is the far one."""
        own = np.broadcast_to(steps, along.shape)[along == 1].reshape(len(along), dimension)
        return cast(Ids, own @ CUBE_CORNERS[: 2**dimension, :dimension].T)

    def corners(self, dimension: int, cells: Ids) -> Ids:
        sites = self._coordinates(dimension, cells)
        strides = np.cumprod((1, *self.shape[:0:-1]))[::-1]
        steps = strides
        if (periods := self._periods).any():
            steps = strides * np.where(sites + 1 == 2 * periods, 1 - periods, 1)
        first = (sites >> 1) @ strides
        return cast(Ids, first[:, None] + self._corner_steps(dimension, sites & 1, steps))

    def shifts(self, dimension: int, cells: Ids) -> Ids:
        sites = self._coordinates(dimension, cells)
        periods = self._periods
        crosses = sites + 1 == 2 * periods
        result = np.empty((len(sites), 2**dimension, np.count_nonzero(periods)), np.int64)
        for k, axis in enumerate(np.flatnonzero(periods)):
            steps = crosses * (np.arange(len(periods)) == axis)
            result[:, :, k] = self._corner_steps(dimension, sites & 1, steps)
        return result

    def face_starts(self, dimension: int) -> Ids:
        return np.array([1, 0, 3, 0, 4, 0][: 2 * dimension])

    def shift_kinds(self, dimension: int) -> Ids:
        """A digit for each axis: whether the cell extends along it, and whether across its end."""
        kinds = np.zeros((), np.uint8)
        for side, period in zip(self.grid.sides, self.grid.periods, strict=True):
            sites = np.arange(side)
            digits = ((sites & 1) + (sites + 1 == period)).astype(np.uint8)
            kinds = np.add.outer(np.uint8(3) * kinds, digits)
        return kinds.reshape(-1)[self.sites[dimension]]

    def positions(self, ids: Ids) -> Points:
        indices = np.column_stack(np.unravel_index(ids, self.shape))
        return Lattice(self.axes).cartesian(indices) + self.origin

    def pixels(self, dimension: int, cells: Ids) -> Ids:
        """For each cell, the flat index of a pixel that it has its value from."""
        ranks = self.pixel_ranks.reshape((1, *self.pixel_ranks.shape)[-3:])
        found = np.empty(len(cells), np.int64)
        places = np.column_stack(np.unravel_index(self.sites[dimension][cells], self.grid.sides))
        _find_pixels(self.grid, places, ranks, found)
        return found

    def faces(self, dimension: int) -> Ids:
        sites = self.sites[dimension]
        faces = np.empty((len(sites), 2 * dimension), np.int32)
        if dimension:
            lower = self.sites[dimension - 1]
            # The sites of one dimension are all odd or all even, so half of the grid holds them.
            cell_at = np.empty(math.prod(self.grid.sides) // 2 + 1, np.int32)
            in_chunks(lambda a, b: _number(lower, a, b, cell_at), len(lower))
            in_chunks(lambda a, b: _link(self.grid, sites[a:b], cell_at, faces[a:b]), len(sites))
        return faces


@subkernel
def _unravelled(grid: Grid, site: int) -> Triple:
    # Division is quickest in 32 unsigned bits.
    row = int(np.int64(np.uint32(site) // np.uint32(grid.sides[2])))
    plane = int(np.int64(np.uint32(row) // np.uint32(grid.sides[1])))
    return plane, row - plane * grid.sides[1], site - row * grid.sides[2]


@kernel
def _number(sites: Ids, start: int, stop: int, cell_at: Ids) -> None:
    for cell in range(start, stop):
        cell_at[sites[cell] >> 1] = cell


@kernel
def _link(grid: Grid, sites: Ids, cell_at: Ids, faces: Ids) -> None:
    """Write `faces`: first their sites, then, with the cache misses overlapping, their cells."""
    strides = grid.sides[1] * grid.sides[2], grid.sides[2], 1
    for cell in range(len(sites)):
        site = sites[cell]
        place = _unravelled(grid, site)
        k = 0
        for axis in range(3):
            if place[axis] & 1:
                step = -place[axis] if place[axis] + 1 == grid.periods[axis] else 1
                faces[cell, k] = site + step * strides[axis]
                faces[cell, k + 1] = site - strides[axis]
                k += 2
    for cell in range(len(sites)):
        for k in range(faces.shape[1]):
            faces[cell, k] = cell_at[faces[cell, k] >> 1]


@kernel
def _find_pixels(grid: Grid, places: Ids, ranks: Ids, found: Ids) -> None:
    """Write `found`: of the pixels that touch each site, the last if they are points, or else the
    first."""
    direction = 1 if grid.on_points else -1
    for cell in range(len(places)):
        place = places[cell]
        best = -(1 << 32)
        for i in _pixels_beside(grid, 0, place[0], ranks.shape[0]):
            for j in _pixels_beside(grid, 1, place[1], ranks.shape[1]):
                for k in _pixels_beside(grid, 2, place[2], ranks.shape[2]):
                    if direction * ranks[i, j, k] > best:
                        best = direction * ranks[i, j, k]
                        found[cell] = (i * ranks.shape[1] + j) * ranks.shape[2] + k


@subkernel
def _pixels_beside(grid: Grid, axis: int, coordinate: int, count: int) -> tuple[int, int]:
    """Along one axis. They are the same where only one touches the site."""
    low = (coordinate if grid.on_points else coordinate - 1) >> 1
    high = (coordinate + 1 if grid.on_points else coordinate) >> 1
    if grid.periods[axis]:
        return low % count, high % count
    return max(low, 0), min(high, count - 1)
