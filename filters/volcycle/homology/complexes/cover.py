"""A periodic complex, repeated: the torus of a larger cell.

With n copies, copy k of cell c is the cell c * n + k, so the cells keep their order.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...geometry.embedding import Geometry
from ...geometry.lattice import Lattice
from ...geometry.simplices import no_faces
from ...runtime import limits
from ...runtime.arrays import Ids, Mask, Points
from .compact import LazyFaces
from .filtration import Filtration


def cover_of(filtration: Filtration, repeats: tuple[int, ...], firsts: Ids) -> Filtration:
    """For the solvers, which read no values. `repeats` has a number for each lattice vector, and
    `firsts` the image shifts of the copies that are to come first."""
    count = math.prod(repeats)
    what, cure = "cells in the repeated cell that a volume needs", "Ask for a stable volume."
    limits.require(count * len(filtration), 2**31, limits.BYTES_PER_SIMPLEX, what, cure)
    order = _order_of_copies(repeats, firsts)
    copies = np.array(np.unravel_index(order, repeats))
    copy_at = np.argsort(order).astype(np.int32)

    def faces(dimension: int) -> Ids:
        if not dimension:
            return no_faces(count * len(filtration.values[0]))
        kinds, shifts = filtration.face_shifts(dimension)
        reached = copies[:, None, :, None] + np.moveaxis(shifts, 2, 0)[:, :, None]
        copy_of_face = copy_at[np.ravel_multi_index(tuple(reached), repeats, mode="wrap")]
        result: Ids = copy_of_face[kinds]
        result += filtration.faces[dimension][:, None] * np.int32(count)
        return result.reshape(-1, result.shape[2])

    cover = Filtration(
        [np.broadcast_to(np.nan, count * len(values)) for values in filtration.values],
        LazyFaces(len(filtration.values), faces),
        filtration.signs,
        _Copies(filtration.geometry, count),
        filtration.manifold,
    )
    if filtration.manifold:
        cover.orientation = filtration.orientation.repeat(count)
    return cover


def cut_open(
    filtration: Filtration, repeats: tuple[int, ...], firsts: Ids, dimension: int, middle: int
) -> tuple[Filtration, Ids]:
    """That cover as a block of space round the cell `middle`, and which of its cells remain.

    It serves problems of this dimension. Their faces keep the cover's numbers.
    """
    cover = cover_of(filtration, repeats, firsts)
    is_kept = _within_block(filtration, repeats, firsts, dimension, middle)
    cells = np.flatnonzero(is_kept)
    faces = [*(no_faces(len(values)) for values in cover.values[:dimension])]
    faces.append(cover.faces[dimension][cells])
    if manifold := filtration.manifold and filtration.dimension == dimension + 1:
        tops = cover.faces[-1]
        faces.append((np.cumsum(is_kept, dtype=np.int32) - 1)[tops[is_kept[tops].all(axis=1)]])
    values = [np.broadcast_to(np.nan, len(level)) for level in faces]
    geometry = _Copies(filtration.geometry, math.prod(repeats), cells)
    return Filtration(values, faces, filtration.signs[: len(faces)], geometry, manifold), cells


def _within_block(
    filtration: Filtration, repeats: tuple[int, ...], firsts: Ids, dimension: int, middle: int
) -> Mask:
    geometry, cells = filtration.geometry, np.arange(len(filtration.values[dimension]))
    ids = geometry.corners(dimension, cells)
    fractions = Lattice(np.asarray(geometry.lattice)).fractions(geometry.positions(ids.ravel()))
    homes = np.floor(fractions).astype(np.int64).reshape(*ids.shape, -1)
    homes += geometry.shifts(dimension, cells)
    inside = np.ones((len(cells), math.prod(repeats)), np.bool_)
    for axis, copies in enumerate(np.unravel_index(_order_of_copies(repeats, firsts), repeats)):
        side, along = repeats[axis], homes[:, :, axis]
        first = (along[:, :1] - along[middle, 0] + (side - 1) // 2 + copies) % side
        reach = along - along[:, :1]
        inside &= (first + reach.min(axis=1)[:, None] >= 0) & (
            first + reach.max(axis=1)[:, None] < side
        )
    return inside.ravel()


def _order_of_copies(repeats: tuple[int, ...], firsts: Ids) -> Ids:
    first = np.ravel_multi_index(tuple(firsts.T), repeats)
    return np.append(first, np.setdiff1d(np.arange(math.prod(repeats)), first))


@dataclass(frozen=True)
class _Copies:
    """Each copy lies where its cell does. Gluing a chain moves it to its place."""

    original: Geometry
    count: int
    kept: Ids | None = None  # In a block: the cover's cells that it has.

    def _originals(self, cells: Ids) -> Ids:
        return (cells if self.kept is None else self.kept[cells]) // self.count

    @property
    def cubical(self) -> bool:
        return self.original.cubical

    @property
    def lattice(self) -> Points | None:
        return self.original.lattice

    def corners(self, dimension: int, cells: Ids) -> Ids:
        return self.original.corners(dimension, self._originals(cells))

    def shifts(self, dimension: int, cells: Ids) -> Ids:
        return self.original.shifts(dimension, self._originals(cells))

    def face_starts(self, dimension: int) -> Ids:
        return self.original.face_starts(dimension)

    def shift_kinds(self, dimension: int) -> Ids:
        raise NotImplementedError("A cover is not repeated again.")

    def positions(self, ids: Ids) -> Points:
        return self.original.positions(ids)
