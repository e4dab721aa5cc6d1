"""The largest ball that covers each pixel, exactly, where every pixel is the centre of one.

A ball covers the pixels that are strictly nearer than its radius. Where the ball of a neighbour is
at least as large, that one covers all of it beyond the plane in which the two spheres cut. The six
neighbours so leave a box of each ball to draw, and away from the medial axis that box is empty.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...geometry.lattice import Lattice
from ...homology.filtrations.distances import require_room
from ...runtime.arrays import Ids, Mask, Values
from ...runtime.compiling import inlined, kernel, unsigned
from ...runtime.progress import checkpoint, progress
from ...runtime.threads import in_chunks
from .void import Void
from .wide_balls import WideBalls, draw_wide

# Equal distances may differ in their last digits. With the narrower margin for a neighbour's ball,
# a plane that runs through pixels still leaves them to that.
_WITHIN, _WITHIN_NEIGHBOUR = 1 - 1e-12, 1 - 1e-13
_LAYERS = 16  # For one thread at a time.
_WIDE = 12  # A ball with a radius of more pixels is not drawn row by row.


class _Balls(NamedTuple):
    ranks: Ids
    squares: Values  # Of each rank's radius.
    weights: Values  # The square of a step along each axis.
    wraps: Mask


def largest_balls(void: Void, ranks: Ids) -> Ids:
    """The rank of each pixel's largest ball, given that of its own. A masked pixel keeps its."""
    progress("Finding the largest spheres", 0.5)
    require_room(ranks, ranks.itemsize + 3)
    weights = np.ones(3)
    weights[void.own_axes] = Lattice(void.axes).lengths ** 2
    balls = _Balls(ranks, void.radii**2, weights, np.array(void.periodic))

    limit = min(_WIDE**2 * weights[void.own_axes].min(), balls.squares[-1])

    def choose(start: int, stop: int) -> tuple[Ids, Ids]:
        centres = np.empty((ranks[start:stop].size, 3), np.int32)
        centres = centres[: _choose(balls, start, stop, centres)]
        is_wide = balls.squares[ranks[tuple(centres.T)]] > limit
        return centres[~is_wide], centres[is_wide]

    parts, wide_parts = zip(*in_chunks(choose, len(ranks), void.slab), strict=True)
    wide, largest = _largest_first(balls, np.concatenate(wide_parts)), ranks.copy()
    reach = int(np.sqrt(limit / weights[0]))

    def draw(start: int, stop: int) -> None:
        if len(wide.ranks):
            draw_wide(wide, void.ranks, start, stop, largest)
        near = np.arange(start - reach, stop + reach)
        near = near % len(ranks) if void.periodic[0] else near.clip(0, len(ranks) - 1)
        for part in np.unique(near // void.slab).tolist():
            checkpoint()
            _draw(balls, parts[part], start, stop, largest)

    progress("Finding the largest spheres", 0.7)
    in_chunks(draw, len(ranks), max(void.slab, _LAYERS))
    return largest


def _largest_first(balls: _Balls, centres: Ids) -> WideBalls:
    centres = centres[np.argsort(balls.ranks[tuple(centres.T)], kind="stable")[::-1]]
    sides = np.empty((len(centres), 3, 2), np.int32)
    _find_sides(balls, centres, sides)
    ranks, squares = balls.ranks[tuple(centres.T)], _WITHIN * balls.squares
    return WideBalls(centres, sides, ranks, squares, balls.weights, balls.wraps)


@inlined
def _wrapped(index: int, length: int) -> int:
    return unsigned(index + length * ((index < 0) - (index >= length)))


@inlined
def _extent(balls: _Balls, axis: int, sign: int, i: int, j: int, k: int) -> int:
    """How many steps this way the ball's box reaches; below 0 if it ends before the centre."""
    ranks, weight = balls.ranks, balls.weights[axis]
    at, length = (i, j, k)[axis], ranks.shape[axis]
    room = length // 2 if balls.wraps[axis] else (length - 1 - at if sign > 0 else at)
    if room == 0:
        return 0
    rank, at = ranks[i, j, k], _wrapped(at + sign, length)
    other = ranks[at if axis == 0 else i, at if axis == 1 else j, at if axis == 2 else k]
    if not rank <= other < len(balls.squares):
        return room
    excess = _WITHIN * balls.squares[rank] - _WITHIN_NEIGHBOUR * balls.squares[other]
    return int(np.ceil(excess / (2 * weight) + 0.5)) - 1


@inlined
def _side(balls: _Balls, axis: int, i: int, j: int, k: int) -> tuple[int, int, float]:
    """The box's first and last step along an axis, and the least squared distance along it."""
    first, last = -_extent(balls, axis, -1, i, j, k), _extent(balls, axis, 1, i, j, k)
    return first, last, balls.weights[axis] * max(first, -last, 0) ** 2 if first <= last else np.inf


@kernel
def _choose(balls: _Balls, start: int, stop: int, centres: Ids) -> int:
    """Those in these layers whose box has a pixel of the ball. Returns their number."""
    ranks, count = balls.ranks, 0
    for i in range(start, stop):
        for j in range(ranks.shape[1]):
            for k in range(ranks.shape[2]):
                if 0 < ranks[i, j, k] < len(balls.squares):
                    nearest = _side(balls, 0, i, j, k)[2] + _side(balls, 1, i, j, k)[2]
                    nearest += _side(balls, 2, i, j, k)[2]
                    centres[count, 0], centres[count, 1], centres[count, 2] = i, j, k
                    count += nearest < _WITHIN * balls.squares[ranks[i, j, k]]
    return count


@kernel
def _find_sides(balls: _Balls, centres: Ids, sides: Ids) -> None:
    for ball in range(len(centres)):
        i, j, k = int(centres[ball, 0]), int(centres[ball, 1]), int(centres[ball, 2])
        for axis in range(3):
            sides[ball, axis, 0], sides[ball, axis, 1], _ = _side(balls, axis, i, j, k)


@inlined
def _steps(rest: float, weight: float, first: int, last: int) -> range:
    """Those of a side that the ball has room for."""
    reach = int(np.sqrt(max(rest, 0.0) / weight))
    return range(max(first, -reach), min(last, reach) + 1)


@kernel
def _draw(balls: _Balls, centres: Ids, start: int, stop: int, largest: Ids) -> None:
    """Into these layers."""
    (layers, rows, length), weights = balls.ranks.shape, balls.weights
    for ball in range(len(centres)):
        i, j, k = int(centres[ball, 0]), int(centres[ball, 1]), int(centres[ball, 2])
        rank = balls.ranks[i, j, k]
        square = _WITHIN * balls.squares[rank]
        first_i, last_i, _ = _side(balls, 0, i, j, k)
        first_j, last_j, least_j = _side(balls, 1, i, j, k)
        first_k, last_k, least_k = _side(balls, 2, i, j, k)
        for di in _steps(square - least_j - least_k, weights[0], first_i, last_i):
            layer, disc = _wrapped(i + di, layers), square - weights[0] * di**2
            if not start <= layer < stop:
                continue
            for dj in _steps(disc - least_k, weights[1], first_j, last_j):
                row = largest[layer, _wrapped(j + dj, rows)]
                chord = _steps(disc - weights[1] * dj**2, weights[2], first_k, last_k)
                low, high = k + chord.start, k + chord.stop
                _raise(row, low, high, rank)
                if balls.wraps[2]:
                    _raise(row, low + length, high + length, rank)
                    _raise(row, low - length, high - length, rank)


@inlined
def _raise(row: Ids, start: int, stop: int, rank: int) -> None:
    part = row[max(start, 0) : max(start, stop, 0)]
    for at in range(len(part)):
        part[at] = max(part[at], rank)
