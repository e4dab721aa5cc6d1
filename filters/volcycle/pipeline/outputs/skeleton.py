"""The points and edges of cycles, and how a camera sees them best."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy

from ... import names
from ...runtime.arrays import Ids, Mask, Points, unique_rows
from ..bridge.convert import column
from ..inputs.atoms import points_of

_MOST_CORNERS = 4  # Solid cells with more, which are cubes, are never a cycle's.


@dataclass(frozen=True)
class Skeleton:
    ids: Ids  # Of the input's points. A periodic image repeats its id.
    positions: Points
    edges: Ids  # Pairs of rows.

    @staticmethod
    def empty() -> Skeleton:
        return Skeleton(np.empty(0, np.int64), np.empty((0, 3)), np.empty((0, 2), np.int64))

    @staticmethod
    def of(grid: Any, unless: tuple[str, ...] = ()) -> Skeleton:
        """Each point and edge once, of the cells in which no array of `unless` is set."""
        if not grid.GetNumberOfCells():
            return Skeleton.empty()
        ids = vtk_to_numpy(grid.GetPointData().GetArray(names.SOURCE_POINT_ID))
        offsets = vtk_to_numpy(grid.GetCells().GetOffsetsArray())
        corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray())
        sizes = np.diff(offsets)
        wanted = (sizes <= _MOST_CORNERS) & _is_unflagged(grid, unless)
        following = np.arange(1, len(corners) + 1)
        following[offsets[1:] - 1] = offsets[:-1]
        sides = np.column_stack([corners, corners[following]])[wanted.repeat(sizes)]

        used, sides = np.unique(sides, return_inverse=True)
        positions = points_of(grid)[used]
        # Far faster than `np.unique` of rows.
        order = np.lexsort(positions.T)
        is_new = np.diff(positions[order], axis=0, prepend=np.inf).any(axis=1)
        merged = np.empty(len(order), np.int64)
        merged[order] = np.cumsum(is_new) - 1
        sides = np.sort(merged[sides.reshape(-1, 2)], axis=1)
        edges = unique_rows(sides[sides[:, 0] < sides[:, 1]])[0]
        return Skeleton(ids[used][order[is_new]], positions[order[is_new]], edges)

    def beside(self, other: Skeleton) -> Skeleton:
        return Skeleton(
            np.append(self.ids, other.ids),
            np.vstack([self.positions, other.positions]),
            np.vstack([self.edges, other.edges + len(self.ids)]),
        )

    def in_place_of_points(self, ids: Ids, positions: Points) -> Skeleton:
        """With a component's points, and without the lone ones that are its cycle."""
        kept, edges = np.unique(self.edges, return_inverse=True)
        return Skeleton(
            np.append(self.ids[kept], ids),
            np.vstack([self.positions[kept], positions]),
            edges.reshape(-1, 2),
        )


def corners_of(grid: Any, unless: tuple[str, ...]) -> Points:
    """Of the cells in which no array of `unless` is set."""
    if not grid.GetNumberOfCells():
        return np.empty((0, 3))
    sizes = np.diff(vtk_to_numpy(grid.GetCells().GetOffsetsArray()))
    corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray())
    wanted = _is_unflagged(grid, unless).repeat(sizes)
    positions: Points = points_of(grid)[corners[wanted]]
    return positions


def _is_unflagged(grid: Any, flags: tuple[str, ...]) -> Mask:
    is_clear = np.ones(grid.GetNumberOfCells(), np.bool_)
    for name in flags:
        is_clear &= column(grid.GetCellData(), name) == 0
    return is_clear


def framing(positions: Points, others: Points) -> dict[str, Any]:
    """A sphere round all points, and the direction in which the first are flattest, if any."""
    everything = np.vstack([positions, others])
    if not len(everything):
        return {"centre": None, "radius": 0.0, "normal": None}
    centre = (everything.min(axis=0) + everything.max(axis=0)) / 2
    spread = positions - positions.sum(axis=0) / max(len(positions), 1)
    variances, directions = np.linalg.eigh(spread.T @ spread)
    return {
        "centre": centre.tolist(),
        "radius": float(np.linalg.norm(everything - centre, axis=1).max()),
        "normal": directions[:, 0].tolist() if variances[0] < 0.5 * variances[1] else None,
    }
