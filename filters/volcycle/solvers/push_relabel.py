"""The flow form without auxiliary chains, solved exactly as a series of maximum flows.

A flow proves a chain optimal if it is conserved, and is at full capacity on each of the chain's
cells, in the direction of its coefficient. So the flow starts at just that, which leaves a surplus
on one side of the chain and a deficit on the other. Push and relabel moves the surplus through the
other cells. Where it is stuck, it sits behind a cut that is smaller than the part of the chain
round it, and a step of the potential there moves the chain to that cut.

One region, the ground, need not conserve the flow, since that follows from all the others. It
takes any surplus, and then, with all signs turned, fills any deficit.

The cells of auxiliary chains get no capacity, so the flow sums to zero over them. That proves the
optimum as long as it keeps off them, as a large ring in a clean image does. There it is several
times as fast as the first-order method.

B. V. Cherkassky and A. V. Goldberg, On implementing push-relabel method for the maximum flow
problem (1994), for the global relabelling.
"""

from __future__ import annotations

import time
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Array, Ids, Values
from ..runtime.compiling import kernel, subkernel
from ..runtime.progress import checkpoint
from .chains import Chains
from .dual_graph import DualGraph
from .flow_form import FlowForm
from .problem import PROOF_GAP, Incumbents, Problem, cost_of, last_face

_UNREACHED = 2**30
_ROUNDING = 1e-11  # Of the cost of a cell of the first chain.
_MOST_EDGES = 8  # Of a node: each has a bit of a byte.
_WORK_PER_LABEL = 0.4  # Pushes between two global relabellings, per node that the last labelled.
_LEAST_WORK = 1000
_PROHIBITIVE = 1e9  # Cells. It stands for an infinite capacity in sums.

# The method visits the whole complex, so it pays only for a chain that is large beside it, and
# it succeeds only if the auxiliary chains are small beside that.
_NODES_PER_CELL = 1000
_CELLS_PER_SIDE_CELL = 10


class _State(NamedTuple):
    """The ground is the last node."""

    edges: Ids  # A row per node.
    ends: Ids
    neighbours: Ids  # Across each of those edges.
    exits: Array  # A bit for each edge by which more flow can leave the node,
    entries: Array  # and enter it.
    capacities: Values
    flow: Values
    chain: Array
    surplus: Values
    labels: Ids  # At most the number of edges from the node to a deficit or the ground.
    queue: Ids
    rounding: float


def suits_push_relabel(form: FlowForm) -> bool:
    graph = form.graph
    start = form.start.coefficients
    return bool(
        graph.edges.shape[1] <= _MOST_EDGES
        and len(start) * _NODES_PER_CELL >= len(graph.edges)
        and len(start) >= _CELLS_PER_SIDE_CELL * len(form.sides.cells)
        and (start == np.rint(start)).all()
    )


def solve_by_push_relabel(form: FlowForm, deadline: float) -> Incumbents:
    """Unsolved, the chain is still feasible."""
    problem = form.problem
    state = _first_state(form)
    # The side with more to move goes first: the other lies against the ground, where the chain
    # cannot go.
    drains = (_drain, _drain_turned) if state.surplus.sum() >= 0 else (_drain_turned, _drain)
    done = all(drain(state, deadline) for drain in drains)
    cells = np.flatnonzero(state.chain)
    cells = cells[problem.faces[cells].max(axis=1) > problem.only.last_free]
    chain = Chains.seeded(problem, cells, state.chain[cells])
    carrying = np.flatnonzero(state.flow)
    bound = form.bound(carrying, state.flow[carrying]) if done else 0.0
    solved = chain.norms(problem)[0] <= bound * (1 + PROOF_GAP)
    return Incumbents.one(solved, bound, chain.entries)


def _first_state(form: FlowForm) -> _State:
    problem = form.problem
    graph = form.graph
    count = len(graph.edges)
    cells = form.start.cells[1:]
    state = _State(
        edges=graph.edges,
        ends=graph.ends,
        neighbours=np.empty_like(graph.edges),
        exits=np.zeros(count, np.uint8),
        entries=np.zeros(count, np.uint8),
        capacities=np.full(len(graph.ends), np.inf),
        flow=np.zeros(len(graph.ends)),
        chain=np.zeros(len(graph.ends), np.int32),
        surplus=np.zeros(count + 1),
        labels=np.empty(count + 1, np.int32),
        queue=np.empty(count + 1, np.int32),
        rounding=_ROUNDING * float(np.median(problem.cost(form.start.cells))),
    )
    _fill_capacities(problem.faces, problem.costs, problem.only, state.capacities)
    state.capacities[form.sides.cells] = 0
    state.chain[cells] = form.start.coefficients[1:]
    state.flow[cells] = np.sign(state.chain[cells]) * state.capacities[cells]
    np.subtract.at(state.surplus, graph.ends[cells, 0], state.flow[cells])
    np.add.at(state.surplus, graph.ends[cells, 1], state.flow[cells])

    # In a periodic cell nothing touches the outside, and the last top cell stands in for it.
    regions = graph.regions(problem.only.last_cell)
    is_ground = (regions == count) | (regions == (count if graph.size[count] > 1 else count - 1))
    state.surplus[is_ground] = 0
    _connect(graph, is_ground, state)
    return state


def _drain(state: _State, deadline: float) -> bool:
    """Removes all surplus, and returns True; or at the deadline improves the chain if it can."""
    while True:
        checkpoint()
        labelled, waiting, stuck = _relabel_all(state)
        if not waiting:
            return True
        if time.monotonic() > deadline:
            highest = state.labels[state.labels < _UNREACHED].max()
            _step_potential(state, np.zeros(highest + 3))
            return False
        if stuck:
            _step_potential(state, np.zeros(0))
        _push_surplus(state, int(_WORK_PER_LABEL * labelled) + _LEAST_WORK)


def _drain_turned(state: _State, deadline: float) -> bool:
    """The same for the deficits."""

    def turn() -> None:
        for signed in state.flow, state.chain, state.surplus:
            np.negative(signed, out=signed)

    turn()
    done = _drain(state._replace(exits=state.entries, entries=state.exits), deadline)
    turn()
    return done


@kernel
def _fill_capacities(faces: Ids, costs: Values, problem: Problem, capacities: Values) -> None:
    """Those of the barred cells and the seed stay infinite."""
    for cell in range(problem.last_cell + 1):
        if cell != problem.seed:
            is_free = last_face(faces, cell) <= problem.last_free
            capacities[cell] = 0.0 if is_free else cost_of(costs, cell)


@kernel
def _connect(graph: DualGraph, is_ground: Array, state: _State) -> None:
    ground = len(graph.edges)
    for node in range(ground):
        for k in range(graph.edges.shape[1]):
            cell = graph.edges[node, k]
            other = graph.ends[cell, 0] + graph.ends[cell, 1] - node
            if is_ground[node] or other == node:
                state.neighbours[node, k] = node  # Which leads nowhere.
            else:
                state.neighbours[node, k] = ground if is_ground[other] else other
                _mark_room(state, node, k)


@subkernel
def _room(state: _State, node: int, cell: int) -> float:
    """How much more can leave the node by this edge."""
    flow = state.flow[cell] if state.ends[cell, 0] == node else -state.flow[cell]
    return float(state.capacities[cell] - flow)


@subkernel
def _mark_room(state: _State, node: int, k: int) -> None:
    """Sets the two bits of the node's k-th edge. The flow on a cell of the chain is fixed."""
    cell = state.edges[node, k]
    flow = state.flow[cell] if state.ends[cell, 0] == node else -state.flow[cell]
    limit = state.capacities[cell] - state.rounding if state.chain[cell] == 0 else -np.inf
    state.exits[node] = state.exits[node] & ~(1 << k) | (flow < limit) << k
    state.entries[node] = state.entries[node] & ~(1 << k) | (-flow < limit) << k


@subkernel
def _mark_both_ends(state: _State, node: int, k: int) -> None:
    _mark_room(state, node, k)
    other = state.neighbours[node, k]
    for back in range(state.edges.shape[1] if other < len(state.edges) else 0):
        if state.edges[other, back] == state.edges[node, k]:
            _mark_room(state, other, back)


@kernel
def _relabel_all(state: _State) -> tuple[int, int, int]:
    """Searches back from the deficits and the ground, until every surplus has a label.

    Returns how many nodes it labelled, how many have a surplus, and how many of those are stuck.
    """
    ground = len(state.edges)
    width = state.edges.shape[1]
    labels = state.labels
    queue = state.queue
    tail = 0
    waiting = 0
    for node in range(ground):
        labels[node] = _UNREACHED
        waiting += state.surplus[node] > state.rounding
        if state.surplus[node] < -state.rounding:
            labels[node] = 0
            queue[tail] = node
            tail += 1
    labels[ground] = 0
    for node in range(ground if waiting else 0):
        for k in range(width):
            beside_ground = state.neighbours[node, k] == ground and state.exits[node] >> k & 1
            if beside_ground and labels[node] == _UNREACHED:
                labels[node] = 1
                queue[tail] = node
                tail += 1

    stuck = waiting
    head = 0
    while head < tail and stuck:
        node = queue[head]
        head += 1
        stuck -= state.surplus[node] > state.rounding
        for k in range(width):
            other = state.neighbours[node, k]
            if state.entries[node] >> k & 1 and labels[other] == _UNREACHED:
                labels[other] = labels[node] + 1
                queue[tail] = other
                tail += 1
    if head < tail:
        further = labels[queue[head]] + 1
        for node in range(ground):
            labels[node] = min(labels[node], further)
    return tail, waiting, stuck


@kernel
def _push_surplus(state: _State, work: int) -> None:
    """Takes the nodes with a surplus in turn. Each is followed downhill until it is relabelled."""
    ground = len(state.edges)
    labels = state.labels
    surplus = state.surplus
    queue = state.queue  # A ring, which holds a node at most once.
    head = 0
    count = 0
    for node in range(ground):
        if surplus[node] > state.rounding:
            queue[count] = node
            count += 1
    while count and work > 0:
        node = queue[head]
        head = (head + 1) % len(queue)
        count -= 1
        while surplus[node] > state.rounding:
            work -= 1
            lowest = _UNREACHED
            way = 0
            for k in range(state.edges.shape[1]):
                if state.exits[node] >> k & 1 and labels[state.neighbours[node, k]] < lowest:
                    lowest = labels[state.neighbours[node, k]]
                    way = k
            if lowest >= labels[node]:
                labels[node] = min(lowest + 1, _UNREACHED)
                if lowest < ground:
                    queue[(head + count) % len(queue)] = node
                    count += 1
                break
            cell = state.edges[node, way]
            other = state.neighbours[node, way]
            amount = min(surplus[node], _room(state, node, cell))
            state.flow[cell] += amount if state.ends[cell, 0] == node else -amount
            _mark_both_ends(state, node, way)
            surplus[node] -= amount
            if other == ground:
                continue
            was_waiting = surplus[other] > state.rounding
            surplus[other] += amount
            if was_waiting or surplus[other] <= state.rounding:
                continue
            if surplus[node] > state.rounding:
                queue[(head + count) % len(queue)] = other
                count += 1
            else:
                node = other


@kernel
def _step_potential(state: _State, changes: Values) -> None:
    """Raises the potential by 1 on the unreached nodes, which changes the chain round them.

    If `changes` has a zero for each label and two more, it does so from the best label on.
    """
    level = _best_level(state, changes) if len(changes) else _UNREACHED
    for node in range(len(state.edges)):
        if state.labels[node] < level:
            continue
        for k in range(state.edges.shape[1]):
            if state.labels[state.neighbours[node, k]] < level:
                cell = state.edges[node, k]
                state.chain[cell] += 1 if state.ends[cell, 0] == node else -1
                _mark_both_ends(state, node, k)


@subkernel
def _best_level(state: _State, changes: Values) -> int:
    """The label from which on a step of the potential shrinks the chain most, if any does."""
    top = len(changes) - 2  # Stands for the unreached nodes.
    barred = _PROHIBITIVE * state.rounding / _ROUNDING
    for node in range(len(state.edges)):
        for k in range(state.edges.shape[1]):
            high = min(state.labels[node], top)
            low = min(state.labels[state.neighbours[node, k]], top)
            if low < high:
                cell = state.edges[node, k]
                old = state.chain[cell] if state.ends[cell, 0] == node else -state.chain[cell]
                change = min(state.capacities[cell], barred) * (abs(old + 1) - abs(old))
                changes[low + 1] += change
                changes[high + 1] -= change
    best = _UNREACHED + 1
    least = 0.0
    total = 0.0
    for level in range(top + 1):
        total += changes[level]
        if total < least:
            best = level
            least = total
    return best
