"""Drawing wide balls, the largest first, so that each pixel is settled by the first to cover it.

A few of them cover most of an image. A tree of boxes round the pixels that are left then leads
each further ball straight to those.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Ids, Mask, Values
from ...runtime.compiling import inlined, kernel
from ...runtime.progress import checkpoint

_IN_LEAF = 128  # Pixels, at most about so many.
_AT_ONCE = 1 << 16  # Balls.


class WideBalls(NamedTuple):
    centres: Ids
    sides: Ids  # Of the box to draw: along each axis, the first and the last step from the centre.
    ranks: Ids  # Descending.
    squares: Values  # For each rank, the squared distance below which a pixel is covered.
    weights: Values  # The square of a step along each axis.
    wraps: Mask


def draw_wide(balls: WideBalls, phase: Ids, start: int, stop: int, largest: Ids) -> None:
    """Into these layers. The `phase` is 0 where no ball can lie."""
    boxes = _tree(np.array([[start, stop], [0, phase.shape[1]], [0, phase.shape[2]]]) - [0, 1])
    for first in range(0, len(balls.ranks), _AT_ONCE):
        checkpoint()
        _draw(balls, first, min(first + _AT_ONCE, len(balls.ranks)), phase, boxes, largest)


def _tree(whole: Ids) -> Ids:
    """A box has its first and last pixel along each axis. Box k is halved into 2k and 2k + 1."""
    levels, lengths = [whole[None], whole[None]], np.diff(whole)[:, 0] + 1.0
    while lengths.prod() > _IN_LEAF:
        axis, halves = lengths.argmax(), levels[-1].repeat(2, axis=0)
        middles = levels[-1][:, axis].sum(axis=1) // 2
        halves[::2, axis, 1], halves[1::2, axis, 0] = middles, middles + 1
        levels.append(halves)
        lengths[axis] /= 2
    return np.concatenate(levels).astype(np.int64)


@kernel
def _draw(balls: WideBalls, first: int, stop: int, phase: Ids, boxes: Ids, largest: Ids) -> None:
    for ball in range(first, stop):
        node, square = 1, balls.squares[balls.ranks[ball]]
        while True:
            nearest = 0.0
            for axis in range(3):
                nearest += _nearest(balls, ball, boxes, node, axis, phase.shape[axis])
            if nearest < square:
                if 2 * node < len(boxes):
                    node *= 2
                    continue
                _draw_in_leaf(balls, ball, phase, boxes, node, largest)
            while node > 1 and node % 2:  # Both halves are done, and may have shrunk.
                for axis in range(3):
                    boxes[node // 2, axis, 0] = min(boxes[node - 1, axis, 0], boxes[node, axis, 0])
                    boxes[node // 2, axis, 1] = max(boxes[node - 1, axis, 1], boxes[node, axis, 1])
                node //= 2
            if node == 1:
                break
            node += 1


@inlined
def _nearest(balls: WideBalls, ball: int, boxes: Ids, node: int, axis: int, length: int) -> float:
    """Along an axis, the least squared distance to what the ball's box shares with this one."""
    nearest, images = np.inf, int(balls.wraps[axis])
    for image in range(-images, images + 1):
        centre = balls.centres[ball, axis] + image * length
        first = max(boxes[node, axis, 0] - centre, balls.sides[ball, axis, 0])
        last = min(boxes[node, axis, 1] - centre, balls.sides[ball, axis, 1])
        if first <= last:
            nearest = min(nearest, balls.weights[axis] * max(first, -last, 0) ** 2)
    return nearest


@inlined
def _squared(balls: WideBalls, ball: int, axis: int, at: int, length: int) -> float:
    steps = abs(at - balls.centres[ball, axis])
    return float(
        balls.weights[axis] * (min(steps, length - steps) if balls.wraps[axis] else steps) ** 2
    )


@inlined
def _draw_in_leaf(
    balls: WideBalls, ball: int, phase: Ids, boxes: Ids, node: int, largest: Ids
) -> None:
    """Its box then shrinks to the pixels that a later ball could still raise."""
    rank, (layers, rows, length) = balls.ranks[ball], phase.shape
    first_i, first_j, first_k, last_i, last_j, last_k = layers, rows, length, -1, -1, -1
    for i in range(boxes[node, 0, 0], boxes[node, 0, 1] + 1):
        disc = balls.squares[rank] - _squared(balls, ball, 0, i, layers)
        for j in range(boxes[node, 1, 0], boxes[node, 1, 1] + 1):
            chord = disc - _squared(balls, ball, 1, j, rows)
            for k in range(boxes[node, 2, 0], boxes[node, 2, 1] + 1):
                if largest[i, j, k] >= rank or not phase[i, j, k]:
                    continue
                if _squared(balls, ball, 2, k, length) < chord:
                    largest[i, j, k] = rank
                else:
                    first_i, first_j, first_k = min(first_i, i), min(first_j, j), min(first_k, k)
                    last_i, last_j, last_k = i, max(last_j, j), max(last_k, k)
    boxes[node, 0, 0], boxes[node, 1, 0], boxes[node, 2, 0] = first_i, first_j, first_k
    boxes[node, 0, 1], boxes[node, 1, 1], boxes[node, 2, 1] = last_i, last_j, last_k
