"""A large program in its dual form, a circulation, which HiGHS solves up to ten times faster.

The feasible chains are z + Kᵀu, where z is any one of them and the rows of K span the chains
without the seed that meet the constraints. Their least norm is the greatest z·f among flows
with |f| ≤ 1 and K f = 0. One dimension below the top of a manifold, nearly all rows of K are
boundaries of top cells, which say that the flow is conserved. The reduction finds the few others:
the fillings of older rings.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from . import highs
from .arrays import Array, kernel, ranges
from .merge_tree import cavity_tree
from .problem import Found, Problems
from .program import Program, incidence, solve_program
from .reduction import LARGE_PRIME, reduce

_DENOMINATOR = 5040  # A multiple of the denominators that occur in practice.


def has_flow_form(problems: Problems) -> bool:
    return problems.filtration.manifold and problems.dimension == problems.filtration.dimension - 1


def solve_as_flow(program: Program, deadline: float) -> Found:
    from scipy import sparse

    conserved, in_forest = _regions(program)
    pivots, chains = reduced_chains(program, ~in_forest, np.flatnonzero(~in_forest))
    chains = chains[pivots == 0]
    # An infeasible program, or a fraction that the prime hides, is left to the plain form.
    if pivots[-1] or abs(program.matrix @ chains.T).max() > 1e-9:
        return solve_program(program, deadline, integer=False)
    start = chains[-1].toarray().ravel()[:-1]
    span = sparse.vstack([conserved, chains[:-1]]).tocsc()[:, :-1]
    both_ways, zeros = sparse.hstack([span, -span]), np.zeros(span.shape[0])
    answer = highs.minimise(np.concatenate([-start, start]), both_ways, zeros, 1.0, deadline)
    if not answer.optimal:
        return Found.one(False, 1.0)
    coefficients = np.append(start + span.T @ answer.duals, 1)
    proven = np.abs(coefficients).sum() <= (1 - answer.bound) * (1 + 1e-7)
    return Found.one(proven, 1 - answer.bound, program.chain(coefficients))


def in_dual_forest(program: Program) -> Array:
    """Which cells give birth to a cavity, so that no reduced chain needs them."""
    links = cavity_tree(program.problem.filtration).link
    return np.isin(program.cells, links)


def _regions(program: Program) -> tuple[Any, Array]:
    """The boundaries of the regions that barred cells join top cells into, and a mask of the
    cells in a spanning forest of these regions, whose coefficients the boundaries can set."""
    filtration = program.problem.filtration
    offsets, tops = filtration.cofaces(program.problem.dimension)
    cells = np.concatenate([program.cells, program.barred])
    counts = offsets[cells + 1] - offsets[cells]
    outside, last = len(filtration.faces[-1]), len(tops) - 1
    sides = tops[np.minimum(offsets[cells, None] + np.arange(2), last)]
    first_faces = filtration.faces[-1][sides[:, 0]]
    signs = (first_faces == cells[:, None]) @ filtration.signs[-1]
    signs *= filtration.orientation[sides[:, 0]]
    sides[counts[:, None] <= np.arange(2)] = outside
    nodes, sides = np.unique(sides, return_inverse=True)
    sides, count = sides.reshape(-1, 2), len(program.cells)
    region, in_forest = _span(sides, len(nodes), count - 1)
    entries = signs[:count, None] * np.array([1.0, -1.0])
    matrix = incidence(region[sides[:count]], entries, len(nodes)).tocsr()
    # The rows sum to zero, so the longest can go.
    lengths = np.diff(matrix.indptr)
    lengths[lengths.argmax()] = 0
    return matrix[lengths > 0], in_forest[:count]


def reduced_chains(program: Program, columns: Array, wanted: Array) -> tuple[Array, Any]:
    """Reduce the masked columns. For each wanted one, return its pivot (a constraint number, or 0
    if none is left) and, as a row of a matrix, the chain that has this reduced boundary."""
    from scipy import sparse

    # With the identity below the boundary matrix, each column records what was added to it.
    count = len(program.cells)
    faces = np.column_stack([np.arange(count), program.rows + count]).astype(np.int32)
    rows = np.arange(count + 1 + len(program.constraints)) != count
    killer, stored_at, store = reduce(
        faces, np.append(1, program.signs), columns, rows, LARGE_PRIME
    )
    pivot_of = np.empty(count, np.int64)
    pivot_of[killer[killer >= 0]] = np.flatnonzero(killer >= 0)
    pivots = pivot_of[wanted]
    starts = stored_at[pivots]
    sizes = np.where(starts > 0, store[starts], 0)
    owners = np.repeat(np.arange(len(wanted)), sizes)
    entries = starts[owners] + 1 + 2 * ranges(np.zeros_like(sizes), sizes)
    cells = store[entries]
    residues = store[entries + 1].astype(np.int64) * _DENOMINATOR + LARGE_PRIME // 2
    values = (residues % LARGE_PRIME - LARGE_PRIME // 2) / _DENOMINATOR
    own, scales = cells == wanted[owners], np.ones(len(wanted))
    scales[owners[own]] = values[own]
    kept = (cells < count) & ~own
    others = values[kept] / scales[owners[kept]], (owners[kept], cells[kept])
    chains = sparse.csr_matrix(others, shape=(len(wanted), count))
    return np.maximum(pivots - count, 0), chains + incidence(wanted[:, None], np.ones(1), count).T


@kernel
def _span(sides: Array, node_count: int, first_joined: int) -> tuple[Array, Array]:
    leader, in_forest = np.arange(node_count), np.zeros(len(sides), np.bool_)
    region = leader.copy()
    for edge in range(len(sides) - 1, -1, -1):
        a, b = _leader(leader, sides[edge, 0]), _leader(leader, sides[edge, 1])
        leader[min(a, b)] = max(a, b)
        in_forest[edge] = a != b and edge < first_joined
        if edge == first_joined:
            for node in range(node_count):
                region[node] = _leader(leader, node)
    return region, in_forest


@kernel
def _leader(leader: Array, node: int) -> int:
    while leader[node] != node:
        leader[node] = leader[leader[node]]
        node = leader[node]
    return node
