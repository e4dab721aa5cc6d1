"""The volume that a probe covers from within each pore (Ongari et al., 2017).

Whether it covers a place is decided exactly. The places are spread over the cell for the channels,
and over a box of its own for each pocket, so that a small pocket is measured as well as a large.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...geometry.lattice import Lattice
from ...geometry.simplices import in_space
from ...runtime.arrays import Ids, Points, Values, offsets_of
from ...runtime.progress import progress
from .contacts import contacts_of
from .covering import NONE, Rooms, covering_pores
from .sampling import SETS, spread
from .voids import Voids

_IN_CELL = 4096  # Places in each set,
_IN_POCKET = 16, 1024  # and the fewest and the most for a pocket.
_IN_ALL_POCKETS, _PER_ATOM = 2**16, 128  # In all sets together; whichever is more.
_AT_ONCE = 2**20


class Occupiable:
    """A place that is covered from several pores belongs to the first, so to a channel if any.
    The outside of a molecule takes none."""

    def __init__(self, voids: Voids) -> None:
        self.voids, self._balls = voids, voids.crystal.balls
        self._cell = Lattice(in_space(voids.crystal.lattice))
        atoms, probe = np.arange(len(self._balls.radii)), voids.probe
        self._contacts = contacts_of(self._balls, atoms, probe, probe, probe)

    def pores_at(self, places: Points) -> Ids:
        """The pore of each place, or `NONE`."""
        voids = self.voids
        if len(voids.pores.dimensions) == 1 and not voids.first_pore:
            is_free, pores = covering_pores(self._balls, self._contacts, voids.probe, places)
            return np.where(is_free, 0, pores)
        is_free, pores = covering_pores(
            self._balls, self._contacts, voids.probe, places, self._rooms
        )
        pores[is_free] = np.minimum(pores[is_free], self._listed(voids.pores_at(places[is_free])))
        return pores

    def _listed(self, pores: Ids) -> Ids:
        return np.where(pores < self.voids.first_pore, NONE, pores.astype(np.int64))

    @cached_property
    def _rooms(self) -> Rooms:
        cells, owners = self.voids.pores[:2]
        ids, corners = self.voids.corners(cells)
        vectors = (self.voids.centres(cells)[:, None] - corners).reshape(-1, 3)
        order = np.argsort(ids.ravel(), kind="stable")
        starts = offsets_of(np.bincount(ids.ravel(), minlength=len(self._balls.radii)))
        return Rooms(starts, vectors[order], self._listed(owners).repeat(ids.shape[1])[order])

    def pocket_boxes(self) -> tuple[Ids, Points, Points]:
        """Each pocket, and in fractions the lowest corner and the sides of a box that holds what
        the probe covers from it. Its centre gets furthest in the pocket's nooks."""
        voids, (_, owners, dimensions, _, shifts) = self.voids, self.voids.pores
        rows, _, centres = voids.nooks(dimensions[owners] == 0)
        if voids.lattice is not None:
            centres = centres + Lattice(voids.lattice).cartesian(shifts[rows])
        fractions, reach = self._cell.fractions(centres), self._cell.fractions_per_length
        lows, highs = (np.full((len(dimensions), len(reach)), end) for end in (np.inf, -np.inf))
        np.minimum.at(lows, owners[rows], fractions - voids.probe * reach)
        np.maximum.at(highs, owners[rows], fractions + voids.probe * reach)
        pockets = np.flatnonzero(dimensions == 0)
        sides = (highs - lows)[pockets]
        return pockets, lows[pockets], sides if voids.lattice is None else np.minimum(sides, 1)

    def volumes(self) -> Values:
        """For each pore, an estimate from each set of places, in the input's unit. The outside of
        a molecule gets none."""
        crystal, dimensions = self.voids.crystal, self.voids.pores.dimensions
        shares, width = np.zeros((len(dimensions), SETS)), crystal.dimension
        if crystal.is_periodic and (channels := np.count_nonzero(dimensions)):
            progress("Filling the channels", 0.3)
            for k, pores in enumerate(self._pores_of(spread(1, _IN_CELL, width))[0]):
                found = np.bincount(pores[pores != NONE], minlength=channels)
                shares[:channels, k] = found[:channels] / _IN_CELL
        pockets, lows, sides = self.pocket_boxes()
        in_all = max(_IN_ALL_POCKETS, _PER_ATOM * len(crystal.radii))
        count = int(np.clip(in_all // (SETS * max(len(pockets), 1)), *_IN_POCKET))
        step = _AT_ONCE // (SETS * count)
        for start in range(0, len(pockets), step):
            progress("Filling the pockets", start / len(pockets))
            part = np.s_[start : start + step, None, None]
            places = lows[part] + sides[part] * spread(len(lows[part]), count, width, start + 1)
            inside = (self._pores_of(places) == pockets[part]).mean(axis=2)
            shares[pockets[part[0]]] = inside * sides[part[0]].prod(axis=1)[:, None]
        return np.asarray(shares * crystal.size * crystal.unit**width)

    def _pores_of(self, fractions: Points) -> Ids:
        places = self._cell.cartesian(fractions.reshape(-1, fractions.shape[-1]))
        return self.pores_at(places).reshape(fractions.shape[:-1])
