"""Cutting a cell of higher order into linear pieces, so that the value at each node counts.

The pieces are the Delaunay cells of the nodes in a regular reference cell. On a face they are the
Delaunay cells of that face's nodes, so neighbours agree.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..runtime.arrays import Ids, Points
from .arithmetic import PORTABLE
from .pulling import Cells

_FLAT = 1e-7


def linear_pieces(nodes: Points) -> list[Cells]:
    """Each with one row, of indices into the nodes. Those have as many columns as dimensions."""
    from scipy.spatial import Delaunay

    dimension = nodes.shape[1]
    if dimension == 1:
        order = np.argsort(nodes[:, 0])
        return [Cells(order[None, k : k + 2]) for k in range(len(order) - 1)]
    if len(nodes) == dimension + 1:
        return [Cells(np.arange(len(nodes))[None])]
    on_sphere = np.abs(Delaunay(nodes).plane_distance(nodes)).T < _FLAT
    return [_piece(nodes, np.flatnonzero(row)) for row in np.unique(on_sphere, axis=0)]


def _piece(nodes: Points, ids: Ids) -> Cells:
    from scipy.spatial import ConvexHull

    corners = nodes[ids]
    if len(ids) == nodes.shape[1] + 1:
        return Cells(ids[None])
    if nodes.shape[1] == 2:
        return Cells(ids[None, _in_turn(corners)], np.arange(len(ids))[None])
    planes = ConvexHull(corners).equations
    on_plane = np.abs(planes[:, :3] @ corners.T + planes[:, 3:]) < _FLAT
    faces = [np.flatnonzero(row) for row in np.unique(on_plane, axis=0)]
    return Cells(ids[None], padded_faces([face[_in_turn(corners[face])] for face in faces]))


def _in_turn(corners: Points) -> Ids:
    """The order of a convex polygon's corners."""
    centred = corners - corners.mean(axis=0)
    in_plane = PORTABLE.product(centred, PORTABLE.principal_axes(centred)[:2].T)
    return np.argsort(np.arctan2(*in_plane.T))


def padded_faces(faces: Sequence[Ids | list[int]]) -> Ids:
    """As `Cells` has them."""
    width = max(map(len, faces))
    return np.array([np.pad(face, (0, width - len(face)), "edge") for face in faces], np.int32)
