"""Points with their arrays and their cell, wherever they came from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...geometry.simplices import in_space
from ...names import ATOMIC_NUMBER
from ...readers import Frame, elements
from ...runtime.arrays import Array, Ids, Mask, Points
from ..columns import Columns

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
        )
