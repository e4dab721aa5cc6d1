"""Atoms that lie near each other, from which bonds are chosen."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...geometry.lattice import Lattice, reduced
from ...geometry.neighbours import Neighbours
from ...geometry.simplices import in_space
from ...runtime.arrays import Ids, Mask, Points, Values, offsets_of, ranges

_BRIDGE = 0.8  # A bond is none if an atom is within this part of its length from both ends.
_MOST_NEIGHBOURS = 200  # Within the longest length, per atom. No structure has so many bonds.
_SAMPLE = 16  # Atoms whose neighbours are counted first.
_CHUNK = 1 << 14  # Bonds that are compared with their neighbours at once.


class CrowdedError(ValueError):
    """The lengths do not fit the coordinates."""


class Contacts(NamedTuple):
    """Atoms that lie near each other. Each contact is listed from both its ends."""

    first: Ids
    second: Ids
    vectors: Points

    @staticmethod
    def within(reach: float, points: Points, lattice: Points | None) -> Contacts:
        places = in_space(points)
        basis = None if lattice is None else reduced(in_space(lattice))
        _refuse_if_crowded(places, basis, reach)
        found = Contacts(*Neighbours(places, basis, reach).within(places, reach))
        return found.where(found.lengths > 1e-6 * reach)  # Not an atom with a copy of itself.

    @property
    def lengths(self) -> Values:
        lengths: Values = np.linalg.norm(self.vectors, axis=1)
        return lengths

    def where(self, kept: Mask) -> Contacts:
        return Contacts._make(column[kept] for column in self)


def is_bridged(starts: Ids, vectors: Points, asked: Mask) -> Mask:
    """Which of the asked bonds pass a third atom that is much nearer to both ends, as Si-Si does
    where two tetrahedra share an edge. Each bond is listed from both its ends."""
    bridged, squares = np.zeros(len(starts), np.bool_), (vectors**2).sum(axis=1)
    count = int(starts.max(initial=-1)) + 1
    for bonds, others in with_same_start(starts, np.flatnonzero(asked), starts, count):
        shorter = squares[others] < _BRIDGE**2 * squares[bonds]
        bonds, others = bonds[shorter], others[shorter]
        across = ((vectors[bonds] - vectors[others]) ** 2).sum(axis=1)
        bridged[bonds[across < _BRIDGE**2 * squares[bonds]]] = True
    return bridged


def with_same_start(starts: Ids, asked: Ids, others: Ids, count: int) -> Iterator[tuple[Ids, Ids]]:
    """Each asked index of `starts` with each index of `others` that has its atom, in chunks."""
    order, counts = np.argsort(others, kind="stable"), np.bincount(others, minlength=count)
    firsts = offsets_of(counts)
    for some in np.split(asked, range(_CHUNK, len(asked), _CHUNK)):
        atoms = starts[some]
        yield some.repeat(counts[atoms]), order[ranges(firsts[atoms], counts[atoms])]


def _refuse_if_crowded(places: Points, basis: Points | None, reach: float) -> None:
    """From a sample, before the search takes all memory. A cell's mean density misses a cluster
    in a vacuum, and the nearest images miss a cell that is small beside the reach."""
    counts, cell = [0], None if basis is None else Lattice(basis)
    if len(places) > _MOST_NEIGHBOURS:
        counts = []
        for place in places[:: len(places) // _SAMPLE]:
            vectors = places - place
            if cell is not None:
                vectors -= cell.nearest_translations(vectors)
            counts.append((np.einsum("ij,ij->i", vectors, vectors) <= reach**2).sum())
    crowded = np.mean(counts) > _MOST_NEIGHBOURS
    if cell is not None:
        volume, across = cell.volume, cell.open_directions
        widths = np.ptp(places @ across.T, axis=0) if len(places) else np.zeros(len(across))
        volume *= np.maximum(widths, reach).prod()
        crowded |= len(places) * np.pi * reach**3 > _MOST_NEIGHBOURS * volume
    if crowded:
        raise CrowdedError(
            f"Bonds: over {_MOST_NEIGHBOURS} atoms lie within {reach:.3g} of each atom. Give "
            "lengths in the unit of the coordinates. If the file is not in ångströms and does not "
            "say so, open it with its unit."
        )
