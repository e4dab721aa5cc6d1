"""Cubical filtrations of 2D and 3D images.

A cell enters with the first pixel that it bounds or, if the values lie on points, with the last of
its corners. So only the pixels need sorting: their ranks are spread over the grid, and the cells
follow by a counting sort. A masked pixel has a rank after all others, which never enters.

A larger image stores no cells, and has them in the same order: see `scans`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from ...geometry.precision import Margin
from ...runtime import limits
from ...runtime.arrays import Ids, Points, Values, offsets_of, ranges
from ...runtime.compiling import kernel, subkernel
from ...runtime.progress import progress
from ...runtime.threads import in_background, in_threads
from ..complexes.compact import LazyFaces, RankedValues
from ..complexes.cubes import CubeGeometry, Grid, cube_signs
from ..complexes.filtration import SUPERLEVEL, Filtration, Scale
from ..scans.scan import Scan
from .distances import DISTANCE_ERROR
from .levels import rank_type

# Pixels. Up to here, stored cells take under 1 GB, and many results come quicker from them.
MOST_STORED = 2**20
_SITES_PER_VOXEL = 8.1  # A little over 8 in a large cube, and many more in a thin slab.
_MOST_TIED = 1000  # Cells. A larger tie is a plateau, which has no order to keep.


@dataclass(frozen=True, eq=False)
class Image:
    """Ranked values, and where they lie."""

    levels: Values  # The distinct inner values, ascending.
    ranks: Ids  # Each pixel's place among them; after all where it is masked.
    periodic: tuple[bool, ...]
    on_points: bool
    axes: Points  # The step in space along each axis of the array.
    origin: Points

    @property
    def grid(self) -> Grid:
        return Grid.of(self.ranks.shape, self.periodic, bool(self.on_points))


def image_filtration(
    image: Image, superlevel: bool, unit: str, infinite: bool, stores_cells: bool = False
) -> Filtration:
    """A large image gives a `Scan`, unless it is to store its cells all the same."""
    is_scan = not stores_cells and image.ranks.size > MOST_STORED and _has_top_cells(image)
    filtration = _scan(image) if is_scan else in_background(lambda: _stored(image))
    filtration.is_infinite = infinite and any(image.periodic)
    is_whole = int(image.ranks.max()) < len(image.levels)
    filtration.contractible = is_whole and (filtration.is_infinite or not any(image.periodic))
    if filtration.is_infinite and not is_scan:
        for dimension in range(filtration.dimension + 1):
            _order_across_ends(filtration, dimension)
    filtration.scale = replace(SUPERLEVEL if superlevel else Scale(), unit=unit)
    if unit != "value":
        filtration.noise = filtration.ties = Margin(relative=DISTANCE_ERROR)
    return filtration


def _has_top_cells(image: Image) -> bool:
    """Of two or three dimensions. Among points, a thin mask may leave none."""
    if image.grid.dimension < 2:
        return False
    ranks = image.ranks.squeeze()

    def begins_one(layer: int) -> bool:
        known = ranks[layer : layer + 2] < len(image.levels)
        for axis in range(known.ndim):
            known = np.delete(known, 0, axis) & np.delete(known, -1, axis)
        return bool(known.any())

    return not image.on_points or any(map(begins_one, range(len(ranks) - 1)))


def _scan(image: Image) -> Scan:
    return Scan.of(image.grid, image.levels, image.ranks, image.axes, image.origin)


def _stored(image: Image) -> Filtration:
    progress("Sorting cells", 0.1)
    grid, levels = image.grid, image.levels
    voxels = math.prod(grid.sides) / _SITES_PER_VOXEL
    most, each = limits.MAX_STORED_VOXELS, limits.BYTES_PER_STORED_VOXEL
    limits.require(voxels, most, each, "voxels with all their cells", "Crop the image.")
    site_ranks = _spread(image.ranks, image, never=len(levels)).reshape(grid.sides)
    found = in_threads(lambda d: sorted_cells(site_ranks, d, levels), range(grid.dimension + 1))
    # A thin mask can leave no cell of the higher dimensions.
    values = [cast(Values, ranked) for ranked, _ in found if len(ranked)]
    sites = [sites for _, sites in found if len(sites)]
    geometry = CubeGeometry(grid, sites, image.ranks, image.axes, image.origin)
    faces, signs = LazyFaces(len(values), geometry.faces), cube_signs(len(values))
    manifold = len(values) - 1 == grid.dimension > 1
    return Filtration(values, faces, signs, geometry, manifold)


def _order_across_ends(filtration: Filtration, dimension: int) -> None:
    """The cells of one pixel are tied, and lie in the order of their sites. Give those of a pixel
    at the image's end the same order, so that no volume depends on where the image was cut."""
    geometry, values = filtration.geometry, filtration.values[dimension]
    assert isinstance(geometry, CubeGeometry) and isinstance(values, RankedValues)
    ranks, sites, grid = geometry.pixel_ranks, geometry.sites[dimension], geometry.grid
    ranks = ranks.reshape((1, *ranks.shape)[-3:])
    ends = [ranks.take(0 if grid.on_points else -1, axis) for axis in np.flatnonzero(grid.periods)]
    levels = np.unique(np.concatenate([end.ravel() for end in ends]))
    starts, stops = (np.searchsorted(values.ranks, levels, side) for side in ("left", "right"))
    are_few = stops - starts <= _MOST_TIED
    cells = ranges(starts[are_few], (stops - starts)[are_few])
    pixels = geometry.pixels(dimension, cells)
    centres = 2 * np.array(np.unravel_index(pixels, ranks.shape)) + (not grid.on_points)
    offsets = np.array(np.unravel_index(sites[cells], grid.sides)) - centres
    offsets = np.where(np.abs(offsets) > 1, -np.sign(offsets), offsets)
    sites[cells] = sites[cells[np.lexsort((*offsets[::-1], values.ranks[cells]))]]


def _spread(ranks: Ids, image: Image, never: int) -> Ids:
    """The rank of every site, by doubling one axis after another."""
    for axis, periodic in enumerate(image.periodic):
        shape = list(ranks.shape)
        shape[axis] = 2 * shape[axis] + (-1 if image.on_points and not periodic else 1)
        wider = np.empty(shape, np.int32)
        old = np.moveaxis(ranks, axis, 0)
        new = np.moveaxis(wider, axis, 0)
        if image.on_points:
            new[: 2 * len(old) : 2] = old
            np.maximum(old[:-1], old[1:], out=new[1 : 2 * len(old) - 1 : 2])
            if periodic:
                new[-2] = np.maximum(old[-1], old[0])
        else:
            new[1::2] = old
            np.minimum(old[:-1], old[1:], out=new[2:-1:2])
            new[0] = np.minimum(old[-1], old[0]) if periodic else old[0]
            new[-1] = old[-1]
        ranks = wider
    for axis in np.flatnonzero(image.periodic).tolist():
        np.moveaxis(ranks, axis, 0)[-1] = never
    return ranks


def sorted_cells(site_ranks: Ids, dimension: int, levels: Values) -> tuple[RankedValues, Ids]:
    """The values and the sites of one dimension's cells."""
    counts = np.zeros(len(levels) + 1, np.int32)
    _count_ranks(site_ranks, dimension, counts)
    cursors = offsets_of(counts[:-1]).astype(np.int32)
    sites = np.empty(cursors[-1], np.int32)
    _place_sites(site_ranks, dimension, cursors[:-1], sites)
    ranks = np.repeat(np.arange(len(levels), dtype=rank_type(levels)), counts[:-1])
    return RankedValues(levels, ranks), sites


@kernel
def _count_ranks(site_ranks: Ids, dimension: int, counts: Ids) -> None:
    for i in range(site_ranks.shape[0]):
        for j in range(site_ranks.shape[1]):
            for k in range(_first_in_row(dimension, i, j), site_ranks.shape[2], 2):
                counts[site_ranks[i, j, k]] += 1


@kernel
def _place_sites(site_ranks: Ids, dimension: int, cursors: Ids, sites: Ids) -> None:
    """Write `sites`, and use up the cursors. The rank that never enters has none."""
    _, rows, row_length = site_ranks.shape
    for i in range(site_ranks.shape[0]):
        for j in range(rows):
            for k in range(_first_in_row(dimension, i, j), row_length, 2):
                rank = site_ranks[i, j, k]
                if rank < len(cursors):
                    sites[cursors[rank]] = (i * rows + j) * row_length + k
                    cursors[rank] += 1


@subkernel
def _first_in_row(dimension: int, i: int, j: int) -> int:
    """The first site of this dimension in a row of the grid; beyond the row if it has none."""
    first = dimension - (i & 1) - (j & 1)
    return first if 0 <= first <= 1 else 1 << 32
