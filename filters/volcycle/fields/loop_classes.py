"""The homology class of each edge of a surface, modulo 2.

A loop's class is the sum of its edges' classes. Those of a spanning tree are 0, and a triangle's
three add up to 0. So two edges of a triangle settle the third, and an edge that nothing settles
starts a new class. Busaryev, Cabello, Chen, Dey and Wang (2012) call this an annotation.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..homology.complexes.filtration import Filtration
from ..runtime.arrays import Array, Ids, Mask


class Classes(NamedTuple):
    """Of one connected piece."""

    edges: Ids  # Those whose class is not 0. Every loop that bounds nothing has one.
    bits: Array  # Their classes, as rows of 64-bit words.


def classes_of(surface: Filtration, in_tree: Mask, piece_of_edge: Ids) -> list[Classes]:
    """For each piece that has loops."""
    spreading = _Spreading(surface, in_tree)
    open_edges = np.array([e for e, value in enumerate(spreading.classes) if value is None], int)
    open_edges = open_edges[np.argsort(piece_of_edge[open_edges], kind="stable")]
    by_piece = np.split(open_edges, np.flatnonzero(np.diff(piece_of_edge[open_edges])) + 1)
    found = (_of_piece(spreading, edges.tolist()) for edges in by_piece if len(edges))
    return [classes for classes in found if len(classes.edges)]


class _Spreading:
    """Classes as the bits of Python's integers; None where one is not settled yet."""

    def __init__(self, surface: Filtration, in_tree: Mask) -> None:
        sides = surface.faces[2]
        self.classes: list[int | None] = np.where(in_tree, 0, np.array(None)).tolist()
        self.relations: list[int] = []  # Sums of classes that a triangle makes 0.
        self._sides = sides.tolist()
        self._offsets, self._cofaces = (array.tolist() for array in surface.cofaces(1))
        self._spread(np.flatnonzero(in_tree[sides].sum(axis=1) == 2).tolist())

    def settle(self, edge: int, value: int) -> None:
        self.classes[edge] = value
        self._spread(self._cofaces[self._offsets[edge] : self._offsets[edge + 1]])

    def _spread(self, waiting: list[int]) -> None:
        classes, offsets = self.classes, self._offsets
        for triangle in waiting:  # It grows meanwhile.
            a, b, c = self._sides[triangle]
            values = classes[a], classes[b], classes[c]
            if (unsettled := values.count(None)) > 1:
                continue
            total = (values[0] or 0) ^ (values[1] or 0) ^ (values[2] or 0)
            if unsettled:
                edge = (a, b, c)[values.index(None)]
                classes[edge] = total
                waiting += self._cofaces[offsets[edge] : offsets[edge + 1]]
            elif total:
                self.relations.append(total)


def _of_piece(spreading: _Spreading, edges: list[int]) -> Classes:
    count, spreading.relations = 0, []
    for edge in edges:
        if spreading.classes[edge] is None:
            spreading.settle(edge, 1 << count)
            count += 1
    relations: list[int] = []

    def reduced(value: int) -> int:
        for relation in relations:
            value = min(value, value ^ relation)  # Clears the relation's highest bit.
        return value

    for relation in spreading.relations:
        relations += filter(None, [reduced(relation)])
    values = {edge: reduced(spreading.classes[edge] or 0) for edge in edges}
    kept = [edge for edge in edges if values[edge]]
    words = (count + 63) // 64
    packed = b"".join(values[edge].to_bytes(8 * words, "little") for edge in kept)
    bits = np.frombuffer(packed, "<i8").reshape(-1, words)
    return Classes(np.array(kept, np.int64), bits)
