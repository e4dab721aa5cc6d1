"""The level sets of a field on a mesh of any cells."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ...geometry import cloud
from ...geometry.closure import closure
from ...geometry.pulling import Cells, Simplices, pulled
from ...geometry.simplices import SimplexGeometry, close, in_space, simplex_signs
from ...geometry.walls import Wall
from ...runtime import limits
from ...runtime.arrays import Array, Ids, Points, Values, unique_rows
from ...runtime.compiling import kernel
from ...runtime.progress import progress
from ...runtime.sorting import stably_sorted
from ...runtime.threads import in_chunks
from ...runtime.union_find import attach, find_root
from ..complexes.filtration import SUPERLEVEL, Filtration, Scale, sort_cells

_SIMPLICES_PER_CORNER = 1.2, 3.3  # With their faces: for a simplex, and for any other cell.
_UNSEEN, _FULL = -1, -2


@dataclass(frozen=True, eq=False)
class MeshGeometry(SimplexGeometry):
    # For values on cells, by dimension: the cell whose value each simplex has.
    sources: list[Ids] = field(default_factory=list)
    wall: Wall | None = None  # Only of an orientable manifold.


def mesh_filtration(
    blocks: list[Cells], points: Points, scalars: Array, on_cells: bool, superlevel: bool
) -> Filtration:
    """A cell enters with its last point or, if the scalars are on the cells, a face enters with
    its first cell. Those scalars run through the blocks in their order."""
    progress("Cutting the cells into simplices", 0.1)
    size = sum(b.rows.size * _SIMPLICES_PER_CORNER[b.faces is not None] for b in blocks)
    limits.require(size, limits.MAX_SIMPLICES, limits.BYTES_PER_SIMPLEX, "simplices", "Coarsen it.")
    # A point that is in no cell may hold anything.
    levels = np.nan_to_num(scalars.astype(np.float64)) * (-1 if superlevel else 1)
    ascending, order = stably_sorted(levels)
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order))
    parts = _cut(blocks, np.arange(len(points), dtype=np.int32) if on_cells else ranks)
    point_ids, faces = _closed(parts)
    entering = _first_cells(parts, ranks, point_ids, faces) if on_cells else []
    del parts
    if on_cells:
        values = [ascending[level] for level in entering]
    else:
        values = [levels[point_ids]]
        for level in faces[1:]:
            values.append(_latest(values[-1], level))
    # Before the sorting, neighbours still lie close in memory.
    coordinates = in_space(cloud.checked_points(points))
    wall = _wall_of(faces, point_ids, coordinates) if len(faces) > 2 else None
    progress("Sorting the simplices", 0.5)
    orders = sort_cells(values, faces)
    sources = [order[level[moved]] for level, moved in zip(entering, orders, strict=False)]
    geometry = MeshGeometry(faces, point_ids[orders[0]], coordinates, sources=sources, wall=wall)
    scale = SUPERLEVEL if superlevel else Scale()
    return Filtration(values, faces, simplex_signs(len(faces)), geometry, wall is not None, scale)


def _cut(blocks: list[Cells], point_ranks: Ids) -> list[Simplices]:
    """Their owners count through all blocks."""
    parts, start = [], 0
    for block in blocks:
        for rows, owners in pulled(block, point_ranks):
            parts += [Simplices(rows, owners + np.int32(start))] if len(rows) else []
        start += len(block.rows)
    return parts


def _closed(parts: list[Simplices]) -> tuple[Ids, list[Ids]]:
    """The point of each vertex, and the face arrays, in lexicographic order."""
    width = max(part.rows.shape[1] for part in parts)
    widest = [part.rows for part in parts if part.rows.shape[1] == width]
    tops = widest[0] if len(widest) == 1 else np.concatenate(widest)
    lower = [part.rows for part in parts if part.rows.shape[1] < width]
    if width > 1:
        point_ids, faces = closure(tops)
        if not lower:
            return point_ids, faces
        index = _Index(point_ids, faces)
        lower = [rows[index.places(rows) < 0] for rows in lower]
        if not any(map(len, lower)):  # As the patches on a volume's boundary are.
            return point_ids, faces
    rows, faces = close(unique_rows(tops)[0], extra=lower)
    return rows[0][:, 0].astype(np.int64), faces


class _Index:
    """Finds simplices among face arrays in lexicographic order. A simplex's key is its last face,
    then its last point."""

    def __init__(self, point_ids: Ids, faces: list[Ids]) -> None:
        self._keys = [point_ids.astype(np.int64)]
        for level in faces[1:]:
            last_points = self._keys[-1][level[:, 0]] & 0xFFFFFFFF
            self._keys.append(level[:, -1].astype(np.int64) << 32 | last_points)

    def places(self, rows: Ids) -> Ids:
        """-1 for those that are not there."""

        def of_chunk(start: int, stop: int) -> Ids:
            found = np.zeros(stop - start, np.int64)
            for keys, points in zip(self._keys, rows[start:stop].T, strict=False):
                wanted = found << 32 | points
                found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
                found[keys[found] != wanted] = -1
            return found.astype(np.int32)

        return np.concatenate(in_chunks(of_chunk, len(rows)))


def _first_cells(parts: list[Simplices], ranks: Ids, point_ids: Ids, faces: list[Ids]) -> list[Ids]:
    """By dimension, the rank of the first cell that holds each simplex."""
    index = _Index(point_ids, faces)
    first = [np.full(len(level), len(ranks), np.int32) for level in faces]
    for rows, owners in parts:
        _lower(first[rows.shape[1] - 1], index.places(rows).reshape(-1, 1), ranks[owners])
    for dimension in range(len(faces) - 1, 0, -1):
        _lower(first[dimension - 1], faces[dimension], first[dimension])
    return list(first)


@kernel
def _lower(least: Ids, places: Ids, numbers: Ids) -> None:
    """Lower `least`, at each row of places, to that row's number."""
    for row in range(len(places)):
        for k in range(places.shape[1]):
            least[places[row, k]] = min(least[places[row, k]], numbers[row])


def _wall_of(faces: list[Ids], point_ids: Ids, points: Points) -> Wall | None:
    """None unless the top cells form an orientable manifold. One sweep tells that much sooner than
    `orient`."""
    tops, seen_at = faces[-1], np.full(len(faces[-2]), _UNSEEN, np.int32)
    leaders, flips = np.arange(len(tops), dtype=np.int32), np.zeros(len(tops), np.int8)
    if not _join_neighbours(tops, seen_at, leaders, flips):
        return None
    free = np.flatnonzero(seen_at != _FULL)
    pieces, signs = np.zeros((2, len(free)), np.int32)
    _turn_alike(seen_at[free], leaders, flips, pieces, signs)
    corners = SimplexGeometry(faces, point_ids, points).corners(len(faces) - 2, free)
    return Wall(corners, pieces, signs)


@kernel
def _turn_alike(seen_at: Ids, leaders: Ids, flips: Ids, pieces: Ids, signs: Ids) -> None:
    """Write the last two, for the faces that have a cell."""
    for face in range(len(seen_at)):
        if seen_at[face] != _UNSEEN:
            pieces[face], turns = find_root(leaders, flips, seen_at[face] >> 1)
            signs[face] = 1 - 2 * ((turns + seen_at[face]) & 1)


@kernel
def _join_neighbours(tops: Ids, seen_at: Ids, leaders: Ids, flips: Ids) -> bool:
    """A union-find, in which an odd offset means that two cells are turned against each other.
    `seen_at` gets twice each face's first cell, and 1 more if its sign there is negative."""
    for cell in range(len(tops)):
        for k in range(tops.shape[1]):
            first = seen_at[tops[cell, k]]
            if first == _FULL:
                return False
            seen_at[tops[cell, k]] = 2 * cell + (k & 1) if first == _UNSEEN else _FULL
            if first != _UNSEEN:
                own, own_flips = find_root(leaders, flips, cell)
                other, other_flips = find_root(leaders, flips, first >> 1)
                flip = (own_flips + other_flips + first + k + 1) & 1
                if own != other:
                    attach(leaders, flips, max(own, other), min(own, other), flip)
                elif flip:
                    return False
    return True


def _latest(face_values: Values, faces: Ids) -> Values:
    """Two faces of a simplex hold all its points."""
    values = np.empty(len(faces))

    def fill(start: int, stop: int) -> None:
        first, second = (face_values.take(faces[start:stop, k]) for k in (0, 1))
        np.maximum(first, second, out=values[start:stop])

    in_chunks(fill, len(faces))
    return values
