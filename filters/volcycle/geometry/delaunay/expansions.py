"""Exact polynomials of a simplex, as expansions: sums of floats whose bits do not overlap.

The sum or product of two floats is a float plus an error that is a float too, so sums and products
of expansions lose nothing, and the largest term has the sign of the whole (Shewchuk 1997; see
docs/explanation/diagram.md). That needs coordinates that are multiples of 2^-120, with differences
below 1, so that nothing underflows.

Each expansion is a row of a workspace, `exact`: the number of terms, then the terms, ascending.
"""

from __future__ import annotations

import numpy as np

from ...runtime.arrays import Values
from ...runtime.compiling import subkernel

Vector = tuple[float, float, float]

# The first row of each quantity; a vector takes three. `orthospheres` has the equations.
EDGES = 0  # Four vectors, from the first corner to the others.
NORMALS = 12  # Three vectors: normal k is the cross product of edges k + 1 and k + 2.
NORMAL_SUM = 21  # A vector: the normal of the face opposite the first corner.
NUMERATOR = 24  # A vector: the centre, from the first corner, times twice the determinant.
HEIGHTS = 27  # For each edge, its squared length less the difference of its weights.
DETERMINANT = 31  # Of the first three edges.
SCRATCH = 32  # Two rows for the caller.
_CORNERS = 34  # No expansions, but the input: x, y, z and the weight of five corners.

_ROWS = 39
_TERMS = 800  # More than the bits that an exact value can span.
_SPLITTER = 2.0**27 + 1


def workspace() -> Values:
    return np.zeros((_ROWS, _TERMS))


@subkernel
def set_corner(exact: Values, k: int, point: Vector, weight: float) -> None:
    for axis in range(3):
        exact[_CORNERS + k, axis] = point[axis]
    exact[_CORNERS + k, 3] = weight


@subkernel
def set_edges(exact: Values, corner_count: int) -> None:
    """Clear all expansions, and write EDGES and HEIGHTS from the corners."""
    for row in range(_CORNERS):
        exact[row, 0] = 0
    for k in range(corner_count - 1):
        end = _CORNERS + k + 1
        for axis in range(3):
            edge = EDGES + 3 * k + axis
            _add(exact, edge, exact[end, axis])
            _add(exact, edge, -exact[_CORNERS, axis])
            add_product(exact, HEIGHTS + k, edge, edge, 1.0)
        _add(exact, HEIGHTS + k, exact[_CORNERS, 3])
        _add(exact, HEIGHTS + k, -exact[end, 3])
        _compress(exact, HEIGHTS + k)


@subkernel
def set_sphere(exact: Values, corner_count: int) -> None:
    """Write all terms of Cramer's rule for the sphere of three or four corners.

    A fifth corner gets its edge and its height only.
    """
    set_edges(exact, corner_count)
    edge_count = 2 if corner_count == 3 else 3
    if edge_count == 2:
        _set_cross_product(exact, EDGES + 6, EDGES, EDGES + 3)
    for k in range(3):
        left = EDGES + 3 * ((k + 1) % 3)
        right = EDGES + 3 * ((k + 2) % 3)
        _set_cross_product(exact, NORMALS + 3 * k, left, right)
    for axis in range(3):
        add_product(exact, DETERMINANT, EDGES + axis, NORMALS + axis, 1.0)
        for k in range(edge_count):
            normal = NORMALS + 3 * k + axis
            add_product(exact, NUMERATOR + axis, HEIGHTS + k, normal, 1.0)
            for term in range(1, _length(exact, normal) + 1):
                _add(exact, NORMAL_SUM + axis, exact[normal, term])


@subkernel
def _set_cross_product(exact: Values, target: int, left: int, right: int) -> None:
    for axis in range(3):
        second = (axis + 1) % 3
        third = (axis + 2) % 3
        add_product(exact, target + axis, left + second, right + third, 1.0)
        add_product(exact, target + axis, left + third, right + second, -1.0)
        _compress(exact, target + axis)


@subkernel
def two_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum, and what the rounding lost."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@subkernel
def _halves(a: float) -> tuple[float, float]:
    """Two numbers of 26 bits that sum to a, so that their products are exact."""
    spread = a * _SPLITTER
    high = spread - (spread - a)
    return high, a - high


@subkernel
def two_product(a: float, b: float) -> tuple[float, float]:
    """The rounded product, and what the rounding lost."""
    a_high, a_low = _halves(a)
    b_high, b_low = _halves(b)
    product = a * b
    return product, a_high * b_high - product + a_low * b_high + a_high * b_low + a_low * b_low


@subkernel
def _length(exact: Values, row: int) -> int:
    return int(exact[row, 0])


@subkernel
def _add(exact: Values, row: int, value: float) -> None:
    """Add a float to a row, keeping no term that is zero."""
    count = 0
    for term in range(1, _length(exact, row) + 1):
        value, lost = two_sum(value, exact[row, term])
        exact[row, count + 1] = lost
        count += lost != 0
    exact[row, count + 1] = value
    exact[row, 0] = count + (value != 0)


@subkernel
def add_product(exact: Values, row: int, left: int, right: int, sign: float) -> None:
    """Add to a row the product of two others and a sign."""
    for i in range(1, _length(exact, left) + 1):
        factor = sign * exact[left, i]
        for j in range(1, _length(exact, right) + 1):
            product, lost = two_product(factor, exact[right, j])
            if lost != 0:
                _add(exact, row, lost)
            _add(exact, row, product)


@subkernel
def _compress(exact: Values, row: int) -> None:
    """Merge neighbouring terms whose sum is a float, from the largest down."""
    count = _length(exact, row)
    if count < 2:
        return
    value = exact[row, count]
    bottom = count
    for term in range(count - 1, 0, -1):
        value, lost = two_sum(value, exact[row, term])
        if lost != 0:
            exact[row, bottom] = value
            value = lost
            bottom -= 1
    exact[row, bottom] = value
    for term in range(bottom, count + 1):
        exact[row, term - bottom + 1] = exact[row, term]
    exact[row, 0] = count - bottom + 1


@subkernel
def rounded(exact: Values, row: int) -> float:
    """A row's value as a float, whose sign is exact."""
    _compress(exact, row)
    total = 0.0
    for term in range(1, _length(exact, row) + 1):
        total += exact[row, term]
    return total


@subkernel
def rounded_vector(exact: Values, row: int) -> Vector:
    return rounded(exact, row), rounded(exact, row + 1), rounded(exact, row + 2)
