"""The pairs that can be seen at a glance, as a discrete gradient.

A cell and a face of equal value are an *apparent pair* if the face is the cell's last, and the cell
the face's first coface. They are then a pair of the filtration, and all such pairs together are a
discrete gradient (Bauer 2021; see docs/explanation/diagram.md). In a scan they are nearly all
cells. The others are *critical*, and only those are sorted and reduced.

Each cell has an *arrow* of four bits: the direction of its partner, or one of the two codes below.
"""

from __future__ import annotations

import itertools
from typing import Any, NamedTuple

import numpy as np

from ...runtime.arrays import Array, Ids, offsets_of
from ...runtime.compiling import inlined, kernel, subkernel
from ...runtime.threads import in_chunks, in_threads
from .sites import NOWHERE, Sites, coordinate, key_at, neighbour

ABSENT, CRITICAL = 7, 8
_IS_ABSENT = 1 << 6  # In place of the directions that a cell wants.
_ALONG_FIRST_AXIS = 0b100001
_BLOCK_SITES = 1 << 20  # So many are matched at a time.
_BLOCK_PLANES = 32
_HALO = 2  # A cell's arrow depends on the cells so many steps away.


def _table_of_wants() -> Array:
    """By a cell's `_kind` and the directions of its neighbours of equal value, as bits: those of
    its last such face and its first such coface."""
    table = np.zeros((4, 4, 4, 64), np.uint8)
    ties = np.arange(64)
    for kinds in itertools.product(range(4), repeat=3):
        steps = np.array([-100, -10, -1, 1, 10, 100])
        for axis, kind in enumerate(kinds):
            if kind > 1:  # One neighbour lies at the image's other end.
                steps[axis if kind == 2 else 5 - axis] *= -3
        is_face = np.array([kinds[min(d, 5 - d)] & 1 for d in range(6)], np.bool_)
        ascending = np.argsort(steps)
        for order in ascending[is_face[ascending]], ascending[~is_face[ascending]][::-1]:
            best = np.zeros(64, np.uint8)
            for direction in order.tolist():
                best[ties >> direction & 1 > 0] = 1 << direction
            table[kinds] |= best
    return table.reshape(-1)


_WANTS = _table_of_wants()
_ARROWS = np.full(_IS_ABSENT + 1, CRITICAL, np.uint8)  # By the bit of the direction that both want.
_ARROWS[1 << np.arange(7)] = *range(6), ABSENT


class Gradient(NamedTuple):
    """The arrows of a slab: some planes of sites, one after another along axis 0."""

    arrows: Array  # By plane and row, two to a byte. If there are none, they are found when needed.
    first: int  # The coordinate of the first plane.

    @staticmethod
    def unstored() -> Gradient:
        return Gradient(np.empty((0, 0, 0), np.uint8), 0)


class CriticalCells(NamedTuple):
    """Those of one dimension, in the order of their places in a slab."""

    keys: Ids
    starts: Ids  # Of each row's run.


def gradient_of(sites: Sites, first: int, last: int) -> tuple[Gradient, Ids]:
    """Of the planes from `first` to `last`. Where another slab goes on, the two share a plane, and
    no arrow leaves that. So no path leaves a slab.

    Also returns how many critical cells there are, by dimension, plane and row.
    """
    planes, rows, length = min(last - first + 1, sites.counts[0]), *sites.counts[1:]
    is_part = planes < sites.counts[0] or bool(first)
    ends = [z for z in (first, last) if sites.periods[0] or 0 < z < sites.counts[0] - 1]
    borders = np.array(ends if is_part else [], np.int64) % sites.counts[0]
    gradient = Gradient(np.empty((planes, rows, (length + 1) // 2), np.uint8), first)
    counts = np.zeros((4, planes, rows), np.int32)
    height = min(planes, _BLOCK_PLANES)
    width = max(_BLOCK_SITES // (height * length), _BLOCK_PLANES)

    def match(corner: tuple[int, int]) -> None:
        z, y = corner
        spans = (first + z, min(height, planes - z)), (y, min(width, rows - y)), (0, length + 1)
        box = [_with_halo(sites, axis, *span) for axis, span in enumerate(spans)]
        ranks = sites.ranks_in(box)
        kinds = [_kind(along, period) for along, period in zip(box, sites.periods, strict=True)]
        wants, line = np.empty(ranks.shape, np.uint8), np.empty(len(box[2]), np.uint8)
        _choose(ranks, sites.never, kinds[0], kinds[1], kinds[2], line, wants)
        wants[np.isin(box[0], borders)] &= 0xFF ^ _ALONG_FIRST_AXIS
        _match(wants, length, line, z, y, gradient, counts)

    in_threads(match, list(itertools.product(range(0, planes, height), range(0, rows, width))))
    return gradient, counts


def critical_cells(sites: Sites, gradient: Gradient, counts: Ids) -> list[CriticalCells]:
    """By dimension."""
    starts = np.array([offsets_of(by_row.ravel()) for by_row in counts])
    bases = offsets_of(starts[:, -1])
    keys = np.empty(bases[-1], np.int64)
    cursors = starts + bases[:-1, None]
    chunk = _BLOCK_SITES // sites.counts[2] + 1
    in_chunks(lambda a, b: _list_cells(sites, gradient, a, b, cursors, keys), counts[0].size, chunk)
    return [CriticalCells(keys[bases[d] : bases[d + 1]], starts[d]) for d in range(4)]


def _with_halo(sites: Sites, axis: int, start: int, count: int) -> Ids:
    along = np.arange(start - _HALO, start + count + _HALO)
    if sites.periods[axis]:
        return along % sites.periods[axis]
    return np.where((along >= 0) & (along < sites.counts[axis]), along, NOWHERE)


@inlined
def _kind(along: Any, period: int) -> Any:
    """Of a coordinate: 1 if it is odd, and 2 more at either end of a periodic axis."""
    return (along & 1) + 2 * ((period > 0) & ((along == 0) | (along == period - 1)))


@kernel
def _choose(ranks: Ids, never: int, zs: Ids, ys: Ids, xs: Ids, ties: Array, wants: Array) -> None:
    """Write `wants`, but for its outermost sites. `zs`, `ys` and `xs` are the kinds."""
    for i in range(1, len(zs) - 1):
        for j in range(1, len(ys) - 1):
            own, wanted = ranks[i, j], wants[i, j]
            a, b, c, d = ranks[i - 1, j], ranks[i, j - 1], ranks[i, j + 1], ranks[i + 1, j]
            for k in range(len(xs) - 2):
                rank = own[k + 1]
                before = (a[k + 1] == rank) | (b[k + 1] == rank) << 1 | (own[k] == rank) << 2
                after = (own[k + 2] == rank) | (c[k + 1] == rank) << 1 | (d[k + 1] == rank) << 2
                ties[k] = before | after << 3
            row_kind = 16 * zs[i] + 4 * ys[j]
            for k in range(len(xs) - 2):
                choice = _WANTS[np.uint64(64 * (row_kind + xs[k + 1]) + ties[k])]
                wanted[k + 1] = _IS_ABSENT if own[k + 1] == never else choice


@kernel
def _match(
    wants: Array, length: int, both: Array, z: int, y: int, gradient: Gradient, counts: Ids
) -> None:
    """Write the arrows of a block from the plane `z` and the row `y` on, and count each row's
    critical cells by dimension."""
    for i in range(_HALO, wants.shape[0] - _HALO):
        for j in range(_HALO, wants.shape[1] - _HALO):
            own = wants[i, j]
            a, b, c, d = wants[i - 1, j], wants[i, j - 1], wants[i, j + 1], wants[i + 1, j]
            for k in range(length):
                before = a[k + 2] >> 5 & 1 | b[k + 2] >> 3 & 2 | own[k + 1] >> 1 & 4
                after = own[k + 3] << 1 & 8 | c[k + 2] << 3 & 16 | d[k + 2] << 5 & 32
                both[k] = own[k + 2] & (before | after | _IS_ABSENT)
            both[length] = _IS_ABSENT
            plane, row = z + i - _HALO, y + j - _HALO
            arrows, even, odd = gradient.arrows[plane, row], 0, 0
            for k in range(len(arrows)):
                arrows[k] = _ARROWS[both[2 * k]] | _ARROWS[both[2 * k + 1]] << 4
                even += both[2 * k] == 0
                odd += both[2 * k + 1] == 0
            dimension = (gradient.first + plane & 1) + (row & 1)
            counts[dimension, plane, row], counts[dimension + 1, plane, row] = even, odd


@kernel
def _list_cells(
    sites: Sites, gradient: Gradient, start: int, stop: int, cursors: Ids, keys: Ids
) -> None:
    """Write the keys of these rows' critical cells, and use up their cursors."""
    for row in range(start, stop):
        plane, y = divmod(row, sites.counts[1])
        z, arrows = (gradient.first + plane) % sites.counts[0], gradient.arrows[plane, y]
        for k in range(len(arrows)):
            if arrows[k] & (CRITICAL | CRITICAL << 4):
                for odd in range(2):
                    if arrows[k] >> 4 * odd & CRITICAL:
                        dimension = (z & 1) + (y & 1) + odd
                        site = z << sites.shifts[0] | y << sites.shifts[1] | 2 * k + odd
                        keys[cursors[dimension, row]] = key_at(sites, site)
                        cursors[dimension, row] += 1


@inlined
def _plane_of(sites: Sites, gradient: Gradient, cell: int) -> int:
    plane: int = coordinate(sites, cell, 0) - gradient.first
    return plane + sites.counts[0] if plane < 0 else plane


@inlined
def arrow_at(sites: Sites, gradient: Gradient, site: int) -> int:
    """From the stored arrows. What lies beyond the slab is absent."""
    plane, x = _plane_of(sites, gradient, site), coordinate(sites, site, 2)
    if site == NOWHERE or plane >= len(gradient.arrows):
        return ABSENT
    both = gradient.arrows[np.uint64(plane), coordinate(sites, site, 1), x >> 1]
    return int(both >> 4 * (x & 1) & 15)


@subkernel
def arrow_found(sites: Sites, site: int) -> int:
    """The same from the image alone, for a cell that is present."""
    wants = _wants_at(sites, site)
    for direction in range(6):
        if wants >> direction & 1:
            answer = _wants_at(sites, neighbour(sites, site, direction))
            if answer >> 5 - direction & 1:
                return direction
    return CRITICAL


@subkernel
def _wants_at(sites: Sites, site: int) -> int:
    rank, kind, ties = key_at(sites, site) >> sites.bits, 0, 0
    for axis in range(3):
        kind = 4 * kind + int(_kind(coordinate(sites, site, axis), sites.periods[axis]))
    for direction in range(6):
        beside = neighbour(sites, site, direction)
        if beside != NOWHERE and key_at(sites, beside) >> sites.bits == rank:
            ties |= 1 << direction
    return int(_WANTS[64 * kind + ties])


@inlined
def place_of(sites: Sites, gradient: Gradient, critical: CriticalCells, cell: int) -> int:
    """Where a critical cell is listed."""
    row = _plane_of(sites, gradient, cell) * sites.counts[1] + coordinate(sites, cell, 1)
    low, high = critical.starts[row], critical.starts[row + 1] - 1
    while low < high:
        middle = (low + high) >> 1
        if coordinate(sites, critical.keys[middle], 2) < coordinate(sites, cell, 2):
            low = middle + 1
        else:
            high = middle
    return int(low)
