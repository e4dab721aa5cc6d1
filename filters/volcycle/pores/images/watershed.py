"""The void of an image as pores: basins whose peaks stand out, each with the lesser ones round it.

A peak that stands only a little above the saddle to a higher one is a short-lived cavity of the
diagram. Its basin goes to the pore that reaches it with the largest sphere.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Ids, Mask
from ...runtime.progress import progress
from .basins import Basins
from .flooding import flooded, joined
from .places import indices_of
from .saddles import Saddles
from .void import Void, counted, look_up


class Pores(NamedTuple):
    pieces: Basins  # The roomiest first.
    sizes: Ids  # In pixels.
    is_infinite: Mask  # As a straight tube is along a periodic axis.


def pores_of(void: Void, basins: Basins, saddles: Saddles, least: float) -> Pores:
    """Takes over the basins' labels and laps. A peak must stand out by more than `least`."""
    progress("Joining pores", 0.6)
    sources, laps, is_infinite = _summits(void, basins, saddles, least)
    flood = flooded(saddles, basins.places, sources, laps)
    centres = np.unique(flood.sources)
    sizes = np.zeros(len(sources), np.int64)
    np.add.at(sizes, flood.sources, counted(basins.labels, len(sources)))
    centres = centres[np.lexsort((-sizes[centres], -basins.heights[centres]))]
    numbers = np.empty(len(sources), np.int32)
    numbers[centres] = np.arange(len(centres))
    if len(basins.laps):
        moves = np.append(flood.laps, 0)
        for labels, own_laps in zip(basins.labels, basins.laps, strict=True):
            layer = moves[labels]
            np.add(own_laps, layer, out=own_laps, where=layer != 0)
    look_up(np.append(numbers[flood.sources], np.int32(-1)), basins.labels, basins.labels)
    pieces = basins._replace(places=basins.places[centres], heights=basins.heights[centres])
    return Pores(pieces, sizes[centres], is_infinite[centres])


def _summits(void: Void, basins: Basins, saddles: Saddles, least: float) -> tuple[Ids, Ids, Mask]:
    """For each basin near the top of a pore, the one at that pore's centre, or else -1; the place
    of that centre's periodic image; and whether the pore is infinite."""
    heights, count = basins.heights, len(basins.heights)
    # For each height, the lowest saddle that is shallow. Equal distances may differ in last digits.
    lowest = np.searchsorted(void.radii, void.radii * (1 - 1e-12) - least).astype(np.int32)
    pieces = joined(saddles, heights)
    is_shallow = saddles.ranks >= lowest[pieces.heights_then]
    # A chain of equal peaks round a periodic image stays a chain of pores, unless it is level.
    is_shallow &= ~pieces.infinite_then | (saddles.ranks == pieces.heights_then)
    stands_out = _highest_within(saddles, heights, lowest[heights]) == heights
    caps = joined(saddles.where(is_shallow), heights)

    # Of equal peaks, the centre is the one nearest to their mean. Whole numbers keep ties exact.
    peaks = np.flatnonzero(stands_out)
    tops = caps.tops[peaks]
    away = basins.places[peaks] - caps.laps[peaks] - basins.places[tops]
    offsets, sums = indices_of(away), np.zeros((count, 3), np.int64)
    np.add.at(sums, tops, offsets)
    offsets = offsets * np.bincount(tops)[tops, None] - sums[tops]
    order = np.lexsort((away, (offsets.astype(np.float64) ** 2).sum(axis=1), tops))
    tops, firsts = np.unique(tops[order], return_index=True)
    centres = np.full(count, -1, np.int32)
    centres[tops] = peaks[order[firsts]]
    sources = centres[caps.tops]
    return sources, caps.laps - caps.laps[sources], caps.is_infinite[caps.tops]


def _highest_within(saddles: Saddles, heights: Ids, ranks: Ids) -> Ids:
    """The height that each basin is joined to at its own rank. A saddle to itself asks for that."""
    asking, places = saddles.with_more(np.arange(len(ranks), dtype=np.int32)[:, None], ranks)
    return joined(asking, heights).heights_then[places]
