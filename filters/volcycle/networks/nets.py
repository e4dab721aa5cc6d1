"""The underlying net of a framework: a node for each metal cluster and each linker.

A window of a metal-organic framework has dozens of atoms, and a way round each side of every
benzene ring. In the net it is one small ring. Small rings of atoms that touch become one node, as
Zr6O8 with its carboxylates does, and so does each chain between two branching nodes.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..homology.complexes.bonds import undirected
from ..runtime.arrays import Ids, Mask, offsets_of, ranges, unique_rows
from ..runtime.pieces import pieces_of
from .network import Image, Network, Rings, means
from .ring_search import LARGEST_RING, find_rings, without_dead_ends

_SMALL_RING = 8  # In atoms, as in a paddle wheel.
_INWARDS = 1e-4  # Per length. Of equally short ways through a node, a window takes the inner.


@dataclass(frozen=True, eq=False)
class Net(Network):
    """Its points are the nodes' centres."""

    atoms: Network
    node_of: Ids  # Of each atom.
    atom_shifts: Ids  # The image of each atom that belongs to its node at home.

    @staticmethod
    def under(network: Network) -> Net:
        """Side groups are left out. A cluster without end, such as a rod, keeps its atoms."""
        core = without_dead_ends(network, LARGEST_RING)
        count = len(core.points)
        none = np.zeros((count, 3), np.int64)
        net = Net(core.points, core.lattice, core.ends, core.shifts, core, np.arange(count), none)
        small = find_rings(core, "primitive", _SMALL_RING)
        after = small.following
        steps = small.shifts[after] - small.shifts
        net = net._merged(np.column_stack([small.atoms, small.atoms[after]]), steps)
        core = without_dead_ends(net, LARGEST_RING)
        in_chain = (core.degrees[core.ends] == 2).all(axis=1)
        return net._merged(core.ends[in_chain], core.shifts[in_chain])

    def _merged(self, ends: Ids, steps: Ids) -> Net:
        """With one node for each finite piece that these bonds make."""
        piece_of = pieces_of(len(self.points), *ends.T)
        moves, is_finite = _unwrapped(piece_of, ends, steps)
        moves[~is_finite] = 0
        names = np.where(is_finite, piece_of, len(piece_of) + np.arange(len(piece_of)))
        merged = np.unique(names, return_inverse=True)[1]
        node_of, atom_shifts = merged[self.node_of], self.atom_shifts + moves[self.node_of]
        places = self.atoms.positions(np.arange(len(node_of)), atom_shifts)
        shifts = self.shifts + moves[self.ends[:, 0]] - moves[self.ends[:, 1]]
        rows = unique_rows(undirected(merged[self.ends], shifts))[0]
        rows = rows[(rows[:, 0] != rows[:, 1]) | rows[:, 2:].any(axis=1)]
        centres = means(places, node_of, merged.max() + 1)
        return Net(
            centres, self.lattice, rows[:, :2], rows[:, 2:], self.atoms, node_of, atom_shifts
        )

    def members(self, nodes: Ids, shifts: Ids) -> tuple[Ids, Ids, Ids]:
        """For each atom of these images of nodes: the index in `nodes`, the atom, its shifts."""
        order, offsets = self._by_node
        sizes = np.diff(offsets)[nodes]
        rows, atoms = np.arange(len(nodes)).repeat(sizes), order[ranges(offsets[nodes], sizes)]
        return rows, atoms, shifts[rows] + self.atom_shifts[atoms]

    @cached_property
    def _by_node(self) -> tuple[Ids, Ids]:
        return np.argsort(self.node_of, kind="stable"), offsets_of(np.bincount(self.node_of))

    def in_atoms(self, rings: Rings) -> Rings:
        """For each ring of nodes, the shortest ring of atoms through them."""
        found = [self._in_atoms(rings.take(np.array([k]))) for k in range(len(rings))]
        rows = np.array([image for ring in found for image in ring], np.int64).reshape(-1, 4)
        return Rings(self.atoms, np.array(list(map(len, found)), np.int64), rows[:, 0], rows[:, 1:])

    def _in_atoms(self, ring: Rings) -> list[Image]:
        if not len(ring.atoms):
            return []
        stages, atoms, shifts = self.members(ring.atoms, ring.shifts)
        images = list(map(tuple, np.column_stack([atoms, shifts]).tolist()))
        away = np.linalg.norm(self.atoms.positions(atoms, shifts) - ring.centres, axis=1)
        costs, last = (1 + _INWARDS * away).tolist(), len(ring.atoms) - 1
        index_of = {image: k for k, image in enumerate(images)}
        onward: list[list[int]] = [[] for _ in images]
        closing = []
        for one, other in self.atoms.bonds_among(index_of):
            if 0 <= stages[other] - stages[one] <= 1:
                onward[one].append(other)
            elif (stages[one], stages[other]) == (last, 0):
                closing.append((other, one))
        ways = (_cheapest(onward, costs, start, stop) for start, stop in closing)
        return [images[k] for k in min(ways)[1]]


def _unwrapped(piece_of: Ids, ends: Ids, steps: Ids) -> tuple[Ids, Mask]:
    """The image shifts that make each node's piece whole, and whether that can be done."""
    ones, others = np.vstack([ends, ends[:, ::-1]]).T
    steps = np.vstack([steps, -steps])
    moves, placed = np.zeros((len(piece_of), 3), np.int64), np.zeros(len(piece_of), np.bool_)
    placed[np.unique(piece_of, return_index=True)[1]] = True
    while (onward := placed[ones] & ~placed[others]).any():
        moves[others[onward]], placed[others[onward]] = moves[ones[onward]] + steps[onward], True
    winding = piece_of[ones[(moves[ones] + steps != moves[others]).any(axis=1)]]
    return moves, ~np.isin(piece_of, winding)


def _cheapest(
    onward: list[list[int]], costs: list[float], start: int, stop: int
) -> tuple[float, list[int]]:
    """Dijkstra's path, where each atom on it has a cost."""
    waiting, seen = [(costs[start], [start])], set()
    while (way := heapq.heappop(waiting))[1][-1] != stop:
        cost, path = way
        if path[-1] not in seen:
            seen.add(path[-1])
            for atom in onward[path[-1]]:
                heapq.heappush(waiting, (cost + costs[atom], [*path, atom]))
    return way
