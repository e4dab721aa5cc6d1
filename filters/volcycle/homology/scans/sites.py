"""The cells of an image as numbers, from which all else about them is computed.

A cell's *site* is its three coordinates in the grid of twice the resolution, side by side in the
bits of one integer. Its *key* has its value's rank above that. So keys compare as the indices of a
stored cubical filtration do: by value, and then by place.

The six *directions* are numbered by the step that they add to a site: 0, 1 and 2 go back along the
axes 0, 1 and 2, and `5 - direction` is the opposite one.
"""

from __future__ import annotations

from typing import Any, NamedTuple, cast

import numpy as np

from ...runtime.arrays import Ids
from ...runtime.compiling import inlined, kernel, unsigned
from ...runtime.threads import in_chunks
from ..complexes.cubes import Grid, Triple

NOWHERE = -1  # The site, or the coordinate, beyond the image.
# Of a direction: the bits of its coordinate, what they are at the image's end, and what a step adds
# to a site elsewhere, and there; 0 if the image does not repeat.
_BITS, _END, _STEP, _WRAP = range(4)
_TILE_BITS = 5, 7  # Of the rows and the columns that `by_tiles` keeps together.


class Sites(NamedTuple):
    """An image as kernels take it."""

    ranks: Ids  # Of the pixels, flat.
    # By axis and coordinate: the two pixels that touch it, as steps in `ranks`. They may be one.
    low: Ids
    high: Ids
    flip: int  # -1 if a cell has the greatest rank of its pixels, and 0 if the least.
    never: int  # The rank of what is masked.
    counts: Triple  # Of the coordinates along each axis.
    periods: Triple
    shifts: Triple  # The lowest bit of each coordinate,
    masks: Triple  # and its bits from there.
    bits: int  # Of a site.
    steps: Ids  # A row for each direction, with the four columns above.

    @staticmethod
    def of(grid: Grid, pixel_ranks: Ids, never: int) -> Sites:
        shape = (1, *pixel_ranks.shape)[-3:]
        counts = [period or side for side, period in zip(grid.sides, grid.periods, strict=True)]
        low, high = np.empty((2, 3, max(counts)), np.int64)
        coordinates = np.arange(max(counts)) - (not grid.on_points)
        for axis, stride in enumerate((shape[1] * shape[2], shape[2], 1)):
            for table, pixels in (low, coordinates >> 1), (high, coordinates + 1 >> 1):
                inside = pixels % shape[axis] if grid.periods[axis] else pixels
                table[axis] = inside.clip(0, shape[axis] - 1) * stride
        widths = [(count - 1).bit_length() for count in counts]
        shifts = widths[1] + widths[2], widths[2], 0
        masks = cast(Triple, tuple((1 << width) - 1 for width in widths))
        steps = np.empty((6, 4), np.int64)
        for axis, (shift, period) in enumerate(zip(shifts, grid.periods, strict=True)):
            wrap = max(period - 1, 0)
            steps[axis] = np.array([masks[axis], 0, -1, wrap]) << shift
            steps[5 - axis] = np.array([masks[axis], counts[axis] - 1, 1, -wrap]) << shift
        layout = cast(Triple, tuple(counts)), grid.periods, shifts, masks, sum(widths), steps
        return Sites(pixel_ranks.reshape(-1), low, high, -grid.on_points, never, *layout)

    def coordinates(self, cells: Ids) -> tuple[Ids, ...]:
        """Along each axis, of keys or sites."""
        return tuple(coordinate(self, cells, axis) for axis in range(3))

    def keys_beside(self, cells: Ids, directions: Ids) -> Ids:
        """For each cell and each direction in its row, the neighbour; for the direction -1, the
        cell itself. Beyond the image it is a key that never enters."""
        cells = np.ascontiguousarray(cells, np.int64)
        keys = np.empty(directions.shape, np.int64)
        in_chunks(lambda a, b: _find_keys(self, cells[a:b], directions[a:b], keys[a:b]), len(cells))
        return keys

    def parities(self, cells: Ids) -> Ids:
        """A bit for each axis that a cell extends along. The highest is that of axis 0."""
        z, y, x = self.coordinates(cells)
        return cast(Ids, (z & 1) << 2 | (y & 1) << 1 | x & 1)

    def by_tiles(self, cells: Ids) -> Ids:
        """An order for cells that are listed by site, in which their paths keep to the cache."""
        rows, columns = (coordinate(self, cells, k + 1) >> _TILE_BITS[k] for k in range(2))
        return np.argsort((rows << 6 ^ columns).astype(np.uint16), kind="stable").astype(np.int32)

    def ranks_in(self, box: list[Ids]) -> Ids:
        """The rank of each site that has these coordinates along the three axes."""
        ranks = np.empty([len(along) for along in box], self.ranks.dtype)
        line = np.empty(self.high[2].max() + 1, self.ranks.dtype)
        _fill_ranks(self, box[0], box[1], box[2], line, ranks)
        return ranks


@inlined
def coordinate(sites: Sites, cell: Any, axis: int) -> Any:
    return cell >> sites.shifts[axis] & sites.masks[axis]


@inlined
def site_of(sites: Sites, key: int) -> int:
    return key & (1 << sites.bits) - 1


@inlined
def axis_of(direction: int) -> int:
    return min(direction, 5 - direction)


@inlined
def neighbour(sites: Sites, site: int, direction: int) -> int:
    row = unsigned(direction)
    if site & sites.steps[row, _BITS] != sites.steps[row, _END]:
        return int(site + sites.steps[row, _STEP])
    return int(site + sites.steps[row, _WRAP]) if sites.steps[row, _WRAP] else NOWHERE


@inlined
def extends(sites: Sites, cell: int, direction: int) -> bool:
    """Whether the neighbour in this direction is a face."""
    row = unsigned(direction)
    return bool(cell & abs(sites.steps[row, _STEP]) & sites.steps[row, _BITS])


@inlined
def crossing(site: int, beside: int, direction: int) -> int:
    """The image shift of a step to a neighbour: 1 or -1 across the image's end, and else 0."""
    return (direction > 2) - (beside > site)


@inlined
def key_at(sites: Sites, site: int) -> int:
    z, y, x = coordinate(sites, site, 0), coordinate(sites, site, 1), coordinate(sites, site, 2)
    least = 1 << 32
    for plane in sites.low[0, z], sites.high[0, z]:
        for row in sites.low[1, y], sites.high[1, y]:
            for pixel in sites.low[2, x], sites.high[2, x]:
                least = min(least, sites.ranks[np.uint64(plane + row + pixel)] ^ sites.flip)
    return (least ^ sites.flip) << sites.bits | site


@kernel
def _find_keys(sites: Sites, cells: Ids, directions: Ids, keys: Ids) -> None:
    for row in range(len(cells)):
        for k in range(directions.shape[1]):
            site = site_of(sites, cells[row])
            if directions[row, k] >= 0:
                site = neighbour(sites, site, directions[row, k])
            keys[row, k] = sites.never << sites.bits if site == NOWHERE else key_at(sites, site)


@kernel
def _fill_ranks(sites: Sites, zs: Ids, ys: Ids, xs: Ids, line: Ids, ranks: Ids) -> None:
    """Write `ranks`, row by row. `line` takes what a row's four rows of pixels have together."""
    low, high, flip = sites.low, sites.high, sites.flip
    for i in range(len(zs)):
        for j in range(len(ys)):
            z, y, row = zs[i], ys[j], ranks[i, j]
            if z == NOWHERE or y == NOWHERE:
                for k in range(len(xs)):
                    row[k] = sites.never
                continue
            a, b = sites.ranks[low[0, z] + low[1, y] :], sites.ranks[low[0, z] + high[1, y] :]
            c, d = sites.ranks[high[0, z] + low[1, y] :], sites.ranks[high[0, z] + high[1, y] :]
            for k in range(len(line)):
                line[k] = min(min(a[k] ^ flip, b[k] ^ flip), min(c[k] ^ flip, d[k] ^ flip)) ^ flip
            for k in range(len(xs)):
                if xs[k] == NOWHERE:
                    row[k] = sites.never
                else:
                    x = np.uint64(xs[k])
                    first, second = line[np.uint64(low[2, x])], line[np.uint64(high[2, x])]
                    row[k] = min(first ^ flip, second ^ flip) ^ flip
