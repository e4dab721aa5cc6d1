"""Splitting a cycle of edges into simple loops, and the loops that come with a diagram."""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..homology.diagram import Diagram
from ..homology.pairing import Pairing
from ..runtime.arrays import Ids, Mask
from ..runtime.compiling import kernel
from ..solvers.chains import Chains
from ..solvers.solutions import Status
from .placement import Placed
from .results import Representative, ResultSet

# A surface's pairs are made from its shortest loops, and are born at their lengths.
KNOWN_CYCLES: WeakKeyDictionary[Pairing, Chains] = WeakKeyDictionary()


def known_results(pairs: Diagram) -> ResultSet:
    cycles = KNOWN_CYCLES[pairs.pairing].take(pairs.pair_id)
    status = np.full(len(pairs), Status.OPTIMAL, np.int32)
    return ResultSet.of_cycles(pairs, status, pairs.birth, cycles, Representative.OPTIMAL_CYCLE)


class Loops(NamedTuple):
    point_ids: Ids  # One for each edge: chain after chain, loop after loop, in walking order.
    sizes: Ids  # Of each loop.
    owners: Ids  # The chain of each loop.
    ends: Ids = np.empty((0, 2), np.int64)  # Of each edge as it is walked: two placed points.


class _Walk(NamedTuple):
    first: Ids  # The next unused edge from each node; -1 if there is none.
    following: Ids  # The edge after each one that starts at the same node.
    path: Ids  # The edges walked that are in no loop yet.
    depth: Ids  # Where on the path each node is left; -1 if it is not on it.


def loops_of(cycles: Placed) -> Loops:
    """Each edge is walked once. So with coefficients other than ±1, a piece may stay open."""
    chains, ids = cycles.chains, cycles.point_ids
    ends = np.where(chains.coefficients[:, None] > 0, cycles.corners, cycles.corners[:, ::-1])
    nodes = np.arange(len(ids))
    if chains.moves is None:  # On a torus, walk by point and not by image, so that all rings close.
        nodes = np.unique((cycles.owners << 32) + ids, return_inverse=True)[1]
    count = len(ends)
    following, path = np.empty((2, count), np.int64)
    walk = _Walk(np.full(len(ids), -1), following, path, np.full(len(ids), -1))
    order, begins = np.empty(count, np.int64), np.zeros(count, np.bool_)
    _split(nodes[ends], walk, order, begins)
    starts = np.flatnonzero(begins)
    sizes = np.diff(starts, append=count)
    return Loops(ids[ends[order, 0]], sizes, chains.owners[starts], ends[order])


@kernel
def _split(ends: Ids, walk: _Walk, order: Ids, begins: Mask) -> None:
    """Follow edges head to tail, and cut off a loop whenever the path meets itself."""
    for edge in range(len(ends) - 1, -1, -1):
        walk.following[edge] = walk.first[ends[edge, 0]]
        walk.first[ends[edge, 0]] = edge
    done = 0
    for start in range(len(ends)):
        node, length = ends[start, 0], 0
        while length or walk.first[node] >= 0:
            edge = walk.first[node]
            cut = 0  # At a dead end, the whole path.
            if edge >= 0:
                walk.first[node] = walk.following[edge]
                walk.depth[node] = length
                walk.path[length] = edge
                length += 1
                node = ends[edge, 1]
                cut = walk.depth[node]
            if cut >= 0:
                begins[done] = True
                for place in range(cut, length):
                    order[done] = walk.path[place]
                    walk.depth[ends[walk.path[place], 0]] = -1
                    done += 1
                length = cut
