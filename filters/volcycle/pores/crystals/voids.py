"""Where the centre of a probe can be.

Grow every atom by the probe's radius. The alpha complex at value 0 has the shape of the union of
those balls. So the centre can be in the later top cells, and passes between them through their
later faces. Each piece of that graph is one pore: a channel if it meets its own images, and else a
pocket. The centres of the cells' spheres are its nodes in space, and its links are straight.

A molecule is fenced in by four distant atoms, whose outer faces count as leading to an image. So
its outside is its one channel, and its cavities are pockets.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...cycles.free_radius import power_spheres
from ...cycles.placement import placed_corners
from ...geometry.lattice import Lattice, images_within
from ...geometry.simplices import facets, in_space
from ...homology.filtrations.alpha import alpha_filtration
from ...runtime.arrays import Ids, Mask, Points, Values, unique_rows
from ...runtime.threads import in_chunks
from ..percolation import percolate
from .crystal import Crystal

_CHUNK = 1 << 15
_FENCE = 8 * np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])  # In diameters.
_TOUCHING = 1e-10  # Of a squared radius. A probe that only touches its way through is stuck.


class Pores(NamedTuple):
    cells: Ids  # The top cells that have room, ascending.
    owners: Ids  # The pore of each. Channels come first, and of one kind the roomier.
    dimensions: Ids  # Of each pore: 0 for a pocket.
    deepest: Ids  # Each pore's last cell.
    shifts: Ids  # For each cell, the image shift that brings it beside the rest of its pocket.


class Voids:
    """Lengths are in the crystal's unit."""

    def __init__(self, crystal: Crystal, probe: float) -> None:
        self.crystal, self.probe, self.radii = crystal, probe, crystal.radii + probe
        self.first_pore = int(not crystal.is_periodic)  # That a table lists: not the outside.
        self.points, lattice = crystal.points, crystal.lattice if crystal.is_periodic else None
        if lattice is None:
            diameter = Lattice(crystal.lattice).diameter + 2 * probe
            self.points = np.vstack([self.points, diameter * _FENCE])
            self.radii = np.append(self.radii, np.full(len(_FENCE), self.radii.min()))
        self.filtration = filtration = alpha_filtration(
            self.points, self.radii**2, lattice, tolerance=crystal.tolerance
        )
        top, faces = crystal.dimension, filtration.faces[-1]
        self.values, self.face_values = filtration.values[top], filtration.values[top - 1]
        self.lattice = filtration.geometry.lattice
        order, counts = np.argsort(faces.ravel(), kind="stable"), np.bincount(faces.ravel())
        stops = counts.cumsum()
        places = order[np.column_stack([stops - counts, stops - 1])]
        self.ends, slots = np.divmod(places, top + 1)  # The two cells of each face.
        if lattice is None:
            self.shifts = np.outer(counts == 1, [1, 0, 0])
            return
        # A face lies at its cell's first corner, but face 0 at the second.
        second = filtration.geometry.shifts(top, np.arange(len(faces)))[:, 1]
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
        if self.lattice is None:
            return ids, corners
        return ids, corners + Lattice(self.lattice).cartesian(self._face_shifts[face])

    def along(self, shifts: Ids, axis: int | None) -> Ids:
        """Of image shifts, only how far they go along this vector of the given cell."""
        if axis is None or self.lattice is None:
            return shifts
        vectors = self.crystal.unwrapped(self.lattice) - self.crystal.origin
        return np.asarray(shifts @ Lattice(self.crystal.cell).nearest_shifts(vectors)[:, [axis]])

    def bottlenecks(self, axis: int | None = None) -> Ids:
        """The last faces through which a pore would meet its images in 1, 2 and 3 directions, or
        the one through which it would advance along a vector of the given cell."""
        shifts = self.along(self.shifts, axis)
        return percolate(self.ends, shifts, len(self.values)).bottlenecks[: shifts.shape[1]]

    def cell_at(self, place: Points) -> tuple[int, Ids]:
        """The cell and its image whose sphere the place has the least power to. If the probe fits
        there, it can move straight to that sphere's centre."""
        vectors = nearest = self.centres(np.arange(len(self.values))) - place
        if self.lattice is not None:
            nearest = Lattice(self.lattice).shortest_images(vectors)
        cell = int(np.nanargmin((nearest**2).sum(axis=1) - self.values))
        if self.lattice is None:
            return cell, np.zeros(3, np.int64)
        return cell, Lattice(self.lattice).nearest_shifts(nearest[cell] - vectors[cell])

    def nooks(self, chosen: Mask) -> tuple[Ids, Ids, Points]:
        """Where the probe rests on the atoms of a face that it cannot pass, in the chosen ones of
        the pores' cells: each cell's row in `pores`, those atoms, and the probe's centre."""
        rows = np.flatnonzero(chosen)
        cells, width = self.pores.cells[rows], self.crystal.dimension + 1
        which, sides = np.nonzero(self.face_values[self.filtration.faces[-1][cells]] <= self._least)
        others = facets(np.arange(width)[None])[sides]
        ids, corners = self.corners(cells)
        ids, corners = ids[which[:, None], others], corners[which[:, None], others]
        middles, values = power_spheres(corners, self.radii[ids] ** 2)
        towards = self.centres(cells)[which] - middles
        heights = np.sqrt(np.maximum(-values, 0) / np.maximum((towards**2).sum(axis=1), 1e-300))
        return rows[which], ids, middles + heights[:, None] * towards

    def linings(self) -> tuple[Ids, Ids]:
        """Each pore that a table lists, and each atom that the probe rests on in its nooks."""
        rows, ids, _ = self.nooks(self.pores.owners >= self.first_pore)
        owners = self.pores.owners[rows].repeat(ids.shape[1])
        pores, atoms = unique_rows(np.column_stack([owners, ids.ravel()]))[0].T
        return pores, atoms

    @property
    def _least(self) -> float:
        return float(_TOUCHING * self.radii.max() ** 2)

    @cached_property
    def pores(self) -> Pores:
        least = self._least
        cells, is_open = np.flatnonzero(self.values > least), self.face_values > least
        pieces = percolate(self.ends[is_open], self.shifts[is_open], len(self.values))
        roots, owners = np.unique(pieces.roots[cells], return_inverse=True)
        deepest = np.zeros(len(roots), np.int64)
        np.maximum.at(deepest, owners, cells)
        order = np.lexsort((-deepest, -pieces.dimensions[roots]))
        owners = np.argsort(order)[owners]
        dimensions = pieces.dimensions[roots[order]]
        return Pores(cells, owners, dimensions, deepest[order], pieces.shifts[cells])

    def pores_at(self, places: Points) -> Ids:
        """For places where the probe fits. Each lies in the cell whose sphere it has the least
        power to."""
        listed = self._listed
        if not len(listed):
            return np.zeros(len(places), np.int64)
        nearest, distances = self._spheres.nearest(places)
        owners: Ids = self.pores.owners[listed[nearest]]
        if self.lattice is None:  # What no cavity's sphere holds is outside.
            owners[distances**2 > self.values[self.pores.cells[listed[-1]]]] = 0
        return owners

    def sampled(self, places: Points) -> tuple[Values, Ids]:
        """For places in the input's unit: a length that is above 0 just where the probe fits, and
        the pore's row in a table, or -1."""
        inside, pores = self.crystal.from_space(places), np.full(len(places), -1)
        atoms = _Balls(in_space(self.points), self.radii**2, self.lattice, self._reach)
        room = atoms.nearest(inside)[1] - self.radii.max()
        if len(self.pores.cells):
            pores[room > 0] = self.pores_at(inside[room > 0]) - self.first_pore
        return room, pores

    @property
    def _reach(self) -> float:
        """No place is further from the atom, or from the sphere, that it has the least power to."""
        return float(np.sqrt(max(self.values[-1], 0) + self.radii.max() ** 2))

    @property
    def _listed(self) -> Ids:
        """Rows of `pores`. The huge spheres outside a molecule would make every search slow."""
        return np.flatnonzero(self.pores.owners >= self.first_pore)

    @cached_property
    def _spheres(self) -> _Balls:
        cells = self.pores.cells[self._listed]
        return _Balls(self.centres(cells), self.values[cells], self.lattice, self._reach)


class _Balls:
    """Balls, lifted along a fourth axis so that the least power is the least distance."""

    def __init__(
        self, centres: Points, weights: Values, lattice: Points | None, reach: float
    ) -> None:
        from scipy.spatial import cKDTree

        self._cell = cell = None if lattice is None else Lattice(lattice)
        self._ids: Ids = np.arange(len(centres))
        images = centres
        if cell is not None:
            fractions = cell.fractions(centres) % 1
            self._ids, shifts = images_within(fractions, reach * cell.fractions_per_length)
            images = cell.cartesian(fractions[self._ids] + shifts)
        heights = np.sqrt(weights.max() - weights[self._ids])
        self._tree = cKDTree(np.column_stack([images, heights]))

    def nearest(self, places: Points) -> tuple[Ids, Values]:
        """For each place the ball, and the lifted distance to it."""
        if self._cell is not None:
            places = self._cell.cartesian(self._cell.fractions(places) % 1)
        inside = np.pad(places, [(0, 0), (0, 1)])
        found, distances = np.empty(len(places), np.int64), np.empty(len(places))

        def fill(start: int, stop: int) -> None:
            distances[start:stop], found[start:stop] = self._tree.query(inside[start:stop])

        in_chunks(fill, len(places), _CHUNK)
        return self._ids[found], distances
