"""Checking a point cloud, and putting it in the form that the triangulation needs."""

from __future__ import annotations

import math
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from ..runtime import limits
from ..runtime.arrays import Array, Ids, Mask, Points, Values, bounds, extents, largest_coordinates
from ..runtime.sorting import stably_sorted
from .arithmetic import Arithmetic
from .precision import Precision

EXACT_BITS = 120  # Coordinates become multiples of 2^-120 units; see `expansions`.

_LARGEST = 1e100  # Squares of coordinates and of radii must stay far inside float64.
_WIDEST_RANGE = 1e24  # Which leaves the smallest coordinates about 40 of the exact bits.
_FAR = 1024.0  # A point so much further out has no say in whether the others are flat.
_FLATTEST = 1e-4  # Of the extent. Dropping a height h changes squared distances by h².


def numbers(given: ArrayLike, name: str) -> Array:
    """An array of real numbers, in its own precision."""
    if np.ma.is_masked(given):
        raise ValueError(f"`{name}` has masked entries: fill them or leave them out.")
    try:
        array = np.asarray(given)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"`{name}` must be a regular array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"`{name}` must hold real numbers, not {array.dtype}.")
    return array


def checked_points(given: ArrayLike) -> Array:
    points = numbers(given, "points")
    if points.shape == (0,):
        points = points.reshape(0, 3)
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise ValueError(f"`points` must have the shape (n, 2) or (n, 3), not {points.shape}.")
    limits.require(len(points), limits.MAX_POINTS, 0, "points", "Use a part of the sample.")
    size = largest_coordinates(points)
    refuse_point(~np.isfinite(size), "a coordinate that is not finite")
    refuse_point(size > _LARGEST, f"a coordinate beyond {_LARGEST:g}")
    if 0 < size.max(initial=0) < 1 / _LARGEST:
        raise ValueError(f"All coordinates are below {1 / _LARGEST:g}: use a smaller unit.")
    return points


def checked_weights(count: int, radii: ArrayLike | None, weights: ArrayLike | None) -> Values:
    if radii is not None and weights is not None:
        raise ValueError("Give `radii` or `weights` (radii squared), not both.")
    name, given = ("weight", weights) if radii is None else ("radius", radii)
    values = numbers(0.0 if given is None else given, name).astype(np.float64)
    if values.shape not in ((), (count,)):
        raise ValueError(f"Give one {name} for each of the {count} points, not {values.shape}.")
    values = np.broadcast_to(values, count).copy()
    largest = _LARGEST**2 if radii is None else _LARGEST
    refuse_point(~(np.abs(values) < largest), f"a {name} that is not finite, or is huge")
    if radii is None:
        return values
    refuse_point(values < 0, "a negative radius")
    return values**2


def refuse_point(bad: Mask, fault: str) -> None:
    if count := np.count_nonzero(bad):
        more = f", as do {count - 1} more" if count > 1 else ""
        raise ValueError(
            f"Point {np.argmax(bad)} (counting from 0) has {fault}{more}. Mend or remove it."
        )


def flattened(points: Points, precision: Precision, arithmetic: Arithmetic) -> Points:
    """2D coordinates if each point lies in one plane within its own slack, else the points."""
    if points.shape[1] == 2 or len(points) == 0:
        return points
    widths = extents(points)
    if widths.min() == 0:
        return np.delete(points, np.argmin(widths), axis=1)
    extent = widths.max()
    sample = (points[:: len(points) // 64 + 1] - points[0]) / extent
    thickness = np.linalg.svd(sample - sample.mean(axis=0), compute_uv=False)[-1]
    if len(sample) > 3 and thickness > 2 * _FLATTEST * math.sqrt(len(sample)):
        return points  # Even these few are too far from any plane.
    scales = precision.point_scales(_FAR)
    moved = points - points[np.argmin(scales)]
    # The fit leans on each point as far as it is known.
    trust = (scales.min() / scales)[:, None]
    relative = moved / extent
    centred = relative - (relative * trust**2).mean(axis=0) / arithmetic.mean(trust**2)
    axes = arithmetic.principal_axes(centred * trust)
    spans = np.minimum(2 * scales / extent, 1)
    allowed = np.minimum(2 * precision.slack(scales) / extent + 1e-15 * spans, _FLATTEST * spans)
    if (np.abs(arithmetic.product(centred, axes[2:].T)[:, 0]) > allowed).any():
        return points
    # Column by column, so that equal points stay equal.
    return cast(Points, sum(moved[:, [k]] * axes[:2, k] for k in range(3)))


def require_exact_range(weights: Values, precision: Precision) -> None:
    """Refuse a cloud whose small coordinates would lose digits beside its largest."""
    if not len(weights) or not precision.is_local:
        return
    scales = precision.point_scales(_FAR)
    sizes = np.maximum(precision.magnitudes, np.sqrt(np.abs(weights)))
    if scales.min() > 0:
        refuse_point(
            sizes > _WIDEST_RANGE * scales.min(),
            f"a coordinate or a radius over {_WIDEST_RANGE:.0e} times the size of point "
            f"{np.argmin(scales)}, which is beyond exact arithmetic",
        )


def unit_for(length: float, weights: Values) -> float:
    """A power of two above all lengths and radii. Dividing by it is exact."""
    return 2.0 ** math.frexp(max(length, math.sqrt(np.abs(weights).max(initial=0))))[1]


def on_grid(values: Values, bits: int) -> Values:
    return cast(Array, np.round(values * 2.0**bits) * 2.0**-bits + 0.0)


def for_exact_arithmetic(points: Points, weights: Values) -> tuple[Points, Values, float]:
    """Points and weights in the form that `expansions` needs, and the unit they are then in."""
    unit = unit_for(extents(points).max() if len(points) else 0.0, weights)
    return on_grid(points / unit, EXACT_BITS), on_grid(weights / unit**2, 2 * EXACT_BITS), unit


def along_curve(points: Points) -> Ids:
    """Each point's place along the Z-order curve through their box."""
    low, high = bounds(points)
    extent = (high - low).max() or 1.0
    digits = np.arange(1024)
    spread = np.sum([((digits >> bit) & 1) << (3 * bit) for bit in range(10)], axis=0)
    curve = np.zeros(len(points), np.int64)
    for k, axis in enumerate(points.T):
        curve |= spread[((axis - low[k]) / extent * 1023).astype(np.int64)] << k
    return curve


def distinct_in_order(points: Points, weights: Values) -> Ids:
    """The heaviest, then first, point of each place, along a space-filling curve.

    Neighbours end up close in memory, and nothing later depends on the input's order.
    """
    if len(points) == 0:
        return np.empty(0, np.int64)
    curve = along_curve(points)
    boxes, order = stably_sorted(curve.astype(np.float64))
    same_box = np.diff(boxes) == 0
    crowded = np.append(same_box, False) | np.append(False, same_box)
    ids = order[crowded]
    order[crowded] = ids[np.lexsort((ids, -weights[ids], *points[ids].T, curve[ids]))]
    repeats = np.flatnonzero(same_box) + 1
    repeats = repeats[(points[order[repeats]] == points[order[repeats - 1]]).all(axis=1)]
    return np.delete(order, repeats).astype(np.int64)
