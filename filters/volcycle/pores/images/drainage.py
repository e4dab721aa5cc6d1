"""How far spheres get that enter the void through one side of the sample.

That is the morphological model of drainage: a fluid that does not wet the
solid fills what spheres of its capillary diameter can sweep.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...runtime.arrays import Ids
from ...runtime.tables import Table
from .balls import largest_balls
from .basins import Basins, basins_of
from .flooding import flooded, joined
from .places import indices_of
from .saddles import Saddles, saddles_of
from .thickness import Spheres
from .void import Void, look_up


def crossing_rank(void: Void, basins: Basins, saddles: Saddles, axis: int) -> int:
    """Of the largest sphere that gets from the sample's first layer to its last, or along a
    periodic axis goes on for ever; 0 if none does."""
    if void.periodic[axis]:
        shifts = np.zeros_like(saddles.shifts)
        across = np.flatnonzero(saddles.shifts)
        shifts[across] = indices_of(saddles.shifts[across])[:, axis]
        pieces = joined(saddles._replace(shifts=shifts), basins.heights)
        return int(saddles.ranks[pieces.infinite_then].max(initial=0))
    inlet, outlet = void.end_layers(axis)
    outlets, ranks = _in_layer(void, basins, axis, outlet)
    entering = _entering(void, basins, saddles, axis, inlet)
    return int(np.minimum(ranks, entering[outlets]).max(initial=0))


class Drainage(NamedTuple):
    spheres: Spheres  # The largest that get to each pixel.
    breakthrough: float  # The diameter of the largest that gets to the last layer; or 0.

    def curve(self, diameters: ArrayLike | None = None) -> Table:
        """By default at each diameter at which something changes."""
        void = self.spheres.void
        if diameters is None:
            sizes = 2 * void.radii[1:]
            changes = (self.spheres.counts > 0) | (sizes == self.breakthrough)
            diameters = sizes[changes] if changes.any() else sizes[:1]
        curve = self.spheres.at_least(diameters)
        crosses = (curve["Diameter"] <= self.breakthrough * (1 + 1e-12)) & (self.breakthrough > 0)
        return void.table({**curve, "Breakthrough": crosses})


def drainage_of(void: Void, axis: int, from_last: bool = False) -> Drainage:
    void.require_right_angles()
    # With its ends joined, the axis would be entered from both.
    void = replace(void, periodic=tuple(p and k != axis for k, p in enumerate(void.periodic)))
    basins, (inlet, outlet) = basins_of(void), sorted(void.end_layers(axis), reverse=from_last)
    entering = _entering(void, basins, saddles_of(void, basins), axis, inlet)
    # Whoever reaches a pixel reaches its peak, and so the whole basin down to that pixel's radius.
    table = np.append(entering, 0).astype(void.ranks.dtype)
    reaching = look_up(table, basins.labels, np.empty_like(void.ranks))
    del basins
    np.minimum(reaching, void.ranks, out=reaching)
    crossing = void.radii[np.moveaxis(reaching, axis, 0)[outlet].max()]
    reaching[void.ranks == len(void.radii)] = len(void.radii)
    return Drainage(Spheres(void, largest_balls(void, reaching)), float(2 * crossing))


def _in_layer(void: Void, basins: Basins, axis: int, layer: int) -> tuple[Ids, Ids]:
    """The basins that it cuts, and the highest rank that each has there."""
    labels, ranks = (np.moveaxis(image, axis, 0)[layer] for image in (basins.labels, void.ranks))
    highest = np.zeros(len(basins.heights), np.int32)
    np.maximum.at(highest, labels[labels >= 0], ranks[labels >= 0].astype(np.int32))
    return np.flatnonzero(highest), highest[highest > 0]


def _entering(void: Void, basins: Basins, saddles: Saddles, axis: int, inlet: int) -> Ids:
    """For each basin, the rank of the largest sphere that gets there from this layer."""
    inlets, ranks = _in_layer(void, basins, axis, inlet)
    outside = len(basins.heights)
    linked, _ = saddles.with_more(np.column_stack([inlets, np.full_like(inlets, outside)]), ranks)
    sources, nowhere = np.append(np.full(outside, -1), outside), np.zeros(outside + 1, np.int64)
    return flooded(linked, nowhere, sources, nowhere).ranks[:-1]
