"""The ring of bonds round the narrowest window of a channel.

The sphere's path runs on without end. Hang a curtain from it: a ring is threaded if it passes
through the curtain an odd number of times. The smallest such ring is a shortest path between an
atom's two copies, in a graph whose bonds change copy at the curtain.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...runtime.arrays import Ids, Mask, Points, offsets_of, ranges
from ...runtime.progress import checkpoint
from ..percolation import percolate
from .voids import Voids

_FURTHEST = 12  # In bonds, beyond the atoms that hold the sphere.
_ASKEW = np.array([1.0, np.e, np.pi])  # No crystal lines its atoms up along this.


class Window(NamedTuple):
    voids: Voids
    centre: Points  # Beside the first cell of the first bottleneck.
    radius: float


class _Curtain(NamedTuple):
    path: Points
    down: Points


def ring_round(window: Window, ends: Ids, vectors: Points) -> Ids:
    """The atoms of the smallest threaded ring, in order; none if there is no such ring.

    Other windows have rings too, so it may reach out only one bond further than the nearest.
    """
    crystal = window.voids.crystal
    if not (len(ends) and window.radius and crystal.dimension == 3):
        return np.empty(0, np.int64)
    vectors = crystal.from_space(vectors)
    bond = float(np.linalg.norm(vectors, axis=1).max())
    reaches = window.radius + crystal.radii.max() + bond * np.arange(0, _FURTHEST + 1, 0.5)
    atoms, curtain = crystal.neighbours(reaches[-1]), _curtain(window, reaches[-1])

    def copies(reach: float) -> tuple[Ids, Any, Ids]:
        _, ids, places = atoms.within(window.centre[None], reach)
        order = np.lexsort((*places.T, ids))
        ids, places = ids[order], places[order]
        return ids, *_two_copies(places, _among(ids, places, ends, vectors), curtain)

    for reach in reaches[:-2]:
        checkpoint()
        if len(copies(reach)[2]):
            ids, graph, starts = copies(reach + bond)
            return ids[_shortest(graph, starts)]
    return np.empty(0, np.int64)


def _curtain(window: Window, reach: float) -> _Curtain:
    """Measured from the window's centre. Its two edges are out of reach."""
    from scipy import sparse
    from scipy.sparse.csgraph import breadth_first_order

    voids, count = window.voids, len(window.voids.values)
    face = int(voids.bottlenecks()[0])
    ends, (first, second) = voids.ends[face + 1 :], voids.ends[face]
    # Without the bottleneck no piece meets its images, so each cell has one place in its piece.
    steps = percolate(ends, voids.steps[face + 1 :], count).steps
    steps = steps - steps[first]
    graph = sparse.csr_matrix((np.ones(len(ends)), tuple(ends.T)), (count, count))
    towards_first = breadth_first_order(graph, first, directed=False)[1]
    cells = [second]
    while cells[-1] != first:
        cells.append(towards_first[cells[-1]])
    once = voids.centres(np.array(cells)) + steps[cells] @ voids.lattice - window.centre
    period = (voids.steps[face] - steps[second]) @ voids.lattice
    repeats = int((reach + np.linalg.norm(once, axis=1).max()) / np.linalg.norm(period)) + 1
    path = (np.arange(-repeats, repeats + 1)[:, None, None] * period + once).reshape(-1, 3)
    return _Curtain(path, np.cross(period, _ASKEW))


def _among(ids: Ids, places: Points, ends: Ids, vectors: Points) -> Ids:
    """The bonds between these images of atoms, whose ids ascend."""
    from scipy.spatial import cKDTree

    counts = np.bincount(ids, minlength=int(ends.max()) + 1)
    sizes = counts[ends[:, 0]]
    firsts = ranges(offsets_of(counts)[ends[:, 0]], sizes)
    targets = places[firsts] + vectors.repeat(sizes, axis=0)
    gaps, seconds = cKDTree(places).query(targets)
    bonds: Ids = np.column_stack([firsts, seconds])[gaps < 1e-6 * np.abs(vectors).max()]
    return bonds


def _two_copies(places: Points, bonds: Ids, curtain: _Curtain) -> tuple[Any, Ids]:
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
