"""Points with their arrays and their cell, wherever they came from."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...geometry.simplices import in_space
from ...names import ATOMIC_NUMBER
from ...readers import Frame, elements
from ...readers.site_masses import SITE_MASS, STRAY_MASS
from ...readers.trajectory import trajectory_of
from ...runtime.arrays import Array, Ids, Mask, Points
from ..columns import Columns, atomic_numbers_in

Warn = Callable[[str], None]


@dataclass(frozen=True)
class Atoms:
    points: Array  # In their own precision, which decides what counts as a tie.
    arrays: Columns
    lattice: Points | None = None
    periodic: tuple[bool, ...] = (True, True, True)  # What the file declares of its cell.
    bonds: Ids | None = None  # The input's own, as two points each.
    is_table: bool = False  # Only there does our manual say what a column `weight` means.
    unit: str = ""  # Of the lengths, if the input tells.
    precision: float = 0.0  # How far its file's rounding may have moved a coordinate.
    valid: Mask | None = None  # The others are blanked, and hold no data.
    trajectory: Trajectory | None = None  # The frames that these atoms are one of.

    @staticmethod
    def of_frame(frame: Frame) -> Atoms:
        arrays = dict(frame.arrays)
        if frame.elements is not None:
            arrays[ATOMIC_NUMBER] = elements.atomic_numbers(frame.elements).astype(np.int32)
        return Atoms(
            in_space(frame.points),
            arrays,
            frame.lattice,
            frame.periodic,
            is_table=frame.is_table,
            unit=frame.unit,
            precision=frame.precision,
            trajectory=trajectory_of(frame),
        )


Trajectory = Sequence[Frame] | Sequence[Atoms]


def mass_of(arrays: Columns, distinct: Ids, is_selection: bool) -> float:
    """In daltons, by the occupancies where a file gave any; NaN if an element is unknown.

    Args:
        distinct: The atoms, without those that lie on another.
        is_selection: Whether the user left atoms out. Sparse guests that have no atom of their
            own then do not count either.
    """
    numbers = atomic_numbers_in(arrays)
    if numbers is None or not numbers.all():
        return math.nan
    if SITE_MASS not in arrays:
        return float(elements.masses_of(numbers[distinct]).sum())
    stray = 0 if is_selection else np.sum(arrays.get(STRAY_MASS, 0))
    return float(arrays[SITE_MASS].sum() + stray)
