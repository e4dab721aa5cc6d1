"""Chains of edges, where the linear program is a shortest path.

A chain of edges with no boundary on a vertex passes through it, so any feasible chain holds paths
that are feasible themselves, and shortest paths are an optimum. A shortest ring joins the seed's
ends. A volume of degree 0 joins each end to its nearest free vertex; the ends lie in different
components, so the two paths never meet. The search is breadth first where edges are counted, and
Dijkstra's where they have lengths.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Values
from ..runtime.compiling import kernel, subkernel
from .chains import Chains, boundary, satisfy
from .heap import Heap, pop, push
from .problem import Incidence, Incumbents, Problem, Problems

_START = -1  # In `reached_by`, which otherwise holds one more than an edge, or 0.


class _Space(NamedTuple):
    """Work space, with room for any one search and its chain."""

    reached: Ids  # Lists the vertices.
    distances: Values
    heap: Heap
    cells: Ids
    coefficients: Values

    @staticmethod
    def allocate(vertex_count: int, edge_count: int) -> _Space:
        reached, cells = np.empty((2, vertex_count + 1), np.int32)
        distances, coefficients = np.empty((2, vertex_count + 1))
        return _Space(reached, distances, Heap.allocate(edge_count + 1), cells, coefficients)


def solve_by_paths(problems: Problems) -> Incumbents:
    graph = problems.incidence
    counts = len(problems.filtration.values[0]), len(graph.faces)
    sizes = np.zeros(len(problems), np.int64)
    parts = []
    done = 0
    with (
        problems.slots() as reached_by,
        problems.filtration.pool.borrow("paths", lambda: _Space.allocate(*counts)) as space,
    ):
        while done < len(problems):
            rest = problems[np.arange(done, len(problems))].columns
            count = _solve_some(graph, *rest, reached_by, space, sizes[done:])
            some = sizes[done : done + count]
            end = some.sum()
            parts.append(Chains(1, some, space.cells[:end].copy(), space.coefficients[:end].copy()))
            done += count
    chains = Chains.joined(parts)
    exists = satisfy(problems, chains, boundary(problems, chains))
    return Incumbents(exists, np.where(exists, chains.norms(problems), np.inf), *chains.columns)


@kernel
def _solve_some(
    graph: Incidence,
    seeds: Ids,
    last_cells: Ids,
    last_free: Ids,
    reached_by: Ids,
    space: _Space,
    sizes: Ids,
) -> int:
    """Writes chains for as many problems as fit, and returns how many."""
    cells = space.cells
    coefficients = space.coefficients
    end = 0
    for i in range(len(seeds)):
        problem = Problem(seeds[i], last_cells[i], last_free[i])
        first = end
        if end < len(cells):
            cells[end] = problem.seed
            coefficients[end] = 1.0
        end += 1
        for side in range(1 if problem.last_free < 0 else 2):
            if len(graph.costs):
                vertex, reached = _search_by_length(graph, problem, side, reached_by, space)
            else:
                vertex, reached = _search(graph, problem, side, reached_by, space.reached)
            while reached_by[vertex] != _START:
                edge = reached_by[vertex] - 1
                here = 0 if graph.faces[edge, 0] == vertex else 1
                if end < len(cells):
                    cells[end] = edge
                    coefficients[end] = graph.signs[side] * graph.signs[here]
                end += 1
                vertex = graph.faces[edge, 1 - here]
            for at in range(reached):
                reached_by[space.reached[at]] = 0
        if end > len(cells):
            return i
        sizes[i] = end - first
    return len(seeds)


@subkernel
def _search(
    graph: Incidence, problem: Problem, side: int, reached_by: Ids, queue: Ids
) -> tuple[int, int]:
    """From one end of the seed to the nearest free vertex or, with none free, to its other end.

    Returns that vertex, or the start if there is none, and how many vertices `queue` lists.
    """
    ends = graph.faces
    start = ends[problem.seed, side]
    goal = ends[problem.seed, 1 - side] if problem.last_free < 0 else -1
    queue[0] = start
    reached_by[start] = _START
    head = 0
    tail = 1
    while head < tail:
        vertex = queue[head]
        head += 1
        if vertex == goal or vertex <= problem.last_free:
            return vertex, tail
        for at in range(graph.coface_offsets[vertex], graph.coface_offsets[vertex + 1]):
            edge = graph.cofaces[at]
            if edge > problem.last_cell:
                break
            other = ends[edge, 0] + ends[edge, 1] - vertex
            if edge != problem.seed and not reached_by[other]:
                reached_by[other] = edge + 1
                queue[tail] = other
                tail += 1
    return start, tail


@subkernel
def _search_by_length(
    graph: Incidence, problem: Problem, side: int, reached_by: Ids, space: _Space
) -> tuple[int, int]:
    """The same by the edges' costs. A vertex is queued again for each shorter way to it."""
    ends = graph.faces
    start = ends[problem.seed, side]
    goal = ends[problem.seed, 1 - side] if problem.last_free < 0 else -1
    space.reached[0] = start
    space.distances[start] = 0.0
    reached_by[start] = _START
    count = 1
    size = push(space.heap, 0, 0.0, start)
    while size:
        distance = space.heap.keys[1]
        vertex, size = pop(space.heap, size)
        if distance > space.distances[vertex]:
            continue
        if vertex == goal or vertex <= problem.last_free:
            return vertex, count
        for at in range(graph.coface_offsets[vertex], graph.coface_offsets[vertex + 1]):
            edge = graph.cofaces[at]
            if edge > problem.last_cell:
                break
            other = ends[edge, 0] + ends[edge, 1] - vertex
            further = distance + graph.costs[edge]
            if edge == problem.seed or (reached_by[other] and further >= space.distances[other]):
                continue
            if not reached_by[other]:
                space.reached[count] = other
                count += 1
            reached_by[other] = edge + 1
            space.distances[other] = further
            size = push(space.heap, size, further, other)
    return start, count
