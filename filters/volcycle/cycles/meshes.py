"""Whole complexes and trees in space, and solid cells turned the way that VTK wants them."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..geometry.lattice import Lattice
from ..homology.complexes.filtration import Filtration
from ..homology.persistence_trees import Tree, last_edges
from ..homology.scans.scan import Scan
from ..runtime.arrays import Array, Ids, Mask, Points, unique_rows
from ..runtime.compiling import kernel
from ..runtime.threads import in_chunks
from ..solvers.chains import Chains
from .placement import Placed, Unwrapping

# The corners that span a solid cell from its first, and the order of its mirror image.
_TETRAHEDRON = (1, 2, 3), np.array([0, 1, 3, 2])
_CUBE = (1, 3, 4), np.array([4, 5, 6, 7, 0, 1, 2, 3])


class PlacedComplex(NamedTuple):
    """Its points are the input's, then the periodic images that simplices need."""

    simplices: list[Ids]  # By dimension, a row of indices into the next two for each.
    point_ids: Ids
    positions: Points

    @staticmethod
    def of(filtration: Filtration, point_count: int) -> PlacedComplex:
        simplices = [_all_corners(filtration, d) for d in range(filtration.dimension + 1)]
        ids = np.arange(point_count)
        whole = PlacedComplex(simplices, ids, filtration.geometry.positions(ids))
        if filtration.geometry.lattice is not None:
            whole = _with_images(filtration, whole)
        tops = simplices[-1]
        in_chunks(lambda a, b: right_handed(tops[a:b], whole.positions, False), len(tops))
        return whole


def _all_corners(filtration: Filtration, dimension: int) -> Ids:
    corners = np.empty((len(filtration.values[dimension]), dimension + 1), np.int32)

    def fill(start: int, stop: int) -> None:
        corners[start:stop] = filtration.geometry.corners(dimension, np.arange(start, stop))

    in_chunks(fill, len(corners), 1 << 15)
    return corners


def _with_images(filtration: Filtration, inside: PlacedComplex) -> PlacedComplex:
    """Gives each corner that lies across the cell's boundary a point there, in place."""
    geometry, (blocks, ids, positions) = filtration.geometry, inside
    shifts = [geometry.shifts(d, np.arange(len(block))) for d, block in enumerate(blocks)]
    moved = [step.any(axis=2) for step in shifts]
    keys = np.concatenate(
        [np.column_stack([b[m], s[m]]) for b, s, m in zip(blocks, shifts, moved, strict=True)]
    )
    images, places = unique_rows(keys)
    for block, mask in zip(blocks, moved, strict=True):
        block[mask] = len(ids) + places[: mask.sum()]
        places = places[mask.sum() :]
    assert geometry.lattice is not None
    beyond = positions[images[:, 0]] + Lattice(geometry.lattice).cartesian(images[:, 1:])
    return PlacedComplex(blocks, np.append(ids, images[:, 0]), np.vstack([positions, beyond]))


def placed_regions(tree: Tree) -> tuple[Placed, Mask, Ids]:
    """Each cell inside a pair once, as a chain for each outermost finite pair, so that a periodic
    cell does not cut it. Also whether each chain wraps, and each cell's innermost pair."""
    filtration = tree.pairs.filtration
    cells, nodes = tree.regions()
    outermost = np.flatnonzero((tree.parents < 0) | ~tree.pairs.is_finite[tree.parents])
    groups = np.searchsorted(outermost, nodes, "right") - 1
    order = np.argsort(groups, kind="stable")
    sizes = np.bincount(groups, minlength=len(outermost))
    dimension = tree.degree + 1 if tree.degree else 0
    chains = Chains(dimension, sizes, cells[order], np.ones(len(cells)))
    if dimension or filtration.geometry.lattice is None:
        unwrapping = Unwrapping.of(filtration, chains, tree.last_free()[outermost])
        moves = unwrapping.moves
    else:
        unwrapping = _along_links(tree.only(outermost), chains)
        moves = unwrapping.of_faces(chains)
    return Placed.of(filtration, chains, moves), unwrapping.wraps, nodes[order]


def _along_links(roots: Tree, vertices: Chains) -> Unwrapping:
    """Each finite component holds together by the edges that merged its vertices."""
    if isinstance(scan := roots.pairs.filtration, Scan):  # It has no links, but its edges will do.
        finite = vertices.where(roots.pairs.is_finite[vertices.owners])
        forwards = np.tile(np.array([3, 4, 5], np.int8), (len(finite.cells), 1))
        keys = scan.sites.keys_beside(finite.cells, forwards).ravel()
        edges = Chains(1, 3 * finite.sizes, keys, np.ones(len(keys)))
        edges = edges.where(keys <= last_edges(roots.pairs)[edges.owners])
        return Unwrapping.of(scan, edges, np.full(len(roots), -1))
    is_root = vertices.cells == roots.pairs.birth_index[vertices.owners]
    merged = vertices.where(~is_root & roots.pairs.is_finite[vertices.owners])
    edges = replace(merged, dimension=1, cells=roots.merge_tree.link[merged.cells])
    return Unwrapping.of(roots.pairs.filtration, edges, np.full(len(roots), -1))


def right_handed(corners: Ids, positions: Points, cubical: bool) -> Array:
    """Reorder solid cells in place so that their volumes are positive; -1 for those mirrored."""
    if corners.shape[1] != (8 if cubical else 4):
        return np.ones(len(corners), np.int8)
    return _mirror_left_handed(corners, positions, *(_CUBE if cubical else _TETRAHEDRON))


@kernel
def _mirror_left_handed(
    corners: Ids, positions: Points, tips: tuple[int, int, int], mirrored: Ids
) -> Array:
    signs = np.ones(len(corners), np.int8)
    for cell in range(len(corners)):
        o = corners[cell, 0]
        a, b, c = corners[cell, tips[0]], corners[cell, tips[1]], corners[cell, tips[2]]
        volume = 0.0
        for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
            volume += (positions[a, i] - positions[o, i]) * (
                (positions[b, j] - positions[o, j]) * (positions[c, k] - positions[o, k])
                - (positions[b, k] - positions[o, k]) * (positions[c, j] - positions[o, j])
            )
        if volume < 0:
            signs[cell] = -1
            for k in range(len(mirrored)):
                if k < mirrored[k]:
                    other = corners[cell, mirrored[k]]
                    corners[cell, mirrored[k]] = corners[cell, k]
                    corners[cell, k] = other
    return signs
