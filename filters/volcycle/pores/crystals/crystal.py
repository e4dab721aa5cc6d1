"""Balls in a periodic cell, in coordinates that the triangulation takes as they are."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry import cloud
from ...geometry.lattice import FullLattice, Lattice, images_within, reduced
from ...geometry.neighbours import Neighbours
from ...geometry.simplices import in_space
from ...runtime.arrays import Array, Ids, Points, Values

_BITS = 50  # Fewer than the triangulation keeps.
_ON_FACE = 1e-3  # Of a cell vector.
_FLAT = 1e-6  # Of the cell's diameter.


@dataclass(frozen=True, eq=False)
class Crystal:
    """A symmetric crystal has cells that are flat but for rounding, and their spheres hang on the
    last digit. So the coordinates lie on a grid on which no later step rounds them."""

    points: Points  # Like all lengths here, in `unit`. Flat points have two columns.
    radii: Values
    lattice: Points  # Reduced.
    tolerance: float  # How far the input's rounding may have moved a coordinate.
    unit: float
    axes: Points  # The direction in space of each column.
    origin: Points
    cell: Points  # As it was given.

    @staticmethod
    def of(given: Array, radii: Values, lattice: Points) -> Crystal:
        points, cell = in_space(given), in_space(lattice)
        basis = reduced(cell)
        diameter = Lattice(basis).diameter
        rounding = np.finfo(given.dtype if given.dtype.kind == "f" else np.float64).eps
        tolerance = float(rounding) * np.abs(points).max()
        axes, origin = np.eye(3), np.zeros(3)
        if len(cell) < 3:
            frame = Lattice(cell).frame if cell[:, 2].any() else axes
            axes, across = frame[: len(cell)], frame[len(cell) :]
            if len(cell) < 2 or np.ptp(points @ across.T) > _FLAT * diameter + 2 * tolerance:
                raise ValueError(
                    "The cell repeats along fewer than three vectors, so its empty space has no "
                    "end. Pores are measured in a cell of three, or among points in one plane. "
                    "For a slab or a wire, leave a vacuum and make all three periodic."
                )
            origin = points[0] @ across.T @ across
        unit = cloud.unit_for(4 * diameter, np.zeros(0))
        points, basis = points @ axes.T / unit, basis @ axes.T / unit
        points = FullLattice(basis).wrapped(points)
        points, basis = cloud.on_grid(points, _BITS), cloud.on_grid(basis, _BITS)
        return Crystal(points, radii / unit, basis, tolerance / unit, unit, axes, origin, cell)

    @property
    def dimension(self) -> int:
        return len(self.lattice)

    @property
    def size(self) -> float:
        """The cell's volume, or in a plane its area."""
        return FullLattice(self.lattice).volume

    @property
    def spacing(self) -> float:
        return float((self.size / len(self.points)) ** (1 / self.dimension))

    def from_space(self, places: Points) -> Points:
        """With three columns, as the filtration has them."""
        return in_space(places @ self.axes.T / self.unit)

    def to_space(self, places: Points) -> Points:
        """In the input's unit, and in its cell."""
        placed: Points = self.unit * places[:, : self.dimension] @ self.axes + self.origin
        return Lattice(self.cell).wrapped(placed)

    def atoms_in_cell(self) -> tuple[Ids, Points]:
        """Ascending ids, and positions in space. An atom on a face is on the opposite one too."""
        places, cell = self.to_space(self.points), Lattice(self.cell)
        margins = np.full(self.dimension, _ON_FACE)
        ids, shifts = images_within(cell.fractions(places), margins)
        return ids, places[ids] + cell.cartesian(shifts)

    def neighbours(self, reach: float) -> Neighbours:
        return Neighbours(in_space(self.points), in_space(self.lattice), reach)

    def atoms_round(self, centre: Points, reach: float) -> tuple[Ids, Points, Values]:
        """The atoms with their surface this near a place: ids, positions, and those distances.
        All are in the input's unit."""
        widest = reach / self.unit + self.radii.max()
        _, ids, vectors = self.neighbours(widest).within(self.from_space(centre[None]), widest)
        vectors = self.unit * vectors[:, : self.dimension] @ self.axes
        gaps = np.linalg.norm(vectors, axis=1) - self.unit * self.radii[ids]
        near = np.flatnonzero(gaps <= reach)
        near = near[np.lexsort((*vectors[near].T, ids[near]))]
        return ids[near], centre + vectors[near], gaps[near]
