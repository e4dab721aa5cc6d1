"""A scan's merge trees. They hold only critical cells, and any others are found by flooding."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...runtime import limits
from ...runtime.arrays import Array, Ids
from ...runtime.compiling import inlined, kernel
from ...runtime.progress import checkpoint
from ..merge_tree import MergeTree
from .sites import NOWHERE, Sites, coordinate, key_at, neighbour, site_of

_FIRST_ROOM = 1 << 16


@dataclass(eq=False)
class ScanTree(MergeTree):
    """Its methods take keys. Its slices still nest as the components do."""

    sites: Sites
    nodes: Ids  # The keys of the tree's own.
    edges: Ids

    def slices(self, nodes: Ids, last_edges: Ids) -> tuple[Ids, Ids]:
        last = np.searchsorted(self.edges, last_edges, "right") - 1
        return super().slices(np.searchsorted(self.nodes, nodes), last)

    def cells(self, nodes: Ids, last_edges: Ids) -> tuple[Ids, Ids]:
        return self._flooded(nodes, last_edges, np.empty(0, np.int64))

    def innermost(self, nodes: Ids, last_edges: Ids, ends: Ids) -> tuple[Ids, Ids]:
        """Each cell of these components once, and the index of the innermost that holds it. Each
        component comes before those inside it, and these end before its entry in `ends`."""
        sizes, cells = self._flooded(nodes[::-1], last_edges[::-1], len(ends) - ends[::-1])
        return cells, np.arange(len(nodes))[::-1].repeat(sizes)

    def _flooded(self, seeds: Ids, last_edges: Ids, firsts: Ids) -> tuple[Ids, Ids]:
        seeds, last, firsts = (
            np.ascontiguousarray(c, np.int64) for c in (seeds, last_edges, firsts)
        )
        given = seeds, last, firsts
        sizes, marks = np.empty((2, len(seeds)), np.int64)
        halves = [(count + 1) // 2 for count in self.sites.counts]
        room = _FIRST_ROOM
        while True:
            checkpoint()
            seen = np.zeros((*halves[:2], halves[2] // 8 + 1), np.uint8)
            cells, shut = np.empty(room, np.int64), np.empty((2 * room * (len(firsts) > 0), 2), int)
            if _flood(self.sites, self.backwards, *given, seen, shut, marks, sizes, cells):
                return sizes, cells[: sizes.sum()].copy()
            limits.require_output(room + 1)
            room = min(4 * room, limits.MAX_OUTPUT_CELLS)


@kernel
def _flood(
    sites: Sites,
    backwards: bool,
    seeds: Ids,
    last_edges: Ids,
    firsts: Ids,
    seen: Array,
    shut: Ids,
    marks: Ids,
    sizes: Ids,
    cells: Ids,
) -> bool:
    """Write the last two, and say whether there was room.

    With `firsts`, each component holds those from that index on, and gets only the cells that they
    lack. It goes on from where they stopped: `shut` has rows of an edge and the node beyond it, and
    `marks` says where each component's rows begin.
    """
    count = kept = 0
    for index in range(len(seeds)):
        start = head = count
        if count == len(cells):
            return False
        count = _visit(sites, seen, site_of(sites, seeds[index]), cells, count)
        if len(firsts):
            marks[index] = end = kept
            kept = marks[index] = marks[firsts[index]]
            for row in range(kept, end):
                if count == len(cells):
                    return False
                if (shut[row, 0] > last_edges[index]) == backwards:
                    count = _visit(sites, seen, shut[row, 1], cells, count)
                else:
                    shut[kept, 0], shut[kept, 1] = shut[row, 0], shut[row, 1]
                    kept += 1
        while head < count:
            if count + 6 > len(cells) or 0 < len(shut) < kept + 6:
                return False
            for direction in range(6):
                edge = neighbour(sites, site_of(sites, cells[head]), direction)
                node = NOWHERE if edge == NOWHERE else neighbour(sites, edge, direction)
                if node == NOWHERE or _is_seen(sites, seen, node):
                    continue
                key = key_at(sites, edge)
                if (key > last_edges[index]) == backwards:
                    count = _visit(sites, seen, node, cells, count)
                elif len(firsts):
                    shut[kept, 0], shut[kept, 1] = key, node
                    kept += 1
            head += 1
        sizes[index] = count - start
        for at in range(start, start if len(firsts) else count):
            _toggle(sites, seen, cells[at])
    return True


@inlined
def _visit(sites: Sites, seen: Array, site: int, cells: Ids, count: int) -> int:
    """Lists a node that is new and not masked. Returns the new count."""
    cells[count] = key_at(sites, site)
    if _is_seen(sites, seen, site) or cells[count] >> sites.bits == sites.never:
        return count
    _toggle(sites, seen, site)
    return count + 1


@inlined
def _is_seen(sites: Sites, seen: Array, cell: int) -> bool:
    z, y, x = coordinate(sites, cell, 0), coordinate(sites, cell, 1), coordinate(sites, cell, 2)
    return bool(seen[z >> 1, y >> 1, x >> 4] >> (x >> 1 & 7) & 1)


@inlined
def _toggle(sites: Sites, seen: Array, cell: int) -> None:
    z, y, x = coordinate(sites, cell, 0), coordinate(sites, cell, 1), coordinate(sites, cell, 2)
    seen[z >> 1, y >> 1, x >> 4] ^= 1 << (x >> 1 & 7)
