"""A cubical filtration that stores no cells.

Its cells are known by their keys, which ascend as indices would. `values[d]`, `faces[d]` and the
geometry answer for any array of keys, but there is no list of all cells. Code that needs one works
on a part: see `parts`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np

from ...geometry.lattice import Lattice
from ...runtime import limits
from ...runtime.arrays import Ids, Points, Values
from ..complexes.compact import RankedValues
from ..complexes.cubes import CubeGeometry, Grid, cube_signs
from ..complexes.filtration import Filtration
from .sites import Sites

# By a cell's parities: the directions of its faces, far before near, and then -1.
_FACES = np.array(
    [
        ([d for axis in range(3) if parities & 4 >> axis for d in (5 - axis, axis)] + [-1] * 6)[:6]
        for parities in range(8)
    ],
    np.int8,
)


@dataclass(frozen=True, eq=False)
class _Ranks:
    sites: Sites
    dimension: int

    def __len__(self) -> int:
        """With those that a mask leaves out."""
        counts = np.ones(1, np.int64)
        for count in self.sites.counts:
            counts = np.convolve(counts, [(count + 1) // 2, count // 2])
        return int(counts[self.dimension])

    def __getitem__(self, cells: Ids) -> Ids:
        return cells >> self.sites.bits


@dataclass(frozen=True, eq=False)
class _Faces:
    sites: Sites
    dimension: int

    def __getitem__(self, cells: Ids) -> Ids:
        directions = _FACES[self.sites.parities(cells), : 2 * self.dimension]
        return self.sites.keys_beside(cells, np.ascontiguousarray(directions))


@dataclass(frozen=True, eq=False)
class _FlatIndices:
    sites: Sites
    grid: Grid

    def __getitem__(self, cells: Ids) -> Ids:
        return cast(Ids, np.ravel_multi_index(self.sites.coordinates(cells), self.grid.sides))


@dataclass(frozen=True, eq=False)
class _Sizes:
    sites: Sites
    by_parities: Values

    def __len__(self) -> int:
        return math.prod(self.sites.counts)

    def __getitem__(self, cells: Ids) -> Values:
        return self.by_parities[self.sites.parities(cells)]


@dataclass(eq=False, repr=False)
class Scan(Filtration):
    geometry: CubeGeometry
    sites: Sites = field(kw_only=True)
    levels: Values = field(kw_only=True)

    @staticmethod
    def of(grid: Grid, levels: Values, ranks: Ids, axes: Points, origin: Points) -> Scan:
        sites = Sites.of(grid, ranks, len(levels))
        cure = "Round the image's values, such as to 16 bits."
        limits.require(len(levels), 2 ** (63 - sites.bits) - 2, 0, "distinct values", cure)
        dimensions = range(grid.dimension + 1)
        values: list[Any] = [RankedValues(levels, cast(Ids, _Ranks(sites, d))) for d in dimensions]
        faces: list[Any] = [_Faces(sites, d) for d in dimensions]
        flat: list[Any] = [_FlatIndices(sites, grid)] * len(dimensions)
        geometry, signs = CubeGeometry(grid, flat, ranks, axes, origin), cube_signs(len(dimensions))
        return Scan(values, faces, signs, geometry, manifold=True, sites=sites, levels=levels)

    def __repr__(self) -> str:
        return f"<Filtration of {' × '.join(map(str, self.geometry.pixel_ranks.shape))} pixels>"

    @property
    def nbytes(self) -> int:
        return self.sites.ranks.nbytes + 4 * math.prod(self.geometry.pixel_ranks.shape)

    @property
    def sizes(self) -> Values:
        """The length, area or volume of the cells of any dimension."""
        axes = np.vstack([np.zeros(3), self.geometry.axes])[-3:]
        spans = (axes[[parities & 4 >> axis > 0 for axis in range(3)]] for parities in range(8))
        sizes = np.array([Lattice(span).volume for span in spans])
        return cast(Values, _Sizes(self.sites, sizes))

    def last_at(self, dimension: int, values: Values) -> Ids:
        """A key that is not before any cell present at each value, and before all others."""
        return cast(Ids, (np.searchsorted(self.levels, values, "right") << self.sites.bits) - 1)

    def first_coface_values(self, dimension: int, cells: Ids) -> Values:
        directions = _FACES[7 ^ self.sites.parities(cells), : 6 - 2 * dimension]
        first = self.sites.keys_beside(cells, np.ascontiguousarray(directions)).min(axis=1)
        ranks = first >> self.sites.bits
        return np.where(ranks < len(self.levels), self.levels.take(ranks, mode="clip"), np.inf)
