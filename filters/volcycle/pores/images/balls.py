"""The largest ball that covers each pixel, exactly, where every pixel is the centre of one.

A ball covers the pixels that are strictly nearer than its radius. Two facts leave little to draw.
A ball whose pixels all lie in a neighbour's larger one adds nothing. And where the neighbour
through a face is at least as large, that covers the whole half of the ball on its side.
"""

from __future__ import annotations

import numpy as np

from ...geometry.lattice import Lattice
from ...runtime.arrays import Ids, Values
from ...runtime.compiling import inlined, kernel, unsigned
from ...runtime.progress import checkpoint, progress
from ...runtime.threads import in_chunks
from .void import Neighbours, Void, stepped

_STRICTLY = 1 - 1e-12  # Equal distances may differ in their last digits.
_LAYERS = 16  # For one thread at a time.


def largest_balls(void: Void, ranks: Ids) -> Ids:
    """The rank of each pixel's largest ball, given that of its own. A masked pixel keeps its."""
    progress("Finding the largest spheres", 0.5)
    weights = np.ones(3)
    weights[void.own_axes] = Lattice(void.axes).lengths ** 2
    squares, around = _STRICTLY * void.radii**2, void.neighbours(with_corners=True)
    holders = _least_holders(squares, weights, around.steps, ranks.shape)
    periods = np.multiply(ranks.shape, void.periodic).astype(np.int64)

    def choose(start: int, stop: int) -> Ids:
        halves = np.zeros_like(ranks[start:stop], np.uint8)
        _choose_halves(ranks, around, 2 * len(void.axes), holders, start, halves)
        kept = np.flatnonzero(halves)
        i, j, k = np.unravel_index(kept, halves.shape)
        return np.column_stack([i + start, j, k, halves.ravel()[kept]]).astype(np.int32)

    parts, largest = in_chunks(choose, len(ranks), void.slab), ranks.copy()
    reach = int(np.sqrt(squares[-1] / weights[0]))

    def draw(start: int, stop: int) -> None:
        near = np.arange(start - reach, stop + reach)
        near = near % len(ranks) if void.periodic[0] else near.clip(0, len(ranks) - 1)
        for part in np.unique(near // void.slab).tolist():
            checkpoint()
            _draw(parts[part], ranks, squares, weights, periods, start, stop, largest)

    progress("Finding the largest spheres", 0.7)
    in_chunks(draw, len(ranks), max(void.slab, _LAYERS))
    return largest


def _least_holders(squares: Values, weights: Values, steps: Ids, shape: tuple[int, ...]) -> Ids:
    """By rank and step: the least rank whose ball, a step away, holds all the ball's pixels."""
    kinds, kind_of = np.unique(np.abs(steps), axis=0, return_inverse=True)
    reach = np.minimum(np.sqrt(squares[-1] / weights).astype(np.int64) + 1, shape)
    furthest = np.zeros((len(squares) + 1, len(kinds)))
    _find_furthest(squares, weights, np.ascontiguousarray(kinds), reach, furthest)
    least = np.searchsorted(squares, np.maximum.accumulate(furthest[:-1]), "right")
    least = np.maximum(least, np.arange(len(least))[:, None] + 1)  # No two may hold each other.
    return np.ascontiguousarray(least.astype(np.int32)[:, kind_of.ravel()])


@kernel
def _find_furthest(squares: Values, weights: Values, steps: Ids, reach: Ids, out: Values) -> None:
    """For the pixels of one octant that each ball is the first to cover: the largest squared
    distance from a step back."""
    for i in range(reach[0]):
        for j in range(reach[1]):
            for k in range(reach[2]):
                square = weights[0] * i**2 + weights[1] * j**2 + weights[2] * k**2
                low, high = 0, len(squares)
                while low < high:
                    middle = (low + high) // 2
                    low, high = (low, middle) if square < squares[middle] else (middle + 1, high)
                for step in range(len(steps)):
                    x, y, z = i + steps[step, 0], j + steps[step, 1], k + steps[step, 2]
                    square = weights[0] * x**2 + weights[1] * y**2 + weights[2] * z**2
                    out[low, step] = max(out[low, step], square)


@kernel
def _choose_halves(
    ranks: Ids, around: Neighbours, faces: int, holders: Ids, start: int, halves: Ids
) -> None:
    """The halves of each ball that must be drawn: two bits an axis, for forwards and back."""
    masked = len(holders)
    for i in range(start, start + len(halves)):
        for j in range(ranks.shape[1]):
            for k in range(ranks.shape[2]):
                rank, needed = ranks[i, j, k], 0
                if rank == 0 or rank == masked:
                    continue
                for step in range(len(around.steps)):
                    x, y, z = stepped(around, step, i, j, k)
                    if (x | y | z) < 0:
                        continue
                    other = ranks[unsigned(x), unsigned(y), unsigned(z)]
                    if holders[rank, step] <= other < masked:
                        needed = 0
                        break
                    if step < faces and not rank <= other < masked:
                        for axis in range(3):
                            needed |= (around.steps[step, axis] % 3) << 2 * axis
                halves[i - start, j, k] = needed


@inlined
def _span(rest: float, weight: float, halves: int, at: int, length: int, period: int) -> range:
    """The steps along one axis that a ball has room for, and that are to be drawn."""
    reach = int(np.sqrt(rest / weight))
    back = min(reach, period // 2 if period else at) if halves & 2 else 0
    ahead = min(reach, period // 2 if period else length - 1 - at) if halves & 1 else 0
    return range(-back, ahead + 1)


@inlined
def _wrapped(index: int, length: int) -> int:
    return unsigned(index + length * ((index < 0) - (index >= length)))


@kernel
def _draw(
    balls: Ids,
    ranks: Ids,
    squares: Values,
    weights: Values,
    periods: Ids,
    start: int,
    stop: int,
    largest: Ids,
) -> None:
    """Into these layers."""
    layers, rows, length = ranks.shape
    for ball in range(len(balls)):
        i, j, k, halves = balls[ball, 0], balls[ball, 1], balls[ball, 2], balls[ball, 3]
        rank = ranks[i, j, k]
        for di in _span(squares[rank], weights[0], halves, i, layers, periods[0]):
            x = _wrapped(i + di, layers)
            if not start <= x < stop:
                continue
            disc = squares[rank] - weights[0] * di**2
            for dj in _span(disc, weights[1], halves >> 2, j, rows, periods[1]):
                row, rest = largest[x, _wrapped(j + dj, rows)], disc - weights[1] * dj**2
                chord = _span(rest, weights[2], halves >> 4, k, length, periods[2])
                first, last = k + chord.start, k + chord.stop
                _raise(row, max(first, 0), min(last, length), rank)
                if periods[2]:
                    _raise(row, first + length, length, rank)
                    _raise(row, 0, last - length, rank)


@inlined
def _raise(row: Ids, start: int, stop: int, rank: int) -> None:
    part = row[start : max(start, stop)]
    for at in range(len(part)):
        part[at] = max(part[at], rank)
