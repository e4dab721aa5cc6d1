"""Completing a flow where the auxiliary chains and the regions hang together too closely for
`completion`, which mends them by turns.

The edges that have ample room and are in no auxiliary chain join the nodes into a few thousand
groups, within which any small excess can be carried off. What is left is a small linear system: no
excess in any group, and no sum over any auxiliary chain. Newton's method solves it, by least
changes to the edges between the groups, and spares each edge that has run full.

SuperLU's last bits depend on the BLAS. So this flow serves only as a proof, and never as a start:
it decides how soon the search ends, but not which chain it ends with.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..runtime.arrays import Mask, Values
from ..runtime.progress import checkpoint
from .completion import AMPLE, complete
from .pdhg import Iteration, Network

_ROUNDS = 3
_NEWTON_STEPS = 16
_MOST_GROUPS = 60_000  # Beyond it, the factors could fill the memory.
_LEAST_ROOM = 0.02  # Of its capacity. A full edge may still have to carry less.
_SPARING = 1e-3  # The factor on the weight of an edge that a step would overfill.
_SLOW = 0.3  # The most that two steps may leave of the excess.
_DAMPING = 1e-9  # Rows can depend on each other.
_DONE = 2e-9


def balanced(iteration: Iteration, chain: Values) -> Values | None:
    """A flow that proves the chain with these coefficients of the edges; None if none is found."""
    network, is_fixed = iteration.network, chain != 0
    flow = np.where(is_fixed, np.sign(chain) * network.capacities, iteration.flow)
    for _ in range(_ROUNDS):
        edges, matrix = _between_groups(network, flow, len(iteration.duals))
        if matrix.shape[0] > _MOST_GROUPS:
            return None
        between = _solved(matrix, flow[edges], network.capacities[edges], is_fixed[edges])
        if between is None:
            return None
        flow[edges] = between
        flow, is_done, _ = complete(iteration, chain, flow, passes=2)
        if is_done:
            return flow
    return None


def _between_groups(network: Network, flow: Values, rows: int) -> tuple[Mask, Any]:
    """The edges that matter, and the matrix that gives the groups' and auxiliary chains' excess."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    edges = np.zeros(len(flow), np.bool_)
    edges[network.auxiliary_edges] = True
    joins = np.flatnonzero((np.abs(flow) < (1 - AMPLE) * network.capacities) & ~edges)
    ends = network.tails[joins].view(np.int32), network.heads[joins].view(np.int32)
    graph = sparse.coo_matrix((np.ones(len(joins)), ends), (rows, rows))
    count, groups = connected_components(graph, directed=False)
    tails, heads = groups[network.tails], groups[network.heads]
    edges |= tails != heads
    places, crossing = np.cumsum(edges) - 1, np.flatnonzero(tails != heads)
    owners = groups[network.auxiliary_rows].repeat(np.diff(network.auxiliary_offsets))
    values = np.append(np.repeat([1.0, -1.0], len(crossing)), network.auxiliary_values)
    entries = (
        np.concatenate([tails[crossing], heads[crossing], owners]),
        places[np.concatenate([crossing, crossing, network.auxiliary_edges])],
    )
    matrix = sparse.csr_matrix((values, entries), (count, int(edges.sum())))
    # One group's excess follows from the others'. The largest would make the factors slow to order.
    largest = np.bincount(np.append(tails[crossing], heads[crossing]), minlength=1).argmax()
    return edges, matrix[np.arange(count) != largest]


def _solved(matrix: Any, flow: Values, capacities: Values, is_fixed: Mask) -> Values | None:
    from scipy import sparse
    from scipy.sparse.linalg import splu

    weights = np.where(is_fixed, 0, np.maximum(capacities - np.abs(flow), _LEAST_ROOM * capacities))
    transposed, damping = matrix.T.tocsr(), _DAMPING * sparse.identity(matrix.shape[0])
    lefts: list[float] = []
    for _ in range(_NEWTON_STEPS):
        checkpoint()
        excess = matrix @ flow
        lefts.append(np.abs(excess).sum())
        if lefts[-1] <= _DONE:
            return flow
        if len(lefts) > 2 and not lefts[-1] <= _SLOW * lefts[-3]:
            return None
        weighted = matrix.copy()
        weighted.data *= weights[weighted.indices]
        normal = (weighted @ transposed + damping).T  # Symmetric, and so stored by columns.
        try:
            factors = splu(normal, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        except RuntimeError:  # It is singular.
            return None
        flow = flow - weights * (transposed @ factors.solve(excess))
        weights[np.abs(flow) > capacities] *= _SPARING
        flow = flow.clip(-capacities, capacities)
    return None
