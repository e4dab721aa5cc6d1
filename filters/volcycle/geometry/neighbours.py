"""Finding the atoms near a place, in an open box or across the faces of a periodic cell."""

from __future__ import annotations

import numpy as np

from ..runtime.arrays import Ids, Points, Values
from .lattice import Lattice, images_within


class Neighbours:
    """The points, and all their periodic images that are within `reach` of the cell."""

    def __init__(self, points: Points, lattice: Points | None, reach: float) -> None:
        from scipy.spatial import cKDTree

        self._lattice = cell = None if lattice is None else Lattice(lattice)
        self.ids: Ids = np.arange(len(points))
        if cell is not None:
            points = self.wrapped(points)
            self.ids, shifts = images_within(
                cell.fractions(points), reach * cell.fractions_per_length
            )
            points = points[self.ids] + cell.cartesian(shifts)
        self._tree = cKDTree(points, balanced_tree=False)

    def wrapped(self, places: Points) -> Points:
        return places if self._lattice is None else self._lattice.wrapped(places)

    def second_nearest(self, places: Points) -> Values:
        """At an atom's place, the distance to the next atom."""
        distances: Values = self._tree.query(self.wrapped(places), 2)[0][:, 1]
        return distances

    def within(self, places: Points, reach: float) -> tuple[Ids, Ids, Points]:
        """For each place and atom this near each other: the place, the atom, and the vector."""
        from scipy.spatial import cKDTree

        inside = self.wrapped(places)
        others = cKDTree(inside, balanced_tree=False)
        near = others.sparse_distance_matrix(self._tree, reach, output_type="ndarray")
        return near["i"], self.ids[near["j"]], self._tree.data[near["j"]] - inside[near["i"]]

    def clearance(self, places: Points, radii: Values) -> Values:
        """The distance from each place to the nearest atom's surface; negative inside an atom."""
        inside, gaps = self.wrapped(places), np.empty(len(places))
        left, count = np.arange(len(places)), 8
        while len(left):
            count = min(count, len(self.ids))
            distances, near = self._tree.query(inside[left], np.arange(1, count + 1))
            gaps[left] = (distances - radii[self.ids[near]]).min(axis=1)
            # A large atom can be further away than these, and yet nearer with its surface.
            left = left[(distances[:, -1] - radii.max() < gaps[left]) & (count < len(self.ids))]
            count *= 4
        return gaps


def holding_balls(
    lattice: Points | None, places: Points, centres: Points, radii: Values
) -> tuple[Ids, Ids, Points]:
    """Each place and ball that holds it, and the vector to that image of the ball's centre."""
    if not len(places) or not len(centres):
        return np.empty(0, np.int64), np.empty(0, np.int64), np.empty((0, 3))
    reach = float(radii.max())
    balls = Neighbours(centres, lattice, reach)
    rows, near, vectors = balls.within(places, reach)
    held = np.flatnonzero(np.linalg.norm(vectors, axis=1) < radii[near])
    held = held[np.lexsort((*vectors[held].T, near[held], rows[held]))]  # Not in scipy's order.
    return rows[held], near[held], vectors[held]
