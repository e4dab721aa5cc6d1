"""The merge-tree algorithm (Obayashi 2018: Algorithm 3, and Algorithm 4 of the appendix).

Edges join components one by one, and the root of the younger becomes a child of the older root.
Run forwards on vertices and edges, this gives degree 0. Run backwards on top cells and their
faces, with one more node for the outside, it gives the top degree by Alexander duality.

In an infinite periodic structure, a component that meets its own image is infinite. It dies then,
and so does any that joins it later. Each of these is a root that has a link.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..runtime import limits
from ..runtime.arrays import Ids, ranges
from ..runtime.compiling import kernel, prefetch
from ..runtime.union_find import attach, find_root
from .complexes.face_shifts import FaceShifts
from .complexes.filtration import Filtration

_AHEAD = 16  # So many steps early, a kernel asks for what it will need from memory.


@dataclass(eq=False)
class MergeTree:
    backwards: bool
    link: Ids  # The edge that merged each node into its parent, or made it infinite; else -1.
    parent: Ids
    size: Ids  # Of each subtree.
    offset: Ids  # The size of the parent's subtree just before the merge.

    @cached_property
    def layout(self) -> tuple[Ids, Ids]:
        """Each node's place in depth-first order, and the node at each place."""
        places = np.empty_like(self.parent)
        order = np.empty_like(self.parent)
        _lay_out(self.parent, self.size, self.offset, self.backwards, places, order)
        return places, order

    def slices(self, nodes: Ids, last_edges: Ids) -> tuple[Ids, Ids]:
        """Start and size, in depth-first order, of each node's component at a moment.

        Forwards, the edges up to `last_edges` have been merged; backwards, those after it.
        Children lie in the order they were merged, so a component is a prefix of the subtree.
        """
        places, order = self.layout
        starts = places[nodes].astype(np.int64)
        last_edges = last_edges.astype(np.int64)
        sizes = np.ones(len(starts), np.int64)
        _grow_prefixes(starts, last_edges, order, self.size, self.link, self.backwards, sizes)
        return starts, sizes

    def cells(self, nodes: Ids, last_edges: Ids) -> tuple[Ids, Ids]:
        """The size of each of those components, and their cells end to end, the node first."""
        starts, sizes = self.slices(nodes, last_edges)
        limits.require_output(sizes.sum())
        return sizes, self.layout[1][ranges(starts, sizes)]


def component_tree(filtration: Filtration) -> MergeTree:
    if not filtration.dimension:
        return merge(np.empty((0, 2), np.int32), len(filtration.values[0]), backwards=False)
    ends, shift_codes = filtration.faces_for_one_use(1), edge_shift_codes(filtration.twist(1))
    return merge(ends, len(filtration.values[0]), backwards=False, shift_codes=shift_codes)


def cavity_tree(filtration: Filtration) -> MergeTree:
    """Its last node is the outside."""
    faces = filtration.faces_for_one_use(-1)
    ends = dual_edges(faces, len(filtration.values[-2]))
    shift_codes = dual_shift_codes(filtration.twist(filtration.dimension), faces, ends)
    outside = len(faces)
    del faces
    return merge(ends, outside + 1, backwards=True, shift_codes=shift_codes, outside=outside)


def merge(
    ends: Ids, node_count: int, backwards: bool, shift_codes: Ids | None = None, outside: int = -1
) -> MergeTree:
    """The tree of edges with these two ends. Forwards the lower node is the older one.

    In an infinite periodic structure, `shift_codes` lead from each edge's second end to its first,
    and the node `outside` is infinite from the start.
    """
    tree = MergeTree(
        backwards,
        link=np.full(node_count, -1, np.int32),
        parent=np.full(node_count, -1, np.int32),
        size=np.ones(node_count, np.int32),
        offset=np.zeros(node_count, np.int32),
    )
    shortcut = np.arange(node_count, dtype=np.int32)
    if shift_codes is None or not len(shift_codes):
        shift_codes = places = np.empty(0, np.int64)
    else:
        places = np.zeros(node_count, np.int64)
    arrays = tree.link, tree.parent, tree.size, tree.offset
    _merge(ends, shift_codes, outside, backwards, shortcut, places, *arrays)
    return tree


def edge_shift_codes(twist: FaceShifts | None) -> Ids:
    """Empty without a twist."""
    if twist is None:
        return np.empty(0, np.int64)
    shift_codes: Ids = (twist.shift_codes[:, 0] - twist.shift_codes[:, 1])[twist.kinds]
    return shift_codes


def dual_shift_codes(twist: FaceShifts | None, faces: Ids, ends: Ids) -> Ids:
    """The same for the dual edges `ends` of top cells with these faces."""
    if twist is None:
        return np.empty(0, np.int64)
    cells = np.flatnonzero(np.take(twist.shifts.any(axis=(1, 2)), twist.kinds))
    signs = np.where(ends[faces[cells], 0] == cells[:, None], -1, 1)
    shift_codes = np.zeros(len(ends), np.int64)
    np.add.at(shift_codes, faces[cells], signs * twist.shift_codes[twist.kinds[cells]])
    return shift_codes


def dual_edges(faces: Ids, face_count: int) -> Ids:
    """The two top cells beside each face. The outside is a cell after all others."""
    ends = np.full((face_count, 2), len(faces), np.int32)
    _fill_dual_edges(faces, ends)
    return ends


@kernel
def _fill_dual_edges(faces: Ids, ends: Ids) -> None:
    for cell in range(len(faces)):
        for k in range(faces.shape[1]):
            prefetch(ends, faces[min(cell + _AHEAD, len(faces) - 1), k])
            face = faces[cell, k]
            ends[face, 1] = ends[face, 0]
            ends[face, 0] = cell


@kernel
def _merge(
    ends: Ids,
    shift_codes: Ids,
    outside: int,
    backwards: bool,
    shortcut: Ids,
    places: Ids,
    link: Ids,
    parent: Ids,
    size: Ids,
    offset: Ids,
) -> None:
    """Write the tree's arrays. `shortcut` is a union-find over the same nodes, and `places` has
    the shift code from each node's shortcut to it."""
    for step in range(len(ends)):
        edge = len(ends) - 1 - step if backwards else step
        if step + _AHEAD < len(ends):
            coming = edge - _AHEAD if backwards else edge + _AHEAD
            halfway = (edge + coming) // 2
            for k in range(2):
                prefetch(shortcut, ends[coming, k])
                prefetch(shortcut, shortcut[ends[halfway, k]])
                prefetch(size, shortcut[ends[halfway, k]])
        older, first_place = find_root(shortcut, places, ends[edge, 0])
        younger, second_place = find_root(shortcut, places, ends[edge, 1])
        gap = 0  # From the older root to the younger.
        if len(shift_codes):
            gap = first_place - shift_codes[edge] - second_place
            first_ends = link[older] < 0 and older != outside
            second_ends = link[younger] < 0 and younger != outside
            if first_ends != second_ends or (first_ends and older == younger and gap != 0):
                link[older if first_ends else younger] = edge
            if not (first_ends and second_ends):
                continue
        if older == younger:
            continue
        if (older > younger) != backwards:
            older, younger, gap = younger, older, -gap
        attach(shortcut, places, younger, older, gap)
        link[younger] = edge
        offset[younger] = size[older]
        parent[younger] = older
        size[older] += size[younger]


@kernel
def _lay_out(parent: Ids, size: Ids, offset: Ids, backwards: bool, places: Ids, order: Ids) -> None:
    """Write `places` and `order`. A parent is older than its children, so it is placed first."""
    taken = 0
    for step in range(len(parent)):
        node = len(parent) - 1 - step if backwards else step
        if parent[node] < 0:
            places[node] = taken
            taken += size[node]
        else:
            places[node] = places[parent[node]] + offset[node]
    for node in range(len(parent)):
        order[places[node]] = node


@kernel
def _grow_prefixes(
    starts: Ids, last_edges: Ids, order: Ids, size: Ids, link: Ids, backwards: bool, sizes: Ids
) -> None:
    """Add to `sizes`, which start at 1, the subtree of each child that has been merged."""
    for i in range(len(starts)):
        while sizes[i] < size[order[starts[i]]]:
            child = order[starts[i] + sizes[i]]
            if (link[child] > last_edges[i]) != backwards:
                break
            sizes[i] += size[child]
