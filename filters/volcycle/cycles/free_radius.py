"""Spheres that touch no atom. Their radii are true distances from the atoms' surfaces.

A weighted alpha value is not: it is a squared distance from an atom's centre less the squared
radius, which is the squared length of a tangent. Atoms that are not selected block no sphere.
"""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..geometry.delaunay.orthospheres import orthospheres
from ..geometry.lattice import Lattice
from ..geometry.neighbours import Neighbours
from ..geometry.simplices import SimplexGeometry
from ..homology.complexes.filtration import Filtration
from ..homology.diagram import Diagram
from ..runtime.arrays import Ids, Points, Values
from .placement import Placed, placed_corners


class _Obstacles(NamedTuple):
    atoms: Neighbours
    radii: Values


_obstacles_of: WeakKeyDictionary[Filtration, _Obstacles] = WeakKeyDictionary()


def has_atoms(filtration: Filtration) -> bool:
    geometry = filtration.geometry
    return isinstance(geometry, SimplexGeometry) and geometry.weights is not None


def has_radii(filtration: Filtration) -> bool:
    return bool(_weights(filtration)[selected_ids(filtration)].any())


def selected_ids(filtration: Filtration) -> Ids:
    """Of the input's points, those that the filtration is of."""
    assert isinstance(filtration.geometry, SimplexGeometry)
    if not filtration.is_selection:
        return np.arange(len(_weights(filtration)))
    vertices = filtration.geometry.point_ids
    return np.sort(np.hstack([vertices, filtration.hidden_points, filtration.duplicate_points]))


def free_radii(pairs: Diagram, degree: int) -> Values:
    """The radius of the sphere that rests on the atoms of each death cell, with its centre in the
    cell's own plane or space, shrunk until it is clear of all other atoms. 0 if there is no room,
    and NaN for an essential pair."""
    filtration, finite = pairs.filtration, pairs.is_finite
    result = np.full(len(pairs), np.nan)
    if not finite.any():
        return result
    weights, cells = _weights(filtration), pairs.death_index[finite]
    radii = np.sqrt(np.maximum(weights, 0))
    # With equal atoms the death cell's own sphere is the one, and is empty.
    selected = selected_ids(filtration)
    if np.ptp(weights[selected]) == 0:
        first = selected[0]
        reach = np.sqrt(np.maximum(filtration.values[degree + 1][cells] + weights[first], 0))
        result[finite] = np.maximum(reach - radii[first], 0)
        return result
    ids, corners = placed_corners(filtration, degree + 1, cells)
    # Where no sphere rests on all corners, or another atom is in its way, the other may be larger.
    centres = power_spheres(corners, weights[ids])[0]
    resting = tangent_spheres(corners, radii[ids])[0]
    resting = np.where(np.isfinite(resting), resting, centres)
    gaps = _clearance(filtration, np.vstack([centres, resting]))
    result[finite] = gaps.reshape(2, -1).max(axis=0, initial=0)
    return result


def free_radii_on(filtration: Filtration, surfaces: Placed) -> Values:
    """For each surface of triangles, the largest of the empty spheres that have their centres in
    a triangle, where a sphere rests on its atoms or as near to there as can be. NaN if it has none.
    """
    result = np.full(len(surfaces.chains.sizes), np.nan)
    if not len(surfaces.corners):
        return result
    ids, corners = surfaces.point_ids[surfaces.corners], surfaces.positions[surfaces.corners]
    radii = np.sqrt(np.maximum(_weights(filtration), 0))
    centres, resting = (
        own_centres(filtration, ids, corners),
        tangent_spheres(corners, radii[ids])[0],
    )
    for places in centres, np.where(np.isfinite(resting), resting, centres):
        gaps = _clearance(filtration, _nearest_in(corners, places))
        np.fmax.at(result, surfaces.chains.owners, np.maximum(gaps, 0))
    return result


def _nearest_in(triangles: Points, places: Points) -> Points:
    """Each triangle's nearest point to a place in its plane."""
    sides, away = np.roll(triangles, -1, axis=1) - triangles, places[:, None] - triangles
    parts = ((away * sides).sum(axis=2) / (sides**2).sum(axis=2)).clip(0, 1)
    feet = triangles + parts[:, :, None] * sides
    nearest = np.linalg.norm(feet - places[:, None], axis=2).argmin(axis=1)
    normals = np.cross(sides[:, 0], sides[:, 1])
    inside = ((np.cross(sides, away) * normals[:, None]).sum(axis=2) > 0).all(axis=1)
    return np.where(inside[:, None], places, feet[np.arange(len(feet)), nearest])


def room_columns(filtration: Filtration, radii: Values) -> dict[str, Values]:
    """Atoms without radii have a size all the same, so what is free of them is unknown."""
    if has_radii(filtration) or filtration.elements is None:
        return {"FreeRadius": radii}
    return {"FreeRadius": np.full(len(radii), np.nan), "RadiusToCenters": radii}


def own_centres(filtration: Filtration, ids: Ids, corners: Points) -> Points:
    """The centre of each simplex's own sphere; for a flat simplex, that of its corners."""
    centres = power_spheres(corners, _weights(filtration)[ids])[0]
    return np.where(np.isfinite(centres.sum(axis=1, keepdims=True)), centres, corners.mean(axis=1))


def power_spheres(corners: Points, weights: Values) -> tuple[Points, Values]:
    """The centre and the value of each simplex's own sphere, at any scale."""
    edges = corners - corners[:, :1]
    units = 2.0 ** np.frexp(np.abs(edges).max(axis=(1, 2)))[1][:, None]
    spheres = orthospheres(edges / units[:, None], weights / units**2)
    return corners[:, 0] + units * spheres.centres, units[:, 0] ** 2 * spheres.values


def tangent_spheres(corners: Points, radii: Values) -> tuple[Points, Values]:
    """The centre and radius of the sphere that touches each simplex's balls from outside
    (Apollonius' problem); NaN where there is none.

    With the first corner as origin and s as the distance from it, |c - e|² = (s + d)² for each
    edge e, where d is the difference of the two radii. Less |c|² = s², these are linear, and give
    c = u + s v. Then |c|² = s² is a quadratic for s.
    """
    edges = corners[:, 1:] - corners[:, :1]
    growth = radii[:, 1:] - radii[:, :1]
    inverse = np.linalg.pinv(edges)
    u = np.einsum("nij,nj->ni", inverse, ((edges**2).sum(axis=2) - growth**2) / 2)
    v = np.einsum("nij,nj->ni", inverse, -growth)
    uu, uv, vv = (u * u).sum(axis=1), (u * v).sum(axis=1), (v * v).sum(axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        distance = uu / (np.sqrt(uv**2 + (1 - vv) * uu) - uv)
    distance = np.where((distance > 0) & np.isfinite(distance), distance, np.nan)
    return corners[:, 0] + u + distance[:, None] * v, distance - radii[:, 0]


def _weights(filtration: Filtration) -> Values:
    assert isinstance(filtration.geometry, SimplexGeometry)
    assert filtration.geometry.weights is not None
    return filtration.geometry.weights


def _clearance(filtration: Filtration, places: Points) -> Values:
    if filtration not in _obstacles_of:
        geometry, ids = filtration.geometry, selected_ids(filtration)
        radii = np.sqrt(np.maximum(_weights(filtration)[ids], 0))
        # In a periodic cell, the balls cover all space at the last value.
        reach = np.sqrt(max(filtration.values[-1][-1] + radii.max() ** 2, 0)) + radii.max()
        if geometry.lattice is not None:  # No nearest image is further along the lattice.
            reach = min(reach, Lattice(geometry.lattice).diameter / 2)
        atoms = Neighbours(geometry.positions(ids), geometry.lattice, reach)
        _obstacles_of[filtration] = _Obstacles(atoms, radii)
    atoms, radii = _obstacles_of[filtration]
    return atoms.clearance(places, radii)
