"""The basins of the void: each pixel climbs the distance from the solid to a peak.

No climb ever descends, so a sphere passes between two places just if it passes the saddles between
their basins. A pixel's way depends only on its neighbours, and so not on where an image was cut.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...homology.filtrations.distances import require_room
from ...runtime import limits
from ...runtime.arrays import Ids, Values
from ...runtime.compiling import kernel, unsigned
from ...runtime.progress import progress
from ...runtime.threads import in_chunks
from .places import Neighbours, lap_of, places_of, stepped
from .void import Void

# While the basins are found, a label from _STEP down names the step that its pixel climbs by.
_NO_VOID, _PEAK, _STEP = -1, -2, -3
_BYTES_PER_PEAK = 500  # With its saddles.


class Basins(NamedTuple):
    labels: Ids  # Each pixel's basin; -1 in the solid and where masked.
    laps: Ids  # For each pixel, the place of the periodic image that its peak lies in; or empty.
    places: Ids  # Of each basin's peak,
    heights: Ids  # and its rank.


def basins_of(void: Void) -> Basins:
    progress("Finding pores", 0.3)
    require_room(void.ranks, 13 if any(void.periodic) else 5)
    around, shape = void.neighbours(with_corners=True), void.ranks.shape
    lengths = np.linalg.norm(void.vectors(around.steps), axis=1)
    labels, detours = np.empty(shape, np.int32), _detours(around.steps, void.joins_corners)

    def climb(start: int, stop: int) -> Ids:
        _choose_steps(void.ranks, void.radii, around, 1 / lengths, detours, start, stop, labels)
        return np.flatnonzero(labels[start:stop] == _PEAK) + int(start * labels[0].size)

    parts = in_chunks(climb, len(labels), void.slab)
    count, cure = sum(map(len, parts)), "Crop the image, or smooth away its noise."
    limits.require(count, 2**27, _BYTES_PER_PEAK, "peaks of the distance", cure)
    peaks = np.concatenate(parts)
    labels.ravel()[peaks] = np.arange(count)
    laps = np.zeros(shape if any(void.periodic) else (0, 0, 0), np.int64)
    for start in range(0, len(labels), void.slab):
        progress("Finding pores", 0.4 + 0.1 * start / len(labels))
        _follow_steps(around, start, min(start + void.slab, len(labels)), labels, laps)
    places = places_of(np.column_stack(np.unravel_index(peaks, shape)))
    return Basins(labels, laps, places, void.ranks.ravel()[peaks].astype(np.int32))


def _detours(steps: Ids, joins_corners: bool) -> Ids:
    """A diagonal step keeps borders straight, but must cut no corner: one of the steps that lack
    one of its parts must not descend. These, as bits; 0 where none is needed."""
    bits = {tuple(step): 1 << k for k, step in enumerate(steps.tolist())}
    shorter = [[(*s[:k], 0, *s[k + 1 :]) for k in range(3) if s[k]] for s in bits]
    needed = [0 if joins_corners else sum(bits.get(s, 0) for s in some) for some in shorter]
    return np.array(needed, np.int64)


@kernel
def _choose_steps(
    ranks: Ids,
    radii: Values,
    around: Neighbours,
    inverse_lengths: Values,
    detours: Ids,
    start: int,
    stop: int,
    labels: Ids,
) -> None:
    for i in range(start, stop):
        for j in range(ranks.shape[1]):
            for k in range(ranks.shape[2]):
                rank = ranks[i, j, k]
                if rank == 0 or rank == len(radii):
                    labels[i, j, k] = _NO_VOID
                    continue
                chosen, steepest, passable = _PEAK, 0.0, 0
                for step in range(len(detours)):
                    x, y, z = stepped(around, step, i, j, k)
                    if (x | y | z) < 0:
                        continue
                    other = ranks[unsigned(x), unsigned(y), unsigned(z)]
                    is_open = (rank <= other) & (other < len(radii))
                    is_open &= (detours[step] == 0) | (detours[step] & passable != 0)
                    passable |= is_open << step
                    slope = (radii[unsigned(other * is_open)] - radii[rank]) * inverse_lengths[step]
                    chosen = _STEP - step if slope > steepest else chosen
                    steepest = slope if slope > steepest else steepest
                labels[i, j, k] = chosen


@kernel
def _follow_steps(around: Neighbours, start: int, stop: int, labels: Ids, laps: Ids) -> None:
    """Walk up to a pixel that has its basin, and then again to hand that down."""
    for i in range(start, stop):
        for j in range(labels.shape[1]):
            for k in range(labels.shape[2]):
                if labels[i, j, k] > _STEP:
                    continue
                x, y, z, lap = i, j, k, 0
                while labels[x, y, z] <= _STEP:
                    step = _STEP - labels[x, y, z]
                    lap += lap_of(around, step, x, y, z)
                    x, y, z = stepped(around, step, x, y, z)
                label = labels[x, y, z]
                if len(laps):
                    lap += laps[x, y, z]
                x, y, z = i, j, k
                while labels[x, y, z] <= _STEP:
                    step, labels[x, y, z] = _STEP - labels[x, y, z], label
                    if lap:
                        laps[x, y, z] = lap
                    lap -= lap_of(around, step, x, y, z)
                    x, y, z = stepped(around, step, x, y, z)
