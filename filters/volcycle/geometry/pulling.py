"""Cutting polygons and polyhedra into simplices, with no new points.

This is the pulling triangulation: a face is a fan from its last point, and a solid cell is a cone
from its own last point over the faces that do not hold it. Neighbours so cut their common face
alike. If the points are ordered by a field, all that is new in a cell enters with the cell itself,
so the cut changes no pair.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Mask, unique_rows
from ..runtime.compiling import kernel


class Cells(NamedTuple):
    """Cells of one shape. A row may repeat a point, as where a hexahedron meets an axis."""

    rows: Ids  # Of point ids.
    # None for simplices. Otherwise places in a row: round each face, with the last one repeated to
    # fill the line. A polygon has one face.
    faces: Ids | None = None

    @property
    def dimension(self) -> int:
        if self.faces is None:
            return int(self.rows.shape[1] - 1)
        return 2 if len(self.faces) == 1 else 3


class Simplices(NamedTuple):
    rows: Ids  # Each ascending.
    owners: Ids  # The cell that each came from.


def pulled(cells: Cells, ranks: Ids) -> Iterator[Simplices]:
    """Simplices whose closure is the cells. `ranks` has each point's place in the order."""
    rows, faces = np.ascontiguousarray(cells.rows, np.int32), cells.faces
    owners = np.arange(len(rows), dtype=np.int32)
    if faces is None:
        yield from _without_repeats(rows, owners)
    elif len(faces) == 1:
        yield from _without_repeats(*_fans(rows, owners, ranks))
    else:
        room = len(rows) * len(faces) * (faces.shape[1] - 2)
        cones = Simplices(np.empty((room, 4), np.int32), np.empty(room, np.int32))
        is_plain = np.ones(len(rows), np.bool_)
        count = _fill_cones(rows, np.ascontiguousarray(faces, np.int32), ranks, cones, is_plain)
        cones = Simplices(cones.rows[:count], cones.owners[:count])
        if is_plain.all():
            yield cones
            return
        yield _without_fins(cones, ~is_plain[cones.owners])
        # A collapsed cell may have faces that are no cone's.
        sides = rows[~is_plain][:, faces].reshape(-1, faces.shape[1])
        yield from _without_repeats(*_fans(sides, owners[~is_plain].repeat(len(faces)), ranks))


def _fans(polygons: Ids, owners: Ids, ranks: Ids) -> tuple[Ids, Ids]:
    """Triangles, of which some may repeat a point."""
    width = polygons.shape[1]
    places = (ranks[polygons].argmax(axis=1)[:, None] + np.arange(width)) % width
    steps = np.arange(1, width - 1)
    corners = np.column_stack([0 * steps, steps, steps + 1])
    turned = np.take_along_axis(polygons, places, axis=1)
    return turned[:, corners].reshape(-1, 3), owners.repeat(width - 2)


def _without_repeats(rows: Ids, owners: Ids) -> Iterator[Simplices]:
    rows = np.sort(np.ascontiguousarray(rows), axis=1)
    is_new = np.diff(rows, axis=1, prepend=-1) != 0
    if is_new.all():
        yield Simplices(rows, owners)
        return
    widths = is_new.sum(axis=1)
    for width in np.unique(widths).tolist():
        chosen = widths == width
        yield Simplices(rows[chosen][is_new[chosen]].reshape(-1, width), owners[chosen])


def _without_fins(cones: Simplices, is_suspect: Mask) -> Simplices:
    """Two faces that share two edges, as at a hanging node, can give one flat cone twice. Both
    go, so that the mesh stays a manifold."""
    places = unique_rows(np.column_stack([cones.owners[is_suspect], cones.rows[is_suspect]]))[1]
    kept = ~is_suspect
    kept[is_suspect] = np.bincount(places)[places] == 1
    return Simplices(cones.rows[kept], cones.owners[kept])


@kernel
def _fill_cones(rows: Ids, faces: Ids, ranks: Ids, cones: Simplices, is_plain: Mask) -> int:
    """Write `cones`, and count them. `is_plain` is cleared for the rows that repeat a point."""
    count, width = 0, faces.shape[1]
    for cell in range(len(rows)):
        apex = rows[cell, 0]
        for k in range(1, rows.shape[1]):
            if ranks[rows[cell, k]] > ranks[apex]:
                apex = rows[cell, k]
            for earlier in range(k):
                if rows[cell, earlier] == rows[cell, k]:
                    is_plain[cell] = False
        for face in range(len(faces)):
            hub = rows[cell, faces[face, 0]]
            for k in range(1, width):
                if ranks[rows[cell, faces[face, k]]] > ranks[hub]:
                    hub = rows[cell, faces[face, k]]
            if hub == apex:
                continue
            for k in range(width):
                a, b = rows[cell, faces[face, k - 1]], rows[cell, faces[face, k]]
                if (a == b) | (a == hub) | (b == hub):
                    continue
                a, b, c, d = min(a, b), max(a, b), min(hub, apex), max(hub, apex)
                cones.rows[count, 0] = min(a, c)
                cones.rows[count, 1] = min(max(a, c), min(b, d))
                cones.rows[count, 2] = max(max(a, c), min(b, d))
                cones.rows[count, 3] = max(b, d)
                cones.owners[count] = cell
                count += 1
    return count
