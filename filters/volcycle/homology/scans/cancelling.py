"""Cancelling the pairs without a lifetime among a slab's critical cells.

If a face is a cell's last, and the cell that face's first coface, the two are a pair whatever else
the image holds. Taking them out leaves all other pairs as they are, and makes more such pairs. A
face is *held* if an earlier cell that stays has it, or if it lies in a plane that two slabs share.
What is left is little more than the cells of the diagram.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Ids, Mask
from ...runtime.compiling import inlined, kernel
from ...runtime.union_find import attach, find_root
from .critical import CriticalComplex, Matrix
from .paths import OUTSIDE, Ends
from .reduction import Claims, Reduction, reduced
from .sites import Sites, coordinate


class _Graph(NamedTuple):
    """Vertices and edges or, backwards, top cells and their faces. The last node is the outside."""

    ends: Ids
    shift_codes: Ids
    node_ranks: Ids
    edge_ranks: Ids
    is_held: Mask  # Of each node.
    is_shared: Mask  # Of each edge.
    node_stays: Mask
    edge_stays: Mask


def cancelled(
    slab: CriticalComplex, sites: Sites, shared_planes: list[int], prime: int
) -> tuple[CriticalComplex, Reduction | None]:
    """What stays, and how the squares were reduced on the way. It uses up the slab."""
    keys, top = slab.keys, len(slab.keys) - 1
    ranks = [(own >> sites.bits).astype(np.int32) for own in keys]
    is_shared = [np.isin(coordinate(sites, own, 0), shared_planes) for own in keys]
    stays = [np.ones(len(own), np.bool_) for own in keys]
    for ends, nodes, edges in (slab.vertices, 0, 1), (slab.top_cells, top, top - 1):
        outside = len(keys[nodes])
        ends.nodes[ends.nodes == OUTSIDE] = outside
        masks = np.append(is_shared[nodes], True), is_shared[edges], stays[nodes], stays[edges]
        graph = _Graph(ends.nodes, ends.shift_codes, ranks[nodes], ranks[edges], *masks)
        leaders = np.arange(outside + 1, dtype=np.int32)
        offsets = np.zeros(len(leaders) * (len(ends.shift_codes) > 0), np.int64)
        _contract(graph, nodes > 0, leaders, offsets)

    reduction = matrix = None
    if slab.matrix is not None:
        claims = Claims(np.searchsorted(ranks[1], ranks[2]).astype(np.int32), is_shared[1])
        reduction, matrix = reduced(slab.matrix, stays[2], stays[1], prime, claims)
        is_claimed = reduction.killers >= 0
        stays[1][is_claimed] = stays[2][reduction.killers[is_claimed]] = False

    places = [np.append(np.cumsum(own, dtype=np.int32) - 1, np.int32(OUTSIDE)) for own in stays]

    def left(ends: Ends, nodes: int, edges: int) -> Ends:
        codes = ends.shift_codes[stays[edges]] if len(ends.shift_codes) else ends.shift_codes
        return Ends(places[nodes][ends.nodes[stays[edges]]], codes)

    if matrix is not None:
        matrix.entries[:, 0] = places[1][matrix.entries[:, 0]]
        matrix = Matrix(matrix.starts[stays[2]], matrix.sizes[stays[2]], matrix.entries)
    kept = [own[rows] for own, rows in zip(keys, stays, strict=True)]
    graphs = left(slab.vertices, 0, 1), left(slab.top_cells, top, top - 1)
    return CriticalComplex(kept, *graphs, matrix), reduction


@kernel
def _contract(graph: _Graph, backwards: bool, leaders: Ids, offsets: Ids) -> None:
    """Write the graph's masks, and move each edge's ends to nodes that stay."""
    ends, codes = graph.ends, graph.shift_codes
    for step in range(len(ends)):
        edge = len(ends) - 1 - step if backwards else step
        _move_ends(graph, edge, leaders, offsets)
        side = int((ends[edge, 1] > ends[edge, 0]) != backwards)
        younger, older = ends[edge, side], ends[edge, 1 - side]
        gap = codes[edge, 1 - side] - codes[edge, side] if len(codes) else 0
        is_free = younger != older and not (graph.is_held[younger] or graph.is_shared[edge])
        if is_free and graph.node_ranks[younger] == graph.edge_ranks[edge]:
            attach(leaders, offsets, younger, older, gap)
            graph.node_stays[younger] = graph.edge_stays[edge] = False
        elif younger != older or gap:
            graph.is_held[younger] = graph.is_held[older] = True
    for edge in range(len(ends)):
        _move_ends(graph, edge, leaders, offsets)


@inlined
def _move_ends(graph: _Graph, edge: int, leaders: Ids, offsets: Ids) -> None:
    for side in range(2):
        graph.ends[edge, side], offset = find_root(leaders, offsets, graph.ends[edge, side])
        if len(offsets):
            graph.shift_codes[edge, side] += offset
