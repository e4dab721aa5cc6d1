"""Where the centre of a probe can be.

Grow every atom by the probe's radius. The alpha complex at value 0 has the shape of the union of
those balls. So the centre can be in the later top cells, and passes between them through their
later faces. Each piece of that graph is one pore: a channel if it meets its own images, and else a
pocket. The centres of the cells' spheres are its nodes in space, and its links are straight.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...cycles.free_radius import power_spheres
from ...cycles.placement import placed_corners
from ...geometry.lattice import Lattice, images_within
from ...geometry.simplices import in_space
from ...homology.filtrations.alpha import alpha_filtration
from ...runtime.arrays import Ids, Points, Values
from ...runtime.threads import in_chunks
from ..percolation import percolate
from .crystal import Crystal

_CHUNK = 1 << 15
_TOUCHING = 1e-10  # Of a squared radius. A probe that only touches its way through is stuck.


class Pores(NamedTuple):
    cells: Ids  # The top cells that have room, ascending.
    owners: Ids  # The pore of each. Channels come first, and of one kind the roomier.
    dimensions: Ids  # Of each pore: 0 for a pocket.
    deepest: Ids  # Each pore's last cell.


class Voids:
    """Lengths are in the crystal's unit."""

    def __init__(self, crystal: Crystal, probe: float) -> None:
        self.crystal, self.probe, self.radii = crystal, probe, crystal.radii + probe
        self.filtration = filtration = alpha_filtration(
            crystal.points, self.radii**2, crystal.lattice, tolerance=crystal.tolerance
        )
        top, faces = crystal.dimension, filtration.faces[-1]
        self.values, self.face_values = filtration.values[top], filtration.values[top - 1]
        assert filtration.geometry.lattice is not None
        self.lattice = filtration.geometry.lattice
        # A face lies at its cell's first corner, but face 0 at the second.
        second = filtration.geometry.shifts(top, np.arange(len(faces)))[:, 1]
        places = np.argsort(faces.ravel(), kind="stable").reshape(-1, 2)
        self.ends, slots = np.divmod(places, top + 1)  # The two cells of each face.
        offsets = second[self.ends] * (slots == 0)[:, :, None]
        self._face_shifts = offsets[:, 0]
        self.shifts = offsets[:, 0] - offsets[:, 1]

    def corners(self, cells: Ids) -> tuple[Ids, Points]:
        return placed_corners(self.filtration, self.crystal.dimension, cells)

    def centres(self, cells: Ids) -> Points:
        ids, corners = self.corners(cells)
        return power_spheres(corners, self.radii[ids] ** 2)[0]

    def narrows(self, face: int) -> tuple[Ids, Points]:
        """The atoms whose sphere is the tightest place of a link, placed beside its first cell."""
        ids, corners = placed_corners(self.filtration, self.crystal.dimension - 1, np.array([face]))
        value, (own_value,) = (
            self.face_values[face],
            power_spheres(corners, self.radii[ids] ** 2)[1],
        )
        if value - own_value > 1e-9 * (abs(value) + self.radii.max() ** 2):
            return self.corners(self.ends[face, :1])  # The face entered with that cell.
        return ids, corners + Lattice(self.lattice).cartesian(self._face_shifts[face])

    def bottlenecks(self) -> Ids:
        """The last faces through which a pore would meet its images in 1, 2 and 3 directions."""
        return percolate(self.ends, self.shifts, len(self.values)).bottlenecks[: len(self.lattice)]

    @cached_property
    def pores(self) -> Pores:
        least = _TOUCHING * self.radii.max() ** 2
        cells, is_open = np.flatnonzero(self.values > least), self.face_values > least
        pieces = percolate(self.ends[is_open], self.shifts[is_open], len(self.values))
        roots, owners = np.unique(pieces.roots[cells], return_inverse=True)
        deepest = np.zeros(len(roots), np.int64)
        np.maximum.at(deepest, owners, cells)
        order = np.lexsort((-deepest, -pieces.dimensions[roots]))
        owners = np.argsort(order)[owners]
        return Pores(cells, owners, pieces.dimensions[roots[order]], deepest[order])

    def pores_at(self, places: Points) -> Ids:
        """For places where the probe fits. Each lies in the cell whose sphere it has the least
        power to."""
        return self.pores.owners[self._spheres.nearest(places)[0]]

    def sampled(self, places: Points) -> tuple[Values, Ids]:
        """For places in the input's unit: a length that is above 0 just where the probe fits, and
        the pore there, or -1."""
        inside, pores = self.crystal.from_space(places), np.full(len(places), -1)
        atoms = _Balls(in_space(self.crystal.points), self.radii**2, self.lattice, self._reach)
        room = atoms.nearest(inside)[1] - self.radii.max()
        if len(self.pores.cells):
            pores[room > 0] = self.pores_at(inside[room > 0])
        return room, pores

    @property
    def _reach(self) -> float:
        """No place is further from the atom, or from the sphere, that it has the least power to."""
        return float(np.sqrt(max(self.values[-1], 0) + self.radii.max() ** 2))

    @cached_property
    def _spheres(self) -> _Balls:
        cells = self.pores.cells
        return _Balls(self.centres(cells), self.values[cells], self.lattice, self._reach)


class _Balls:
    """Periodic balls, lifted along a fourth axis so that the least power is the least distance."""

    def __init__(self, centres: Points, weights: Values, lattice: Points, reach: float) -> None:
        from scipy.spatial import cKDTree

        self._cell = cell = Lattice(lattice)
        fractions = cell.fractions(centres) % 1
        self._ids, shifts = images_within(fractions, reach * cell.fractions_per_length)
        heights = np.sqrt(weights.max() - weights[self._ids])
        images = cell.cartesian(fractions[self._ids] + shifts)
        self._tree = cKDTree(np.column_stack([images, heights]))

    def nearest(self, places: Points) -> tuple[Ids, Values]:
        """For each place the ball, and the lifted distance to it."""
        inside = np.pad(self._cell.cartesian(self._cell.fractions(places) % 1), [(0, 0), (0, 1)])
        found, distances = np.empty(len(places), np.int64), np.empty(len(places))

        def fill(start: int, stop: int) -> None:
            distances[start:stop], found[start:stop] = self._tree.query(inside[start:stop])

        in_chunks(fill, len(places), _CHUNK)
        return self._ids[found], distances
