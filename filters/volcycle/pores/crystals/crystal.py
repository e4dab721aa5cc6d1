"""Balls in a periodic cell or in none, in coordinates that the triangulation takes as they are."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry import cloud
from ...geometry.lattice import Lattice, images_within, reduced
from ...geometry.neighbours import Neighbours
from ...geometry.simplices import in_space
from ...runtime.arrays import Array, Ids, Points, Values
from .contacts import Balls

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
    is_periodic: bool = True  # If not, the cell is a box round a molecule.

    @staticmethod
    def of(given: Array, radii: Values, lattice: Points) -> Crystal:
        points, cell = in_space(given), in_space(lattice)
        basis = reduced(cell)
        diameter = Lattice(basis).diameter
        tolerance = _rounding(given)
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
        points = Lattice(basis).wrapped(points)
        points, basis = cloud.on_grid(points, _BITS), cloud.on_grid(basis, _BITS)
        return Crystal(points, radii / unit, basis, tolerance / unit, unit, axes, origin, cell)

    @staticmethod
    def of_molecule(given: Array, radii: Values) -> Crystal:
        points = in_space(given)
        margin = radii.max() or np.ptp(points) or 1.0
        origin, cell = points.min(axis=0) - margin, np.diag(np.ptp(points, axis=0) + 2 * margin)
        unit = cloud.unit_for(4 * Lattice(cell).diameter, np.zeros(0))
        points, tolerance = cloud.on_grid((points - origin) / unit, _BITS), _rounding(given) / unit
        return Crystal(
            points, radii / unit, cell / unit, tolerance, unit, np.eye(3), origin, cell, False
        )

    @property
    def balls(self) -> Balls:
        lattice = in_space(self.lattice) if self.is_periodic else None
        return Balls(in_space(self.points), self.radii, lattice, self.dimension == 2)

    @property
    def dimension(self) -> int:
        return len(self.lattice)

    @property
    def size(self) -> float:
        """The cell's volume, or in a plane its area."""
        return Lattice(self.lattice).volume

    @property
    def spacing(self) -> float:
        return float((self.size / len(self.points)) ** (1 / self.dimension))

    def from_space(self, places: Points) -> Points:
        """With three columns, as the filtration has them."""
        return in_space((places - self.origin) @ self.axes.T / self.unit)

    def unwrapped(self, places: Points) -> Points:
        """In the input's coordinates."""
        return np.asarray(self.unit * places[:, : self.dimension] @ self.axes + self.origin)

    def to_space(self, places: Points) -> Points:
        """The same, and in the input's cell."""
        placed = self.unwrapped(places)
        return Lattice(self.cell).wrapped(placed) if self.is_periodic else placed

    def atoms_in_cell(self) -> tuple[Ids, Points]:
        """Ascending ids, and positions in space. An atom on a face is on the opposite one too."""
        places, cell = self.to_space(self.points), Lattice(self.cell)
        if not self.is_periodic:
            return np.arange(len(places)), places
        margins = np.full(self.dimension, _ON_FACE)
        ids, shifts = images_within(cell.fractions(places), margins)
        return ids, places[ids] + cell.cartesian(shifts)

    def neighbours(self, reach: float) -> Neighbours:
        return Neighbours(in_space(self.points), self.balls.lattice, reach)

    def nearest_atoms(self, places: Points) -> tuple[Ids, Values]:
        """The atom with its surface nearest to each place, and how far that is."""
        reach = self.spacing + self.radii.max()
        while True:
            rows, ids, vectors = self.neighbours(reach).within(places, reach)
            gaps = np.linalg.norm(vectors, axis=1) - self.radii[ids]
            order = np.lexsort((ids, gaps, rows))
            nearest = order[np.unique(rows[order], return_index=True)[1]]
            if len(nearest) == len(places) and gaps[nearest].max() + self.radii.max() <= reach:
                return ids[nearest], gaps[nearest]
            reach *= 2

    def clearance(self, place: Points) -> float:
        return float(self.nearest_atoms(place[None])[1][0])

    def atoms_round(
        self, centres: Points, radii: Values, depth: float
    ) -> tuple[Ids, Points, Values]:
        """The atoms with their surface within this depth of some spheres: ids, positions, and the
        gaps to the nearest sphere. All are in the input's unit."""
        widest = (radii.max() + depth) / self.unit + self.radii.max()
        rows, ids, vectors = self.neighbours(widest).within(self.from_space(centres), widest)
        vectors = self.unit * vectors[:, : self.dimension] @ self.axes
        gaps = np.linalg.norm(vectors, axis=1) - self.unit * self.radii[ids] - radii[rows]
        near = np.argsort(gaps)[: np.count_nonzero(gaps <= depth)]
        ids, places = ids[near], centres[rows[near]] + vectors[near]
        images = Lattice(self.cell).nearest_shifts(places - self.unwrapped(self.points[ids]))
        firsts = np.unique(np.column_stack([ids, images]), axis=0, return_index=True)[1]
        return ids[firsts], places[firsts], gaps[near][firsts]


def _rounding(points: Array) -> float:
    step = np.finfo(points.dtype if points.dtype.kind == "f" else np.float64).eps
    return float(step) * float(np.abs(points).max())
