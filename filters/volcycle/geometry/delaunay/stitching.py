"""One Delaunay triangulation from those of a few layers of the cloud, each made on its own thread.

A cell whose sphere stays inside its layer is final, since no other layer's point can lie in that
sphere. The corners of all other cells form the *seam*, which is triangulated again. Of the seam's
cells, those belong to the whole that join two layers, or that a layer has too. Ties are broken
alike everywhere, so the result is the very triangulation that one thread would make.

The method is that of Funke and Sanders; see docs/explanation/diagram.md.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Ids, Mask, Points, Values, extents, unique_rows
from ...runtime.threads import concatenated, in_threads
from .bowyer_watson import Tetrahedra, tetrahedra
from .orthospheres import orthospheres

_SPHERE_ERROR = 1e-9  # Relative, and generous.
_ROUNDING = 1e-15


class _Layer(NamedTuple):
    """Its cells, as ascending rows of the whole cloud's points."""

    final: Ids
    doubtful: Ids
    seam: Ids  # The points of the doubtful cells and of the hull.


def stitched(
    points: Points, weights: Values, layer_count: int, require_room: Callable[[int], None]
) -> Ids | None:
    """The tetrahedra as ascending rows; None if a layer spans no volume."""
    axis = int(extents(points).argmax())
    heights = points[:, axis].copy()
    cuts = np.quantile(heights[:: len(points) // 10_000 + 1], np.linspace(0, 1, layer_count + 1))
    cuts[0], cuts[-1] = -np.inf, np.inf
    heaviest = np.abs(weights).max()

    def triangulated(ids: Ids, share: int) -> Tetrahedra | None:
        if len(ids) < 4:
            return None
        own = points.take(ids, axis=0)
        mesh = tetrahedra(own, weights[ids], lambda size: require_room(share * size))
        return mesh and mesh._replace(point_ids=ids[mesh.point_ids].astype(np.int32))

    def layer(index: int) -> _Layer | None:
        low, high = cuts[index : index + 2]

        def stays_inside(rows: Ids) -> Mask:
            spheres = orthospheres(points.take(rows, axis=0), weights.take(rows))
            error = _SPHERE_ERROR * (np.abs(spheres.values) + heaviest)
            centres = spheres.centres[:, axis]
            reach = np.sqrt(spheres.values + heaviest + error) + _ROUNDING * np.abs(centres)
            inside: Mask = (low < centres - reach) & (centres + reach < high)
            return inside

        mesh = triangulated(np.flatnonzero((low <= heights) & (heights < high)), layer_count)
        return mesh and _split(mesh, stays_inside)

    layers = [found for found in in_threads(layer, range(layer_count)) if found]
    if len(layers) < layer_count:
        return None
    seam = triangulated(np.concatenate([found.seam for found in layers]), 1)
    if seam is None:
        return None
    rows = seam.into_rows()
    sides = np.searchsorted(cuts, heights[rows.T], "right")
    joins_layers = sides.min(axis=0) < sides.max(axis=0)
    confirmed = _common(rows[~joins_layers], np.concatenate([found.doubtful for found in layers]))
    return concatenated([*(found.final for found in layers), rows[joins_layers], confirmed])


def _split(mesh: Tetrahedra, stays_inside: Callable[[Ids], Mask]) -> _Layer:
    """The cells in conflict with a point beyond the hull are joined to an infinite one, so a search
    from those finds all that are in doubt, and looks at few others."""
    front = mesh.infinite_cells()
    found = [front]
    is_seen = np.zeros(len(mesh.corners), np.bool_)
    is_seen[front] = True
    while len(front):
        cells = mesh.neighbours(front)
        cells = np.unique(cells[~is_seen[cells]])
        is_seen[cells] = True
        front = cells[~stays_inside(mesh.rows(cells))]
        found.append(front)
    cells = np.concatenate(found)
    corners = mesh.corners[cells]
    seam = mesh.point_ids[np.flatnonzero(np.bincount(corners[corners >= 0]))]
    doubtful = mesh.rows(cells)
    return _Layer(mesh.into_rows(left_out=cells), doubtful, seam)


def _common(rows: Ids, others: Ids) -> Ids:
    """The rows that are in both. Neither has one twice."""
    distinct, places = unique_rows(np.concatenate([rows, others]))
    common: Ids = distinct[np.bincount(places) == 2]
    return common
