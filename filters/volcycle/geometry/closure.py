"""All faces of some simplices of one dimension, as face arrays in lexicographic order.

A simplex is a node of a trie: its label is its last vertex, and its parent the simplex without it.
This is the simplex tree of Boissonnat and Maria (2014; see docs/explanation/diagram.md), built a
level at a time by sorting, so that a node's children lie together and are quickly found.
"""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids
from ..runtime.compiling import inlined, kernel, unsigned
from ..runtime.progress import checkpoint
from ..runtime.sorting import sort_in_place
from ..runtime.threads import concatenated, in_chunks
from .simplices import no_faces

# Faces are listed grouped by their first point: in the order of insertion that takes over half as
# long again. Looking at each child in turn is as quick as a bisection.

_RECENT_BITS = 15  # So many keys fit the processor's cache.
_FEW_CHILDREN = 32
_HASH = 0x1E3779B97F4A7C15


class _Level(NamedTuple):
    """The simplices of one dimension."""

    first_child: Ids  # Where the children of each simplex one dimension lower start.
    nodes: Ids  # The label and the parent of each. For an edge, these are its faces.


def closure(tops: Ids) -> tuple[Ids, list[Ids]]:
    """The point of each vertex, and the face arrays, from ascending rows of 2 to 4 points."""
    used = np.zeros(tops.max() + 1, np.bool_)

    def mark(start: int, stop: int) -> None:
        used[tops[start:stop].astype(np.intp)] = True

    in_chunks(mark, len(tops))
    points = np.flatnonzero(used)
    if not used.all():
        tops = (np.cumsum(used) - 1).astype(np.int32)[tops]
    faces = [no_faces(len(points))]
    edges = triangles = _Level(np.zeros(1, np.int32), np.zeros((1, 2), np.int32))  # Not yet known.
    for dimension in range(1, tops.shape[1]):
        checkpoint()
        level = _distinct_faces(tops, dimension, len(faces[-1]), edges, triangles)
        if dimension == 1:
            edges = level
            faces.append(level.nodes)
        elif dimension == 2:
            triangles = level
            faces.append(_linked(level.nodes, faces[1], edges))
        else:
            faces.append(_linked(level.nodes, faces[2], triangles))
    return points, faces


def _distinct_faces(
    tops: Ids, dimension: int, parent_count: int, edges: _Level, triangles: _Level
) -> _Level:
    subsets = np.array(list(combinations(range(tops.shape[1]), dimension + 1)))

    def keys_of(start: int, stop: int) -> Ids:
        keys = np.empty((stop - start) * len(subsets), np.int64)
        recent = np.full(1 << _RECENT_BITS, -1, np.int64)
        return keys[: _fill_keys(tops[start:stop], subsets, edges, triangles, recent, keys)]

    keys = concatenated(in_chunks(keys_of, len(tops)))
    sort_in_place(keys)
    nodes = keys.view(np.int32).reshape(-1, 2)  # Each key is read before it is overwritten.
    first_child = np.zeros(parent_count + 1, np.int32)
    return _Level(first_child, nodes[: _unpack_distinct(keys, nodes, first_child)])


def _linked(nodes: Ids, lower_faces: Ids, lower: _Level) -> Ids:
    faces = np.empty((len(nodes), lower_faces.shape[1] + 1), np.int32)
    in_chunks(lambda a, b: _link(nodes[a:b], lower_faces, lower, faces[a:b]), len(nodes))
    return faces


@inlined
def _child(level: _Level, parent: int, label: int) -> int:
    """It must exist. Among a few, looking at each is quicker than bisection."""
    low = level.first_child[unsigned(parent)] + 0
    high = level.first_child[unsigned(parent) + 1] + 0
    while high - low > _FEW_CHILDREN:
        middle = (low + high) >> 1
        low, high = (middle, high) if level.nodes[middle, 0] <= label else (low, middle)
    while level.nodes[unsigned(low), 0] != label:
        low += 1
    return int(low)


@kernel
def _fill_keys(
    tops: Ids, subsets: Ids, edges: _Level, triangles: _Level, recent: Ids, keys: Ids
) -> int:
    """Write a key for each subset of each top simplex, its parent and then its label, and count
    them. Most repeats are left out, since they are still in the hash table `recent`."""
    width = subsets.shape[1]
    count = 0
    for top in range(len(tops)):
        for k in range(len(subsets)):
            parent = tops[top, unsigned(subsets[k, 0])] + 0  # As 64 bits.
            if width > 2:
                parent = _child(edges, parent, tops[top, unsigned(subsets[k, 1])])
            if width > 3:
                parent = _child(triangles, parent, tops[top, unsigned(subsets[k, 2])])
            key = parent << 32 | tops[top, unsigned(subsets[k, width - 1])]
            slot = key * _HASH >> 40 & (1 << _RECENT_BITS) - 1
            keys[count] = key
            count += recent[slot] != key
            recent[slot] = key
    return count


@kernel
def _unpack_distinct(keys: Ids, nodes: Ids, first_child: Ids) -> int:
    """Write the other arrays for the distinct ones of these ascending keys, and count them."""
    count = 0
    previous = -1
    for place in range(len(keys)):
        key = keys[place]
        nodes[count, 0] = key & 0xFFFFFFFF
        nodes[count, 1] = key >> 32
        count += key != previous
        previous = key
        first_child[(key >> 32) + 1] = count
    end = 0
    for parent in range(len(first_child)):  # Those without children.
        end = max(end, first_child[parent])
        first_child[parent] = end
    return count


@kernel
def _link(nodes: Ids, lower_faces: Ids, lower: _Level, faces: Ids) -> None:
    """Write `faces`. Face k of (parent, v) is (face k of the parent, v); the last is the parent."""
    for cell in range(len(nodes)):
        label, parent = nodes[cell, 0], unsigned(nodes[cell, 1])
        faces[cell, -1] = parent
        for k in range(lower_faces.shape[1]):
            faces[cell, k] = _child(lower, lower_faces[parent, k], label)
