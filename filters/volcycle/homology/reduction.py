"""The standard reduction of one boundary matrix, over the integers modulo a prime.

A column is a cell's boundary, and its pivot is its last face. From left to right, each column has
earlier ones subtracted from it until its pivot is no other column's. The cell then kills the class
that the pivot gave birth to; if nothing is left of the column, the cell gives birth itself.

Columns that are known to vanish, and rows that are known to be no pivot, change no pair, so the
caller may leave them out. PHAT calls this clearing and compression (Bauer, Kerber, Reininghaus and
Wagner 2017; see docs/explanation/diagram.md).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..runtime import limits
from ..runtime.arrays import Ids, Mask, Values
from ..runtime.compiling import inlined, kernel, subkernel
from ..runtime.progress import checkpoint
from .columns import (
    LARGEST_STORE,
    NONE,
    Column,
    add_entry,
    move_to_store,
    pop_pivot,
    reference,
    start_of,
)
from .complexes.face_shifts import FaceShifts

# Each row's data is kept together, which saves a third of the time. Prefetching later columns too
# gains under a tenth.

# Stands in for the reals, over which the volumes are solved.
LARGE_PRIME = 2**31 - 1

_STEPS_BETWEEN_CHECKS = 2_000_000


class OutOfSteps(Exception):
    """The reduction has used up the steps that it was allowed."""


class _Reduced(NamedTuple):
    """The columns that are done. Most are still their cell's own boundary, and need no storing."""

    # For each face, the column that has it as its pivot: the cell if that is its own boundary,
    # `reference` to the store if not, or -1.
    by_pivot: Ids
    # A cell, a length, then (row, coefficient) entries, divided by the pivot and without it.
    store: Ids


class _Matrix(NamedTuple):
    faces: Ids
    kinds: Ids  # Each cell's row in the next two; empty if there is only one.
    entries: Ids  # Of each face in a cell's boundary.
    inverses: Ids
    columns: Mask
    prime: int


def reduce(
    faces: Ids,
    signs: Values,
    twist: FaceShifts | None,
    columns: Mask,
    rows: Mask,
    prime: int,
    most_steps: float = math.inf,
) -> Ids:
    """The cell that kills each face, or -1.

    `columns` masks out cells known to give birth, and `rows` faces known to kill.
    """
    count = len(rows)
    twist = twist or FaceShifts(np.empty(0, np.int32), np.zeros((1, len(signs), 0), np.int64))
    entries, inverses = (signs.astype(np.int64) * twist.factors(prime, k) % prime for k in (1, -1))
    matrix = _Matrix(faces, twist.kinds, entries, inverses, columns, prime)
    by_row = np.empty((count, 2), np.int32)  # Side by side, to come from memory as one.
    by_row[:, 0], by_row[:, 1] = NONE, rows.view(np.int8) - 1
    reduced = _Reduced(by_row[:, 0], np.empty(2 * count + 1024, np.int32))
    column = Column(np.empty(count + 1, np.int32), by_row[:, 1])
    cell = used = 0
    while cell < len(faces):
        checkpoint()
        if most_steps <= 0:
            raise OutOfSteps
        most_steps -= _STEPS_BETWEEN_CHECKS
        cell, used, needed = _reduce_columns(matrix, column, reduced, cell, used)
        if needed:
            what = "numbers in the reduced boundary matrix"
            limits.require(2 * needed, LARGEST_STORE, 4, what, "Use a part of the input.")
            larger = np.empty(2 * needed, np.int32)
            larger[:used] = reduced.store[:used]
            reduced = reduced._replace(store=larger)
            np.minimum(column.entries, 0, out=column.entries)
    killers = reduced.by_pivot.copy()
    stored = np.flatnonzero(killers < NONE)
    killers[stored] = reduced.store[start_of(killers[stored].astype(np.int64))]
    return killers


@kernel
def _reduce_columns(
    matrix: _Matrix, column: Column, reduced: _Reduced, first: int, used: int
) -> tuple[int, int, int]:
    """Write columns from `first` on into `reduced`, for a while. Returns the next cell, how much
    of the store is used, and 0, or the size that it needs: the column is then left unfinished."""
    shifts = 0
    for cell in range(first, len(matrix.faces)):
        if shifts > _STEPS_BETWEEN_CHECKS:
            return cell, used, 0
        if not matrix.columns[cell]:
            continue
        pivot = _last_face(matrix.faces, cell)
        if column.entries[pivot] == 0 and reduced.by_pivot[pivot] == NONE:
            reduced.by_pivot[pivot] = cell
            continue

        size = _add_boundary(matrix, column, 0, cell, 1, NONE)
        pivot, coefficient, size = pop_pivot(column, size)
        while pivot != NONE and reduced.by_pivot[pivot] != NONE:
            size, added = _cancel_pivot(matrix, column, size, reduced, pivot, coefficient)
            shifts += added
            pivot, coefficient, size = pop_pivot(column, size)
        if pivot == NONE:
            continue

        needed = used + 2 * (size + 1)
        if needed > len(reduced.store):
            return cell, used, needed
        reduced.by_pivot[pivot] = reference(used)
        reduced.store[used] = cell
        used = move_to_store(column, size, coefficient, matrix.prime, reduced.store, used + 1)
    return len(matrix.faces), used, 0


@subkernel
def _last_face(faces: Ids, cell: int) -> int:
    last = NONE
    for k in range(faces.shape[1]):
        last = max(last, faces[cell, k])
    return last


@inlined
def _cancel_pivot(
    matrix: _Matrix, column: Column, size: int, reduced: _Reduced, pivot: int, coefficient: int
) -> tuple[int, int]:
    """Subtract the rest of the earlier column with this pivot, which has been popped. Returns the
    new size, and the number of entries added."""
    factor = matrix.prime - coefficient
    if reduced.by_pivot[pivot] < 0:
        start = start_of(reduced.by_pivot[pivot]) + 1
        length = reduced.store[start]
        for at in range(start + 1, start + 1 + 2 * length, 2):
            term = factor * reduced.store[at + 1]
            size = add_entry(column, size, reduced.store[at], term, matrix.prime)
        return size, length
    cell = reduced.by_pivot[pivot]
    width = matrix.faces.shape[1]
    for k in range(width):
        if matrix.faces[cell, k] == pivot:
            factor = factor * matrix.inverses[_kind(matrix, cell), k] % matrix.prime
    return _add_boundary(matrix, column, size, cell, factor, pivot), width


@inlined
def _add_boundary(
    matrix: _Matrix, column: Column, size: int, cell: int, factor: int, left_out: int
) -> int:
    kind = _kind(matrix, cell)
    for k in range(matrix.faces.shape[1]):
        row = matrix.faces[cell, k]
        if row != left_out and column.entries[row] >= 0:
            size = add_entry(column, size, row, factor * matrix.entries[kind, k], matrix.prime)
    return size


@subkernel
def _kind(matrix: _Matrix, cell: int) -> int:
    return matrix.kinds[cell] + 0 if len(matrix.kinds) else 0
