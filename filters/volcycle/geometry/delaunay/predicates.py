"""The two exact tests of a Delaunay triangulation: orientation, and conflict with a sphere.

Each is the sign of a determinant. It is tried in float64 with a bound on its error, then with twice
the digits, and then exactly, so it costs what its difficulty asks (Shewchuk 1997; see
docs/explanation/diagram.md). Crystals are full of determinants that are 0, which no bound on an
error can show. Two shortcuts do: points on a coarse grid, and points on a rectangle.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Points, Values
from ...runtime.compiling import inlined, subkernel, unsigned
from .expansions import (
    DETERMINANT,
    EDGES,
    HEIGHTS,
    NUMERATOR,
    SCRATCH,
    add_product,
    rounded,
    set_corner,
    set_sphere,
    two_product,
    two_sum,
    workspace,
)

Corners = tuple[int, int, int, int]
Ball = tuple[float, float, float, float]  # x, y, z and the weight.
Wide = tuple[float, float]  # A sum, of about 106 bits.

_UNSURE = 2
# Errors, relative to a bound on each of a determinant's products.
_VOLUME_ERROR = 1e-14
_DEPTH_ERROR = 1e-13
_WIDE_ERROR = 1e-27
_FINEST_GRID_BITS = 24  # On a finer grid, the least determinant is lost in the error.


class Balls(NamedTuple):
    rows: Values  # A `Ball` for each point.
    # A power of two that divides every coordinate, and whose square divides every weight, or 0.
    # A determinant nearer to 0 than the matching power of it is 0.
    grid_step: float
    exact: Values  # The workspace of `expansions`, which every test may overwrite.


def balls_of(points: Points, weights: Values) -> Balls:
    rows = np.column_stack([points, weights])
    rows[:, 3] *= np.ptp(weights) > 0  # Equal weights change no test.
    return Balls(rows, _grid_step(rows), workspace())


def _grid_step(rows: Values) -> float:
    for bits in range(_FINEST_GRID_BITS + 1):
        scale = 2.0 ** (bits * np.array([1, 1, 1, 2]))
        # A few rows rule most steps out.
        if not any((part * scale % 1).any() for part in (rows[:64], rows)):
            return float(2.0**-bits)
    return 0.0


@subkernel
def orientation(balls: Balls, corners: Corners) -> int:
    """The sign of the tetrahedron's volume."""
    a, b, c, d = _four_balls(balls.rows, corners)
    sign = _quick_orientation(a, b, c, d, balls.grid_step)
    if sign != _UNSURE:
        return sign
    _set_corners(balls.exact, (a, b, c, d, d))
    set_sphere(balls.exact, 4)
    return _sign(rounded(balls.exact, DETERMINANT), 0.0, 0.0)


@inlined
def plain_orientation(rows: Values, corners: Corners) -> int:
    """The same where float64 leaves no doubt, and otherwise 0."""
    a, b, c, d = _four_balls(rows, corners)
    volume, size = _volume(a, b, c, d)
    return (volume > _VOLUME_ERROR * size) - (volume < -_VOLUME_ERROR * size)


@subkernel
def conflict(balls: Balls, corners: Corners, point: int) -> int:
    """1 if the point lies inside the sphere of a positive tetrahedron, 0 on it, -1 outside."""
    a, b, c, d = _four_balls(balls.rows, corners)
    p = _ball(balls.rows, point)
    sign = _quick_conflict(a, b, c, d, p, balls.grid_step)
    return _exact_conflict(a, b, c, d, p, balls.exact) if sign == _UNSURE else sign


@inlined
def plain_conflict(rows: Values, corners: Corners, point: int) -> int:
    """The same where float64 leaves no doubt, and otherwise 0."""
    a, b, c, d = _four_balls(rows, corners)
    depth, size = _depth(a, b, c, d, _ball(rows, point))
    return (depth > _DEPTH_ERROR * size) - (depth < -_DEPTH_ERROR * size)


@subkernel
def comes_after(balls: Balls, point: int, other: int) -> bool:
    """In lexicographic order."""
    return _ball(balls.rows, point) > _ball(balls.rows, other)


@subkernel
def _ball(rows: Values, point: int) -> Ball:
    point = unsigned(point)
    return rows[point, 0], rows[point, 1], rows[point, 2], rows[point, 3]


@subkernel
def _four_balls(rows: Values, corners: Corners) -> tuple[Ball, Ball, Ball, Ball]:
    a, b, c, d = corners
    return _ball(rows, a), _ball(rows, b), _ball(rows, c), _ball(rows, d)


@inlined
def _volume(a: Ball, b: Ball, c: Ball, d: Ball) -> tuple[float, float]:
    """The determinant of the orientation, and a bound on each of its products."""
    bx, by, bz = b[0] - a[0], b[1] - a[1], b[2] - a[2]
    cx, cy, cz = c[0] - a[0], c[1] - a[1], c[2] - a[2]
    dx, dy, dz = d[0] - a[0], d[1] - a[1], d[2] - a[2]
    volume = bx * (cy * dz - cz * dy) + by * (cz * dx - cx * dz) + bz * (cx * dy - cy * dx)
    size = (abs(bx) + abs(cx) + abs(dx)) * (abs(by) + abs(cy) + abs(dy))
    size *= abs(bz) + abs(cz) + abs(dz)
    return volume, size


@subkernel
def _quick_orientation(a: Ball, b: Ball, c: Ball, d: Ball, step: float) -> int:
    volume, size = _volume(a, b, c, d)
    sign = _sign(volume, _VOLUME_ERROR * size, step * step * step)
    return _careful_orientation(a, b, c, d, size) if sign == _UNSURE else sign


@subkernel
def _careful_orientation(a: Ball, b: Ball, c: Ball, d: Ball, size: float) -> int:
    if _is_rectangle(a, b, c, d) or _is_rectangle(b, c, a, d) or _is_rectangle(c, a, b, d):
        return 0
    return _sign(_wide_volume(a, b, c, d), _WIDE_ERROR * size, 0.0)


@inlined
def _depth(a: Ball, b: Ball, c: Ball, d: Ball, p: Ball) -> tuple[float, float]:
    """The determinant of the conflict, and a bound on each of its products."""
    ax, ay, az, ah, a_size = _lifted(a, p)
    bx, by, bz, bh, b_size = _lifted(b, p)
    cx, cy, cz, ch, c_size = _lifted(c, p)
    dx, dy, dz, dh, d_size = _lifted(d, p)
    depth = (
        (ax * by - ay * bx) * (ch * dz - cz * dh)
        - (ax * cy - ay * cx) * (bh * dz - bz * dh)
        + (ax * dy - ay * dx) * (bh * cz - bz * ch)
        + (bx * cy - by * cx) * (ah * dz - az * dh)
        - (bx * dy - by * dx) * (ah * cz - az * ch)
        + (cx * dy - cy * dx) * (ah * bz - az * bh)
    )
    size = (abs(ax) + abs(bx) + abs(cx) + abs(dx)) * (abs(ay) + abs(by) + abs(cy) + abs(dy))
    size *= (abs(az) + abs(bz) + abs(cz) + abs(dz)) * (a_size + b_size + c_size + d_size)
    return depth, size


@subkernel
def _quick_conflict(a: Ball, b: Ball, c: Ball, d: Ball, p: Ball, step: float) -> int:
    depth, size = _depth(a, b, c, d, p)
    least = step * step * step * step * step
    sign = _sign(depth, _DEPTH_ERROR * size, least)
    if sign != _UNSURE:
        return sign
    # Any sphere through three corners of a rectangle holds the fourth: the usual tie in a crystal.
    for i, j, k, m in (a, b, c, p), (a, b, d, p), (a, c, d, p), (b, c, d, p):
        if _is_rectangle(i, j, k, m) or _is_rectangle(j, k, i, m) or _is_rectangle(k, i, j, m):
            return 0
    return _sign(_wide_depth(a, b, c, d, p), _WIDE_ERROR * size, least)


@subkernel
def _is_rectangle(a: Ball, b: Ball, c: Ball, d: Ball) -> bool:
    """Whether ab and cd are diagonals of one box along the axes, with weights that fit."""
    for k in range(4):  # noqa: SIM110 (numba has no generators)
        if not ((a[k] == c[k] and b[k] == d[k]) or (a[k] == d[k] and b[k] == c[k])):
            return False
    return True


@subkernel
def _exact_conflict(a: Ball, b: Ball, c: Ball, d: Ball, p: Ball, exact: Values) -> int:
    """With e the edge to p, h its height and z the centre, p is inside where 2 z·e > h."""
    _set_corners(exact, (a, b, c, d, p))
    set_sphere(exact, 5)
    add_product(exact, SCRATCH, HEIGHTS + 3, DETERMINANT, -1.0)
    for axis in range(3):
        add_product(exact, SCRATCH, EDGES + 9 + axis, NUMERATOR + axis, 1.0)
    return _sign(rounded(exact, SCRATCH), 0.0, 0.0)


@subkernel
def _set_corners(exact: Values, corners: tuple[Ball, Ball, Ball, Ball, Ball]) -> None:
    for k in range(5):
        x, y, z, weight = corners[k]
        set_corner(exact, k, (x, y, z), weight)


@subkernel
def _sign(value: float, error: float, least: float) -> int:
    """Of a value with this error, which is known to be 0 or at least `least` in size."""
    if abs(value) > error:
        return 1 if value > 0 else -1
    return 0 if error == 0 or 2 * error < least else _UNSURE


@subkernel
def _lifted(a: Ball, p: Ball) -> tuple[float, float, float, float, float]:
    """Its place from p, its height on the paraboloid, and a bound on the height's terms."""
    x, y, z, weight = a[0] - p[0], a[1] - p[1], a[2] - p[2], a[3] - p[3]
    square = x * x + y * y + z * z
    return x, y, z, square - weight, square + abs(weight)


@subkernel
def _wide_volume(a: Ball, b: Ball, c: Ball, d: Ball) -> float:
    u, v, w = _wide_lifted(b, a), _wide_lifted(c, a), _wide_lifted(d, a)
    volume = (0.0, 0.0)
    for i, j, k in (u, v, w), (v, w, u), (w, u, v):
        volume = _plus(volume, _times(i[0], _minor(j[1], k[2], j[2], k[1])))
    return volume[0]


@subkernel
def _wide_depth(a: Ball, b: Ball, c: Ball, d: Ball, p: Ball) -> float:
    u, v, w, t = _wide_lifted(a, p), _wide_lifted(b, p), _wide_lifted(c, p), _wide_lifted(d, p)
    depth = (0.0, 0.0)
    # Even permutations, so that all six terms are added.
    for i, j, k, m in (
        (u, v, w, t),
        (w, u, v, t),
        (u, t, v, w),
        (v, w, u, t),
        (t, v, u, w),
        (w, t, u, v),
    ):
        in_xy = _minor(i[0], j[1], i[1], j[0])
        in_height_and_z = _minor(k[3], m[2], k[2], m[3])
        depth = _plus(depth, _times(in_xy, in_height_and_z))
    return depth[0]


@subkernel
def _wide_lifted(a: Ball, p: Ball) -> tuple[Wide, Wide, Wide, Wide]:
    x, y, z = two_sum(a[0], -p[0]), two_sum(a[1], -p[1]), two_sum(a[2], -p[2])
    height = _plus(_plus(_times(x, x), _times(y, y)), _plus(_times(z, z), two_sum(p[3], -a[3])))
    return x, y, z, height


@subkernel
def _minor(a: Wide, b: Wide, c: Wide, d: Wide) -> Wide:
    return _plus(_times(a, b), _times((-c[0], -c[1]), d))


@subkernel
def _plus(a: Wide, b: Wide) -> Wide:
    total, lost = two_sum(a[0], b[0])
    return two_sum(total, lost + a[1] + b[1])


@subkernel
def _times(a: Wide, b: Wide) -> Wide:
    product, lost = two_product(a[0], b[0])
    return product, lost + a[0] * b[1] + a[1] * b[0]
