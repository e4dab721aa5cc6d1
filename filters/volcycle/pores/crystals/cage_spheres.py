"""The spheres that fit into a cage and through its windows, and the room in it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...geometry.neighbours import Neighbours
from ...networks.tiles import Tiles
from ...runtime.arrays import Points, Values

_SAMPLES, _STARTS = 1 << 15, 6
# Places in a tetrahedron where the search for a sphere may start, as parts of its three edges.
_INSIDE = np.array([row for row in np.ndindex(6, 6, 6) if 0 < sum(row) < 6 and not row[2]]) / 6
_OFFSETS = np.linspace(-0.4, 0.4, 9)  # Of a window's radius: where its narrowest section may lie.


class Cage:
    """One tile, as a fan of tetrahedra from its centre, among the atoms near it."""

    def __init__(self, tile: Tiles, atoms: Neighbours, radii: Values) -> None:
        faces = self._faces = tile.faces
        self.centre: Points = faces.centres.mean(axis=0)
        corners = faces.centres[faces.owners], faces.positions, faces.positions[faces.following]
        self._edges = np.stack(corners, axis=1) - self.centre
        self._volumes = np.linalg.det(self._edges) * tile.signs[faces.owners] / 6
        areas = np.cross(corners[1] - corners[0], corners[2] - corners[0]) / 2
        self._areas = np.add.reduceat(areas, faces.offsets[:-1]) * tile.signs[:, None]
        self._atoms, self._radii = atoms, radii

    @property
    def volume(self) -> float:
        """Negative for the outside of a molecule."""
        return float(self._volumes.sum())

    def fingerprint(self) -> str:
        """Equal for cages that a symmetry maps to each other, with the atoms in them."""
        places, radii = self._near
        gaps = np.sort(np.linalg.norm(places - self.centre, axis=1) - radii)
        return f"{self.volume:.5g} {gaps[0]:.4g} {gaps[: len(self._edges)].sum():.5g}"

    def free_volume(self) -> float:
        from scipy.stats import qmc

        count = len(self._edges)
        each = 1 << (_SAMPLES // count).bit_length()  # So each tetrahedron gets an even net.
        cube = qmc.Sobol(3, seed=0).random_base2((count * each).bit_length())[: count * each]
        # Sorting folds the cube into a tetrahedron.
        weights = np.diff(np.sort(cube), axis=1, prepend=0).reshape(count, each, 3)
        places = (self.centre + weights @ self._edges).reshape(-1, 3)
        is_free = self._atoms.clearance(places, self._radii).reshape(count, each) > 0
        return float((is_free.mean(axis=1) * self._volumes).sum())

    def largest_sphere(self) -> tuple[Points, float]:
        """Its centre, which lies in the cage, and its diameter."""
        places = np.vstack([self.centre, *(self.centre + _INSIDE @ self._edges)])
        room = self._atoms.clearance(places, self._radii)
        grown: list[tuple[Points, float]] = []
        least = min(0.7 * room.max(), room.max())
        while len(grown) < _STARTS and room.max() >= least:  # A cage may have several lobes.
            start = places[room.argmax()]
            centre, radius = self._grown(start, np.eye(3), np.inf)
            # Its faces' planes would cut into a cage that is not convex, so they are a last resort.
            if not self._holds(centre):
                centre, radius = self._grown(start, np.eye(3), np.inf, is_walled=True)
            grown.append((centre, radius))
            room[room.argmax()] = -np.inf
            room[np.linalg.norm(places - centre, axis=1) < radius] = -np.inf
        centre, radius = max(grown, key=lambda sphere: sphere[1])
        return centre, max(2 * radius, 0.0)

    def window_diameter(self) -> float:
        """Of the largest sphere that passes one of the faces: of the three largest that differ."""
        sizes = np.linalg.norm(self._areas, axis=1)
        faces = np.unique((-sizes / sizes.max()).round(3), return_index=True)[1][:3]
        return max(0.0, *(2 * self._passing(face) for face in faces.tolist()))

    def _passing(self, face: int) -> float:
        """The least, over the planes parallel to a face, of the largest sphere centred there."""
        from scipy.optimize import minimize_scalar

        ring = self._faces.take(np.array([face]))
        radius = float(np.linalg.norm(ring.positions - ring.centres, axis=1).mean())
        normal, *plane = np.linalg.svd(self._areas[face, None])[2]

        def room(offset: float) -> float:
            start = ring.centres[0] + offset * radius * normal
            return self._grown(start, np.array(plane), radius / 2)[1]

        least = int(np.argmin([room(offset) for offset in _OFFSETS]))
        bounds = _OFFSETS[np.clip([least - 1, least + 1], 0, len(_OFFSETS) - 1)]
        return float(minimize_scalar(room, bounds=bounds, options={"xatol": 1e-3}).fun)

    def _holds(self, place: Points) -> bool:
        """Whether one of the tetrahedra does."""
        sides = np.cross(np.roll(self._edges, -1, axis=1), np.roll(self._edges, -2, axis=1))
        wholes = np.linalg.det(self._edges)[:, None]
        weights = sides @ (place - self.centre) / np.where(wholes == 0, np.nan, wholes)
        return bool(((weights >= -1e-9).all(axis=1) & (weights.sum(axis=1) <= 1)).any())

    def _heights(self, places: Points) -> Values:
        """Of each place above each face's plane, times the face's area."""
        return np.asarray(places @ self._areas.T - (self._faces.centres * self._areas).sum(axis=1))

    @cached_property
    def _near(self) -> tuple[Points, Values]:
        _, ids, vectors = self._atoms.within(self.centre[None], reach_of(self._edges, self._radii))
        return self.centre + vectors, self._radii[ids]

    def _grown(
        self, start: Points, axes: Points, furthest: float, is_walled: bool = False
    ) -> tuple[Points, float]:
        """The locally largest empty sphere, whose centre moves along these axes. If it is walled,
        it crosses no face's plane outwards."""
        from scipy.optimize import minimize

        places, radii = self._near
        gaps = np.linalg.norm(places - start, axis=1) - radii
        scale = float(np.linalg.norm(self._edges, axis=2).mean())
        near = gaps < gaps.min() + 0.6 * scale
        walls, sizes = (places[near] - start) / scale, radii[near] / scale
        planes = (self._heights(start) <= 0) & is_walled
        normals, above = self._areas[planes] / scale**2, self._heights(start)[planes] / scale**3

        def slack(x: Values) -> Values:
            clear = np.linalg.norm(x[1:] @ axes - walls, axis=1) - sizes - x[0]
            return np.append(clear, -above - normals @ axes.T @ x[1:])

        def slopes(x: Values) -> Values:
            away = x[1:] @ axes - walls
            away /= np.linalg.norm(away, axis=1)[:, None]
            by_radius = np.append(-np.ones(len(walls)), np.zeros(len(above)))
            return np.column_stack([by_radius, np.vstack([away, -normals]) @ axes.T])

        first, step = np.eye(1 + len(axes))[0], min(furthest / scale, 1)
        found = minimize(
            lambda x: (-x[0], -first),
            first * gaps.min() / scale,
            jac=True,
            method="SLSQP",
            bounds=[(None, None)] + [(-step, step)] * len(axes),
            constraints={"type": "ineq", "fun": slack, "jac": slopes},
            options={"ftol": 1e-9},
        )
        centre = start + scale * found.x[1:] @ axes
        radius = float((np.linalg.norm(places - centre, axis=1) - radii).min())
        return (centre, radius) if radius > gaps.min() else (start, float(gaps.min()))


def reach_of(offsets: Points, radii: Values) -> float:
    """How far from a cage's centre an atom may touch a sphere in it, given its corners' offsets."""
    return float(1.5 * np.linalg.norm(offsets, axis=-1).max() + radii.max())
