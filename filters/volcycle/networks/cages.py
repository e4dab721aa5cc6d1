"""What the network makes of a cavity: the cage round it, and the window at which it closes.

A cavity's own cycle touches only the atoms that face it. Its cage is a tile of the strong rings,
and belongs to the one cavity in it that dies last, so each cage is counted once. In a framework
with organic linkers the rings are those of its underlying net.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..cycles.free_radius import own_centres
from ..cycles.placement import Placed, placed_corners
from ..geometry.neighbours import holding_balls
from ..homology.complexes.filtration import Filtration
from ..homology.diagram import Diagram
from ..homology.pairing import Pairing
from ..runtime.arrays import Array, Ids, Mask, Points
from .nets import Net
from .network import Network, Rings, means
from .ring_search import find_rings, without_dead_ends
from .tiles import Tiles, distinct, tiles_of
from .windows import nearest_threaded_rings

# The largest face, in atoms, up to each mean number of bonds. Dense networks have small rings.
_LARGEST_FACES = (3, 24), (4.5, 12), (np.inf, 6)
_MOST_BONDS, _REACH = 40_000, 24  # Past this, only so many bonds round the cavities are searched.
_REACH_IN_LINKERS = 60
_LINKERS = "C", "N", "O", "S", "Se", "Te", "F", "Cl", "Br", "I"
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Framework(NamedTuple):
    """Some atoms for each result."""

    owners: Ids  # Ascending.
    point_ids: Ids
    positions: Points


@dataclass(frozen=True, eq=False)
class Cages:
    """The strong rings of a network, and the cavities that have a cage."""

    filtration: Filtration
    rings: Rings
    pair_ids: Ids  # Ascending.
    tiles: Tiles  # Of each of those, round the stored place of its death cell.

    @staticmethod
    def near(pairs: Diagram) -> Cages:
        pairing = pairs.pairing
        if pairing not in _known:
            network = Network.in_filtration(pairs.filtration)
            if len(network.ends) > _MOST_BONDS:
                return Cages(pairs.filtration, *_found(pairing, _round(pairs, network)))
            _known[pairing] = _found(pairing, network)
        return Cages(pairs.filtration, *_known[pairing])

    def of(self, pairs: Diagram, centres: Points) -> tuple[Ids, Tiles]:
        """Which of these cavities have a cage, and each one's image that is nearest its centre."""
        rows = np.flatnonzero(np.isin(pairs.pair_id, self.pair_ids))
        corners = placed_corners(self.filtration, 3, pairs.death_index[rows])[1]
        away = np.nan_to_num(centres[rows] - corners.mean(axis=1))
        moves = self.rings.network.nearest_shifts(away)
        return rows, self.tiles.take(np.searchsorted(self.pair_ids, pairs.pair_id[rows]), moves)

    def cavity_windows(self, births: Placed) -> Rings:
        """For each birth triangle, the nearest ring that goes round the way through it, or else an
        empty one."""
        rings, corners = self.rings, births.positions[births.corners]
        centres = own_centres(self.filtration, births.point_ids[births.corners], corners)
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        lattice = self.filtration.geometry.lattice
        return in_atoms(nearest_threaded_rings(rings, lattice, centres, normals))


_known: WeakKeyDictionary[Pairing, tuple[Rings, Ids, Tiles]] = WeakKeyDictionary()


def cages_of(network: Network, elements: Array | None) -> tuple[Rings, Tiles]:
    """The strong rings and their tiles: of the atoms or, where that has more, of the net."""
    rings, tiles = _tiled(network)
    if elements is None or not (elements[network.ends] == "C").any():
        return rings, tiles
    net = Net.under(network)
    of_net = _tiled(net)
    if not len(of_net[1].sizes):
        return rings, tiles
    faces, owners = tiles.faces, tiles.owners[tiles.faces.owners]
    nodes = distinct(owners, net.node_of[faces.atoms], faces.shifts - net.atom_shifts[faces.atoms])
    wide = np.flatnonzero(np.bincount(nodes[:, 0]) > 1)  # The others lie inside a metal cluster.
    if len(of_net[1].sizes) > len(wide):
        return of_net
    return rings, tiles.take(wide, np.zeros((len(wide), 3), np.int64))


def _tiled(network: Network) -> tuple[Rings, Tiles]:
    bonds = 2 * len(network.ends) / max(len(np.flatnonzero(network.degrees)), 1)
    largest = next(size for most, size in _LARGEST_FACES if bonds <= most)
    rings = find_rings(network, "strong", largest)
    return rings, tiles_of(rings)


def in_atoms(rings: Rings) -> Rings:
    return rings.network.in_atoms(rings) if isinstance(rings.network, Net) else rings


def atoms_of(rows: Ids, tiles: Tiles) -> Framework:
    """Each tile's atoms once, owned by its row. Of a net, those of whole nodes."""
    faces, network = tiles.faces, tiles.faces.network
    corners = distinct(rows[tiles.owners[faces.owners]], faces.atoms, faces.shifts)
    owners, atoms, shifts = corners[:, 0], corners[:, 1], corners[:, 2:]
    if isinstance(network, Net):
        nodes, atoms, shifts = network.members(atoms, shifts)
        owners, network = owners[nodes], network.atoms
    return Framework(owners, atoms, network.positions(atoms, shifts))


def counted_corners(tiles: Tiles, degrees: Ids, elements: Array | None) -> Mask:
    """Which of the faces' entries are nodes: the branching atoms, or clusters of a net. Linkers
    count only in a cage that has no others."""
    faces, owners = tiles.faces, tiles.owners[tiles.faces.owners]
    is_node = None if elements is None else ~np.isin(elements, _LINKERS)
    if isinstance(net := faces.network, Net) and is_node is not None:
        degrees = without_dead_ends(net, _REACH).degrees
        is_node = np.bincount(net.node_of, is_node[: len(net.node_of)]) > 0
    counted: Mask = degrees[faces.atoms] > 2
    if is_node is None:
        return counted
    nodes = counted & is_node[faces.atoms]
    lacking = np.bincount(tiles.owners, faces.count(nodes) < 2, len(tiles.sizes)) > 0
    return np.where(lacking[owners], counted, nodes)


def face_symbols(tiles: Tiles, degrees: Ids, elements: Array | None) -> list[str]:
    """Such as [4⁶ 6⁸]. A face's size is its number of nodes."""
    faces, counted = tiles.faces, counted_corners(tiles, degrees, elements)
    symbols = []
    for sizes in np.split(faces.count(counted), tiles.sizes.cumsum())[:-1]:
        tally = sorted(Counter(sizes.tolist()).items())
        terms = (f"{size}{str(count).translate(_RAISED) * (count > 1)}" for size, count in tally)
        symbols.append(f"[{' '.join(terms)}]")
    return symbols


def _found(pairing: Pairing, network: Network) -> tuple[Rings, Ids, Tiles]:
    filtration = pairing.filtration
    rings, tiles = cages_of(network, filtration.elements)
    cavities = np.flatnonzero((pairing.degree == 2) & (pairing.death_cell >= 0))
    cells = pairing.death_cell[cavities]
    centres = own_centres(filtration, *placed_corners(filtration, 3, cells))

    owners, count = tiles.owners[tiles.faces.owners], len(tiles.sizes)
    middles, radii = means(tiles.faces.positions, owners, count), np.zeros(count)
    np.maximum.at(radii, owners, np.linalg.norm(tiles.faces.positions - middles[owners], axis=1))
    rows, near, vectors = holding_balls(filtration.geometry.lattice, centres, middles, radii)
    moves = network.nearest_shifts(centres[rows] + vectors - middles[near])
    inside = np.flatnonzero(tiles.take(near, moves).hold(centres[rows]))
    inside = inside[np.argsort(-cells[rows[inside]], kind="stable")]
    chosen = inside[np.unique(near[inside], return_index=True)[1]]
    chosen = chosen[np.unique(rows[chosen], return_index=True)[1]]
    return rings, cavities[rows[chosen]], tiles.take(near[chosen], moves[chosen])


def _round(pairs: Diagram, network: Network) -> Network:
    from scipy import sparse
    from scipy.sparse.csgraph import dijkstra

    count = len(network.points)
    graph = sparse.csr_matrix((np.ones(len(network.ends)), tuple(network.ends.T)), (count, count))
    atoms = np.unique(np.concatenate([*pairs.birth_cells, *pairs.death_cells]))
    atoms = atoms[atoms < count]
    elements = pairs.filtration.elements
    reach = _REACH_IN_LINKERS if elements is not None and "C" in elements else _REACH
    hops = dijkstra(graph, False, atoms, unweighted=True, limit=reach, min_only=True)
    return network.where(np.isfinite(hops[network.ends]).all(axis=1))
