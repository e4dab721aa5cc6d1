"""The cages of a network: the closed surfaces of rings that no other of the rings divides.

Round each edge of the network the rings stand like the pages of a book. Two that follow each other
face the same cage, and joining all such faces gives the cages. One counts only if it closes in
space, as a sphere does. For a zeolite these are the tiles of its natural tiling.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Mask, Points, Values, offsets_of, ranges, unique_rows
from .network import Rings

_WIDEST = 24  # Faces from one side of a cage to the other.


class Tiles(NamedTuple):
    faces: Rings  # Tile after tile, each in its place.
    sizes: Ids  # The number of faces of each tile.
    signs: Values  # 1 for a face that runs anticlockwise, seen from outside.

    @property
    def owners(self) -> Ids:
        """The tile of each face."""
        return np.arange(len(self.sizes)).repeat(self.sizes)

    def take(self, indices: Ids, moves: Ids) -> Tiles:
        sizes = self.sizes[indices]
        faces = ranges(offsets_of(self.sizes)[indices], sizes)
        return Tiles(self.faces.take(faces, moves.repeat(sizes, axis=0)), sizes, self.signs[faces])

    def hold(self, places: Points) -> Mask:
        """Whether each tile lies round its own of these places: seen from there, its faces fill
        the whole view, and each shows its inner side. A face is taken as a fan of triangles."""
        faces, owners = self.faces, self.owners[self.faces.owners]
        b = faces.positions - places[owners]
        a, c = faces.centres[faces.owners] - places[owners], b[faces.following]
        x, y, z = (np.linalg.norm(corner, axis=1) for corner in (a, b, c))
        below = x * y * z + _dot(a, b) * z + _dot(b, c) * x + _dot(c, a) * y
        angles = 2 * np.arctan2(_dot(a, np.cross(b, c)), below) * self.signs[faces.owners]
        averted = np.bincount(faces.owners, angles, len(faces)) <= 0
        holds: Mask = np.bincount(owners, angles, len(places)) > 3.6 * np.pi
        holds[self.owners[averted]] = False
        return holds


def tiles_of(rings: Rings) -> Tiles:
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    rings = _without_fins(rings)
    if not len(rings):
        return Tiles(rings, rings.sizes, np.empty(0))
    # Ring r has the faces 2 r, towards which its normal points, and 2 r + 1.
    ones, others, gaps = _neighbours(rings)
    graph = sparse.coo_matrix((np.ones(len(ones)), (ones, others)), (2 * len(rings),) * 2)
    count, tile_of = connected_components(graph, directed=False)
    moves, placed = np.zeros((len(tile_of), 3), np.int64), np.zeros(len(tile_of), np.bool_)
    placed[np.unique(tile_of, return_index=True)[1]] = True
    ones, others, gaps = np.append(ones, others), np.append(others, ones), np.vstack([gaps, -gaps])
    for _ in range(_WIDEST):
        onward = placed[ones] & ~placed[others]
        moves[others[onward]], placed[others[onward]] = moves[ones[onward]] + gaps[onward], True
    closed = np.ones(count, np.bool_)
    closed[tile_of[ones[~placed[ones] | (moves[ones] + gaps != moves[others]).any(axis=1)]]] = False
    faces = np.flatnonzero(closed[tile_of])
    faces = faces[np.argsort(tile_of[faces], kind="stable")]
    sizes = np.bincount(tile_of)[closed]
    tiles = Tiles(rings.take(faces // 2, moves[faces]), sizes, faces % 2 * 2.0 - 1)
    spheres = np.flatnonzero(_are_spheres(tiles))
    return tiles.take(spheres, np.zeros((len(spheres), 3), np.int64))


def distinct(owners: Ids, ids: Ids, shifts: Ids) -> Ids:
    """Each once, as ascending rows of the three."""
    return unique_rows(np.column_stack([owners, ids, shifts]))[0]


def _without_fins(rings: Rings) -> Rings:
    """A ring with a bond of its own, such as a linker's, is on no closed surface."""
    edges, kept = rings.links.edges, np.ones(len(rings), np.bool_)
    while True:
        alone = np.bincount(edges, kept[rings.owners])[edges] == 1
        if not (fins := kept & (rings.count(alone) > 0)).any():
            return rings.take(np.flatnonzero(kept))
        kept &= ~fins


def _neighbours(rings: Rings) -> tuple[Ids, Ids, Ids]:
    """Each two faces that meet in an edge, and the image shift that brings the second there.

    An edge runs from one branching atom to the next, as Si-O-Si does.
    """
    links, owners, after = rings.links, rings.owners, rings.following
    bonds = np.unique(links.edges, return_index=True)[1]
    degrees = np.bincount(np.append(rings.atoms[bonds], rings.atoms[after[bonds]]))
    is_corner = degrees[rings.atoms] > 2
    starts = np.flatnonzero(is_corner)
    stops, named = after[starts], starts.copy()  # An edge is named by its first bond in number.
    while len(going := np.flatnonzero(~is_corner[stops])):
        earlier = going[links.edges[stops[going]] < links.edges[named[going]]]
        named[earlier], stops[going] = stops[earlier], after[stops[going]]

    tails, heads, forwards = rings.positions[starts], rings.positions[stops], links.forwards[named]
    _, examples, edges = np.unique(links.edges[named], return_index=True, return_inverse=True)
    axes = ((heads - tails) * np.where(forwards, 1, -1)[:, None])[examples]
    across = np.cross(axes, np.eye(3)[np.abs(axes).argmin(axis=1)])
    upwards = np.cross(axes / np.linalg.norm(axes, axis=1)[:, None], across)
    inwards = rings.centres[owners[starts]] - (tails + heads) / 2
    angles = np.arctan2(_dot(inwards, upwards[edges]), _dot(inwards, across[edges]))

    order, sizes = np.lexsort((angles, edges)), np.bincount(edges)
    following = np.arange(1, len(order) + 1)
    following[sizes.cumsum() - 1] -= sizes
    one, other = named[order], named[order[following]]
    return (
        2 * owners[one] + ~links.forwards[one],
        2 * owners[other] + links.forwards[other],
        links.moves[one] - links.moves[other],
    )


def _are_spheres(tiles: Tiles) -> Mask:
    """Each bond is on two faces, and Euler's formula holds."""
    faces, owners, count = tiles.faces, tiles.owners[tiles.faces.owners], len(tiles.sizes)
    atoms = np.bincount(distinct(owners, faces.atoms, faces.shifts)[:, 0], minlength=count)
    bonds = np.bincount(distinct(owners, faces.links.edges, faces.links.moves)[:, 0], None, count)
    are_spheres: Mask = 2 * bonds == np.bincount(owners, minlength=count)
    are_spheres &= atoms - bonds + tiles.sizes == 2
    return are_spheres


def _dot(a: Points, b: Points) -> Values:
    products: Values = np.einsum("ij,ij->i", a, b)
    return products
