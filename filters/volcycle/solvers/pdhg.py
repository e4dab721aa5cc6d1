"""The greatest z·f among flows with |f| ≤ c and K f = 0, by a first-order method.

K has a row for each node and for each auxiliary chain. The dual problem is the least norm Σ c|x| of
x = z + Kᵀu. Both are solved at once by the primal-dual hybrid gradient method, with reflection,
Halpern's anchoring and restarts. A step is a few passes over the edges.

The steps run in float32, on the change since the last restart. Each restart adds that change to
a float64 point, so the precision has no floor, and the anchor is always zero.

H. Lu and J. Yang, Restarted Halpern PDHG for linear programming (2024), arXiv:2407.16144.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Array, Ids, Values
from ..runtime.compiling import kernel, subkernel, unsigned
from .stars import GrowingStars, Stars, differences, sum_at_nodes

STEPS = 30  # Between looks at the progress.
_AUXILIARY_WEIGHT = 1.0  # Of an auxiliary chain against a node, in the step sizes.
_PRIMAL_WEIGHT = 0.6  # Flows step this much further, and duals this much less far.
_SAFETY = 0.999  # The method converges only for steps under the limit.

# Restart when the residual has fallen to the first share of what it was at the last restart; or
# to the second, and rises again; or when the steps since then are the third share of all.
_SUFFICIENT_DECAY = 0.2
_NECESSARY_DECAY = 0.8
_LONGEST_RUN = 0.36


class Network(NamedTuple):
    """Indices are unsigned, which spares the kernels a test for negative ones."""

    tails: Ids  # The row in which each edge has the entry +1,
    heads: Ids  # and -1.
    capacities: Values
    gains: Values  # z.
    auxiliary_rows: Ids  # The row of each auxiliary chain,
    auxiliary_offsets: Ids  # and its entries in the next two.
    auxiliary_edges: Ids
    auxiliary_values: Values


class _Change(NamedTuple):
    """The problem and the state relative to the last restart, in float32."""

    # For each edge.
    chain: Array  # x at the restart.
    lowest: Array  # How far each flow may fall and rise.
    highest: Array
    flow_steps: Array
    flow: Array  # The anchored iterate.
    plain_flow: Array  # The last step's end without reflection, which is within the capacities.
    per_edge: Array  # Work space.
    # The same for each row.
    excess: Array
    dual_steps: Array
    duals: Array
    plain_duals: Array
    per_row: Array

    auxiliary_values: Array
    signed_flow: Array  # Work space for `sum_at_nodes`.


class _Point(NamedTuple):
    flow: Values
    duals: Values
    chain: Values  # x.
    excess: Values  # K f.
    anchor_flow: Values  # At the last restart.
    anchor_duals: Values


class Iteration:
    """`flow` and `duals` are the latest point, and `chain` is its x, with its `norm`. It takes over
    the two arrays.

    `error` is how far the point is from optimal: its greatest excess as a share of a mean capacity,
    or the share of the chain's norm that the flow does not match.
    """

    def __init__(self, network: Network, flow: Values, duals: Values, stars: GrowingStars) -> None:
        self.network, self.flow, self.duals = network, flow, duals
        self.chain, anchor_flow = np.empty((2, len(flow)))
        excess, anchor_duals = np.empty((2, len(duals)))
        self._point = _Point(flow, duals, self.chain, excess, anchor_flow, anchor_duals)
        by_edge = np.empty((7, len(flow)), np.float32)
        signed = np.empty(2 * len(flow) + 2, np.float32)
        signed[:2] = 0
        by_row = np.zeros((5, len(duals)), np.float32)
        self._change = change = _Change._make(
            [*by_edge, *by_row, network.auxiliary_values.astype(np.float32), signed]
        )
        self.ground = _choose_steps(network, change.flow_steps, change.dual_steps, excess)
        self._stars = stars.of(network.tails, network.heads, len(duals), self.ground)
        self.steps = self._since_restart = 0
        self._first_residual = self._last_residual = self.error = self.norm = math.inf
        _evaluate(network, flow, duals, self.chain, excess)

    def advance(self) -> None:
        given = self.network, self._stars, self._change, self._point
        residual, self.error, self.norm = _advance(*given, self.ground, self._since_restart, STEPS)
        if not self._since_restart:
            self._first_residual = residual
        self.steps += STEPS
        self._since_restart += STEPS
        if (
            residual < _SUFFICIENT_DECAY * self._first_residual
            or self._last_residual < residual < _NECESSARY_DECAY * self._first_residual
            or self._since_restart > _LONGEST_RUN * self.steps
        ):
            self._since_restart = 0
        self._last_residual = residual


@kernel
def _advance(
    network: Network,
    stars: Stars,
    change: _Change,
    point: _Point,
    ground: int,
    taken: int,
    steps: int,
) -> tuple[float, float, float]:
    """Goes on from the steps `taken` since the restart. Returns residual, error and norm."""
    capacities = network.capacities
    if not taken:
        _restart(capacities, change, point)
    residual = _iterate(network, stars, change, taken, steps)
    for edge in range(len(capacities)):
        flow = point.anchor_flow[edge] + change.plain_flow[edge]
        point.flow[edge] = min(max(flow, -capacities[edge]), capacities[edge])
    for row in range(len(point.duals)):
        point.duals[row] = point.anchor_duals[row] + change.plain_duals[row]
    _evaluate(network, point.flow, point.duals, point.chain, point.excess)

    total = norm = matched = excess = 0.0
    for edge in range(len(capacities)):
        total += capacities[edge]
        norm += capacities[edge] * abs(point.chain[edge])
        matched += point.flow[edge] * point.chain[edge]
    for row in range(len(point.excess)):
        excess = max(excess, abs(point.excess[row]) if row != ground else 0.0)
    typical = total / len(capacities) if len(capacities) else 1.0
    return residual, max(excess / typical, (norm - matched) / (norm + typical)), norm


@subkernel
def _restart(capacities: Values, change: _Change, point: _Point) -> None:
    for edge in range(len(capacities)):
        point.anchor_flow[edge] = point.flow[edge]
        change.chain[edge] = point.chain[edge]
        change.lowest[edge] = -capacities[edge] - point.flow[edge]
        change.highest[edge] = capacities[edge] - point.flow[edge]
        change.flow[edge] = 0
    for row in range(len(point.duals)):
        point.anchor_duals[row] = point.duals[row]
        change.excess[row] = point.excess[row]
        change.duals[row] = 0


@kernel
def _choose_steps(network: Network, flow_steps: Array, dual_steps: Array, sums: Values) -> int:
    """Diagonal preconditioning: each step is the inverse of its row's or column's absolute sum.

    Conservation at one node follows from that at the others. So the largest, the ground, keeps its
    potential, and its edges take longer steps. Returns it.
    """
    for row in range(len(sums)):
        sums[row] = 0.0
    for edge in range(len(flow_steps)):
        if network.tails[edge] != network.heads[edge]:
            sums[network.tails[edge]] += network.capacities[edge]
            sums[network.heads[edge]] += network.capacities[edge]
    ground = 0
    for row in range(len(sums)):
        if sums[row] > sums[ground]:
            ground = row
    for edge in range(len(flow_steps)):
        grounded = network.tails[edge] == ground or network.heads[edge] == ground
        flow_steps[edge] = 1 if grounded else 2
    for auxiliary in range(len(network.auxiliary_rows)):
        for at in range(
            network.auxiliary_offsets[auxiliary], network.auxiliary_offsets[auxiliary + 1]
        ):
            edge = network.auxiliary_edges[at]
            size = abs(network.auxiliary_values[at])
            flow_steps[edge] += _AUXILIARY_WEIGHT * size
            sums[network.auxiliary_rows[auxiliary]] += (
                network.capacities[edge] * size / _AUXILIARY_WEIGHT
            )
    for edge in range(len(flow_steps)):
        flow_steps[edge] = _SAFETY * _PRIMAL_WEIGHT * network.capacities[edge] / flow_steps[edge]
    for row in range(len(sums)):
        dual_steps[row] = 1 / (_PRIMAL_WEIGHT * sums[row]) if sums[row] and row != ground else 0
    return ground


@kernel
def _evaluate(network: Network, flow: Values, duals: Values, chain: Values, excess: Values) -> None:
    """Writes x into `chain`, and K f into `excess`."""
    for row in range(len(excess)):
        excess[row] = 0.0
    for edge in range(len(flow)):
        chain[edge] = network.gains[edge] + duals[network.tails[edge]] - duals[network.heads[edge]]
        excess[network.tails[edge]] += flow[edge]
        excess[network.heads[edge]] -= flow[edge]
    for auxiliary in range(len(network.auxiliary_rows)):
        row = network.auxiliary_rows[auxiliary]
        for at in range(
            network.auxiliary_offsets[auxiliary], network.auxiliary_offsets[auxiliary + 1]
        ):
            chain[network.auxiliary_edges[at]] += network.auxiliary_values[at] * duals[row]
            excess[row] += network.auxiliary_values[at] * flow[network.auxiliary_edges[at]]


@subkernel
def _iterate(network: Network, stars: Stars, change: _Change, taken: int, steps: int) -> float:
    """The loops that follow indices are apart, so that the others use vector instructions."""
    flow, duals = change.flow, change.duals
    per_edge, per_row = change.per_edge, change.per_row
    floor = np.float32(1e-25)  # Adding this and taking it off avoids subnormals, which are slow.
    residual = 0.0
    for step in range(steps):
        kept = np.float32(1 - 1 / (taken + step + 2))  # The rest goes to the anchor.
        restored = np.float32(1) / kept
        is_last = step == steps - 1

        # The flow moves along x, up to its capacity, and is reflected.
        _spread_duals(network, stars, change)
        for edge in range(len(flow) if is_last else 0):
            change.plain_flow[edge] = flow[edge]
        for edge in range(len(flow)):
            moved = flow[edge] + change.flow_steps[edge] * (change.chain[edge] + per_edge[edge])
            moved = min(max(moved, change.lowest[edge]), change.highest[edge])
            flow[edge] = kept * (moved + moved - flow[edge])
        for edge in range(len(flow) if is_last else 0):
            half = (restored * flow[edge] - change.plain_flow[edge]) / np.float32(2)
            change.plain_flow[edge] += half
            per_edge[edge] = half * half / change.flow_steps[edge]
        for edge in range(len(flow) if is_last else 0):
            residual += per_edge[edge]

        # The duals move against the reflected flow's excess, and are reflected.
        _sum_flows(network, stars, change)
        for row in range(len(duals) if is_last else 0):
            excess = change.excess[row] + restored * per_row[row]
            change.plain_duals[row] = duals[row] - change.dual_steps[row] * excess
            residual += change.dual_steps[row] * excess * excess
        for row in range(len(duals)):
            fall = change.dual_steps[row] * (change.excess[row] + restored * per_row[row])
            duals[row] = kept * (duals[row] - fall - fall) + floor - floor
    return math.sqrt(residual)


@subkernel
def _spread_duals(network: Network, stars: Stars, change: _Change) -> None:
    """Writes Kᵀu into `per_edge`."""
    _, _, _, _, auxiliary_rows, auxiliary_offsets, auxiliary_edges, _ = network
    duals, per_edge, auxiliary_values = change.duals, change.per_edge, change.auxiliary_values
    differences(stars, duals, per_edge)
    for auxiliary in range(len(auxiliary_rows)):
        multiple = duals[auxiliary_rows[auxiliary]]
        for at in range(auxiliary_offsets[auxiliary], auxiliary_offsets[auxiliary + 1]):
            per_edge[auxiliary_edges[at]] += multiple * auxiliary_values[at]


@subkernel
def _sum_flows(network: Network, stars: Stars, change: _Change) -> None:
    """Writes K f into `per_row`."""
    _, _, _, _, auxiliary_rows, auxiliary_offsets, auxiliary_edges, _ = network
    flow, per_row, auxiliary_values = change.flow, change.per_row, change.auxiliary_values
    sum_at_nodes(stars, flow, change.signed_flow, per_row)
    for auxiliary in range(len(auxiliary_rows)):
        start, stop = (
            np.int64(auxiliary_offsets[auxiliary]),
            np.int64(auxiliary_offsets[auxiliary + 1]),
        )
        even = odd = np.float32(0)  # Two sums, since each addition waits for the one before.
        for at in range(start, stop - 1, 2):
            even += auxiliary_values[unsigned(at)] * flow[auxiliary_edges[unsigned(at)]]
            odd += auxiliary_values[unsigned(at + 1)] * flow[auxiliary_edges[unsigned(at + 1)]]
        if (stop - start) & 1:
            even += auxiliary_values[stop - 1] * flow[auxiliary_edges[stop - 1]]
        per_row[auxiliary_rows[auxiliary]] = even + odd
