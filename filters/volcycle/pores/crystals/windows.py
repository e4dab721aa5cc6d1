"""The way through a channel's bottleneck, and the atoms among which its window is sought.

`networks/windows.py` defines the window.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...geometry.lattice import Lattice
from ...networks.windows import Curtain, has_threaded_ring, smallest_threaded_ring
from ...runtime.arrays import Ids, Points, offsets_of, ranges
from ...runtime.progress import checkpoint
from ..percolation import percolate
from .voids import Voids

_FURTHEST = 12  # In bonds, beyond the atoms that hold the sphere.
_ASKEW = np.array([1.0, np.e, np.pi])  # No crystal lines its atoms up along this.


class Bottleneck(NamedTuple):
    voids: Voids
    centre: Points  # Beside the first cell of the first bottleneck.
    radius: float


def ring_round(bottleneck: Bottleneck, ends: Ids, vectors: Points) -> Ids:
    """The atoms of the smallest threaded ring, in order; none if there is no such ring.

    Other windows have rings too, so it may reach out only one bond further than the nearest.
    """
    crystal = bottleneck.voids.crystal
    if not (len(ends) and bottleneck.radius and crystal.dimension == 3):
        return np.empty(0, np.int64)
    vectors = crystal.from_space(vectors)
    bond = float(np.linalg.norm(vectors, axis=1).max())
    reaches = bottleneck.radius + crystal.radii.max() + bond * np.arange(0, _FURTHEST + 1, 0.5)
    atoms, curtain = crystal.neighbours(reaches[-1]), _curtain(bottleneck, reaches[-1])

    def within(reach: float) -> tuple[Ids, Points, Ids]:
        _, ids, places = atoms.within(bottleneck.centre[None], reach)
        order = np.lexsort((*places.T, ids))
        ids, places = ids[order], places[order]
        return ids, places, _among(ids, places, ends, vectors)

    for reach in reaches[:-2]:
        checkpoint()
        if has_threaded_ring(*within(reach)[1:], curtain):
            ids, places, bonds = within(reach + bond)
            return ids[smallest_threaded_ring(places, bonds, curtain)]
    return np.empty(0, np.int64)


def _curtain(bottleneck: Bottleneck, reach: float) -> Curtain:
    """Measured from the bottleneck's centre. Its two edges are out of reach."""
    from scipy import sparse
    from scipy.sparse.csgraph import breadth_first_order

    voids, count = bottleneck.voids, len(bottleneck.voids.values)
    face = int(voids.bottlenecks()[0])
    ends, (first, second) = voids.ends[face + 1 :], voids.ends[face]
    # Without the bottleneck no piece meets its images, so each cell has one place in its piece.
    shifts = percolate(ends, voids.shifts[face + 1 :], count).shifts
    shifts = shifts - shifts[first]
    graph = sparse.csr_matrix((np.ones(len(ends)), tuple(ends.T)), (count, count))
    towards_first = breadth_first_order(graph, first, directed=False)[1]
    cells = [second]
    while cells[-1] != first:
        cells.append(towards_first[cells[-1]])
    assert voids.lattice is not None
    cell = Lattice(voids.lattice)
    once = voids.centres(np.array(cells)) + cell.cartesian(shifts[cells]) - bottleneck.centre
    period = cell.cartesian(voids.shifts[face] - shifts[second])
    repeats = int((reach + np.linalg.norm(once, axis=1).max()) / np.linalg.norm(period)) + 1
    path = (np.arange(-repeats, repeats + 1)[:, None, None] * period + once).reshape(-1, 3)
    return Curtain(path, np.cross(period, _ASKEW))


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
