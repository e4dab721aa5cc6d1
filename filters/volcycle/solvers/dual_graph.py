"""The dual graph of an orientable manifold: a node per top cell, and an edge per cell below.

One more node, the last, is the outside. An edge runs from the top cell that has it in its boundary
with the sign +1 to the one that has it with -1. So the boundary of a potential on the nodes is,
on each edge, the potential at its tail less that at its head.

The merge tree's links are a spanning forest of this graph. They are the cells that close a cycle.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..homology.complexes.filtration import Filtration
from ..homology.merge_tree import merge
from ..runtime.arrays import Array, Ids, Values
from ..runtime.compiling import kernel, subkernel


class DualGraph(NamedTuple):
    edges: Ids  # A row per node but the outside.
    ends: Ids  # The tail and the head of each edge.
    link: Ids  # These three are the merge tree's.
    parent: Ids
    size: Ids
    turns: Ids  # When each node is plucked from the forest as a leaf. The roots come last.
    stems: Ids  # By turn: the edge by which the leaf then hangs,
    holders: Ids  # the turn of the node at its other end,
    directions: Array  # and +1 if the leaf is its tail, or else -1.

    @staticmethod
    def of(filtration: Filtration) -> DualGraph:
        edges = filtration.faces[-1]
        node_count = len(edges) + 1
        ends = np.full((len(filtration.values[-2]), 2), node_count - 1, np.int32)
        _fill_ends(edges, filtration.signs[-1], filtration.orientation, ends)
        tree = merge(ends, node_count, backwards=True)
        forest = tree.link[tree.link >= 0]
        leaves, stems = np.empty((2, len(forest)), np.int32)
        degrees, mixed = np.zeros((2, node_count), np.int32)
        _pluck(ends, forest, degrees, mixed, leaves, stems)
        turns = np.full(node_count, len(leaves), np.int32)
        turns[leaves] = np.arange(len(leaves))
        is_tail = (ends[stems, 0] == leaves).view(np.int8)
        merges = tree.link, tree.parent, tree.size
        return DualGraph(
            edges, ends, *merges, turns, stems, turns[ends[stems, is_tail]], 2 * is_tail - 1
        )

    def regions(self, last_cell: int) -> Ids:
        """`region_of` for every node."""
        regions = np.empty_like(self.parent)
        _fill_regions(self, last_cell, regions)
        return regions


class SparseFlow(NamedTuple):
    """Between uses, the values and the surplus are zero."""

    values: Values  # On each edge.
    cells: Ids  # Lists the edges that have any. Its count is passed beside it.
    surplus: Values  # At each node, by its turn.

    @staticmethod
    def allocate(graph: DualGraph) -> SparseFlow:
        edges, nodes = len(graph.ends), len(graph.parent)
        return SparseFlow(np.zeros(edges), np.empty(edges + nodes, np.int32), np.zeros(nodes))


@subkernel
def add_flow(flow: SparseFlow, count: int, edge: int, amount: float) -> int:
    """Returns the new count of the listed edges."""
    if flow.values[edge] == 0:
        flow.cells[count] = edge
        count += 1
    flow.values[edge] += amount
    return count


@subkernel
def region_of(graph: DualGraph, node: int, last_cell: int) -> int:
    """The oldest of the nodes that the edges after `last_cell` join to this one."""
    while graph.link[node] > last_cell:
        node = graph.parent[node]
    return node


@kernel
def _fill_regions(graph: DualGraph, last_cell: int, regions: Ids) -> None:
    for node in range(len(regions) - 1, -1, -1):  # A parent comes after its children.
        regions[node] = regions[graph.parent[node]] if graph.link[node] > last_cell else node


@kernel
def _fill_ends(edges: Ids, signs: Values, orientation: Ids, ends: Ids) -> None:
    for node in range(len(edges)):
        for k in range(len(signs)):
            ends[edges[node, k], 0 if signs[k] * orientation[node] > 0 else 1] = node


@kernel
def _pluck(ends: Ids, forest: Ids, degrees: Ids, mixed: Ids, leaves: Ids, stems: Ids) -> None:
    """Writes the last two. `mixed` is the exclusive or of a node's edges: a leaf's only edge."""
    for edge in forest:
        for k in range(2):
            degrees[ends[edge, k]] += 1
            mixed[ends[edge, k]] ^= edge
    count = 0
    for first in range(len(degrees)):
        leaf = first
        while degrees[leaf] == 1:
            edge = mixed[leaf]
            leaves[count] = leaf
            stems[count] = edge
            count += 1
            degrees[leaf] = 0
            leaf = ends[edge, 0] + ends[edge, 1] - leaf
            degrees[leaf] -= 1
            mixed[leaf] ^= edge


@kernel
def conserve(graph: DualGraph, flow: SparseFlow, count: int) -> int:
    """Changes the flow on the forest's edges so that it is conserved at every node. Returns the new
    count of its listed edges."""
    surplus = flow.surplus
    for at in range(count):
        edge = flow.cells[at]
        surplus[graph.turns[graph.ends[edge, 0]]] -= flow.values[edge]
        surplus[graph.turns[graph.ends[edge, 1]]] += flow.values[edge]
    for turn in range(len(graph.stems)):
        if surplus[turn] != 0:
            count = add_flow(flow, count, graph.stems[turn], graph.directions[turn] * surplus[turn])
            surplus[graph.holders[turn]] += surplus[turn]
            surplus[turn] = 0.0
    surplus[len(graph.stems)] = 0.0
    return count
