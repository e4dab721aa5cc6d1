"""A shortest basis of a surface's loops, along its edges and modulo 2.

An edge and the shortest paths from a root to its ends make a loop. Any loop through the root is a
sum of such loops, none longer than itself. So if every loop that bounds nothing passes a root, the
greedy choice among these is a shortest basis (Erickson and Whittlesey 2005; Busaryev and others
2012).

Three things save most searches. Only edges with a class need a root. A root that is done can be
taken out of the surface. And if each loop at a root is by 2r too long to improve the basis, then no
loop within r of it can.

The loops are found up to a length that doubles. The classes of those that are found then count as
0, so the many short loops cost only short searches, and the few long ones only few.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..homology.complexes.filtration import Filtration
from ..runtime import limits
from ..runtime.arrays import Array, Ids, Mask, Values
from ..runtime.compiling import kernel, subkernel
from ..runtime.progress import progress
from ..solvers.chains import Chains
from ..solvers.heap import Heap, pop, push
from .loop_classes import Classes, classes_of

_NEVER = np.iinfo(np.int32).max
_REACH = 0.6  # Of the longest loop. Half would do, but the rest shows which roots can be skipped.

_FIRST_LIMIT = 12  # In edges.

_Loop = tuple[list[int], list[float]]  # Its edges, and their signs.


class _Graph(NamedTuple):
    offsets: Ids
    edges: Ids  # At each vertex.
    ends: Ids
    lengths: Values
    turns: Ids  # A vertex is out of the surface after its turn.


class _Paths(NamedTuple):
    """Shortest paths from one root."""

    distances: Values  # Infinite beyond the vertices that were reached.
    last_edges: Ids
    reached: Ids  # Nearest first.
    places: Ids  # Of each vertex in `reached`; -1 if it is not there.


class _Basis(NamedTuple):
    """In echelon form, by highest bit. The rows up to any length span the same classes as all the
    loops up to that length that have been seen."""

    bits: Array
    lengths: Values  # Infinite for a bit that no class has.
    loops: Ids  # The root, the edge and the turn of the loop that brought each length.


def shortest_basis(surface: Filtration) -> tuple[Chains, Values]:
    """The loops, shortest first, and their lengths."""
    search = _Search(surface)
    in_tree, pieces = search.forest()
    found = classes_of(surface, in_tree, pieces[surface.faces[1][:, 0]])
    loops = [loop for classes in found for loop in search.basis_of(classes)]
    lengths = np.array([search.graph.lengths[edges].sum() for edges, _ in loops])
    order = np.argsort(lengths, kind="stable").tolist()
    edges, signs = ([x for k in order for x in loops[k][part]] for part in (0, 1))
    sizes = np.array([len(loops[k][0]) for k in order], np.int64)
    return Chains(1, sizes, np.array(edges, np.int32), np.array(signs, float)), lengths[order]


class _Search:
    def __init__(self, surface: Filtration) -> None:
        geometry, ends, count = surface.geometry, surface.faces[1], len(surface.values[0])
        positions = geometry.positions(geometry.corners(0, np.arange(count))[:, 0])
        lengths = np.linalg.norm(positions[ends[:, 0]] - positions[ends[:, 1]], axis=1)
        self.graph = _Graph(*surface.cofaces(0), ends, lengths, np.full(count, _NEVER, np.int32))
        unset = np.full((3, count), -1, np.int32)
        self._paths = _Paths(np.full(count, np.inf), *unset)
        self._heap, self._count = Heap.allocate(2 * len(ends) + 1), 0
        self._first_turn = 0
        self._row_of_edge = np.zeros(len(ends), np.int32)

    def _grow(self, root: int, turn: int, reach: float) -> Ids:
        self._count = _grow(self.graph, self._paths, self._heap, self._count, root, turn, reach)
        return self._paths.reached[: self._count]

    def forest(self) -> tuple[Array, Ids]:
        """Its edges as a mask, and the piece of each vertex. Shortest paths leave few edges with
        a class."""
        in_tree = np.zeros(len(self.graph.ends), np.bool_)
        pieces = np.full(len(self.graph.turns), -1)
        for root in range(len(pieces)):
            if pieces[root] < 0:
                reached = self._grow(root, 0, np.inf)
                pieces[reached], in_tree[self._paths.last_edges[reached[1:]]] = root, True
        return in_tree, pieces

    def basis_of(self, classes: Classes) -> list[_Loop]:
        loops: list[_Loop] = []
        limit = _FIRST_LIMIT * float(self.graph.lengths[classes.edges].mean()) or 1.0
        while len(classes.edges):
            basis, reaches = self._basis_up_to(limit, classes)
            is_found = basis.lengths < limit
            found = basis.loops[is_found].tolist()
            loops += [self._loop(root, edge, turn, reaches[turn]) for root, edge, turn in found]
            classes, limit = _modulo(classes, basis, is_found, basis.lengths == limit), 2 * limit
        return loops

    def _basis_up_to(self, limit: float, classes: Classes) -> tuple[_Basis, dict[int, float]]:
        """In which rows of the length `limit` stand in for the longer loops. Also how far the
        search of each turn went."""
        graph, paths, words = self.graph, self._paths, classes.bits.shape[1]
        needed = words * (len(graph.turns) + 64 * words)
        limits.require(needed, 2**31, 8, "words for the surface's loops", "Use a part of it.")
        table = np.vstack([np.zeros((1, words), np.int64), classes.bits])
        self._row_of_edge[classes.edges] = 1 + np.arange(len(classes.edges))
        basis = _stand_ins(classes, limit)
        at_vertices = np.empty((len(graph.turns) + 1, words), np.int64)
        # Spread out, so that the basis is soon nearly right. This generator is alike in any numpy.
        roots = np.random.RandomState(0).permutation(np.unique(graph.ends[classes.edges, 0]))
        self._first_turn -= len(roots)  # Before all earlier turns, so every vertex is back.
        longest, reaches = limit, {}
        for turn, root in enumerate(roots.tolist(), self._first_turn):
            if graph.turns[root] < turn:
                continue
            progress(f"Finding loops up to {limit:.3g}", (turn - self._first_turn) / len(roots))
            reaches[turn] = _REACH * longest
            reached = self._grow(root, turn, reaches[turn])
            excess = _offer_loops(
                graph, paths, len(reached), self._row_of_edge, table, at_vertices, basis, turn
            )
            spare = min(excess / 2, (_REACH - 0.5) * longest)
            graph.turns[reached[: np.searchsorted(paths.distances[reached], spare, "right")]] = turn
            if not excess:
                longest = basis.lengths[np.isfinite(basis.lengths)].max()
        self._row_of_edge[classes.edges] = 0
        return basis, reaches

    def _loop(self, root: int, edge: int, turn: int, reach: float) -> _Loop:
        self._grow(root, turn, reach)  # The very same search, so that ties fall alike.
        ends, signs = self.graph.ends, {edge: 1.0}
        # An edge runs from its second end to its first. A stem that both paths share cancels.
        for vertex, sign in zip(ends[edge].tolist(), (1.0, -1.0), strict=True):
            while vertex != root:
                step = int(self._paths.last_edges[vertex])
                head, tail = ends[step].tolist()
                signs[step] = signs.get(step, 0.0) + (sign if tail == vertex else -sign)
                vertex = head + tail - vertex
        edges = [step for step, sign in signs.items() if sign]
        return edges, [signs[step] for step in edges]


def _stand_ins(classes: Classes, length: float) -> _Basis:
    """A row for each bit."""
    words = classes.bits.shape[1]
    word_of, bit_of = np.divmod(np.arange(64 * words), 64)
    bits = np.zeros((64 * words, words), np.int64)
    bits[np.arange(len(bits)), word_of] = np.int64(1) << bit_of
    is_used = np.bitwise_or.reduce(classes.bits)[word_of] >> bit_of & 1
    return _Basis(bits, np.where(is_used, length, np.inf), np.zeros((len(bits), 3), np.int64))


def _modulo(classes: Classes, basis: _Basis, is_found: Mask, is_left: Mask) -> Classes:
    """With the rows that are found taken as 0, and with only the bits that are left."""
    bits = np.zeros((len(classes.edges), (np.count_nonzero(is_left) + 63) // 64), np.int64)
    _reduce(classes.bits.copy(), basis.bits, is_found, np.cumsum(is_left) - 1, bits)
    has_class = bits.any(axis=1)
    return Classes(classes.edges[has_class], bits[has_class])


@kernel
def _reduce(classes: Array, rows: Array, is_found: Mask, places: Ids, result: Array) -> None:
    """Clear the bits of `classes`, by a row if that is found, or else by moving it to `result`."""
    for edge in range(len(classes)):
        for word in range(classes.shape[1] - 1, -1, -1):
            bit = 63
            while classes[edge, word]:
                while not classes[edge, word] >> bit & 1:
                    bit -= 1
                row = 64 * word + bit
                if is_found[row]:
                    for lower in range(word + 1):
                        classes[edge, lower] ^= rows[row, lower]
                else:
                    classes[edge, word] ^= 1 << bit
                    result[edge, places[row] >> 6] |= 1 << (places[row] & 63)


@kernel
def _grow(
    graph: _Graph, paths: _Paths, heap: Heap, count: int, root: int, turn: int, reach: float
) -> int:
    """Dijkstra's search, after clearing the `count` vertices of the last. Returns the new count."""
    for place in range(count):
        paths.distances[paths.reached[place]] = np.inf
        paths.places[paths.reached[place]] = -1
    paths.distances[root] = 0.0
    count, size = 0, push(heap, 0, 0.0, root)
    while size:
        vertex, size = pop(heap, size)
        if paths.places[vertex] >= 0:
            continue
        paths.places[vertex] = count
        paths.reached[count] = vertex
        count += 1
        for at in range(graph.offsets[vertex], graph.offsets[vertex + 1]):
            edge = graph.edges[at]
            other = graph.ends[edge, 0] + graph.ends[edge, 1] - vertex
            distance = paths.distances[vertex] + graph.lengths[edge]
            if (
                distance < paths.distances[other]
                and distance <= reach
                and graph.turns[other] >= turn
            ):
                paths.distances[other] = distance
                paths.last_edges[other] = edge
                size = push(heap, size, distance, other)
    return count


@kernel
def _offer_loops(
    graph: _Graph,
    paths: _Paths,
    count: int,
    row_of_edge: Ids,
    table: Array,
    at_vertices: Array,
    basis: _Basis,
    turn: int,
) -> float:
    """Put the loops of these paths into the basis where they improve it. Returns by how much the
    best of them was too long. `at_vertices` gets the class of each path, and then a spare row."""
    words, excess = table.shape[1], np.inf
    loop = at_vertices[count]
    for word in range(words):
        at_vertices[0, word] = 0
    for place in range(1, count):
        vertex = paths.reached[place]
        edge = paths.last_edges[vertex]
        before = paths.places[graph.ends[edge, 0] + graph.ends[edge, 1] - vertex]
        for word in range(words):
            at_vertices[place, word] = at_vertices[before, word] ^ table[row_of_edge[edge], word]
        for at in range(graph.offsets[vertex], graph.offsets[vertex + 1]):
            edge = graph.edges[at]
            other = graph.ends[edge, 0] + graph.ends[edge, 1] - vertex
            if not 0 <= paths.places[other] < place:
                continue
            has_class = False
            for word in range(words):
                loop[word] = at_vertices[place, word] ^ at_vertices[paths.places[other], word]
                loop[word] ^= table[row_of_edge[edge], word]
                has_class |= loop[word] != 0
            if has_class:
                length = paths.distances[vertex] + paths.distances[other] + graph.lengths[edge]
                excess = min(excess, _offer(basis, loop, length, paths.reached[0], edge, turn))
    return excess


@subkernel
def _offer(basis: _Basis, bits: Array, length: float, root: int, edge: int, turn: int) -> float:
    """Reduce a loop's class by the basis, trading places with any longer row on the way. Returns by
    how much it is longer than the longest row that it needs, or 0."""
    excess = np.inf
    for word in range(len(bits) - 1, -1, -1):
        bit = 63
        while bits[word]:
            while not bits[word] >> bit & 1:
                bit -= 1
            row = 64 * word + bit
            excess = min(excess, max(length - basis.lengths[row], 0.0))
            # Equal lengths need a fixed order too, or the loop that drops out is not the spare one.
            if (length, turn, edge) < (
                basis.lengths[row],
                basis.loops[row, 2],
                basis.loops[row, 1],
            ):
                length, basis.lengths[row] = basis.lengths[row], length
                root, basis.loops[row, 0] = basis.loops[row, 0], root
                edge, basis.loops[row, 1] = basis.loops[row, 1], edge
                turn, basis.loops[row, 2] = basis.loops[row, 2], turn
                for lower in range(word + 1):
                    bits[lower], basis.bits[row, lower] = basis.bits[row, lower], bits[lower]
            for lower in range(word + 1):
                bits[lower] ^= basis.bits[row, lower]
    return excess
