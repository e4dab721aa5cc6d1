"""Which pairs the surface of an open sample may have caused.

Atoms beyond the sample could change only its *exposed* top cells: those whose empty sphere reaches
out of the convex hull. A pair that also arises with these taken as filled from the start, that is
in homology relative to them, does not depend on them.
"""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from ..geometry import cloud
from ..geometry.arithmetic import PORTABLE
from ..geometry.delaunay.orthospheres import orthospheres
from ..geometry.lattice import Lattice
from ..geometry.simplices import SimplexGeometry
from ..runtime.arrays import Ids, Mask, Points, Values
from ..runtime.progress import progress
from ..runtime.threads import in_background
from .complexes.filtration import Filtration
from .diagram import Diagram, checked_diagram
from .merge_tree import dual_edges, dual_shift_codes, edge_shift_codes, merge
from .pairing import Pairing
from .reduction import reduce

_MOST_DIRECTIONS = 128
_flags: WeakKeyDictionary[Pairing, Mask] = WeakKeyDictionary()


def near_surface(pairs: Diagram) -> Mask:
    """Whether atoms outside the sample's convex hull could have changed each finite pair.

    Args:
        pairs: Of an alpha filtration. A cell that repeats in all directions has no surface.

    Example:
        inner = diagram[~near_surface(diagram)]
    """
    pairing = checked_diagram(pairs).pairing
    geometry = pairing.filtration.geometry
    if not isinstance(geometry, SimplexGeometry) or geometry.weights is None:
        raise ValueError("Only an alpha filtration has a surface: give a diagram of points.")
    if pairing not in _flags:
        _flags[pairing] = in_background(lambda: _flags_of(pairing, geometry))
    return _flags[pairing][pairs.pair_id]


def _flags_of(pairing: Pairing, geometry: SimplexGeometry) -> Mask:
    filtration, births, deaths = pairing.filtration, pairing.birth_cell, pairing.death_cell
    flagged = np.zeros(len(births), np.bool_)
    repeating = 0 if geometry.lattice is None else len(geometry.lattice)
    if filtration.dimension <= max(repeating, 1):
        return flagged
    partners = _relative_partners(filtration, geometry, pairing.field)
    for degree, partner in enumerate(partners):
        rows = np.flatnonzero((pairing.degree == degree) & (deaths >= 0))
        keys, expected = (deaths, births) if degree == len(partners) - 1 else (births, deaths)
        flagged[rows] = partner[keys[rows]] != expected[rows]
    return flagged


def _relative_partners(filtration: Filtration, geometry: SimplexGeometry, prime: int) -> list[Ids]:
    """By degree, each birth cell's death cell; in the top degree, the other way round."""
    progress("Finding the surface", 0.9)
    faces = filtration.faces
    top = filtration.dimension
    sides = dual_edges(faces[top], len(faces[top - 1]))
    inner = [np.ones(len(level), np.bool_) for level in faces]
    cells = _exposed_cells(geometry, sides)
    for dimension in range(top, -1, -1):
        inner[dimension][cells] = False
        cells = faces[dimension][cells].ravel()
    shift_codes = dual_shift_codes(filtration.twist(top), faces[top], sides)
    outside = len(faces[top])
    sides[~inner[top - 1]] = outside  # Now a loop, which merges nothing.
    cavities = merge(sides, outside + 1, True, shift_codes, outside).link
    # The exposed vertices become one node, older than all others.
    nodes = (np.arange(1, len(faces[0]) + 1) * inner[0]).astype(np.int32)
    shift_codes = edge_shift_codes(filtration.twist(1))
    components = merge(nodes.take(faces[1]), len(nodes) + 1, False, shift_codes, 0).link[1:]
    if top == 2:
        return [components, cavities]
    inner[2][cavities[cavities >= 0]] = False
    inner[1][components[components >= 0]] = False
    rings = reduce(faces[2], filtration.signs[2], filtration.twist(2), inner[2], inner[1], prime)
    return [components, rings, cavities]


def _exposed_cells(geometry: SimplexGeometry, sides: Ids) -> Ids:
    """Found by a flood from the hull."""
    assert geometry.points is not None and geometry.weights is not None
    top = len(geometry.faces) - 1
    origin = geometry.points[np.abs(geometry.points).max(axis=1).argmin()]
    points, weights, unit = cloud.for_exact_arithmetic(geometry.points - origin, geometry.weights)

    def placed(dimension: int, cells: Ids) -> Points:
        ends: Points = points.take(geometry.corners(dimension, cells), axis=0)
        if geometry.lattice is not None:
            ends += Lattice(geometry.lattice / unit).cartesian(geometry.shifts(dimension, cells))
        return ends

    outside = len(geometry.faces[top])
    hull = np.flatnonzero(sides[:, 1] == outside)
    directions, middles, halves = _slabs(placed(top - 1, hull))
    found = [np.unique(sides[hull, 0])]
    seen = np.arange(outside + 1) == outside
    seen[found[0]] = True
    while len(found[-1]):
        cells = np.unique(sides[geometry.faces[top][found[-1]]])
        cells = cells[~seen[cells]]
        seen[cells] = True
        spheres = orthospheres(placed(top, cells), weights.take(geometry.corners(top, cells)))
        with np.errstate(invalid="ignore"):  # A flat cell has no centre, and counts as exposed.
            room = (halves - np.abs(_heights(spheres.centres, directions) - middles)).min(axis=1)
        reach = np.sqrt(np.maximum(spheres.values + weights.max(), 0))
        found.append(cells[~(room >= reach)])
    return np.concatenate(found)


def _slabs(hull: Points) -> tuple[Points, Values, Values]:
    """Directions, as columns, with the middle and half the width of the hull's faces along each.

    They are its normals, sampled by area, so a box keeps its sides and a ball its shape.
    """
    points = hull.reshape(-1, 3)
    edges = hull[:, 1:] - hull[:, :1]
    flat = edges.shape[1] == 1
    across = PORTABLE.principal_axes(points - points[0])[2] if flat else edges[:, 1]
    normals = np.cross(edges[:, 0], across)
    areas = np.linalg.norm(normals, axis=1)
    chosen = np.flatnonzero(areas)
    if len(chosen) > _MOST_DIRECTIONS:
        marks = (np.arange(_MOST_DIRECTIONS) + 0.5) * areas.sum() / _MOST_DIRECTIONS
        x, y, _ = normals.T
        by_angle = np.divide(-x, y, out=np.full(len(y), -np.inf), where=y != 0)
        order = np.argsort(by_angle, kind="stable")
        chosen = np.unique(order[np.searchsorted(np.cumsum(areas[order]), marks)])
    directions = (normals[chosen] / areas[chosen, None]).T
    heights = _heights(points, directions)
    low, high = heights.min(axis=0), heights.max(axis=0)
    return directions, (low + high) / 2, (high - low) / 2


def _heights(points: Points, directions: Points) -> Points:
    """Their product, with no BLAS: in a crystal, whole layers of spheres just touch a side."""
    x, y, z = points.T[:, :, None]
    heights: Points = x * directions[0] + y * directions[1] + z * directions[2]
    return heights
