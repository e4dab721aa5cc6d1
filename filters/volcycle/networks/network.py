"""A network of bonds, and rings in it. With a cell it is periodic: a node is an atom with its
image shifts, and one ring stands for all its translates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..geometry.embedding import Geometry
from ..geometry.lattice import Lattice
from ..homology.complexes.bonds import undirected
from ..homology.complexes.filtration import Filtration
from ..runtime.arrays import Ids, Mask, Points, offsets_of, ranges, unique_rows

Image = tuple[int, ...]  # An atom with its image shifts.


@dataclass(frozen=True, eq=False)
class Network:
    points: Points
    lattice: Points  # Three rows, of zeros for the directions that do not repeat.
    ends: Ids  # Two atoms for each bond.
    shifts: Ids  # Of each bond's second atom.

    @staticmethod
    def of(points: Points, lattice: Points | None, ends: Ids, vectors: Points) -> Network:
        basis, direct = padded(lattice), points[ends[:, 1]] - points[ends[:, 0]]
        return Network(points, basis, ends, Lattice(basis).nearest_shifts(vectors - direct))

    @staticmethod
    def in_filtration(filtration: Filtration) -> Network:
        bonds, geometry = filtration.bonds, filtration.geometry
        assert bonds is not None
        points = geometry.positions(np.arange(bonds.ends.max(initial=-1) + 1))
        return Network.of(points, geometry.lattice, bonds.ends, bonds.vectors)

    @cached_property
    def degrees(self) -> Ids:
        return np.bincount(self.ends.ravel(), minlength=len(self.points))

    def positions(self, atoms: Ids, shifts: Ids) -> Points:
        """Of these images of atoms."""
        return self.points[atoms] + Lattice(self.lattice).cartesian(shifts)

    def nearest_shifts(self, vectors: Points) -> Ids:
        return Lattice(self.lattice).nearest_shifts(vectors)

    def where(self, kept: Mask) -> Network:
        """With only some of the bonds."""
        return Network(self.points, self.lattice, self.ends[kept], self.shifts[kept])

    def bonds_among(self, index_of: dict[Image, int]) -> list[tuple[int, int]]:
        """The bonds between these numbered images of atoms, from both ends."""
        return [
            (k, index_of[image])
            for (atom, a, b, c), k in index_of.items()
            for other, i, j, m in self._neighbours[atom]
            if (image := (other, a + i, b + j, c + m)) in index_of
        ]

    @cached_property
    def _neighbours(self) -> list[list[Image]]:
        neighbours: list[list[Image]] = [[] for _ in self.points]
        for one, other, a, b, c in np.column_stack([self.ends, self.shifts]).tolist():
            neighbours[one].append((other, a, b, c))
            neighbours[other].append((one, -a, -b, -c))
        return neighbours


def padded(lattice: Points | None) -> Points:
    basis = np.zeros((3, 3))
    if lattice is not None:
        basis[: len(lattice), : lattice.shape[1]] = lattice
    return basis


def image_shifts(geometry: Geometry, ids: Ids, positions: Points) -> Ids:
    """The image shifts that take these points to these positions."""
    return Lattice(padded(geometry.lattice)).nearest_shifts(positions - geometry.positions(ids))


class Links(NamedTuple):
    """Steps from one node to another, each as a translate of an undirected edge."""

    edges: Ids  # Numbered from 0.
    forwards: Mask
    moves: Ids  # The image shifts of the edge's first end.

    @staticmethod
    def between(tails: Ids, tail_shifts: Ids, heads: Ids, head_shifts: Ids) -> Links:
        given = np.column_stack([tails, heads, head_shifts - tail_shifts])
        rows = undirected(given[:, :2], given[:, 2:])
        forwards = (rows == given).all(axis=1)
        edges = unique_rows(rows)[1]
        return Links(edges, forwards, np.where(forwards[:, None], tail_shifts, head_shifts))


@dataclass(frozen=True, eq=False)
class Rings:
    """End to end, each in walking order."""

    network: Network
    sizes: Ids
    atoms: Ids
    shifts: Ids

    @staticmethod
    def joined(network: Network, parts: Sequence[Rings]) -> Rings:
        none = np.empty(0, np.int64)
        return Rings(
            network,
            np.concatenate([none, *(part.sizes for part in parts)]),
            np.concatenate([none, *(part.atoms for part in parts)]),
            np.vstack([none.reshape(0, 3), *(part.shifts for part in parts)]),
        )

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def offsets(self) -> Ids:
        return offsets_of(self.sizes)

    @cached_property
    def owners(self) -> Ids:
        """The ring of each entry."""
        return np.arange(len(self)).repeat(self.sizes)

    @cached_property
    def following(self) -> Ids:
        """The entry that comes after each in its ring."""
        after = np.arange(1, len(self.atoms) + 1)
        after[self.offsets[1:][self.sizes > 0] - 1] = self.offsets[:-1][self.sizes > 0]
        return after

    @cached_property
    def positions(self) -> Points:
        return self.network.positions(self.atoms, self.shifts)

    @cached_property
    def centres(self) -> Points:
        return means(self.positions, self.owners, len(self))

    @cached_property
    def links(self) -> Links:
        """The bond from each entry to the next."""
        after = self.following
        return Links.between(self.atoms, self.shifts, self.atoms[after], self.shifts[after])

    def entries(self, indices: Ids) -> Ids:
        return ranges(self.offsets[indices], self.sizes[indices])

    def take(self, indices: Ids, moves: Ids | None = None) -> Rings:
        """`moves` are image shifts for each ring that is taken."""
        entries, sizes = self.entries(indices), self.sizes[indices]
        shifts = self.shifts[entries] + (0 if moves is None else moves.repeat(sizes, axis=0))
        return Rings(self.network, sizes, self.atoms[entries], shifts)

    def count(self, entries: Mask) -> Ids:
        """For how many entries of each ring the mask holds."""
        return np.bincount(self.owners[entries], minlength=len(self))


def means(rows: Points, owners: Ids, count: int) -> Points:
    """Of each owner's rows; NaN for one that has none."""
    sums = np.column_stack([np.bincount(owners, column, count) for column in rows.T])
    sizes = np.bincount(owners, minlength=count)
    return sums / np.where(sizes, sizes, np.nan)[:, None]
