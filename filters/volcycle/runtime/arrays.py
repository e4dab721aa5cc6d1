"""The kinds of array, and the array routines that several algorithms share."""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

Ids = NDArray[np.integer[Any]]  # Indices of points, cells or pairs; also counts and offsets.
Mask = NDArray[np.bool_]
Values = NDArray[np.float64]  # Filtration values, weights, coefficients or sizes.
Points = NDArray[np.float64]  # A row of coordinates per point or vector.
Array = NDArray[Any]  # For what is none of the above, or may be any of them.


def offsets_of(sizes: Ids) -> Ids:
    """Where each run starts when runs of these sizes are laid end to end, and the total."""
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def ranges(starts: Ids, sizes: Ids) -> Ids:
    """The concatenation of arange(start, start + size)."""
    offsets = offsets_of(sizes)
    return cast(Array, np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1]))


def unique_rows(rows: Ids) -> tuple[Ids, Ids]:
    """The distinct rows of integers in lexicographic order, and each row's place."""
    base = int(rows.max(initial=0)) - int(rows.min(initial=0)) + 1
    keys = np.zeros(len(rows), np.int64)
    bound = 1
    for column in rows.T:
        if bound * base >= 2**63:
            distinct, keys = np.unique(keys, return_inverse=True)
            bound = len(distinct)
        keys = keys * base + column
        bound *= base
    distinct, places = np.unique(keys, return_inverse=True)
    result = np.empty((len(distinct), rows.shape[1]), rows.dtype)
    result[places] = rows
    return result, places


def bounds(points: Points) -> tuple[Points, Points]:
    """The lowest and the highest coordinate on each axis. Numpy is slow along short rows."""
    return np.array([axis.min() for axis in points.T]), np.array([axis.max() for axis in points.T])


def extents(points: Points) -> Points:
    """The width of the points' box along each axis."""
    low, high = bounds(points)
    return high - low


def largest_coordinates(points: Array) -> Values:
    """Of each point, unsigned."""
    return cast(Values, np.abs(points.T.astype(np.float64, order="C")).max(axis=0, initial=0))
