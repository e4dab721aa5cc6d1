"""The complex of a scan's critical cells, which has the same lasting pairs as the scan.

Each slab of the image gives such a complex by itself. Neighbours share the critical cells of their
common plane, and are joined along those.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Ids
from ...runtime.progress import progress
from ...runtime.threads import in_threads
from ..merge_tree import MergeTree, merge
from .paths import OUTSIDE, Ends


class Matrix(NamedTuple):
    """The critical squares' boundaries. That of a square which gives birth may be left empty."""

    starts: Ids
    sizes: Ids
    entries: Ids  # Rows of an edge and its coefficient.


@dataclass(eq=False)
class CriticalComplex:
    """A cell is its place in `keys`."""

    keys: list[Ids]  # By dimension, ascending.
    vertices: Ends  # Of each edge.
    top_cells: Ends  # Beside each of their faces.
    matrix: Matrix | None = None

    @staticmethod
    def of_keys(keys: list[Ids]) -> CriticalComplex:
        """Without any boundaries."""
        none = Ends(np.empty((0, 2), np.int32), np.empty((0, 2), np.int64))
        return CriticalComplex(keys, none, none)

    def components(self) -> MergeTree:
        nodes, codes = self.vertices
        return merge(nodes, len(self.keys[0]), False, codes[:, 0] - codes[:, 1])

    def cavities(self) -> MergeTree:
        (nodes, codes), outside = self.top_cells, len(self.keys[-1])
        ends = np.where(nodes == OUTSIDE, np.int32(outside), nodes)
        return merge(ends, outside + 1, True, codes[:, 0] - codes[:, 1], outside)


def drained(parts: list[Ids]) -> Ids:
    """The parts end to end. The list is emptied on the way, so nothing is held twice."""
    end = sum(map(len, parts))
    whole = np.empty((end, *parts[0].shape[1:]), parts[0].dtype)
    while parts:
        part = parts.pop()
        whole[end - len(part) : end] = part
        end -= len(part)
    return whole


def joined(slabs: list[CriticalComplex]) -> CriticalComplex:
    """It uses up the slabs."""
    progress("Joining slabs", 0.8)
    top = len(slabs[0].keys) - 1
    keys, places = zip(
        *(_merged([s.keys.pop(0) for s in slabs]) for _ in range(top + 1)), strict=True
    )
    vertices = _joined_ends([s.vertices for s in slabs], len(keys[1]), places[1], places[0])
    top_cells = _joined_ends([s.top_cells for s in slabs], len(keys[-2]), places[-2], places[-1])
    matrices = [slab.matrix for slab in slabs if slab.matrix]
    slabs.clear()
    whole = CriticalComplex(list(keys), vertices, top_cells)
    if matrices:
        starts, sizes = np.zeros(len(keys[2]), np.int64), np.zeros(len(keys[2]), np.int32)
        parts: list[Ids] = []
        for squares, edges in zip(places[2], places[1], strict=True):
            own = matrices.pop(0)
            starts[squares[:-1]] = own.starts + sum(map(len, parts))
            sizes[squares[:-1]] = own.sizes
            own.entries[:, 0] = edges[own.entries[:, 0]]
            parts.append(own.entries)
        del own
        whole.matrix = Matrix(starts, sizes, drained(parts))
    return whole


def _merged(parts: list[Ids]) -> tuple[Ids, list[Ids]]:
    """The distinct keys, and for each part their places, and then `OUTSIDE`."""
    keys = np.concatenate(parts)
    keys.sort(kind="stable")  # It only has to merge the parts.
    keys = keys[np.append(True, keys[1:] != keys[:-1])[: len(keys)]]
    return keys, in_threads(
        lambda part: np.append(np.searchsorted(keys, part), OUTSIDE).astype(np.int32), parts
    )


def _joined_ends(parts: list[Ends], count: int, rows: list[Ids], nodes: list[Ids]) -> Ends:
    """A square of a shared plane has one side in each slab."""
    has_codes = any(len(part.shift_codes) for part in parts)
    whole = Ends(np.full((count, 2), OUTSIDE, np.int32), np.zeros((count * has_codes, 2), np.int64))
    for part, own_rows, own_nodes in zip(parts, rows, nodes, strict=True):
        for side in range(2):
            is_known = part.nodes[:, side] != OUTSIDE
            known = own_rows[:-1][is_known]
            whole.nodes[known, side] = own_nodes[part.nodes[is_known, side]]
            if has_codes:
                whole.shift_codes[known, side] = part.shift_codes[is_known, side]
    return whole
