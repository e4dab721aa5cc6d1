"""Bonds between atoms, and the edges of a complex that they are."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.lattice import Lattice
from ...geometry.simplices import SimplexGeometry
from ...runtime.arrays import Ids, Mask, Points, unique_rows


@dataclass(frozen=True, eq=False)
class Bonds:
    ends: Ids  # Two input points for each bond.
    vectors: Points  # From the first to the second, or to the periodic image that it is bonded to.
    edges: Ids  # The edge that each bond is; -1 if the complex lacks it.

    @staticmethod
    def in_complex(ends: Ids, vectors: Points, geometry: SimplexGeometry) -> Bonds:
        if len(geometry.faces) < 2:
            return Bonds(ends, vectors, np.full(len(ends), -1))
        cells = np.arange(len(geometry.faces[1]))
        corners = geometry.corners(1, cells)
        if geometry.lattice is None:
            rows = np.vstack([np.sort(corners, axis=1), np.sort(ends, axis=1)])
        else:
            direct = geometry.positions(ends[:, 1]) - geometry.positions(ends[:, 0])
            shifts = Lattice(geometry.lattice).nearest_shifts(vectors - direct)
            rows = np.vstack(
                [
                    undirected(corners, geometry.shifts(1, cells)[:, 1]),
                    undirected(ends, shifts),
                ]
            )
        distinct, places = unique_rows(rows)
        edge_at = np.full(len(distinct), -1)
        edge_at[places[: len(cells)]] = cells
        return Bonds(ends, vectors, edge_at[places[len(cells) :]])

    def mask(self, edge_count: int) -> Mask:
        """Which edges are bonds."""
        is_bond = np.zeros(edge_count, np.bool_)
        is_bond[self.edges[self.edges >= 0]] = True
        return is_bond


def undirected(ends: Ids, shifts: Ids) -> Ids:
    """Rows of two points and the second's image shifts, alike whichever end was given first."""
    # Between a point and its own image, the first step that is not 0 decides.
    leading = np.sign(shifts) @ 3 ** np.arange(shifts.shape[1])[::-1]
    turned = np.where(ends[:, 0] == ends[:, 1], leading < 0, ends[:, 0] > ends[:, 1])[:, None]
    return np.column_stack(
        [np.where(turned, ends[:, ::-1], ends), np.where(turned, -shifts, shifts)]
    )
