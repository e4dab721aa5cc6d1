"""Where the cells of a complex lie."""

from __future__ import annotations

from typing import Protocol

from ..runtime.arrays import Ids, Points


class Geometry(Protocol):
    """Where the cells lie. The pairing never looks at it."""

    @property
    def cubical(self) -> bool: ...

    @property
    def lattice(self) -> Points | None:
        """The 3D vectors that `shifts` counts in; None unless periodic."""

    def corners(self, dimension: int, cells: Ids) -> Ids:
        """Input point ids, one row per cell, in the order that orients it."""

    def shifts(self, dimension: int, cells: Ids) -> Ids:
        """For each corner, the image shift that brings its point beside the first corner."""

    def face_starts(self, dimension: int) -> Ids:
        """For each face of a cell, which of the cell's corners is its first."""

    def shift_kinds(self, dimension: int) -> Ids:
        """A small number for each cell. Those that share one have their faces at equal shifts."""

    def positions(self, ids: Ids) -> Points:
        """3D coordinates of input points."""
