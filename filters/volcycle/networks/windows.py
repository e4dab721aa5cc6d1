"""Windows: the rings of bonds that a way through a narrow place threads.

Several rings go round most ways, and two questions choose among them differently.

- A *cavity's window* is where it closes. The way is the straight line through its birth triangle,
  and the window is the nearest strong ring round that line, so that it can be a face of a cage.
- A *channel's window* is where a travelling sphere jams. The way is the sphere's periodic path,
  and the window is the smallest ring of any kind round that path. Hang a curtain from the path: a
  ring is threaded if it passes through the curtain an odd number of times. The smallest such ring
  is a shortest path between an atom's two copies, in a graph whose bonds change copy there.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..geometry.neighbours import holding_balls
from ..runtime.arrays import Ids, Mask, Points, Values
from .network import Rings, means

_OFF_CENTRE = 0.5  # How far from its window's centre a cavity may close, in radii of the window.


class Curtain(NamedTuple):
    path: Points
    down: Points


def nearest_threaded_rings(
    rings: Rings, lattice: Points | None, centres: Points, normals: Points
) -> Rings:
    """For the line through each centre, the nearest of these rings round it, or an empty one."""
    radii = np.sqrt(means(_squares(rings), rings.owners, len(rings))[:, 0])
    rows, near, vectors = holding_balls(lattice, centres, rings.centres, _OFF_CENTRE * radii)
    moves = rings.network.nearest_shifts(centres[rows] + vectors - rings.centres[near])
    found = rings.take(near, moves)
    turns = _turns(found, centres[rows], normals[rows])
    order = np.lexsort((np.linalg.norm(vectors, axis=1), rows))
    order = order[np.abs(turns[order]) > 0.5]
    rows, firsts = np.unique(rows[order], return_index=True)
    found, sizes = found.take(order[firsts]), np.zeros(len(centres), np.int64)
    sizes[rows] = found.sizes
    return Rings(found.network, sizes, found.atoms, found.shifts)


def _squares(rings: Rings) -> Points:
    squares: Points = ((rings.positions - rings.centres[rings.owners]) ** 2).sum(1, keepdims=True)
    return squares


def _turns(rings: Rings, places: Points, axes: Points) -> Values:
    """How often each ring goes round its own line."""
    axes = (axes / np.linalg.norm(axes, axis=1)[:, None])[rings.owners]
    here = np.cross(axes, rings.positions - places[rings.owners])
    there = here[rings.following]
    angles = np.arctan2((np.cross(here, there) * axes).sum(axis=1), (here * there).sum(axis=1))
    return np.bincount(rings.owners, angles, len(rings)) / (2 * np.pi)


def has_threaded_ring(places: Points, bonds: Ids, curtain: Curtain) -> bool:
    return len(_two_copies(places, bonds, curtain)[1]) > 0


def smallest_threaded_ring(places: Points, bonds: Ids, curtain: Curtain) -> Ids:
    """Its atoms in order, as indices of `places`. There must be one."""
    return _shortest(*_two_copies(places, bonds, curtain))


def _two_copies(places: Points, bonds: Ids, curtain: Curtain) -> tuple[Any, Ids]:
    """The graph, and atoms of which every threaded ring has one."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    count, crosses = len(places), _crosses(places[bonds], *curtain)
    firsts = np.append(bonds[:, 0], bonds[:, 0] + count)
    seconds = np.append(bonds[:, 1] + count * crosses, bonds[:, 1] + count * ~crosses)
    graph = sparse.csr_matrix((np.ones(len(firsts)), (firsts, seconds)), (2 * count, 2 * count))
    pieces, starts = connected_components(graph, directed=False)[1], np.unique(bonds[crosses, 0])
    return graph, starts[pieces[starts] == pieces[starts + count]]


def _crosses(bonds: Points, path: Points, down: Points) -> Mask:
    """Whether each bond passes an odd number of times below the path."""
    starts, along = bonds[:, 0], bonds[:, 1] - bonds[:, 0]
    across = np.cross(along, down)
    sides = path @ across.T - (starts * across).sum(axis=1)
    step, bond = np.nonzero(np.diff(sides > 0, axis=0))
    share = sides[step, bond] / (sides[step, bond] - sides[step + 1, bond])
    # There the path meets the bond's upright plane, at: start + s along - t down.
    met = path[step] + share[:, None] * (path[step + 1] - path[step]) - starts[bond]
    normal = across[bond] / (across[bond] ** 2).sum(axis=1, keepdims=True)
    s, t = ((np.cross(met, other) * normal).sum(axis=1) for other in (down, along[bond]))
    return np.bincount(bond[(s >= 0) & (s < 1) & (t > 0)], minlength=len(bonds)) % 2 > 0


def _shortest(graph: Any, starts: Ids) -> Ids:
    from scipy.sparse.csgraph import shortest_path

    count = graph.shape[0] // 2
    lengths, before = shortest_path(
        graph, directed=False, unweighted=True, indices=starts, return_predecessors=True
    )
    best = int(lengths[np.arange(len(starts)), starts + count].argmin())
    ring = [starts[best] + count]
    while (atom := before[best, ring[-1]]) != starts[best]:
        ring.append(atom)
    return np.array([atom % count for atom in ring])
