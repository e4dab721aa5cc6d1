"""The smallest orthogonal sphere of each simplex, right to about 1e-13 however flat it is.

With edges e_k from the first corner, the centre c solves 2 c·e_k = h_k, where the height h_k is
|e_k|² - (w_k - w_0), and the squared radius is |c|² - w_0. Without weights this is the
circumsphere; CGAL's manual, "3D Triangulations", calls it the power sphere. A triangle takes its
normal as a third edge, of height 0, so one Cramer's rule serves both shapes. Float64 does it where
the system is well conditioned. Elsewhere the polynomials are evaluated exactly, and rounded before
the one division.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, Points, Values
from ...runtime.compiling import kernel, subkernel
from ...runtime.threads import in_chunks
from .expansions import (
    DETERMINANT,
    EDGES,
    HEIGHTS,
    NORMAL_SUM,
    NORMALS,
    NUMERATOR,
    SCRATCH,
    Vector,
    add_product,
    rounded,
    rounded_vector,
    set_corner,
    set_edges,
    set_sphere,
    workspace,
)

DOUBTFUL = 128  # A bit of `outside`: the centre is so near a face that the other bits may be wrong.
LARGEST_VALUE = 1e300
CHUNK = 1 << 14  # The corners of so many simplices fit the processor's cache.

_WORST_CONDITION = 64.0
_NEAR = 1e-10  # Relative to the simplex and its sphere.


class Spheres(NamedTuple):
    values: Values  # Squared radii.
    outside: Array  # Bit k is set where the centre lies beyond face k.
    centres: Points


class _Cramer(NamedTuple):
    """The terms that `expansions` names alike."""

    normals: tuple[Vector, Vector, Vector]
    normal_sum: Vector
    numerator: Vector
    determinant: float


def orthospheres(ends: Points, weights: Values) -> Spheres:
    """Of simplices whose 2 to 4 corners have these coordinates, (n, k, 3), and weights, (n, k)."""
    count = len(ends)
    spheres = Spheres(np.empty(count), np.empty(count, np.uint8), np.empty((count, 3)))

    def fill(start: int, stop: int) -> None:
        part = Spheres._make(column[start:stop] for column in spheres)
        if ends.shape[1] == 2:
            _fill_edge_spheres(ends[start:stop], weights[start:stop], part)
        else:
            _fill_spheres(ends[start:stop], weights[start:stop], workspace(), part)

    in_chunks(fill, count, CHUNK)
    return spheres


def exact_outside(ends: Points, weights: Values) -> Array:
    """The bits of `outside` for edges or triangles, none of them doubtful."""
    outside = np.zeros(len(ends), np.uint8)

    def fill(start: int, stop: int) -> None:
        _fill_exact_outside(ends[start:stop], weights[start:stop], workspace(), outside[start:stop])

    in_chunks(fill, len(ends), CHUNK // 16)
    return outside


@kernel
def _fill_edge_spheres(ends: Points, weights: Values, spheres: Spheres) -> None:
    for cell in range(len(ends)):
        edge, height = _edge(ends, weights, cell, 1)
        along = height / (2 * _dot(edge, edge))
        spheres.values[cell] = along * height / 2 - weights[cell, 0]
        doubtful = abs(along) < _NEAR or abs(along - 1) < _NEAR
        spheres.outside[cell] = (along > 1) | (along < 0) << 1 | doubtful * DOUBTFUL
        for axis in range(3):
            spheres.centres[cell, axis] = ends[cell, 0, axis] + along * edge[axis]


@kernel
def _fill_spheres(ends: Points, weights: Values, exact: Values, spheres: Spheres) -> None:
    """For triangles or tetrahedra."""
    is_triangle = ends.shape[1] == 3
    for cell in range(len(ends)):
        e1, h1 = _edge(ends, weights, cell, 1)
        e2, h2 = _edge(ends, weights, cell, 2)
        n3 = _cross(e1, e2)
        e3, h3 = (n3, 0.0) if is_triangle else _edge(ends, weights, cell, 3)
        determinant = _dot(e3, n3)
        if (determinant * _WORST_CONDITION) ** 2 > _dot(e1, e1) * _dot(e2, e2) * _dot(e3, e3):
            normals = _cross(e2, e3), _cross(e3, e1), n3
            normal_sum = _combined((1.0, 1.0, 0.0 if is_triangle else 1.0), normals)
            terms = _Cramer(normals, normal_sum, _combined((h1, h2, h3), normals), determinant)
        else:
            terms = _exact_terms(ends, weights, cell, exact)

        half = 0.5 / terms.determinant
        centre = terms.numerator[0] * half, terms.numerator[1] * half, terms.numerator[2] * half
        square = _dot(centre, centre)
        spheres.values[cell] = min(square, LARGEST_VALUE) - weights[cell, 0]
        for axis in range(3):
            spheres.centres[cell, axis] = ends[cell, 0, axis] + centre[axis]

        # The centre's barycentric coordinates, times the determinant.
        n1, n2, n3 = terms.normals
        b0 = _dot(e1, terms.normal_sum) - _dot(centre, terms.normal_sum)
        b1 = _dot(centre, n1)
        b2 = _dot(centre, n2)
        b3 = _dot(centre, n3)
        sign = 1.0 if terms.determinant > 0 else -1.0
        bits = (sign * b0 < 0) | (sign * b1 < 0) << 1 | (sign * b2 < 0) << 2 | (sign * b3 < 0) << 3
        if is_triangle:
            near = _NEAR**2 * (square + _dot(e1, e1) + _dot(e2, e2)) * (_dot(n1, n1) + _dot(n2, n2))
            if b0 * b0 <= near or b1 * b1 <= near or b2 * b2 <= near:
                bits |= DOUBTFUL
        spheres.outside[cell] = bits


@subkernel
def _exact_terms(ends: Points, weights: Values, cell: int, exact: Values) -> _Cramer:
    for k in range(ends.shape[1]):
        set_corner(exact, k, _corner(ends, cell, k), weights[cell, k])
    set_sphere(exact, ends.shape[1])
    normals = (
        rounded_vector(exact, NORMALS),
        rounded_vector(exact, NORMALS + 3),
        rounded_vector(exact, NORMALS + 6),
    )
    normal_sum = rounded_vector(exact, NORMAL_SUM)
    numerator = rounded_vector(exact, NUMERATOR)
    return _Cramer(normals, normal_sum, numerator, rounded(exact, DETERMINANT))


@kernel
def _fill_exact_outside(ends: Points, weights: Values, exact: Values, outside: Array) -> None:
    """The centre lies beyond face k where corner k is inside that face's sphere.

    From a corner of the face, with v to corner k and u along the face, that is h_v |u|² < h_u u·v.
    Where the face is a point, it is h_v < 0.
    """
    width = ends.shape[1]
    v, u = EDGES, EDGES + 3
    u_u, u_v = SCRATCH, SCRATCH + 1
    for cell in range(len(ends)):
        for k in range(width):
            order = (k + 1) % width, k, (k + 2) % width
            for place in range(width):
                j = order[place]
                set_corner(exact, place, _corner(ends, cell, j), weights[cell, j])
            set_edges(exact, width)
            if width == 3:
                for axis in range(3):
                    add_product(exact, u_u, u + axis, u + axis, 1.0)
                    add_product(exact, u_v, u + axis, v + axis, 1.0)
                add_product(exact, DETERMINANT, HEIGHTS, u_u, 1.0)
                add_product(exact, DETERMINANT, HEIGHTS + 1, u_v, -1.0)
            outside[cell] |= (rounded(exact, DETERMINANT if width == 3 else HEIGHTS) < 0) << k


@subkernel
def _corner(ends: Points, cell: int, k: int) -> Vector:
    return ends[cell, k, 0], ends[cell, k, 1], ends[cell, k, 2]


@subkernel
def _edge(ends: Points, weights: Values, cell: int, k: int) -> tuple[Vector, float]:
    """The vector from the first corner to corner k, and its height."""
    start = _corner(ends, cell, 0)
    end = _corner(ends, cell, k)
    edge = end[0] - start[0], end[1] - start[1], end[2] - start[2]
    return edge, _dot(edge, edge) - (weights[cell, k] - weights[cell, 0])


@subkernel
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@subkernel
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@subkernel
def _combined(factors: Vector, vectors: tuple[Vector, Vector, Vector]) -> Vector:
    a, b, c = vectors
    return (
        _dot(factors, (a[0], b[0], c[0])),
        _dot(factors, (a[1], b[1], c[1])),
        _dot(factors, (a[2], b[2], c[2])),
    )
