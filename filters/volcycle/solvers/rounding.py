"""From a mixture of tied chains to one whole chain.

Such chains mostly differ by the boundaries of some nodes. The mixture's fractions are then the
differences of a potential, its *phase*. Rounding the phases up from any one level gives a whole
chain. Over all levels their mean norm is the mixture's, so the best is no worse.
"""

from __future__ import annotations

import numpy as np

from ..runtime.arrays import Ids, Values
from ..runtime.compiling import kernel
from ..runtime.union_find import attach, find_root
from .pdhg import Iteration, Network

_LEVELS = 64
_NEARLY_WHOLE = 0.01


def whole_chain(iteration: Iteration) -> Values:
    """A coefficient for each edge. It may be infeasible if auxiliary chains are mixed too."""
    network, count = iteration.network, len(iteration.duals)
    phases, chain, changes = np.zeros(count), np.empty(len(iteration.chain)), np.zeros(_LEVELS + 1)
    _find_phases(network, iteration.chain, np.arange(count), phases)
    _round_down(network, iteration.chain, phases, chain, changes)
    is_risen = (phases * _LEVELS >= np.cumsum(changes).argmin() + 1).view(np.int8)
    chain += is_risen[network.tails] - is_risen[network.heads]
    return chain


@kernel
def _find_phases(network: Network, chain: Values, leaders: Ids, phases: Values) -> None:
    """By union-find, with each node's phase relative to its leader. The surest edges come first."""
    for most in _NEARLY_WHOLE, 0.5:
        for edge in range(len(chain)):
            if abs(chain[edge] - np.rint(chain[edge])) <= most:
                tail, tail_phase = find_root(leaders, phases, network.tails[edge] + 0)
                head, head_phase = find_root(leaders, phases, network.heads[edge] + 0)
                if tail != head:
                    gap = chain[edge] - tail_phase + head_phase
                    phase = gap if tail > head else -gap
                    attach(leaders, phases, max(tail, head), min(tail, head), phase)
    for node in range(len(phases)):  # A leader comes before its followers, and a root has 0.
        phase = phases[node] + phases[leaders[node]]
        phases[node] = phase - np.floor(phase)


@kernel
def _round_down(
    network: Network, mixture: Values, phases: Values, chain: Values, changes: Values
) -> None:
    """Writes the chain for phases of 0. Up to each level, `changes` sum to what its norm gains if
    the nodes above that level rise to 1."""
    for edge in range(len(chain)):
        tail, head = phases[network.tails[edge]], phases[network.heads[edge]]
        chain[edge] = np.rint(mixture[edge] - tail + head)
        low, high = int(min(tail, head) * _LEVELS), int(max(tail, head) * _LEVELS)
        if low != high:
            risen = chain[edge] + (1 if tail > head else -1)
            change = network.capacities[edge] * (abs(risen) - abs(chain[edge]))
            changes[low] += change
            changes[high] -= change
