"""The triangle at which a ring fills: the first with which some surface spans it.

Take any surface that spans the ring. If its last triangle closes a cavity, however short-lived,
push the surface through that cavity, to its other, earlier triangles. When that cannot be done, a
way through the last triangle links the ring, so no earlier surface exists. In a crystal that way
may be a periodic channel.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..cycles.placement import Unwrapping
from ..homology.complexes.filtration import Filtration
from ..homology.merge_tree import MergeTree, cavity_tree
from ..runtime.arrays import Ids, Mask, ranges, unique_rows
from ..runtime.progress import checkpoint
from ..solvers.chains import Chains, boundary, tidy
from ..solvers.problem import Problems


def filling_cells(filtration: Filtration, surfaces: Chains) -> Ids:
    """-1 for an empty surface."""
    found, rings = np.full(len(surfaces.sizes), -1), np.flatnonzero(surfaces.sizes)
    np.maximum.at(found, surfaces.owners, surfaces.cells)
    if filtration.dimension < 3 or not len(rings):
        return found  # In a plane there is only one surface.
    tree = cavity_tree(replace(filtration, is_infinite=filtration.geometry.lattice is not None))
    closed_by = np.full(len(filtration.values[2]), -1)
    closed_by[tree.link[tree.link >= 0]] = np.flatnonzero(tree.link >= 0)
    surfaces = _sum([surfaces.take(rings)])
    while len(rings):
        checkpoint()
        found[rings] = surfaces.cells[surfaces.offsets[:-1]]
        # All the triangles that come after the last one that closes no cavity go at once.
        stuck = np.append(0, np.cumsum(closed_by[surfaces.cells] < 0))
        entries = np.flatnonzero(stuck[1:] == stuck[surfaces.offsets[surfaces.owners]])
        nodes, places = np.unique(closed_by[surfaces.cells[entries]], return_inverse=True)
        walls = _walls(filtration, tree, nodes).take(places)
        pushed = np.flatnonzero(_gains(surfaces, entries, walls))
        entries, walls = entries[pushed], walls.take(pushed)
        going = np.flatnonzero(np.isin(surfaces.offsets[:-1], entries))
        terms = [surfaces.take(going), _cancelling(surfaces, entries, walls).take(going)]
        rings, surfaces = rings[going], _sum(terms)
    return found


def _sum(terms: list[Chains]) -> Chains:
    """Chain by chain. Each gets its last triangle first, and `moves` along three vectors."""
    count, top = len(terms[0].sizes), max(int(term.cells.max(initial=0)) for term in terms)
    rows = np.zeros((sum(len(term.cells) for term in terms), 5), np.int64)
    rows[:, 0] = np.concatenate([term.owners for term in terms])
    rows[:, 1] = top - np.concatenate([term.cells for term in terms])
    moves = np.vstack([term.moves_along(3) for term in terms])
    rows[:, 2 : 2 + moves.shape[1]] = moves
    kept, places = unique_rows(rows)
    coefficients = np.concatenate([term.coefficients for term in terms])
    totals = tidy(np.bincount(places, coefficients, len(kept)).astype(float))
    sizes = np.bincount(kept[:, 0], minlength=count)
    return Chains(2, sizes, top - kept[:, 1], totals, kept[:, 2:]).where(totals != 0)


def _walls(filtration: Filtration, tree: MergeTree, nodes: Ids) -> Chains:
    """The boundary of each node's cavity, at the moment when it closes."""
    links, (places, order) = tree.link[nodes], tree.layout
    sizes = tree.size[nodes].astype(np.int64)
    cells = order[ranges(places[nodes], sizes)]
    cavities = Chains(3, sizes, cells, filtration.orientation[cells].astype(float))
    cavities = replace(cavities, moves=Unwrapping.of(filtration, cavities, links).moves)
    return _sum([boundary(Problems(filtration, 3, nodes, nodes, links), cavities)])


def _gains(surfaces: Chains, entries: Ids, walls: Chains) -> Mask:
    """A channel's cavity has its last triangle at both ends. Pushing through it only moves that
    triangle along the channel, which is of use if the surface has another image of it there."""
    assert surfaces.moves is not None and walls.moves is not None
    firsts = walls.offsets[:-1]
    gains: Mask = walls.cells[firsts] != walls.cells[firsts + 1]
    for k in np.flatnonzero(~gains & np.isin(entries, surfaces.offsets)).tolist():
        own, span = entries[k], surfaces.span(surfaces.owners[entries[k]])
        period = walls.moves[firsts[k] + 1] - walls.moves[firsts[k]]
        gaps = surfaces.moves[span][surfaces.cells[span] == surfaces.cells[own]][1:]
        gaps = gaps - surfaces.moves[own]
        gains[k] = (gaps == np.outer(gaps @ period // (period @ period), period)).all(axis=1).any()
    return gains


def _cancelling(surfaces: Chains, entries: Ids, walls: Chains) -> Chains:
    """For each surface, the walls that cancel these of its entries, moved and scaled to do so."""
    assert surfaces.moves is not None and walls.moves is not None
    ours, theirs = entries[walls.owners], walls.offsets[walls.owners]
    factors = -surfaces.coefficients[ours] / walls.coefficients[theirs]
    moves = walls.moves + surfaces.moves[ours] - walls.moves[theirs]
    sizes = np.bincount(surfaces.owners[ours], minlength=len(surfaces.sizes))
    return Chains(2, sizes, walls.cells, walls.coefficients * factors, moves)
