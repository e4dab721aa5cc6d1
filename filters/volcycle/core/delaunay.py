"""The (weighted) Delaunay triangulation. The only module that calls gudhi."""

from __future__ import annotations

import math
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from . import limits
from .arrays import Array, kernel, offsets_of, unique_rows
from .simplices import close, no_faces, vertices_of
from .work import checkpoint, in_chunks

_USUAL_SIMPLICES_PER_POINT = 29


def triangulate(points: Array, weights: Array) -> tuple[Array, list[Array]]:
    """The point of each vertex and the face arrays, of distinct finite points.

    A point that heavier ones hide is no vertex. Simplices are in lexicographic order.
    """
    _refuse_if_too_large(points, weights)
    tree = _simplex_tree(points, weights)
    if not _buffer_is_understood():
        return _from_simplices(tree)
    size, buffer = tree.num_simplices(), tree.__getstate__()
    del tree
    checkpoint()
    return _from_buffer(buffer, size)


def _simplex_tree(points: Array, weights: Array) -> Any:
    import gudhi

    # "fast" keeps the predicates exact; only constructed values, which we ignore, would suffer.
    weighted = len(weights) and np.ptp(weights) > 0
    triangulation = gudhi.DelaunayComplex(
        points=points, weights=weights if weighted else None, precision="fast"
    )
    checkpoint()
    return triangulation.create_simplex_tree()


def _refuse_if_too_large(points: Array, weights: Array) -> None:
    """Forecast the size from ever larger samples: in 3D it can be quadratic."""
    count = len(points)
    forecast: float = count * (_USUAL_SIMPLICES_PER_POINT if points.shape[1] == 3 else 6)
    _require(forecast, "Use fewer points, such as a part of the sample.")
    if points.shape[1] < 3 or count < 1000:
        return
    shuffled, previous = np.random.default_rng(0).permutation(count), 0
    for halvings in range(int(math.log2(count / 50)), 0, -1):
        sample = shuffled[: count >> halvings]
        size = _simplex_tree(points[sample], weights[sample]).num_simplices()
        excess = size / len(sample) / _USUAL_SIMPLICES_PER_POINT
        if previous and excess > 3:
            growth = min(max(size / previous, 2), 4)
            _require(
                size * growth**halvings,
                "Points along a few lines or curves make a quadratic triangulation: thin them out.",
            )
        if halvings <= 5 and excess < 1.05:
            return
        previous = size


def _require(size: float, cure: str) -> None:
    what = "simplices, forecast for this Delaunay triangulation,"
    limits.require(size, limits.MAX_SIMPLICES, limits.BYTES_PER_SIMPLEX, what, cure)


@cache
def _buffer_is_understood() -> bool:
    """The layout of a pickled simplex tree is no promise of gudhi's, so try it on a known one."""
    tree = _simplex_tree(np.random.default_rng(0).random((12, 3)), np.zeros(12))
    try:
        _, faces = _from_buffer(tree.__getstate__(), tree.num_simplices())
    except (AttributeError, TypeError, ValueError):
        return False
    expected = _from_simplices(tree)[1]
    return len(faces) == len(expected) and all(map(np.array_equal, faces, expected))


def _from_simplices(tree: Any) -> tuple[Array, list[Array]]:
    width = tree.dimension() + 1
    tops = np.array([simplex for simplex, _ in tree.get_simplices() if len(simplex) == width])
    rows, faces = close(unique_rows(np.sort(tops))[0])
    return rows[0][:, 0].astype(np.int32), faces


def _from_buffer(buffer: Any, size: int) -> tuple[Array, list[Array]]:
    """After a header: a count, that many (vertex, float64), then the same for each of those."""
    header = len(buffer) - 4 - 16 * size
    words = np.frombuffer(buffer, np.int32, offset=header).copy()
    counts, unused = np.zeros(4, np.int64), np.empty(0, np.int32)
    if not _walk(words, counts, unused, unused) or counts.sum() != size:
        raise ValueError("This version of gudhi stores its simplex tree in an unknown layout.")
    starts = offsets_of(counts[counts > 0])
    labels, parents = np.empty(size, np.int32), np.empty(size, np.int32)
    _walk(words, np.append(starts, [size] * 3)[:4], labels, parents)
    del words
    levels = [slice(a, b) for a, b in pairwise(starts)]
    points = labels[levels[0]].copy()
    faces = [no_faces(len(points))]
    if len(levels) > 1:
        vertex_of = np.zeros(points[-1] + 1, np.int32)
        vertex_of[points] = np.arange(len(points))
        faces.append(np.column_stack([vertex_of[labels[levels[1]]], parents[levels[1]]]))
    for d in range(2, len(levels)):
        parents[levels[d]] -= starts[d - 1]
        siblings = offsets_of(np.bincount(parents[levels[d - 1]], minlength=counts[d - 2]))
        lower = faces[-1], labels[levels[d - 1]], siblings
        faces.append(_linked(labels[levels[d]], parents[levels[d]], lower))
    return points, faces


def _linked(labels: Array, parents: Array, lower: tuple[Array, Array, Array]) -> Array:
    faces = np.empty((len(labels), lower[0].shape[1] + 1), np.int32)
    in_chunks(lambda a, b: _link(labels[a:b], parents[a:b], *lower, faces[a:b]), len(labels))
    return faces


@kernel
def _walk(words: Array, cursors: Array, labels: Array, parents: Array) -> bool:
    """Advance a cursor per dimension through the tree, filling the arrays unless they are empty."""
    upcoming, ends = np.zeros(5, np.int64), np.zeros(5, np.int64)
    position, depth, parent = 0, 0, -1
    while position < len(words):
        count = words[position]
        if count < 0 or position + 3 * count >= len(words) or (count and depth == 4):
            return False
        upcoming[depth] = ends[depth] = 0
        if count:
            upcoming[depth], ends[depth] = cursors[depth], cursors[depth] + count
            for k in range(count if len(labels) else 0):
                labels[cursors[depth] + k] = words[position + 1 + 3 * k]
                parents[cursors[depth] + k] = parent
            cursors[depth] += count
        position += 1 + 3 * count
        while upcoming[depth] == ends[depth]:
            depth -= 1
            if depth < 0:
                return bool(position == len(words))
        parent = upcoming[depth]
        upcoming[depth] += 1
        depth += 1
    return False


@kernel
def _link(
    labels: Array,
    parents: Array,
    lower_faces: Array,
    lower_labels: Array,
    siblings: Array,
    faces: Array,
) -> None:
    """Face k of (parent, v) is (face k of the parent, v), and the last face is the parent."""
    for cell in range(len(labels)):
        faces[cell, -1] = parents[cell]
        for k in range(lower_faces.shape[1]):
            stem = lower_faces[parents[cell], k]
            low, high = siblings[stem], siblings[stem + 1] - 1
            while low < high:
                middle = (low + high) >> 1
                if lower_labels[middle] < labels[cell]:
                    low = middle + 1
                else:
                    high = middle
            faces[cell, k] = low


def top_cells(points: Array, faces: list[Array]) -> Array:
    """The rows of points of the highest simplices."""
    rows: Array = points[vertices_of(faces, len(faces) - 1, np.arange(len(faces[-1])))]
    return rows
