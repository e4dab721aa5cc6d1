"""A network of bonds, and rings in it. With a cell it has no end: a node is an atom with its
lattice steps, and one ring stands for all its translates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..geometry.embedding import Geometry
from ..homology.complexes.bonds import undirected
from ..homology.complexes.filtration import Filtration
from ..runtime.arrays import Ids, Mask, Points, offsets_of, ranges, unique_rows


@dataclass(frozen=True, eq=False)
class Network:
    points: Points
    lattice: Points  # Three rows, of zeros for the directions that do not repeat.
    ends: Ids  # Two atoms for each bond.
    steps: Ids  # Of each bond's second atom.

    @staticmethod
    def of(points: Points, lattice: Points | None, ends: Ids, vectors: Points) -> Network:
        basis, direct = padded(lattice), points[ends[:, 1]] - points[ends[:, 0]]
        return Network(points, basis, ends, nearest_steps(vectors - direct, basis))

    @staticmethod
    def in_filtration(filtration: Filtration) -> Network:
        bonds, geometry = filtration.bonds, filtration.geometry
        assert bonds is not None
        points = geometry.positions(np.arange(bonds.ends.max(initial=-1) + 1))
        return Network.of(points, geometry.lattice, bonds.ends, bonds.vectors)

    @cached_property
    def degrees(self) -> Ids:
        return np.bincount(self.ends.ravel(), minlength=len(self.points))

    def where(self, kept: Mask) -> Network:
        """With only some of the bonds."""
        return Network(self.points, self.lattice, self.ends[kept], self.steps[kept])


def padded(lattice: Points | None) -> Points:
    basis = np.zeros((3, 3))
    if lattice is not None:
        basis[: len(lattice), : lattice.shape[1]] = lattice
    return basis


def nearest_steps(vectors: Points, lattice: Points) -> Ids:
    steps: Ids = np.rint(vectors @ np.linalg.pinv(lattice)).astype(np.int64)
    return steps


def image_steps(geometry: Geometry, ids: Ids, positions: Points) -> Ids:
    """The lattice steps that take these points to these positions."""
    return nearest_steps(positions - geometry.positions(ids), padded(geometry.lattice))


class Links(NamedTuple):
    """Steps from one node to another, each as a translate of an undirected edge."""

    edges: Ids  # Numbered from 0.
    forwards: Mask
    moves: Ids  # The lattice steps of the edge's first end.

    @staticmethod
    def between(tails: Ids, tail_steps: Ids, heads: Ids, head_steps: Ids) -> Links:
        given = np.column_stack([tails, heads, head_steps - tail_steps])
        rows = undirected(given[:, :2], given[:, 2:])
        forwards = (rows == given).all(axis=1)
        edges = unique_rows(rows)[1]
        return Links(edges, forwards, np.where(forwards[:, None], tail_steps, head_steps))


@dataclass(frozen=True, eq=False)
class Rings:
    """End to end, each in walking order."""

    network: Network
    sizes: Ids
    atoms: Ids
    steps: Ids

    @staticmethod
    def joined(network: Network, parts: Sequence[Rings]) -> Rings:
        none = np.empty(0, np.int64)
        return Rings(
            network,
            np.concatenate([none, *(part.sizes for part in parts)]),
            np.concatenate([none, *(part.atoms for part in parts)]),
            np.vstack([none.reshape(0, 3), *(part.steps for part in parts)]),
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
        positions: Points = self.network.points[self.atoms] + self.steps @ self.network.lattice
        return positions

    @cached_property
    def centres(self) -> Points:
        return means(self.positions, self.owners, len(self))

    @cached_property
    def links(self) -> Links:
        """The bond from each entry to the next."""
        after = self.following
        return Links.between(self.atoms, self.steps, self.atoms[after], self.steps[after])

    def entries(self, indices: Ids) -> Ids:
        return ranges(self.offsets[indices], self.sizes[indices])

    def take(self, indices: Ids, moves: Ids | None = None) -> Rings:
        """`moves` are lattice steps for each ring that is taken."""
        entries, sizes = self.entries(indices), self.sizes[indices]
        steps = self.steps[entries] + (0 if moves is None else moves.repeat(sizes, axis=0))
        return Rings(self.network, sizes, self.atoms[entries], steps)

    def count(self, entries: Mask) -> Ids:
        """For how many entries of each ring the mask holds."""
        return np.bincount(self.owners[entries], minlength=len(self))


def means(rows: Points, owners: Ids, count: int) -> Points:
    """Of each owner's rows; NaN for one that has none."""
    sums = np.column_stack([np.bincount(owners, column, count) for column in rows.T])
    sizes = np.bincount(owners, minlength=count)
    return sums / np.where(sizes, sizes, np.nan)[:, None]
