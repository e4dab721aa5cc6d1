"""A cell as users type it."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.delaunay.periodic import checked_lattice
from ...names import CELL_FORMS
from ...readers.cell import cell_vectors
from ...readers.text import BadLine
from ...runtime.arrays import Points


def typed_cell(cell: ArrayLike) -> Points:
    """Three vectors, of which those that do not repeat are zero."""
    vectors = _vectors(np.ravel(cell).astype(float))
    checked_lattice(vectors[vectors.any(axis=1)], 3)
    return vectors


def _vectors(numbers: Points) -> Points:
    if len(numbers) not in (1, 3, 6, 9) or not np.isfinite(numbers).all():
        raise ValueError(f"The cell is {numbers.tolist()}. Give {CELL_FORMS}.")
    if len(numbers) == 9:
        return numbers.reshape(3, 3)
    sides = np.broadcast_to(numbers[:3], 3)
    if (sides < 0).any() or not sides.any():
        raise ValueError(
            f"The cell's sides are {sides.tolist()}: give lengths, or 0 where it is open."
        )
    if len(numbers) < 6:
        return np.diag(sides)
    try:
        return cell_vectors(numbers.tolist(), 0)
    except BadLine:
        raise ValueError(
            f"The cell's angles are {numbers[3:].tolist()}: it has no volume."
        ) from None
