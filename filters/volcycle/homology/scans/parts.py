"""Parts of a scan as ordinary filtrations with stored cells, on which any solver can work."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, cast

import numpy as np

from ...geometry.simplices import no_faces
from ...runtime.arrays import Ids, Values
from ...runtime.threads import in_chunks
from ..complexes.compact import LazyFaces
from ..complexes.cubes import CubeGeometry, Grid, Triple
from ..complexes.filtration import Filtration
from ..filtrations.cubical import sorted_cells
from .scan import Scan
from .sites import NOWHERE, Sites


class Box(NamedTuple):
    """Its first and last planes of vertices along each axis. Along a periodic axis they may lie
    beyond the image's ends."""

    low: Ids
    high: Ids

    @property
    def voxels(self) -> int:
        return math.prod(((self.high - self.low) // 2 + 1).tolist())

    def within(self, sites: Sites) -> Box:
        """Without what lies beyond the image. A periodic axis that it would span is taken whole."""
        periods, last = np.array(sites.periods), np.array(sites.counts) - 1
        is_whole = self.high - self.low >= periods
        low = np.where(periods, np.where(is_whole, 0, self.low), np.maximum(self.low, 0))
        high = np.where(
            periods, np.where(is_whole, periods, self.high), np.minimum(self.high, last)
        )
        return Box(low, high)


@dataclass(frozen=True, eq=False)
class Part:
    """Its cells keep the scan's order, but those on a window's rim come before all others."""

    scan: Scan
    filtration: Filtration
    orders: list[Ids]  # By dimension, ascending: each cell's site on the rim, or else its `_order`.

    def keys(self, dimension: int, cells: Ids) -> Ids:
        own = np.full((len(cells), 1), -1, np.int8)
        return self.scan.sites.keys_beside(self.orders[dimension][cells], own)[:, 0]

    def last_up_to(self, dimension: int, keys: Ids) -> Ids:
        """For the key of a cell that it has off the rim, that cell. For -1, the rim's last."""
        order = _order(self.scan.sites, keys.astype(np.int64))
        return cast(Ids, np.searchsorted(self.orders[dimension], order, "right") - 1)

    @staticmethod
    def of_cells(scan: Scan, dimension: int, keys: Ids) -> Part:
        """Just these cells and their faces. No solver reads the values."""
        cells = np.unique(keys)
        faces, places = np.unique(scan.faces[dimension][cells], return_inverse=True)
        none = [np.empty(0, np.int64)] * (dimension - 1)
        orders = [*none, _order(scan.sites, faces), _order(scan.sites, cells)]
        values = [np.broadcast_to(np.nan, len(order)) for order in orders]
        rows = [no_faces(len(order)) for order in orders[:-1]]
        rows.append(places.astype(np.int32).reshape(-1, 2 * dimension))
        return _part(scan, values, rows, orders, manifold=False)

    @staticmethod
    def window(scan: Scan, box: Box, top: int) -> Part:
        """The cells up to the dimension `top` in a box that is `within` the image. Its rim is where
        it cuts the image."""
        sites = scan.sites
        lines, rims, periods = zip(*(_line(sites, box, axis) for axis in range(3)), strict=True)
        ranks = sites.ranks_in(list(lines)).astype(np.int32)
        ranks += 1
        for axis, rim in enumerate(rims):
            planes = np.moveaxis(ranks, axis, 0)
            planes[rim] *= planes[rim] > sites.never
        order = ranks.astype(np.int64)
        order <<= sites.bits
        for along, shift in zip(np.ix_(*lines), sites.shifts, strict=True):
            order += along << shift
        count = sites.never + 1
        if count > ranks.size:  # Or a counting sort would cost by the whole image's values.
            distinct, places = np.unique(ranks, return_inverse=True)
            count = int(np.count_nonzero(distinct < count))
            ranks = places.astype(np.int32).reshape(order.shape)
        found = [sorted_cells(ranks, d, np.broadcast_to(np.nan, count))[1] for d in range(top + 1)]
        found = [own for own in found if len(own)]
        grid = Grid(cast(Triple, order.shape), periods, scan.geometry.grid.on_points)
        faces = LazyFaces(len(found), replace(scan.geometry, grid=grid, sites=found).faces)
        values = [np.broadcast_to(np.nan, len(own)) for own in found]
        orders: list[Ids] = [order.reshape(-1)[own] for own in found]
        part = _part(scan, values, faces, orders, manifold=len(found) - 1 == scan.dimension)
        # Unless it spans a periodic axis, nothing in it can meet its own image.
        spans = (period and not len(rim) for period, rim in zip(periods, rims, strict=True))
        part.filtration.is_infinite &= any(spans)
        return part


def _order(sites: Sites, keys: Ids) -> Ids:
    return keys + (1 << sites.bits)


def _line(sites: Sites, box: Box, axis: int) -> tuple[Ids, Ids, int]:
    """A window's coordinates along one axis, which of them are on its rim, and its own period.

    They ascend, to keep the cells' order. So a window across a periodic image's end is periodic
    itself, with a gap in it.
    """
    low, high, period = int(box.low[axis]), int(box.high[axis]), sites.periods[axis]
    if not period:
        line = np.arange(low, high + 1)
        cuts = [end for end in (low, high) if 0 < end < sites.counts[axis] - 1]
    elif high - low == period:
        line, cuts = np.append(np.arange(period), NOWHERE), []
    else:
        low, high = cuts = [low % period, high % period]
        across = np.r_[: high + 1, NOWHERE, low:period, NOWHERE]
        line = np.arange(low, high + 1) if low < high else across
    return line, np.flatnonzero(np.isin(line, cuts)), (len(line) - 1) * int(line[-1] == NOWHERE)


def _part(scan: Scan, values: list[Values], faces: Any, orders: list[Ids], manifold: bool) -> Part:
    flat: list[Any] = [_FlatIndices(scan, order) for order in orders]
    whole = scan.geometry
    geometry = _PartGeometry(whole.grid, flat, whole.pixel_ranks, whole.axes, whole.origin)
    signs = scan.signs[: len(values)]
    filtration = Filtration(values, faces, signs, geometry, manifold, is_infinite=scan.is_infinite)
    return Part(scan, filtration, orders)


@dataclass(frozen=True, eq=False)
class _FlatIndices:
    scan: Scan
    order: Ids

    def __len__(self) -> int:
        return len(self.order)

    def __getitem__(self, cells: Any) -> Ids:
        return cast(Ids, self.scan.geometry.sites[0][self.order[cells]])


class _PartGeometry(CubeGeometry):
    """Cells lie where they do in the whole image."""

    def shift_kinds(self, dimension: int) -> Ids:
        def kinds(start: int, stop: int) -> Ids:
            sites = self._coordinates(dimension, np.arange(start, stop))
            digits = (sites & 1) + (sites + 1 == 2 * self._periods)
            return cast(Ids, (digits @ 3 ** np.arange(len(self.axes))).astype(np.uint8))

        return np.concatenate(in_chunks(kinds, len(self.sites[dimension])))
