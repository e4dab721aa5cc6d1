"""A triangulated cloud, and the alpha value of each of its simplices.

The growing balls meet over a simplex at the squared radius of its smallest empty sphere. That is
its own smallest sphere, unless the corner of a coface lies inside: the simplex is then *attached*,
and enters with its first coface. So the values are settled from the top dimension down, as in
GUDHI's manual, "Alpha complex".
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, Ids, Mask, Points, Values
from ...runtime.compiling import kernel, unsigned
from ...runtime.threads import in_chunks
from .. import cloud
from ..closure import closure
from ..simplices import in_space, no_faces
from . import triangulate
from .orthospheres import CHUNK, DOUBTFUL, LARGEST_VALUE, exact_outside, orthospheres

_SPHERE_ERROR = 1e-13  # Relative.


class _Cofaces(NamedTuple):
    """What each simplex of one dimension has from its cofaces."""

    first: Values  # The least of their values.
    attached: Mask


@dataclass(frozen=True, eq=False)
class Triangulation:
    faces: list[Ids]
    point_ids: Ids  # Of each vertex.
    distinct_ids: Ids  # Of the vertices and the hidden points.
    points: Points  # Of each vertex, in 3D, divided by `unit`.
    weights: Values  # Of each vertex, divided by `unit` squared.
    unit: float
    edge_offsets: Points | None = None  # Periodic: added to each edge's second vertex.


def open_triangulation(points: Points, weights: Values) -> Triangulation:
    points, weights, unit = cloud.for_exact_arithmetic(points, weights)
    distinct = cloud.distinct_in_order(points, weights)
    if len(distinct) < 2:
        ids, faces = distinct, [no_faces(len(distinct))]
    else:
        vertices, faces = closure(triangulate.top_simplices(points[distinct], weights[distinct]))
        ids = distinct[vertices]
    return Triangulation(faces, ids, distinct, in_space(points[ids]), weights[ids], unit)


def alpha_values(mesh: Triangulation) -> list[Values]:
    """For each dimension, in the unit of the input."""
    values: list[Values] = []
    cofaces = _no_cofaces(len(mesh.faces[-1]))
    for dimension in range(len(mesh.faces) - 1, -1, -1):
        own, outside = _spheres(mesh, dimension)
        # Rounding can misjudge a face only if its sphere is nearly this simplex's, so it matters
        # only where this simplex enters later than its own sphere.
        unsure = np.flatnonzero(cofaces.attached & (outside >= DOUBTFUL))
        unsure = unsure[cofaces.first[unsure] - own[unsure] > _SPHERE_ERROR * np.abs(own[unsure])]
        if len(unsure):
            outside[unsure] = exact_outside(*_corners(mesh, dimension, unsure))
        of_faces = _no_cofaces(len(mesh.faces[dimension - 1]) if dimension else 0)
        _pass_down(mesh.faces[dimension], own, outside, cofaces, of_faces)
        cofaces = of_faces
        with np.errstate(over="ignore"):
            own *= mesh.unit**2
        values.insert(0, np.minimum(own, LARGEST_VALUE, out=own))
    return values


def _no_cofaces(count: int) -> _Cofaces:
    return _Cofaces(np.full(count, np.inf), np.zeros(count, np.bool_))


def _corners(mesh: Triangulation, dimension: int, cells: Ids) -> tuple[Points, Values]:
    """The coordinates and the weights of these simplices' corners."""
    ends = np.empty((len(cells), dimension + 1, 3))
    weights = np.empty((len(cells), dimension + 1))
    faces = mesh.faces[1], mesh.faces[min(dimension, 2)], mesh.faces[dimension]
    offsets = np.empty((0, 3)) if mesh.edge_offsets is None else mesh.edge_offsets
    _fill_corners(cells, faces, mesh.points, mesh.weights, offsets, ends, weights)
    return ends, weights


@kernel
def _fill_corners(
    cells: Ids,
    faces: tuple[Ids, Ids, Ids],
    points: Points,
    point_weights: Values,
    edge_offsets: Points,
    ends: Points,
    weights: Values,
) -> None:
    """Write `ends` and `weights`. Corner k is at the end of an edge from the first corner."""
    of_edges, of_triangles, of_cells = faces
    width = ends.shape[1]
    for row in range(len(cells)):
        cell = cells[row]
        edges = cell, cell, cell
        if width == 3:
            edges = of_cells[cell, 2] + 0, of_cells[cell, 1] + 0, cell  # As 64 bits.
        elif width == 4:
            base, side = of_cells[cell, 3], of_cells[cell, 1]
            edges = of_triangles[base, 2] + 0, of_triangles[base, 1] + 0, of_triangles[side, 1] + 0
        for k in range(width):
            vertex = of_edges[edges[k - 1], 0] if k else of_edges[edges[0], 1]
            weights[row, k] = point_weights[vertex]
            for axis in range(3):
                ends[row, k, axis] = points[vertex, axis]
                if k and len(edge_offsets):
                    ends[row, k, axis] += edge_offsets[edges[k - 1], axis]


def _spheres(mesh: Triangulation, dimension: int) -> tuple[Values, Array]:
    """The `values` and `outside` of all simplices of this dimension."""
    count = len(mesh.faces[dimension])
    outside = np.zeros(count, np.uint8)
    if dimension == 0:
        return 0.0 - mesh.weights, outside
    values = np.empty(count)

    def fill(start: int, stop: int) -> None:
        spheres = orthospheres(*_corners(mesh, dimension, np.arange(start, stop)))
        values[start:stop] = spheres.values
        outside[start:stop] = spheres.outside

    in_chunks(fill, count, CHUNK)
    return values, outside


@kernel
def _pass_down(
    faces: Ids, values: Values, outside: Array, of_cells: _Cofaces, of_faces: _Cofaces
) -> None:
    """Turn the cells' own `values` into their alpha values, and write `of_faces`."""
    for cell in range(len(faces)):
        value, first = values[cell], of_cells.first[cell]
        values[cell] = value = first if of_cells.attached[cell] | (first < value) else value
        for k in range(faces.shape[1]):
            face = unsigned(faces[cell, k])
            of_faces.first[face] = min(of_faces.first[face], value)
            of_faces.attached[face] |= (outside[cell] >> k) & 1 == 1
