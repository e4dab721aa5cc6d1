"""The Delaunay triangulation of points that span no volume. The only module that calls gudhi."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

from ...runtime.arrays import Ids, Points, Values
from ...runtime.compiling import kernel
from ...runtime.progress import checkpoint

_NODE_WORDS = 3  # A vertex and a float64, in words of 32 bits.


def top_simplices(points: Points, weights: Values) -> Ids:
    """As ascending rows of point indices."""
    tree = _simplex_tree(points, weights)
    checkpoint()
    return _from_buffer(tree) if _buffer_is_understood() else _from_simplices(tree)


def _simplex_tree(points: Points, weights: Values) -> Any:
    import gudhi

    # "fast" keeps the predicates exact; only constructed values, which we ignore, would suffer.
    weighted = len(weights) and np.ptp(weights) > 0
    triangulation = gudhi.DelaunayComplex(
        points=points, weights=weights if weighted else None, precision="fast"
    )
    checkpoint()
    return triangulation.create_simplex_tree()


@cache
def _buffer_is_understood() -> bool:
    """The layout of a pickled simplex tree is no promise of gudhi's, so try it on a known one."""
    tree = _simplex_tree(np.random.default_rng(0).random((12, 2)), np.zeros(12))
    try:
        return sorted(_from_buffer(tree).tolist()) == sorted(_from_simplices(tree).tolist())
    except (AttributeError, TypeError, ValueError):
        return False


def _from_simplices(tree: Any) -> Ids:
    width = tree.dimension() + 1
    tops = [simplex for simplex, _ in tree.get_simplices() if len(simplex) == width]
    return np.sort(np.array(tops, np.int32))


def _from_buffer(tree: Any) -> Ids:
    """After a header: a count, that many (vertex, float64), then the same for each of those."""
    buffer, size = tree.__getstate__(), tree.num_simplices()
    words = np.frombuffer(buffer, np.int32, offset=len(buffer) - 4 - 16 * size).copy()
    tops = np.empty((size, tree.dimension() + 1), np.int32)
    if (count := _walk(words, tops)) < 0:
        raise ValueError("This version of gudhi stores its simplex tree in an unknown layout.")
    return tops[:count].copy()


@kernel
def _walk(words: Ids, tops: Ids) -> int:
    """Fill in the paths of full length, and count them; -1 if the words are no such tree."""
    width = tops.shape[1]
    upcoming = np.zeros(width + 1, np.int64)  # At each depth, the next sibling's word.
    ends = np.zeros(width + 1, np.int64)
    position = depth = count = 0
    while position < len(words):
        upcoming[depth] = position + 1
        ends[depth] = position + 1 + _NODE_WORDS * words[position]
        position = ends[depth]
        if not upcoming[depth] <= position <= len(words):
            return -1
        if depth == width:
            if upcoming[depth] < position or count == len(tops):
                return -1
            for k in range(width):
                tops[count, k] = words[upcoming[k] - _NODE_WORDS]
            count += 1
        while upcoming[depth] == ends[depth]:
            depth -= 1
            if depth < 0:
                return count if position == len(words) else -1
        upcoming[depth] += _NODE_WORDS
        depth += 1
    return -1
