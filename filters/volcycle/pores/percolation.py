"""Which pieces of a periodic graph are infinite, and through which link they first do.

A link joins two nodes, and its image shift brings the second beside the first.
A piece that meets its own images in k independent directions is a channel of dimension k.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids
from ..runtime.compiling import kernel, subkernel
from ..runtime.union_find import attach, find_root

_BITS = 21  # For each axis, in an image shift that is packed into one number.
_FURTHEST = 1 << _BITS - 3  # In cells. Three such shifts add up to one that can still be unpacked.


class Percolation(NamedTuple):
    roots: Ids  # For each node, the one that stands for its piece,
    shifts: Ids  # the image shift that brings it into one piece with that,
    dimensions: Ids  # and the dimension of its piece.
    bottlenecks: Ids  # The links with which a piece first has dimension 1, 2 and 3; or -1.


class _Forest(NamedTuple):
    """A union-find."""

    leader: Ids
    shifts: Ids  # Packed: the image shift that brings each node into one piece with its leader.
    size: Ids
    rank: Ids  # At a root: in how many independent directions its piece meets its own images,
    directions: Ids  # and those, as image shifts.


def percolate(ends: Ids, shifts: Ids, node_count: int) -> Percolation:
    """Add the links from the last one down. Image shifts have up to three columns."""
    forest = _Forest(
        leader=np.arange(node_count, dtype=np.int64),
        shifts=np.zeros(node_count, np.int64),
        size=np.ones(node_count, np.int64),
        rank=np.zeros(node_count, np.int64),
        directions=np.zeros((node_count, 3, 3), np.int64),
    )
    packed, found = np.zeros(len(ends), np.int64), np.full(3, -1, np.int64)
    for axis, column in enumerate(shifts.T):
        packed += column.astype(np.int64) << axis * _BITS
    _join(np.ascontiguousarray(ends, np.int64), packed, forest, np.empty(3, np.int64), found)
    roots, from_roots = climbed(forest.leader, forest.shifts)
    totals = np.empty((node_count, shifts.shape[1]), np.int64)
    _unpack_all(from_roots, totals)
    if any(
        max(part.max(initial=0), -part.min(initial=0)) >= _FURTHEST for part in (shifts, totals)
    ):
        raise ValueError(f"A pore spans over {_FURTHEST:,} periodic cells: give a reduced cell.")
    return Percolation(roots, totals, forest.rank[roots], found)


def climbed(parents: Ids, shifts: Ids) -> tuple[Ids, Ids]:
    """Each node's root, which is its own parent, and the sum of the shifts on the way there."""
    while not np.array_equal(further := parents[parents], parents):
        parents, shifts = further, shifts + shifts[parents]
    return parents, shifts


@kernel
def _join(ends: Ids, packed: Ids, forest: _Forest, direction: Ids, found: Ids) -> None:
    reached = 0
    for link in range(len(ends) - 1, -1, -1):
        root, first = find_root(forest.leader, forest.shifts, ends[link, 0])
        other, second = find_root(forest.leader, forest.shifts, ends[link, 1])
        gap = packed[link] + first - second
        if root == other:
            if gap != 0:
                _unpack(gap, direction)
                _add_direction(forest, root, direction)
        else:
            if forest.size[root] < forest.size[other]:
                root, other, gap = other, root, -gap
            attach(forest.leader, forest.shifts, other, root, gap)
            forest.size[root] += forest.size[other]
            for k in range(forest.rank[other]):
                _add_direction(forest, root, forest.directions[other, k])
        while reached < forest.rank[root]:
            found[reached] = link
            reached += 1


@kernel
def _unpack_all(packed: Ids, shifts: Ids) -> None:
    for node in range(len(packed)):
        _unpack(packed[node], shifts[node])


@subkernel
def _unpack(packed: int, shift: Ids) -> None:
    half = 1 << _BITS - 1
    for axis in range(len(shift)):
        shift[axis] = ((packed + half) & (2 * half - 1)) - half
        packed = (packed + half) >> _BITS


@subkernel
def _add_direction(forest: _Forest, root: int, new: Ids) -> None:
    """Only if it is independent of the piece's others."""
    rank, known = forest.rank[root], forest.directions[root]
    if rank == 3:
        return
    independent, volume = False, 0
    for i in range(3):
        j, k = (i + 1) % 3, (i + 2) % 3
        across = known[0, j] * new[k] - known[0, k] * new[j]
        independent |= (new[i] if rank == 0 else across) != 0
        volume += across * known[1, i]
    if independent if rank < 2 else volume != 0:
        for axis in range(3):
            known[rank, axis] = new[axis]
        forest.rank[root] += 1
