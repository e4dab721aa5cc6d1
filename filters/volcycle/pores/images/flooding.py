"""Letting ever smaller spheres through the saddles between basins.

Radii on a grid are often equal. So all saddles of one rank open at once, and what is left to choose
goes by directions. Nothing depends on how basins are numbered, or on where an image was cut.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Ids, Mask
from ...runtime.compiling import kernel, subkernel
from ...runtime.union_find import attach, find_root
from ..percolation import climbed
from .saddles import Saddles


class Pieces(NamedTuple):
    """What saddles join. A piece is infinite if it meets its own periodic image."""

    tops: Ids  # For each basin, a highest one of its piece,
    laps: Ids  # and the place of the periodic image in which that is joined to it.
    is_infinite: Mask  # At a top.
    heights_then: Ids  # For each saddle, its piece's height once all of its rank are open,
    infinite_then: Mask  # and whether that piece is infinite.


class Flood(NamedTuple):
    sources: Ids  # For each basin, the source that reaches it with the largest sphere; or -1.
    laps: Ids  # The place of the periodic image of the source that does.
    ranks: Ids  # Of that sphere; 0 if none does.


def joined(saddles: Saddles, heights: Ids) -> Pieces:
    count, links = len(heights), len(saddles.ranks)
    pieces = Pieces(
        np.arange(count, dtype=np.int32),
        np.zeros(count, np.int64),
        np.zeros(count, np.bool_),
        np.empty(links, np.int32),
        np.empty(links, np.bool_),
    )
    _join(saddles, heights, pieces)
    tops, laps = climbed(pieces.tops, pieces.laps)
    return pieces._replace(tops=tops, laps=laps)


def flooded(saddles: Saddles, places: Ids, sources: Ids, laps: Ids) -> Flood:
    """From the basins that have a source. Between equal spheres, that with fewer saddles wins."""
    count = len(places)
    flood = Flood(sources.astype(np.int32), laps.copy(), np.zeros(count, np.int32))
    latest, previous = np.full(count, -1, np.int32), np.empty(saddles.ends.size, np.int32)
    turns = np.where(sources >= 0, np.int32(0), np.int32(-1))
    _flood(saddles, places, latest, previous, turns, np.empty(count, np.int32), flood)
    return flood


@subkernel
def _end_of_rank(ranks: Ids, start: int) -> int:
    stop = start
    while stop < len(ranks) and ranks[stop] == ranks[start]:
        stop += 1
    return stop


@kernel
def _join(saddles: Saddles, heights: Ids, pieces: Pieces) -> None:
    stop = 0
    while stop < len(saddles.ranks):
        start, stop = stop, _end_of_rank(saddles.ranks, stop)
        for link in range(start, stop):
            top, first = find_root(pieces.tops, pieces.laps, saddles.ends[link, 0])
            other, second = find_root(pieces.tops, pieces.laps, saddles.ends[link, 1])
            gap = first - second - saddles.shifts[link]
            if top == other:
                pieces.is_infinite[top] |= gap != 0
                continue
            if (heights[top], other) < (heights[other], top):
                top, other, gap = other, top, -gap
            attach(pieces.tops, pieces.laps, other, top, gap)
            pieces.is_infinite[top] |= pieces.is_infinite[other]
        for link in range(start, stop):
            top, _ = find_root(pieces.tops, pieces.laps, saddles.ends[link, 0])
            pieces.heights_then[link] = heights[top]
            pieces.infinite_then[link] = pieces.is_infinite[top]


@kernel
def _flood(
    saddles: Saddles, places: Ids, latest: Ids, previous: Ids, turns: Ids, queue: Ids, flood: Flood
) -> None:
    """Breadth first at each rank. A *side* is 2 * link, or one more, for a link's two ends.
    `latest` and `previous` list each basin's open sides, and `turns` tell when it was reached."""
    ends, stop, done, queued, turn = saddles.ends, 0, 0, 0, 0
    while stop < len(saddles.ranks):
        start, stop = stop, _end_of_rank(saddles.ranks, stop)
        for side in range(2 * start, 2 * stop):
            basin, other = ends[side >> 1, side & 1], ends[side >> 1, 1 - (side & 1)]
            previous[side], latest[basin] = latest[basin], side
            if turns[basin] < 0 and 0 <= turns[other] <= turn:
                turns[basin], queue[queued] = turn + 1, basin
                queued += 1
        while done < queued:
            basin = queue[done]
            done, turn, best = done + 1, turns[basin], (0, 0)
            flood.ranks[basin], side = saddles.ranks[start], latest[basin]
            while side >= 0:
                link, other = side >> 1, ends[side >> 1, 1 - (side & 1)]
                shift = -saddles.shifts[link] if side & 1 else saddles.shifts[link]
                claim = saddles.ranks[link], places[other] + shift
                if turns[other] < 0:
                    turns[other], queue[queued] = turn + 1, other
                    queued += 1
                elif turns[other] < turn and claim > best:
                    best = claim
                    flood.sources[basin] = flood.sources[other]
                    flood.laps[basin] = flood.laps[other] + shift
                side = previous[side]
