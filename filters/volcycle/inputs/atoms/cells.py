"""A cell as users type it."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.cloud import numbers
from ...geometry.delaunay.periodic import checked_lattice
from ...names import CELL_FORMS
from ...readers.cell import cell_vectors
from ...readers.text import BadLine
from ...runtime.arrays import Points


def lattice_of(cell: ArrayLike, width: int) -> Points:
    """The vectors that repeat, for points of `width` coordinates: from rows or a typed cell."""
    given = numbers(cell, "lattice")
    if given.ndim > 1:
        return checked_lattice(given, width)
    vectors = typed_cell([*given, 0] if len(np.ravel(given)) == width == 2 else given)
    vectors = vectors[:width, :width]
    return checked_lattice(vectors[vectors.any(axis=1)], width)


def typed_cell(cell: ArrayLike) -> Points:
    """Three vectors, of which those that do not repeat are zero."""
    given = np.asarray(cell, float)
    if given.ndim == 2 and given.shape[1] == 3 and len(given) < 3:
        given = np.pad(given, ((0, 3 - len(given)), (0, 0)))
    vectors = _vectors(given.ravel())
    checked_lattice(vectors[vectors.any(axis=1)], 3)
    return vectors


def _vectors(figures: Points) -> Points:
    if len(figures) not in (1, 3, 6, 9) or not np.isfinite(figures).all():
        raise ValueError(f"The cell is {figures.tolist()}. Give {CELL_FORMS}.")
    if len(figures) == 9:
        return figures.reshape(3, 3)
    sides = np.broadcast_to(figures[:3], 3)
    if (sides < 0).any() or not sides.any():
        raise ValueError(
            f"The cell's sides are {sides.tolist()}: give lengths, or 0 where it is open."
        )
    if len(figures) < 6:
        return np.diag(sides)
    try:
        return cell_vectors(figures.tolist(), 0)
    except BadLine:
        raise ValueError(
            f"The cell's angles are {figures[3:].tolist()}: it has no volume."
        ) from None
