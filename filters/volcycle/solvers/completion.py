"""From a flow that nearly proves a chain optimal to one that does.

That flow is full on each cell of the chain, and has no excess at any row. The first-order method
would spend half its work on the last digits of the excess. But most edges have ample room, so a
small excess can simply be carried off. Each pass

1. grows a forest of edges that have ample room and are in no auxiliary chain, or keeps the last,
2. cancels each auxiliary chain's sum on its own edges,
3. carries the nodes' excess along the forest to its roots, of which the first is the ground, and
4. sends what is left on the other trees along augmenting paths.

Only a path through an auxiliary chain, or an edge of the forest that fills up, calls for another
pass. The passes can stall where the chain ties with one that differs from it by an auxiliary chain.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Mask, Values
from ..runtime.compiling import kernel, subkernel
from ..runtime.progress import checkpoint
from .pdhg import Iteration, Network

_PASSES = 12
_SLOW = 0.3  # The most that two passes may leave of the excess.
_AUXILIARY_SWEEPS = 8  # Auxiliary chains overlap, so cancelling one sum disturbs others.
AMPLE = 0.15  # Of an edge's capacity, in both directions.
# The weight of an auxiliary chain's edge between two trees, which need a path.
_BETWEEN_TREES = 0.001
_SEARCH_PER_EDGE = 8  # The most that one pass may spend on paths.
_NEGLIGIBLE = 1e-11  # Of a typical capacity, at one row,
_DONE = 1e-8  # and at all together.
_NONE = -1


class _State(NamedTuple):
    # For each edge.
    flow: Values
    limits: Values  # The capacity, or 0 where the flow is fixed.
    in_auxiliary: Mask
    # For each row.
    excess: Values
    offsets: Ids  # Of its edges in `incident`.
    order: Ids  # The forest's nodes, each after its parent.
    stems: Ids  # The edge to the parent.
    roots: Ids
    places: Ids  # In the forest's order.
    queue: Ids  # These three are of the search for a path.
    reached_from: Ids
    reached_by: Ids

    incident: Ids
    shares: Values  # Of each entry of an auxiliary chain, in cancelling its sum.


class Completion(NamedTuple):
    flow: Values  # Within the capacities.
    is_done: bool
    is_stuck: bool  # No flow on these edges proves the chain.


def complete(
    iteration: Iteration, chain: Values, flow: Values | None = None, passes: int = _PASSES
) -> Completion:
    """Of the iteration's flow or another, for the chain with these coefficients of the edges."""
    network, rows = iteration.network, len(iteration.duals)
    flow = iteration.flow if flow is None else flow
    offsets, order, stems, roots, places, queue, reached_by = np.zeros((7, rows + 1), np.int32)
    state = _State(
        flow=np.where(chain == 0, flow, np.sign(chain) * network.capacities),
        limits=np.where(chain == 0, network.capacities, 0.0),
        in_auxiliary=np.zeros(len(chain), np.bool_),
        excess=np.zeros(rows),
        offsets=offsets,
        order=order,
        stems=stems,
        roots=roots,
        places=places,
        queue=queue,
        reached_from=np.full(rows, _NONE, np.int32),
        reached_by=reached_by,
        incident=np.empty(2 * len(chain), np.int32),
        shares=np.empty(len(network.auxiliary_edges)),
    )
    state.in_auxiliary[network.auxiliary_edges] = True
    _list_edges(network, state)
    lefts: list[float] = []
    while len(lefts) < passes:
        checkpoint()
        renews = not lefts or lefts[-1] > AMPLE  # Less than that fills no edge of the forest.
        lefts.append(_carry_off(network, state, iteration.ground, renews))
        is_slow = len(lefts) > 2 and lefts[-1] > _SLOW * lefts[-3]
        if not _DONE < lefts[-1] < np.inf or is_slow:
            break
    return Completion(state.flow, lefts[-1] <= _DONE, lefts[-1] == np.inf)


@kernel
def _list_edges(network: Network, state: _State) -> None:
    """Of each node, those whose flow may change. Also sums its excess."""
    for edge in range(len(state.flow)):
        tail, head = network.tails[edge], network.heads[edge]
        state.excess[tail] += state.flow[edge]
        state.excess[head] -= state.flow[edge]
        if state.limits[edge] and tail != head:
            state.offsets[tail] += 1
            state.offsets[head] += 1
    for row in range(len(state.excess)):
        state.offsets[row + 1] += state.offsets[row]
    for edge in range(len(state.flow)):
        tail, head = network.tails[edge], network.heads[edge]
        if state.limits[edge] and tail != head:
            for node in tail, head:
                state.offsets[node] -= 1
                state.incident[state.offsets[node]] = edge


@kernel
def _carry_off(network: Network, state: _State, ground: int, renews: bool) -> float:
    """One pass. Returns the excess that is left, which is infinite if some has no way out."""
    if renews:
        _grow_forest(network, state, ground)
    _cancel_auxiliaries(network, state)
    _carry_to_roots(network, state)
    if not _drain_trees(network, state, ground):
        return np.inf
    left = 0.0
    for node in range(len(state.excess)):
        left += abs(state.excess[node]) if node != ground else 0.0
    for auxiliary in range(len(network.auxiliary_rows)):
        left += abs(_auxiliary_sum(network, state, auxiliary))
    return left


@subkernel
def _grow_forest(network: Network, state: _State, ground: int) -> None:
    """Breadth first, so that the excess spreads over many branches."""
    for node in range(len(state.excess)):
        state.roots[node] = _NONE
    head = tail = 0
    for candidate in range(-1, len(state.excess)):
        root = ground if candidate < 0 else candidate
        if state.roots[root] != _NONE:
            continue
        state.roots[root], state.stems[root], state.order[tail] = root, _NONE, root
        tail += 1
        while head < tail:
            node = state.order[head]
            state.places[node] = head
            head += 1
            for at in range(state.offsets[node], state.offsets[node + 1]):
                edge = state.incident[at]
                other = _across(network, edge, node)
                is_ample = abs(state.flow[edge]) < (1 - AMPLE) * state.limits[edge]
                if (state.roots[other] == _NONE) & is_ample & (not state.in_auxiliary[edge]):
                    state.roots[other], state.stems[other], state.order[tail] = root, edge, other
                    tail += 1


@subkernel
def _cancel_auxiliaries(network: Network, state: _State) -> None:
    """Each edge takes a share by its room."""
    offsets, edges, values = (
        network.auxiliary_offsets,
        network.auxiliary_edges,
        network.auxiliary_values,
    )
    shares = state.shares
    for auxiliary in range(len(offsets) - 1):
        total = _NEGLIGIBLE
        for at in range(offsets[auxiliary], offsets[auxiliary + 1]):
            edge = edges[at]
            is_within = state.roots[network.tails[edge]] == state.roots[network.heads[edge]]
            room = max(state.limits[edge] - abs(state.flow[edge]), 0.0)
            shares[at] = values[at] * room * (1.0 if is_within else _BETWEEN_TREES)
            total += values[at] * shares[at]
        for at in range(offsets[auxiliary], offsets[auxiliary + 1]):
            shares[at] /= total
    for _ in range(_AUXILIARY_SWEEPS):
        for auxiliary in range(len(offsets) - 1):
            total = _auxiliary_sum(network, state, auxiliary)
            for at in range(offsets[auxiliary], offsets[auxiliary + 1]):
                edge = edges[at]
                if shares[at]:
                    limit, flow = state.limits[edge], state.flow[edge]
                    amount = min(max(total * shares[at], flow - limit), flow + limit)
                    _lower(network, state, edge, amount)


@subkernel
def _auxiliary_sum(network: Network, state: _State, auxiliary: int) -> float:
    total = 0.0
    for at in range(network.auxiliary_offsets[auxiliary], network.auxiliary_offsets[auxiliary + 1]):
        total += network.auxiliary_values[at] * state.flow[network.auxiliary_edges[at]]
    return total


@subkernel
def _carry_to_roots(network: Network, state: _State) -> None:
    """From each node to its parent, and what that edge cannot take to any other earlier node."""
    for place in range(len(state.excess) - 1, 0, -1):
        node = state.order[place]
        if state.excess[node] and state.stems[node] != _NONE:
            _push(network, state, state.stems[node], node)
        for at in range(state.offsets[node], state.offsets[node + 1]):
            if not state.excess[node]:
                break
            edge = state.incident[at]
            if state.places[_across(network, edge, node)] < place and not state.in_auxiliary[edge]:
                _push(network, state, edge, node)


@subkernel
def _drain_trees(network: Network, state: _State, ground: int) -> bool:
    """Returns whether all the excess that it tried had a way out."""
    budget = _SEARCH_PER_EDGE * len(state.flow)
    for node in range(len(state.excess)):
        while state.roots[node] != ground and abs(state.excess[node]) > _NEGLIGIBLE and budget > 0:
            is_found, spent = _augment(network, state, node, ground)
            budget -= spent
            if not is_found:
                if abs(state.excess[node]) > _DONE:
                    return False
                break
    return True


@subkernel
def _augment(network: Network, state: _State, start: int, ground: int) -> tuple[bool, int]:
    """Along a shortest path to the ground's tree or to an opposite excess. Returns whether there
    is one, and how many edges the search has read."""
    sign = 1.0 if state.excess[start] > 0 else -1.0
    state.queue[0] = state.reached_from[start] = start
    head, tail, spent, end = 0, 1, 0, _NONE
    while head < tail and end == _NONE:
        node = state.queue[head]
        head += 1
        for at in range(state.offsets[node], state.offsets[node + 1]):
            edge = state.incident[at]
            other = _across(network, edge, node)
            spent += 1
            if state.reached_from[other] == _NONE and (
                _room(network, state, edge, node, sign) > _NEGLIGIBLE
            ):
                state.reached_from[other], state.reached_by[other] = node, edge
                state.queue[tail] = other
                tail += 1
                if state.roots[other] == ground or sign * state.excess[other] < 0:
                    end = other
                    break
    if end != _NONE:
        amount = abs(state.excess[start])
        if state.roots[end] != ground:
            amount = min(amount, abs(state.excess[end]))
        node = end
        while node != start:
            edge, node = state.reached_by[node], state.reached_from[node]
            amount = min(amount, _room(network, state, edge, node, sign))
        node = end
        while node != start:
            edge, node = state.reached_by[node], state.reached_from[node]
            _lower(network, state, edge, sign * _direction(network, edge, node) * amount)
    for at in range(tail):
        state.reached_from[state.queue[at]] = _NONE
    return end != _NONE, spent


@subkernel
def _across(network: Network, edge: int, node: int) -> int:
    return int(network.tails[edge]) ^ int(network.heads[edge]) ^ node


@subkernel
def _direction(network: Network, edge: int, node: int) -> float:
    return 1.0 if network.tails[edge] == node else -1.0


@subkernel
def _room(network: Network, state: _State, edge: int, node: int, sign: float) -> float:
    """How much excess of this sign can leave the node by the edge."""
    return float(state.limits[edge] + sign * _direction(network, edge, node) * state.flow[edge])


@subkernel
def _push(network: Network, state: _State, edge: int, node: int) -> None:
    """As much of the node's excess as the edge takes."""
    limit, flow = state.limits[edge], state.flow[edge]
    wanted = _direction(network, edge, node) * state.excess[node]
    _lower(network, state, edge, min(max(wanted, flow - limit), flow + limit))


@subkernel
def _lower(network: Network, state: _State, edge: int, amount: float) -> None:
    """Less flow moves excess from the edge's tail to its head."""
    state.flow[edge] -= amount
    state.excess[network.tails[edge]] -= amount
    state.excess[network.heads[edge]] += amount
