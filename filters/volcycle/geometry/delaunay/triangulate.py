"""The (weighted) Delaunay triangulation, refused early if it would be too large."""

from __future__ import annotations

import math

import numpy as np

from ...runtime import limits
from ...runtime.arrays import Ids, Points, Values
from ...runtime.threads import thread_count
from . import planar
from .bowyer_watson import tetrahedra
from .stitching import stitched

_USUAL_SIMPLICES_PER_POINT = 29
_SIMPLICES_PER_POINT_IN_PLANE = 6
_SMALLEST_SAMPLE = 50
_LEAST_POINTS_PER_LAYER = 25_000
_MOST_LAYERS = 4  # Each one more adds to the seam, which takes one thread.
_QUADRATIC = "Points along a few lines or curves make a quadratic triangulation: thin them out."


def top_simplices(points: Points, weights: Values) -> Ids:
    """Of distinct finite points, as ascending rows of indices, in no fixed order. Ties are broken
    by the points' lexicographic order, so alike wherever they are moved. A hidden point is in no
    row."""
    _refuse_if_too_large(points, weights)
    return _triangulated(points, weights)


def _triangulated(points: Points, weights: Values) -> Ids:
    if points.shape[1] == 3:
        layers = min(thread_count(), _MOST_LAYERS, len(points) // _LEAST_POINTS_PER_LAYER)
        if layers > 1 and (rows := stitched(points, weights, layers, _require_room)) is not None:
            return rows
        if solid := tetrahedra(points, weights, _require_room):
            return solid.into_rows()
    return planar.top_simplices(points, weights)


def _require_room(tetrahedron_count: int) -> None:
    _require(4 * tetrahedron_count, _QUADRATIC)


def _refuse_if_too_large(points: Points, weights: Values) -> None:
    """Forecast the size from ever larger samples: in 3D it can be quadratic."""
    count = len(points)
    usual = _USUAL_SIMPLICES_PER_POINT if points.shape[1] == 3 else _SIMPLICES_PER_POINT_IN_PLANE
    _require(count * usual, "Use fewer points, such as a part of the sample.")
    if points.shape[1] < 3 or count < 1000:
        return
    shuffled = np.random.default_rng(0).permutation(count)
    previous = 0
    for halvings in range(int(math.log2(count / _SMALLEST_SAMPLE)), 0, -1):
        sample = shuffled[: count >> halvings]
        size = 4 * len(_triangulated(points[sample], weights[sample])) + 2 * len(sample)
        excess = size / len(sample) / _USUAL_SIMPLICES_PER_POINT
        if previous and excess > 3:
            growth = min(max(size / previous, 2), 4)  # From linear to quadratic.
            _require(size * growth**halvings, _QUADRATIC)
        if halvings <= 5 and excess < 1.05:  # A sample of 1/32 or more has the usual size.
            return
        previous = size


def _require(size: float, cure: str) -> None:
    what = "simplices, forecast for this Delaunay triangulation,"
    limits.require(size, limits.MAX_SIMPLICES, limits.BYTES_PER_SIMPLEX, what, cure)
