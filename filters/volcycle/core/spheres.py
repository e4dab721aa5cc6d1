"""The smallest orthogonal sphere of each simplex, right to about 1e-13 however flat it is.

With edges e_k from the first vertex, the centre c solves 2 c·e_k = |e_k|² - (w_k - w_0). A
triangle takes its normal as a third edge, so one Cramer's rule serves both shapes. Float64 does
it where the system is well conditioned. Elsewhere the polynomials are evaluated exactly, as
sums of non-overlapping floats (Shewchuk's expansions), and rounded before the one division.
Coordinates must be multiples of 2^-120 with differences below 1, so that nothing underflows.
"""

from __future__ import annotations

import numpy as np

from .arrays import Array, kernel

Vector = tuple[float, float, float]

DOUBTFUL = 128  # A bit of `outside`: the centre is so near a face that the other bits may be wrong.

_WORST_CONDITION = 64.0
_NEAR = 1e-10  # Relative to the simplex and its sphere.
_TERMS = 800  # More than the bits that an exact value can span.
# Rows of the exact workspace; a vector takes three. Column 0 counts a row's terms.
_EDGES, _NORMALS, _OUTER, _NUMERATOR, _HEIGHTS, _DETERMINANT, _ROWS = 0, 9, 18, 21, 24, 27, 28


@kernel
def orthospheres(
    corners: Array, ends: Array, weights: Array, values: Array, outside: Array, centres: Array
) -> None:
    """For simplices with `corners` (n, 2 to 4) and their coordinates `ends` (n, 2 to 4, 3), fill
    in the squared radius, a bit k set where the centre lies beyond face k, and, unless `centres`
    is empty, the centre."""
    exact = np.zeros((_ROWS, _TERMS))
    last = corners.shape[1] - 1
    for cell in range(len(corners)):
        base = weights[corners[cell, 0]]
        x, y, z = ends[cell, 0, 0], ends[cell, 0, 1], ends[cell, 0, 2]
        e1 = (ends[cell, 1, 0] - x, ends[cell, 1, 1] - y, ends[cell, 1, 2] - z)
        h1 = _dot(e1, e1) - (weights[corners[cell, 1]] - base)
        if last == 1:
            along = h1 / (2 * _dot(e1, e1))
            values[cell] = along * h1 / 2 - base
            outside[cell] = (along > 1) | (along < 0) << 1
            if min(abs(along), abs(along - 1)) < _NEAR:
                outside[cell] |= DOUBTFUL
            for axis in range(3 if len(centres) else 0):
                centres[cell, axis] = ends[cell, 0, axis] + along * e1[axis]
            continue
        e2 = (ends[cell, 2, 0] - x, ends[cell, 2, 1] - y, ends[cell, 2, 2] - z)
        h2 = _dot(e2, e2) - (weights[corners[cell, 2]] - base)
        n3 = _cross(e1, e2)
        e3, h3 = n3, 0.0
        if last == 3:
            e3 = (ends[cell, 3, 0] - x, ends[cell, 3, 1] - y, ends[cell, 3, 2] - z)
            h3 = _dot(e3, e3) - (weights[corners[cell, 3]] - base)
        n1, n2, determinant = _cross(e2, e3), _cross(e3, e1), _dot(e3, n3)
        if (determinant * _WORST_CONDITION) ** 2 > _dot(e1, e1) * _dot(e2, e2) * _dot(e3, e3):
            numerator = _mix(h1, n1, h2, n2, h3, n3)
            outer = _mix(1.0, n1, 1.0, n2, last - 2.0, n3)
        else:
            _evaluate(exact, ends[cell], weights, corners[cell])
            n1, n2 = _vector(exact, _NORMALS), _vector(exact, _NORMALS + 3)
            n3, outer = _vector(exact, _NORMALS + 6), _vector(exact, _OUTER)
            numerator, determinant = _vector(exact, _NUMERATOR), _rounded(exact, _DETERMINANT)
        half = 0.5 / determinant
        centre = (numerator[0] * half, numerator[1] * half, numerator[2] * half)
        values[cell] = min(_dot(centre, centre), 1e300) - base
        side = 1.0 if determinant > 0 else -1.0
        d0, d1, d2 = _dot(e1, outer) - _dot(centre, outer), _dot(centre, n1), _dot(centre, n2)
        outside[cell] = (
            (side * d0 < 0)
            | (side * d1 < 0) << 1
            | (side * d2 < 0) << 2
            | (side * _dot(centre, n3) < 0) << 3
        )
        if last == 2:
            near = _NEAR**2 * (_dot(centre, centre) + _dot(e1, e1) + _dot(e2, e2))
            if min(d0 * d0, d1 * d1, d2 * d2) <= near * (_dot(n1, n1) + _dot(n2, n2)):
                outside[cell] |= DOUBTFUL
        if len(centres):
            centres[cell, 0], centres[cell, 1] = x + centre[0], y + centre[1]
            centres[cell, 2] = z + centre[2]


@kernel
def exact_outside(corners: Array, ends: Array, weights: Array) -> Array:
    """The bits of `outside` for edges or triangles: whether vertex k is inside face k's sphere.

    From vertex a, with u along the face and v to vertex k, that is h_v |u|² < h_u u·v.
    """
    exact, outside = np.zeros((_ROWS, _TERMS)), np.zeros(len(corners), np.uint8)
    width, square, product = corners.shape[1], _NORMALS, _NORMALS + 1
    for cell in range(len(corners)):
        for k in range(width):
            order = np.array([(k + 1) % width, k, (k + 2) % width][:width])
            _edges(exact, ends[cell][order], weights, corners[cell][order])
            if width == 3:
                for axis in range(3):
                    _add_product(exact, square, _EDGES + 3 + axis, _EDGES + 3 + axis, 1.0)
                    _add_product(exact, product, _EDGES + 3 + axis, _EDGES + axis, 1.0)
                _add_product(exact, _DETERMINANT, _HEIGHTS, square, 1.0)
                _add_product(exact, _DETERMINANT, _HEIGHTS + 1, product, -1.0)
            outside[cell] |= (_rounded(exact, _DETERMINANT if width == 3 else _HEIGHTS) < 0) << k
    return outside


@kernel
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def _mix(r: float, a: Vector, s: float, b: Vector, t: float, c: Vector) -> Vector:
    return (
        r * a[0] + s * b[0] + t * c[0],
        r * a[1] + s * b[1] + t * c[1],
        r * a[2] + s * b[2] + t * c[2],
    )


@kernel
def _edges(exact: Array, ends: Array, weights: Array, corners: Array) -> None:
    """Clear the workspace, and fill in one simplex's edges and right-hand sides."""
    for row in range(_ROWS):
        exact[row, 0] = 0
    for k in range(len(corners) - 1):
        for axis in range(3):
            edge = _EDGES + 3 * k + axis
            _add(exact, edge, ends[k + 1, axis])
            _add(exact, edge, -ends[0, axis])
            _add_product(exact, _HEIGHTS + k, edge, edge, 1.0)
        _add(exact, _HEIGHTS + k, weights[corners[0]])
        _add(exact, _HEIGHTS + k, -weights[corners[k + 1]])
        _shorten(exact, _HEIGHTS + k)


@kernel
def _evaluate(exact: Array, ends: Array, weights: Array, corners: Array) -> None:
    """Fill the workspace with the exact terms of Cramer's rule for one simplex."""
    last = len(corners) - 1
    _edges(exact, ends, weights, corners)
    for k in range(last - 3, 3):
        # A triangle starts at k = -1, which makes its third edge.
        target = _NORMALS + 3 * k
        a, b = _EDGES + 3 * ((k + 1) % 3), _EDGES + 3 * ((k + 2) % 3)
        for axis in range(3):
            _add_product(exact, target + axis, a + (axis + 1) % 3, b + (axis + 2) % 3, 1.0)
            _add_product(exact, target + axis, a + (axis + 2) % 3, b + (axis + 1) % 3, -1.0)
            _shorten(exact, target + axis)
    for axis in range(3):
        _add_product(exact, _DETERMINANT, _EDGES + axis, _NORMALS + axis, 1.0)
        for k in range(last):
            normal = _NORMALS + 3 * k + axis
            _add_product(exact, _NUMERATOR + axis, _HEIGHTS + k, normal, 1.0)
            for term in range(1, int(exact[normal, 0]) + 1):
                _add(exact, _OUTER + axis, exact[normal, term])


@kernel
def _two_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum, and what the rounding lost."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@kernel
def _halves(a: float) -> tuple[float, float]:
    """Two numbers of 26 bits that sum to a, so that their products are exact."""
    spread = a * 134217729.0
    high = spread - (spread - a)
    return high, a - high


@kernel
def _add(exact: Array, row: int, value: float) -> None:
    count = 0
    for term in range(1, int(exact[row, 0]) + 1):
        value, lost = _two_sum(value, exact[row, term])
        exact[row, count + 1] = lost
        count += lost != 0
    exact[row, count + 1] = value
    exact[row, 0] = count + (value != 0)


@kernel
def _add_product(exact: Array, row: int, left: int, right: int, sign: float) -> None:
    for i in range(1, int(exact[left, 0]) + 1):
        a = sign * exact[left, i]
        a_high, a_low = _halves(a)
        for j in range(1, int(exact[right, 0]) + 1):
            b_high, b_low = _halves(exact[right, j])
            product = a * exact[right, j]
            lost = a_high * b_high - product + a_low * b_high + a_high * b_low + a_low * b_low
            if lost != 0:
                _add(exact, row, lost)
            _add(exact, row, product)


@kernel
def _shorten(exact: Array, row: int) -> None:
    """Merge neighbouring terms whose sum is a float, from the largest down."""
    count = int(exact[row, 0])
    if count < 2:
        return
    value, bottom = exact[row, count], count
    for term in range(count - 1, 0, -1):
        value, lost = _two_sum(value, exact[row, term])
        if lost != 0:
            exact[row, bottom], value = value, lost
            bottom -= 1
    exact[row, bottom] = value
    for term in range(bottom, count + 1):
        exact[row, term - bottom + 1] = exact[row, term]
    exact[row, 0] = count - bottom + 1


@kernel
def _rounded(exact: Array, row: int) -> float:
    _shorten(exact, row)
    total = 0.0
    for term in range(1, int(exact[row, 0]) + 1):
        total += exact[row, term]
    return total


@kernel
def _vector(exact: Array, row: int) -> Vector:
    return _rounded(exact, row), _rounded(exact, row + 1), _rounded(exact, row + 2)
