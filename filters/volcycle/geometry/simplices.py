"""Simplicial complexes as face arrays: face k of a simplex is the one without its vertex k."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from ..runtime.arrays import Array, Ids, Points, Values, unique_rows


def simplex_signs(dimensions: int) -> list[Values]:
    return [np.resize([1.0, -1.0], d + 1 if d else 0) for d in range(dimensions)]


def no_faces(vertex_count: int) -> Ids:
    return np.empty((vertex_count, 0), np.int32)


def facets(rows: Ids) -> Ids:
    """Every row without each of its entries in turn."""
    width = rows.shape[1]
    kept = [[j for j in range(width) if j != k] for k in range(width)]
    return cast(Array, rows[:, kept].reshape(-1, width - 1))


def close(
    tops: Ids, canonical: Callable[[Ids], Ids] = np.asarray, extra: Sequence[Ids] = ()
) -> tuple[list[Ids], list[Ids]]:
    """The vertex rows and the face arrays of all faces of the given ascending rows, and of any
    `extra` blocks of narrower ones."""
    rows = [tops]
    faces: list[Ids] = []
    while (width := rows[0].shape[1]) > 1:
        loose = [block for block in extra if block.shape[1] == width - 1]
        lower, places = unique_rows(np.concatenate([canonical(facets(rows[0])), *loose]))
        places = places[: rows[0].size]
        rows.insert(0, lower)
        faces.insert(0, places.astype(np.int32).reshape(-1, width))
    return rows, [no_faces(len(rows[0])), *faces]


def vertices_of(faces: list[Ids], dimension: int, cells: Ids) -> Ids:
    if dimension == 0:
        return cells[:, None]
    ends = faces[1][edges_from_first_vertex(faces, dimension, cells)]
    return np.concatenate([ends[:, :1, 1], ends[:, :, 0]], axis=1)


def edges_from_first_vertex(faces: list[Ids], dimension: int, cells: Ids) -> Ids:
    """For each simplex, the edges to its second vertex, its third, and so on."""
    if dimension == 1:
        return cells[:, None]
    to_last = cells
    for d in range(dimension, 1, -1):
        to_last = faces[d][to_last, 1]
    others = edges_from_first_vertex(faces, dimension - 1, faces[dimension][cells, dimension])
    return np.concatenate([others, to_last[:, None]], axis=1)


def in_space(points: Array) -> Points:
    """A float64 copy with three columns."""
    result = np.zeros((len(points), 3))
    result[:, : points.shape[1]] = points
    return result


@dataclass(frozen=True, eq=False)
class SimplexGeometry:
    faces: list[Ids]
    point_ids: Ids  # Of each vertex.
    points: Points | None
    lattice: Points | None = None
    edge_shifts: Ids | None = None  # Of each edge's second vertex.
    weights: Values | None = None  # Of each input point, in an alpha filtration.
    cubical: bool = False

    def corners(self, dimension: int, cells: Ids) -> Ids:
        return cast(Array, self.point_ids[vertices_of(self.faces, dimension, cells)])

    def shifts(self, dimension: int, cells: Ids) -> Ids:
        assert self.edge_shifts is not None
        result = np.zeros((len(cells), dimension + 1, self.edge_shifts.shape[1]), np.int64)
        if dimension:
            result[:, 1:] = self.edge_shifts[edges_from_first_vertex(self.faces, dimension, cells)]
        return result

    def face_starts(self, dimension: int) -> Ids:
        return np.array([1] + [0] * dimension)

    def shift_kinds(self, dimension: int) -> Ids:
        """Only face 0 starts at another vertex, so the first edge decides."""
        kinds = self._edge_kinds
        for d in range(2, dimension + 1):
            kinds = kinds[self.faces[d][:, d]]
        return kinds

    @cached_property
    def _edge_kinds(self) -> Ids:
        assert self.edge_shifts is not None
        kinds = np.zeros(len(self.edge_shifts), np.int32)
        crossing = np.unique(np.flatnonzero(self.edge_shifts) // self.edge_shifts.shape[1])
        kinds[crossing] = 1 + unique_rows(self.edge_shifts[crossing])[1]
        return kinds

    def positions(self, ids: Ids) -> Points:
        if self.points is None:
            raise ValueError("This needs coordinates: give `points` to simplicial_filtration.")
        return cast(Array, self.points[ids])
