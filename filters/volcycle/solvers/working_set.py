"""A part of the flow form that can grow: some cells, with their regions and auxiliary chains.

It holds the usable cells between the nodes that it has taken. Growing only appends, so a point of
the smaller problem is the start of a point of the larger.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Mask, Values
from ..runtime.compiling import kernel, prefetch, subkernel, unsigned
from .chains import Chains
from .dual_graph import DualGraph, region_of
from .flow_form import FlowForm
from .pdhg import Iteration, Network
from .problem import Problem, Problems, last_face
from .sparse_basis import Entries, SparseBasis
from .stars import GrowingStars

_SMALL_PER_BREAK = 20  # Coefficients this many times smaller do not add up to a break.
_LARGE_REGION = 64  # Nodes. Such a region takes up flow well, so edges into it join at once.
_AHEAD = 4  # So many nodes early, a kernel asks for what it will need from memory.


class _Members(NamedTuple):
    """The set, with room for the whole complex. Rows are those of the `Network`."""

    counts: Ids  # Of edges, rows, auxiliary entries and constraints, at the places below.
    cells: Ids  # These four have an entry per edge.
    tails: Ids
    heads: Ids
    slots: Ids  # The places of its faces in `constraints`; 0 for a free face.
    constraints: Ids  # The faces that the edges touch, from place 1.
    face_slots: Ids
    cell_edges: Ids  # One more than the edge of each cell, or 0.
    region_rows: Ids  # One more than the row of each region, or 0.
    has_node: Mask
    reaches: Ids  # One more than how far the set reaches round each node, or 0.
    queue: Ids
    first_crossing: Ids  # One more than each cell's first entry in the auxiliary chains, or 0.

    @staticmethod
    def allocate(graph: DualGraph, problems: Problems) -> _Members:
        face_count = len(problems.filtration.values[problems.dimension - 1])
        constraints, face_slots = np.zeros((2, face_count + 2), np.int32)
        cells, cell_edges, first_crossing = np.zeros((3, len(graph.ends)), np.int32)
        tails, heads = np.empty((2, len(graph.ends)), np.uint32)
        region_rows, queue = np.zeros((2, len(graph.parent)), np.int32)
        return _Members(
            counts=np.zeros(4, np.int64),
            cells=cells,
            tails=tails,
            heads=heads,
            slots=np.empty(problems.faces.shape, np.uint32),
            constraints=constraints,
            face_slots=face_slots,
            cell_edges=cell_edges,
            region_rows=region_rows,
            has_node=np.zeros(len(graph.parent), np.bool_),
            reaches=np.zeros(len(graph.parent), np.int16),
            queue=queue,
            first_crossing=first_crossing,
        )


_EDGES, _ROWS, _ENTRIES, _CONSTRAINTS = range(4)


class _AuxiliaryChains(NamedTuple):
    """The auxiliary chains, by cell, and their part in the set."""

    next_crossing: Ids  # One more than the next entry on the same cell, or 0.
    owners: Ids
    coefficients: Values
    rows: Ids  # One more than the row of each chain, or 0.
    in_set: Entries

    @staticmethod
    def of(chains: Chains, first_crossing: Ids) -> _AuxiliaryChains:
        count = len(chains.cells)
        next_crossing = np.empty(count, np.int32)
        _link(chains.cells, first_crossing, next_crossing)
        in_set = Entries(np.empty(count, np.uint32), np.empty(count, np.uint32), np.empty(count))
        rows = np.zeros(len(chains.sizes), np.int32)
        return _AuxiliaryChains(next_crossing, chains.owners, chains.coefficients, rows, in_set)


@contextmanager
def working_set_of(form: FlowForm) -> Iterator[WorkingSet]:
    """Empty at first."""
    with form.pool.borrow(
        "members", lambda: _Members.allocate(form.graph, form.problem)
    ) as members:
        working_set = WorkingSet(form, members)
        yield working_set
        members.cell_edges[working_set.cells] = 0
        members.first_crossing.fill(0)
        members.face_slots[members.constraints[1 : members.counts[_CONSTRAINTS] + 1]] = 0
        members.region_rows.fill(0)
        members.has_node.fill(False)
        members.reaches.fill(0)
        members.counts.fill(0)


class WorkingSet:
    def __init__(self, form: FlowForm, members: _Members) -> None:
        self._form = form
        self._members = members
        self._auxiliaries = _AuxiliaryChains.of(form.sides, members.first_crossing)
        self._stars = GrowingStars(form.problem.filtration.geometry.cubical)
        costs = form.problem.costs
        # Of cost in the iteration, whose float32 could not hold areas in square metres.
        self.unit = float(np.median(costs[form.start.cells])) if len(costs) else 1.0

    @property
    def cells(self) -> Ids:
        """Of each edge."""
        return self._members.cells[: self._members.counts[_EDGES]]

    def grow(self, cells: Ids, reach: int) -> None:
        """By the nodes within `reach` steps of these cells."""
        graph = self._form.graph
        problem = self._form.problem
        starts = graph.ends.take(cells, axis=0).ravel()
        _grow(graph, problem.faces, problem.only, self._auxiliaries, self._members, starts, reach)

    def on_edges(self, chain: Chains) -> Values:
        """The chain's coefficient of each edge."""
        coefficients = np.zeros(1 + len(self.cells))  # The first is for all cells outside the set.
        coefficients[self._members.cell_edges[chain.cells]] = chain.coefficients
        return coefficients[1:]

    def broken_constraints(self, chain: Values, least: float) -> Ids:
        """Where the seed with these coefficients of the edges has a boundary over `least`."""
        members, problem = self._members, self._form.problem
        sums = np.zeros(members.counts[_CONSTRAINTS] + 1)
        broken = np.empty(len(sums), np.int32)
        seed_faces = problem.faces[problem.only.seed]
        return broken[
            : _find_breaks(members, seed_faces, problem.signs, chain, least, sums, broken)
        ]

    def iteration(
        self, origin: Chains, last: Iteration | None = None, keep_duals: bool = False
    ) -> Iteration:
        """On the set as it is now, with the flow of the `last` one that it made.

        `origin` is a feasible chain: the iteration's own for duals of zero.
        """
        members = self._members
        edges, rows, entries = members.counts[:_CONSTRAINTS]
        flow = np.zeros(edges)
        duals = np.zeros(rows)
        if last:
            flow[: len(last.flow)] = last.flow
        if last and keep_duals:
            duals[: len(last.duals)] = self._basis.converted(last.duals, back=True)
        if not last or len(last.flow) < edges:
            self._basis: SparseBasis = SparseBasis.of(
                self._auxiliaries.in_set.first(entries), rows, edges
            )
        end = self._basis.offsets[-1]
        network = Network(
            tails=members.tails[:edges],
            heads=members.heads[:edges],
            capacities=self._form.problem.cost(self.cells) / self.unit,
            gains=self.on_edges(origin),
            auxiliary_rows=self._basis.rows,
            auxiliary_offsets=self._basis.offsets,
            auxiliary_edges=self._basis.edges[:end],
            auxiliary_values=self._basis.values[:end],
        )
        return Iteration(network, flow, self._basis.converted(duals), self._stars)


@kernel
def _grow(
    graph: DualGraph,
    faces: Ids,
    problem: Problem,
    auxiliaries: _AuxiliaryChains,
    members: _Members,
    starts: Ids,
    reach: int,
) -> None:
    """Takes the nodes within `reach` steps of the starts, and the usable cells between members."""
    counts = members.counts
    if not counts[_ROWS]:
        # The seed's coefficient is fixed, so the regions on its two sides share a row.
        counts[_ROWS] = 1
        for k in range(2):
            region = region_of(graph, graph.ends[problem.seed, k], problem.last_cell)
            members.region_rows[region] = 1
        for k in range(faces.shape[1]):
            _slot(members, faces[problem.seed, k], problem.last_free)

    _take(graph, faces, problem, auxiliaries, members, _search(graph, members, starts, reach))


@subkernel
def _take(
    graph: DualGraph,
    faces: Ids,
    problem: Problem,
    auxiliaries: _AuxiliaryChains,
    members: _Members,
    count: int,
) -> None:
    """The first nodes of the queue."""
    counts = members.counts
    outside = len(graph.edges)
    for at in range(count):
        _prefetch_ends(graph, members.queue, at, count)
        coming = members.queue[min(at + _AHEAD, count - 1)]
        if not members.has_node[coming]:
            prefetch(graph.link, coming)
            prefetch(members.region_rows, coming)
            for k in range(graph.edges.shape[1]):
                prefetch(faces, graph.edges[coming, k])
                prefetch(members.cell_edges, graph.edges[coming, k])
                prefetch(members.first_crossing, graph.edges[coming, k])
        node = members.queue[at]
        if members.has_node[node]:
            continue
        members.has_node[node] = True
        region = region_of(graph, node, problem.last_cell)
        for k in range(graph.edges.shape[1]):
            cell = graph.edges[node, k]
            if (cell > problem.last_cell) | (cell == problem.seed) | (members.cell_edges[cell] > 0):
                continue
            neighbour = graph.ends[cell, 0] + graph.ends[cell, 1] - node
            other = region_of(graph, neighbour, problem.last_cell)
            large = other == outside or (other != neighbour and graph.size[other] > _LARGE_REGION)
            if not (members.has_node[neighbour] | (members.region_rows[other] > 0) | large):
                continue
            if last_face(faces, cell) <= problem.last_free:
                continue
            edge = counts[_EDGES]
            counts[_EDGES] += 1
            members.cell_edges[cell] = edge + 1
            members.cells[edge] = cell
            for j in range(faces.shape[1]):
                members.slots[edge, j] = _slot(members, faces[cell, j], problem.last_free)
            here = _row(members.region_rows, region, counts)
            there = _row(members.region_rows, other, counts)
            members.tails[edge] = tail = here if graph.ends[cell, 0] == node else there
            members.heads[edge] = here + there - tail
            crossing = members.first_crossing[cell] - 1
            while crossing >= 0:
                entry = counts[_ENTRIES]
                counts[_ENTRIES] += 1
                auxiliaries.in_set.rows[entry] = _row(
                    auxiliaries.rows, auxiliaries.owners[crossing], counts
                )
                auxiliaries.in_set.columns[entry] = edge
                auxiliaries.in_set.values[entry] = auxiliaries.coefficients[crossing]
                crossing = auxiliaries.next_crossing[crossing] - 1


@kernel
def _link(cells: Ids, first: Ids, following: Ids) -> None:
    for entry in range(len(cells)):
        following[entry] = first[cells[entry]]
        first[cells[entry]] = entry + 1


@subkernel
def _search(graph: DualGraph, members: _Members, starts: Ids, reach: int) -> int:
    """Lists in the queue the nodes within reach, breadth first, and returns how many. It stops at
    those from which an earlier search went as far."""
    tail = 0
    for node in starts:
        if members.reaches[node] <= reach and node != len(graph.edges):
            members.reaches[node] = reach + 1
            members.queue[tail] = node
            tail += 1
    head = 0
    for left in range(reach, 0, -1):
        level_end = tail
        for at in range(head, level_end):
            _prefetch_ends(graph, members.queue, at, tail)
            node = members.queue[at]
            for k in range(graph.edges.shape[1]):
                cell = graph.edges[node, k]
                neighbour = graph.ends[cell, 0] + graph.ends[cell, 1] - node
                # No search passes through the outside.
                before = members.reaches[unsigned(neighbour)]
                members.reaches[unsigned(neighbour)] = max(before, left)
                members.queue[unsigned(tail)] = neighbour
                tail += (before < left) & (neighbour != len(graph.edges))
        head = level_end
    return tail


@subkernel
def _prefetch_ends(graph: DualGraph, queue: Ids, at: int, count: int) -> None:
    """Nodes lie in the order of the filtration, so neighbours are far apart in memory."""
    prefetch(graph.edges, queue[min(at + 2 * _AHEAD, count - 1)])
    for k in range(graph.edges.shape[1]):
        prefetch(graph.ends, graph.edges[queue[min(at + _AHEAD, count - 1)], k])


@subkernel
def _row(rows: Ids, index: int, counts: Ids) -> int:
    """The row of a region or an auxiliary chain, which gets the next one if it has none."""
    row = rows[unsigned(index)]
    counts[_ROWS] += row == 0  # Without a branch, which no processor could predict.
    rows[unsigned(index)] = row = row + (row == 0) * counts[_ROWS]
    return int(row) - 1


@subkernel
def _slot(members: _Members, face: int, last_free: int) -> int:
    slot, count = members.face_slots[unsigned(face)], members.counts[_CONSTRAINTS]
    is_new = (face > last_free) & (slot == 0)
    members.constraints[unsigned(count + 1)] = face
    members.counts[_CONSTRAINTS] = count + is_new
    members.face_slots[unsigned(face)] = slot = slot + is_new * (count + 1)
    return int(slot)


@kernel
def _find_breaks(
    members: _Members,
    seed_faces: Ids,
    signs: Values,
    chain: Values,
    least: float,
    sums: Values,
    broken: Ids,
) -> int:
    """Adds up the boundary in `sums`, lists its faces in `broken`, and returns how many."""
    for k in range(len(signs)):
        sums[members.face_slots[seed_faces[k]]] += signs[k]
    for edge in range(len(chain)):
        if abs(chain[edge]) > least / _SMALL_PER_BREAK:
            for k in range(len(signs)):
                sums[members.slots[edge, k]] += signs[k] * chain[edge]
    count = 0
    for slot in range(1, len(sums)):
        broken[count] = members.constraints[slot]
        count += abs(sums[slot]) > least
    return count
