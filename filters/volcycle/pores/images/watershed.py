"""The void of an image as pores, joined by throats.

Each void pixel climbs the distance from the solid to a peak, and the pixels of one peak are a
basin. Peaks that stand only a little above a saddle are the short-lived cavities of the diagram.
Their basins join the one across that saddle, and what remains are the pores. Since no climb ever
descends, a sphere passes between two places just if it passes the saddles between their basins.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from ...geometry.lattice import Lattice
from ...homology.complexes.bonds import undirected
from ...homology.complexes.cubes import CubeGeometry
from ...homology.complexes.filtration import Filtration
from ...homology.merge_tree import merge
from ...runtime.arrays import Array, Ids, Mask, Points, Values, unique_rows
from ...runtime.progress import progress
from ..percolation import climbed, percolate
from .cavity_pixels import levels_of

_SOLID, _OUTSIDE = -1, -2
Offset = tuple[int, ...]


class Network(NamedTuple):
    labels: Ids  # Each pixel's pore, the roomiest first; -1 in the solid and where masked.
    pores: dict[str, Array]
    throats: dict[str, Array]
    crossing: tuple[float, ...]  # For each axis of the array.
    sample_size: float  # Of all pixels that have data.
    axes: Points
    first_centre: Points


class _Void:
    """The void pixels, numbered in C order."""

    def __init__(self, distances: Values, periodic: Mask) -> None:
        self.shape, self.periodic = distances.shape, periodic
        self.pixels = np.flatnonzero(is_void := distances > 0)
        self.radii = np.append(distances[is_void], [0.0, 0.0])  # The last for the two marks.
        numbers = np.where(np.isnan(distances), np.int32(_OUTSIDE), np.int32(_SOLID))
        numbers[is_void] = np.arange(len(self.pixels))
        numbers = np.pad(numbers, np.column_stack([periodic, periodic]).astype(int), "wrap")
        rims = np.column_stack([~periodic, ~periodic]).astype(int)
        self._numbers = np.pad(numbers, rims, constant_values=_OUTSIDE)
        self._at = np.flatnonzero(np.pad(is_void, 1))

    def beside(self, offset: Offset) -> Ids:
        """Each pixel's neighbour, or a mark."""
        jump = np.dot(offset, self._numbers.strides) // self._numbers.itemsize
        return np.asarray(self._numbers.ravel()[self._at + jump])

    def indices(self, some: Ids) -> Ids:
        return np.column_stack(np.unravel_index(self.pixels[some], self.shape))

    def wraps(self, some: Ids, offset: Offset) -> Ids:
        """The image shifts to these pixels' neighbours."""
        if not self.periodic.any():
            return np.empty((len(some), 0), np.int32)
        return np.asarray((self.indices(some) + offset) // self.shape, np.int32)[:, self.periodic]


class _Saddles(NamedTuple):
    """Between pieces of the void, ascending by radius."""

    ends: Ids
    shifts: Ids
    radii: Values
    pixels: Ids

    def where(self, kept: Array) -> _Saddles:
        return _Saddles._make(column[kept] for column in self)

    def widest(self) -> _Saddles:
        """One for each two pieces that touch, of which one may be an image of the other."""
        rows = undirected(self.ends, self.shifts)
        ends, shifts = rows[:, :2], rows[:, 2:]
        apart = np.flatnonzero((ends[:, 0] != ends[:, 1]) | shifts.any(axis=1))
        apart = apart[np.argsort(self.radii[apart], kind="stable")]
        distinct, places = unique_rows(rows[apart])
        last = np.zeros(len(distinct), np.int64)
        np.maximum.at(last, places, np.arange(len(apart)))
        return self._replace(ends=ends, shifts=shifts).where(apart[np.sort(last)])

    def between(self, owners: Ids, shifts: Ids) -> _Saddles:
        """Those of larger pieces, in which each piece lies at these image shifts."""
        first, second = self.ends.T
        moved = self.shifts + shifts[first] - shifts[second]
        return self._replace(ends=owners[self.ends], shifts=moved).widest()


def network_of(filtration: Filtration, min_persistence: float | None) -> Network:
    """Of a signed distance. By default a peak must stand out by more than a pixel, which is as much
    as the grid alone can make it."""
    geometry = filtration.geometry
    assert isinstance(geometry, CubeGeometry)
    axes, on_points = geometry.axes, geometry.grid.on_points
    grid = Lattice(axes)
    spacing = grid.lengths
    distances = np.append(levels_of(filtration), np.nan)[geometry.pixel_ranks]
    void = _Void(distances, np.array(geometry.grid.periods[-len(axes) :]) > 0)
    offsets = sorted(itertools.product((0, 1, -1), repeat=len(axes)), key=np.count_nonzero)[1:]
    joining = offsets if on_points else offsets[: 2 * len(axes)]  # The solid has the others.

    peaks, basins, shifts = _basins(void, offsets, joining, spacing)
    saddles = _saddles(void, joining, basins, shifts)
    least = spacing.max() if min_persistence is None else min_persistence
    owners, moves, summits = _merged(saddles, void.radii[peaks], least)
    throats = saddles.between(owners, moves)
    throats = throats.where(np.arange(len(throats.radii))[::-1])

    progress("Measuring pores", 0.9)
    labels, count = np.full(void.shape, _SOLID, np.int32), len(summits)
    labels.ravel()[void.pixels] = pore_of = owners[basins]
    at_edge = np.zeros(count, np.bool_)
    for offset in joining:
        at_edge[pore_of[void.beside(offset) == _OUTSIDE]] = True
    pieces = percolate(throats.ends, throats.shifts, count)
    pixel_size = grid.volume_by_qr
    first_centre = geometry.origin + (0 if on_points else axes.sum(axis=0) / 2)
    pores: dict[str, Array] = {
        "PoreId": np.arange(count, dtype=np.int32),
        "Volume": np.bincount(pore_of, minlength=count) * pixel_size,
        "Diameter": 2 * void.radii[peaks[summits]],
        "Center": grid.cartesian(void.indices(peaks[summits])) + first_centre,
        "Throats": np.bincount(throats.ends.ravel(), minlength=count),
        "AtEdge": at_edge,
        "IsOpen": np.isin(pieces.roots, pieces.roots[at_edge]) | (pieces.dimensions > 0),
    }
    throat_columns: dict[str, Array] = {
        "PoreIds": throats.ends.astype(np.int32),
        "Diameter": 2 * throats.radii,
        "Center": grid.cartesian(void.indices(throats.pixels)) + first_centre,
    }
    known = ~np.isnan(distances)
    crossing = tuple(2 * _crossing(void, known, basins, saddles, k) for k in range(len(axes)))
    size = np.count_nonzero(known) * pixel_size
    return Network(labels, pores, throat_columns, crossing, size, axes, first_centre)


def _basins(
    void: _Void, offsets: list[Offset], joining: list[Offset], spacing: Values
) -> tuple[Ids, Ids, Ids]:
    """The peaks, ascending by radius, and each pixel's basin and image shifts to its peak."""
    own = np.arange(len(void.pixels), dtype=np.int32)
    radii, parents, steepest = void.radii[own], own.copy(), np.full(len(own), -1.0)
    shifts: Ids = np.zeros((len(own), np.count_nonzero(void.periodic)), np.int32)
    is_level_or_up: dict[Offset, Mask] = {}
    for done, offset in enumerate(offsets):
        progress("Finding pores", 0.7 * done / len(offsets))
        others = void.beside(offset)
        slopes = (void.radii[others] - radii) / np.linalg.norm(offset * spacing)
        allowed = slopes >= 0
        if offset not in joining:  # A diagonal keeps borders straight, but must cut no corner.
            before = [(*offset[:k], 0, *offset[k + 1 :]) for k in np.flatnonzero(offset)]
            allowed &= np.any([is_level_or_up[shorter] for shorter in before], axis=0)
        is_level_or_up[offset] = allowed
        better = np.flatnonzero(allowed & (slopes > steepest) & ((slopes > 0) | (others > own)))
        parents[better], steepest[better] = others[better], slopes[better]
        shifts[better] = void.wraps(better, offset)
    tops, shifts = climbed(parents, shifts)
    peaks = np.flatnonzero(tops == own)
    peaks = peaks[np.argsort(radii[peaks], kind="stable")]
    own[peaks] = np.arange(len(peaks))
    return peaks, own[tops], shifts


def _saddles(void: _Void, joining: list[Offset], basins: Ids, shifts: Ids) -> _Saddles:
    parts = []
    for offset in (offset for offset in joining if offset > (0,) * len(offset)):
        progress("Finding throats", 0.8)
        others = void.beside(offset)
        firsts = np.flatnonzero(others >= 0)
        seconds = others[firsts]
        moves = void.wraps(firsts, offset) + shifts[seconds] - shifts[firsts]
        apart = (basins[firsts] != basins[seconds]) | moves.any(axis=1)
        pairs = np.column_stack([firsts[apart], seconds[apart]])
        lower = pairs[np.arange(len(pairs)), void.radii[pairs].argmin(axis=1)]
        parts.append(_Saddles(basins[pairs], moves[apart], void.radii[lower], lower).widest())
    return _Saddles._make(map(np.concatenate, zip(*parts, strict=True))).widest()


def _merged(saddles: _Saddles, radii: Values, least: float) -> tuple[Ids, Ids, Ids]:
    """Each basin's pore and its image shifts there, and each pore's highest basin."""
    links = merge(np.ascontiguousarray(saddles.ends, np.int32), len(radii), backwards=True).link
    dying = np.flatnonzero(links >= 0)
    # Equal distances may differ in their last digits.
    is_short = radii[dying] * (1 - 1e-12) - saddles.radii[links[dying]] <= least
    crossed = saddles.where(links[dying[is_short]])
    pieces = percolate(crossed.ends, crossed.shifts, len(radii))
    summits = np.setdiff1d(np.arange(len(radii)), dying[is_short])[::-1]
    owners = np.empty(len(radii), np.int32)
    owners[pieces.roots[summits]] = np.arange(len(summits))
    return owners[pieces.roots], pieces.shifts, summits


def _crossing(void: _Void, known: Mask, basins: Ids, saddles: _Saddles, axis: int) -> float:
    """The radius of the largest sphere that gets from the sample's first layer to its last, or
    along a periodic axis goes on for ever."""
    ends, radii, outside = saddles.ends, saddles.radii, int(basins.max()) + 1
    if void.periodic[axis]:
        shifts = saddles.shifts[:, np.count_nonzero(void.periodic[:axis])]
    else:  # A way round the outside, which counts as one step, makes a loop of each crossing.
        layers = np.flatnonzero(np.moveaxis(known, axis, 0).reshape(void.shape[axis], -1).any(1))
        places = void.pixels // int(np.prod(void.shape[axis + 1 :])) % void.shape[axis]
        near, far = (np.flatnonzero(places == layer) for layer in layers[[0, -1]])
        rim = np.append(near, far)
        ends = np.vstack([ends, np.column_stack([basins[rim], np.full(len(rim), outside)])])
        shifts = np.append(np.zeros(len(radii) + len(near), np.int64), np.ones(len(far), np.int64))
        radii = np.append(radii, void.radii[rim])
    order = np.argsort(radii, kind="stable")
    link = percolate(ends[order], shifts[order, None], outside + 1).bottlenecks[0]
    return float(radii[order[link]]) if link >= 0 else 0.0
