"""Which pieces of a periodic graph run on without end, and through which link they first do.

A link joins two nodes, and its steps are the lattice steps that bring the second beside the first.
A piece that meets its own images in k independent directions is a channel of dimension k.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids
from ..runtime.compiling import kernel, subkernel


class Percolation(NamedTuple):
    roots: Ids  # For each node, the one that stands for its piece,
    steps: Ids  # the lattice steps that bring it into one piece with that,
    dimensions: Ids  # and the dimension of its piece.
    bottlenecks: Ids  # The links with which a piece first has dimension 1, 2 and 3; or -1.


class _Forest(NamedTuple):
    """A union-find."""

    leader: Ids
    steps: Ids  # The lattice steps that bring each node into one piece with its leader.
    size: Ids
    rank: Ids  # At a root: in how many independent directions its piece meets its own images,
    directions: Ids  # and those, as lattice steps.


def percolate(ends: Ids, steps: Ids, node_count: int) -> Percolation:
    """Add the links from the last one down. Steps have up to three columns."""
    forest = _Forest(
        leader=np.arange(node_count, dtype=np.int64),
        steps=np.zeros((node_count, 3), np.int64),
        size=np.ones(node_count, np.int64),
        rank=np.zeros(node_count, np.int64),
        directions=np.zeros((node_count, 3, 3), np.int64),
    )
    width = steps.shape[1]
    crossings = np.zeros((len(ends), 3), np.int64)
    crossings[:, :width] = steps
    found = np.full(3, -1, np.int64)
    _join(np.ascontiguousarray(ends, np.int64), crossings, forest, np.empty(3, np.int64), found)
    roots, totals = climbed(forest.leader, forest.steps[:, :width])
    return Percolation(roots, totals, forest.rank[roots], found)


def climbed(parents: Ids, steps: Ids) -> tuple[Ids, Ids]:
    """Each node's root, which is its own parent, and the sum of the steps on the way there."""
    while not np.array_equal(further := parents[parents], parents):
        parents, steps = further, steps + steps[parents]
    return parents, steps


@kernel
def _join(ends: Ids, crossings: Ids, forest: _Forest, gap: Ids, found: Ids) -> None:
    reached = 0
    for link in range(len(ends) - 1, -1, -1):
        for axis in range(3):
            gap[axis] = crossings[link, axis]
        root = _climb(forest, ends[link, 0], gap, 1)
        other = _climb(forest, ends[link, 1], gap, -1)
        if root == other:
            _add_direction(forest, root, gap)
        else:
            sign = 1
            if forest.size[root] < forest.size[other]:
                root, other, sign = other, root, -1
            forest.leader[other] = root
            forest.size[root] += forest.size[other]
            for axis in range(3):
                forest.steps[other, axis] = sign * gap[axis]
            for k in range(forest.rank[other]):
                _add_direction(forest, root, forest.directions[other, k])
        while reached < forest.rank[root]:
            found[reached] = link
            reached += 1


@subkernel
def _climb(forest: _Forest, node: int, gap: Ids, sign: int) -> int:
    """Returns the node's root, and adds the steps on the way to `gap`."""
    while forest.leader[node] != node:
        for axis in range(3):
            gap[axis] += sign * forest.steps[node, axis]
        node = forest.leader[node]
    return node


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
