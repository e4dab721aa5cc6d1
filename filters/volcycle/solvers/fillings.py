"""The chains that the persistence algorithm itself builds, over the reals.

The algorithm adds earlier columns to each cell's column of the boundary matrix, until its last
face, the pivot, is that of no earlier column. The cell's filling is the chain whose boundary this
reduced column is: the cell once, and otherwise only earlier cells.

Pivots differ, so they cannot cancel. Hence the fillings with a pivot up to some face are a basis
of all chains that have no boundary after that face. In particular a death cell's filling is a
valid volume, though seldom a small one.

I. Obayashi, Volume-optimal cycle (2018), doi:10.1137/17M1159439, on why an optimal volume exists.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Mask, Values
from ..runtime.compiling import kernel, subkernel, unsigned
from ..runtime.progress import checkpoint
from ..runtime.threads import ArrayPool
from .chains import Chains
from .heap import Heap, pop, push
from .problem import Problems, last_face

_NO_PIVOT = -1  # The filling is a cycle.
_ZERO = 1e-9
_ENTRIES_BETWEEN_CHECKS = 500_000
_STEPS_PER_ENTRY = 4  # An entry that is kept counts as so many steps, which bounds the memory.


class _Lists(NamedTuple):
    """Sparse vectors, end to end."""

    offsets: Ids
    indices: Ids
    values: Values

    @staticmethod
    def allocate(count: int) -> _Lists:
        return _Lists(np.zeros(count + 1, np.int64), np.empty(0, np.int32), np.empty(0))

    def with_room(self, done: int, room: int) -> _Lists:
        """With room for this many more entries after the first `done` vectors."""
        end = self.offsets[done]
        if end + room <= len(self.indices):
            return self
        indices = np.empty(2 * (end + room), np.int32)
        values = np.empty(len(indices))
        indices[:end] = self.indices[:end]
        values[:end] = self.values[:end]
        return _Lists(self.offsets, indices, values)


class _Additions(NamedTuple):
    """The columns that were added to each. All that is read of one stands in its own entry."""

    offsets: Ids
    cells: Ids
    multiples: Values
    pivots: Ids
    are_compound: Mask


class _Sum(NamedTuple):
    """A sparse vector that is being added to, and is read from its last entry down."""

    values: Values
    queued: Mask
    heap: Heap

    @staticmethod
    def allocate(length: int) -> _Sum:
        return _Sum(np.zeros(length), np.zeros(length, np.bool_), Heap.allocate(length))


class Fillings:
    """Keeps only which columns were added to which, and writes out a filling on demand."""

    def __init__(
        self, problems: Problems, skipped: Mask, last_free: int = -1, most_steps: float = math.inf
    ) -> None:
        """Reduces the first len(skipped) cells, or only the first `count` if the steps run out.
        Those masked must be known to close a cycle. Faces up to `last_free` are left out."""
        self._pool = ArrayPool()
        self._dimension = problems.dimension
        count = len(skipped)
        face_count = len(problems.filtration.values[problems.dimension - 1])
        self.pivots = np.full(count, _NO_PIVOT, np.int32)
        owners = np.full(face_count, -1, np.int32)
        reduced = _Lists.allocate(count)
        additions = _Lists.allocate(count)
        column = _Sum.allocate(face_count)
        matrix = problems.faces, problems.signs, skipped, last_free
        done = 0
        while done < count and most_steps > 0:
            checkpoint()
            reduced = reduced.with_room(done, face_count + _ENTRIES_BETWEEN_CHECKS)
            additions = additions.with_room(done, face_count + _ENTRIES_BETWEEN_CHECKS)
            some = min(most_steps, _STEPS_PER_ENTRY * _ENTRIES_BETWEEN_CHECKS)
            done, steps = _reduce(
                *matrix, done, math.ceil(some), self.pivots, owners, reduced, additions, column
            )
            most_steps -= steps
        self.count = done
        additions.offsets[done:] = end = additions.offsets[done]
        added = additions.indices[:end].copy()
        self._additions = _Additions(
            additions.offsets,
            added,
            additions.values[:end].copy(),
            self.pivots[added],
            additions.offsets[added] < additions.offsets[added + 1],
        )

    def compound(self) -> Ids:
        """The cells whose filling is more than the cell itself, ascending."""
        return np.flatnonzero(np.diff(self._additions.offsets))

    def chains(self, cells: Ids, last_free: Ids, most: float = math.inf) -> Chains:
        """The fillings as they were when only free faces were left, which is smaller and as good.

        Each has its own cell first, and no other cell that has only free faces. Once
        they have `most` entries in all, the other cells get none.
        """
        wanted = cells.astype(np.int64), last_free.astype(np.int64)
        found = _Lists.allocate(len(cells))
        done = 0
        with self._pool.borrow("chain", lambda: _Sum.allocate(len(self.pivots))) as chain:
            while done < len(cells) and found.offsets[done] < most:
                checkpoint()
                found = found.with_room(done, len(self.pivots) + _ENTRIES_BETWEEN_CHECKS + 1)
                done = _expand(self._additions, *wanted, done, found, chain)
        found.offsets[done:] = end = found.offsets[done]
        entries = found.indices[:end].copy(), found.values[:end].copy()
        return Chains(self._dimension, np.diff(found.offsets), *entries)


@kernel
def _reduce(
    faces: Ids,
    signs: Values,
    skipped: Mask,
    last_free: int,
    first: int,
    most_steps: int,
    pivots: Ids,
    owners: Ids,
    reduced: _Lists,
    additions: _Lists,
    column: _Sum,
) -> tuple[int, int]:
    """Reduces columns from `first` on, for a while. Returns the next, and the steps taken.

    `owners` has the cell of each pivot. `reduced` has each column, pivot first, unless it is the
    cell's own boundary. `additions` has the cells and multiples that were added.
    """
    stored = reduced.offsets[first]
    added = additions.offsets[first]
    steps = 0
    for cell in range(first, len(pivots)):
        if steps >= most_steps:
            return cell, steps
        size = 0
        pivot = last_free if skipped[cell] else last_face(faces, cell)
        if pivot > last_free:
            if owners[pivot] < 0 and _coefficient(faces, signs, cell, pivot) != 0:
                owners[pivot] = cell
                pivots[cell] = pivot
            else:
                for k in range(len(signs)):
                    if faces[cell, k] > last_free:
                        size = _add(column, size, faces[cell, k], signs[k])
        while size:
            face, value, size = _take_last(column, size)
            if value == 0:
                continue
            steps += _STEPS_PER_ENTRY
            other = owners[face]
            if pivots[cell] == _NO_PIVOT and other < 0:
                owners[face] = cell
                pivots[cell] = face
            if pivots[cell] != _NO_PIVOT:
                reduced.indices[stored] = face
                reduced.values[stored] = value
                stored += 1
                continue
            start = reduced.offsets[other]
            stop = reduced.offsets[other + 1]
            steps += stop - start
            if start < stop:
                multiple = -value / reduced.values[start]
                for at in range(start + 1, stop):
                    size = _add(column, size, reduced.indices[at], multiple * reduced.values[at])
            else:
                multiple = -value / _coefficient(faces, signs, other, face)
                for k in range(len(signs)):
                    if faces[other, k] != face and faces[other, k] > last_free:
                        size = _add(column, size, faces[other, k], multiple * signs[k])
            additions.indices[added] = other
            additions.values[added] = multiple
            added += 1
        reduced.offsets[cell + 1] = stored
        additions.offsets[cell + 1] = added
    return len(pivots), steps


@kernel
def _expand(
    additions: _Additions,
    cells: Ids,
    last_free: Ids,
    first: int,
    found: _Lists,
    chain: _Sum,
) -> int:
    """Writes fillings into `found` from `first` on, for a while, and returns the next."""
    end = found.offsets[first]
    for i in range(first, len(cells)):
        if end > found.offsets[first] + _ENTRIES_BETWEEN_CHECKS:
            return i
        end = _write_filling(additions, cells[i], last_free[i], found, end, chain)
        found.offsets[i + 1] = end
    return len(cells)


@subkernel
def _write_filling(
    additions: _Additions, own: int, last_free: int, found: _Lists, start: int, chain: _Sum
) -> int:
    """Returns where it ends. Most cells had nothing added, and need no place in the heap."""
    found.indices[start] = own
    chain.values[own] = 1.0
    end = start + 1
    size = push(chain.heap, 0, -1.0 * own, own)
    while size:
        cell, size = pop(chain.heap, size)
        value = chain.values[cell]
        if abs(value) <= _ZERO:
            continue
        for at in range(additions.offsets[cell], additions.offsets[cell + 1]):
            entry = unsigned(at)
            if additions.pivots[entry] <= last_free:
                break
            other = unsigned(additions.cells[entry])
            chain.values[other] += value * additions.multiples[entry]
            is_new = not chain.queued[other]
            chain.queued[other] = True
            found.indices[unsigned(end)] = other
            end += is_new
            if is_new & additions.are_compound[entry]:
                size = push(chain.heap, size, -1.0 * other, other)
    kept = start
    for at in range(start, end):
        cell = unsigned(found.indices[at])
        found.indices[unsigned(kept)], found.values[unsigned(kept)] = cell, chain.values[cell]
        kept += abs(chain.values[cell]) > _ZERO
        chain.values[cell], chain.queued[cell] = 0.0, False
    return kept


@subkernel
def _coefficient(faces: Ids, signs: Values, cell: int, face: int) -> float:
    """Of the face in the cell's boundary. In a small periodic cell it may occur twice."""
    total = 0.0
    for k in range(len(signs)):
        if faces[cell, k] == face:
            total += signs[k]
    return total


@subkernel
def _add(vector: _Sum, size: int, index: int, amount: float) -> int:
    """Returns the new size of the heap."""
    vector.values[index] += amount
    if vector.queued[index]:
        return size
    vector.queued[index] = True
    return push(vector.heap, size, -1.0 * index, index)


@subkernel
def _take_last(vector: _Sum, size: int) -> tuple[int, float, int]:
    """Removes the last entry. Returns its index, its value, which may be 0, and the new size."""
    index, size = pop(vector.heap, size)
    value = vector.values[index]
    vector.values[index] = 0.0
    vector.queued[index] = False
    return index, value if abs(value) > _ZERO else 0.0, size
