"""The reduction of the critical squares' boundaries, as in `..reduction` but for any length."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime import limits
from ...runtime.arrays import Ids, Mask, offsets_of, ranges
from ...runtime.compiling import kernel
from ...runtime.progress import checkpoint
from ..columns import (
    LARGEST_STORE,
    NONE,
    Column,
    add_entry,
    inverse,
    move_to_store,
    pop_pivot,
    reference,
    start_of,
)
from .critical import Matrix

_STEPS_BETWEEN_CHECKS = 4_000_000


class Reduction(NamedTuple):
    """Who kills whom, and how. Each reduced column was divided by its pivot's coefficient."""

    killers: Ids  # Of each edge, however short its life; or -1.
    divisors: Ids  # Of each square.
    offsets: Ids  # Where each square's additions begin.
    additions: Ids  # Each is a pivot, and then the multiple of its column.


class Ledger(NamedTuple):
    """A reduction with the keys of its cells."""

    squares: Ids
    edges: Ids
    reduction: Reduction

    def expanded(self, squares: Ids, multiples: Ids, last_free: int, prime: int) -> tuple[Ids, Ids]:
        """The squares and the coefficients that these multiples of reduced columns stand for,
        without the columns that only cancel edges up to `last_free`."""
        places = np.searchsorted(self.squares, squares)
        every = np.zeros(places.max(initial=0) + 1, np.int32)
        every[places] = multiples
        last = int(np.searchsorted(self.edges, last_free, "right")) - 1
        _expand(self.reduction, last, prime, every)
        places = np.flatnonzero(every)
        return self.squares[places], every[places].astype(np.int64)


class Claims(NamedTuple):
    """Which pivots the squares of a slab may take. With no rows, any."""

    firsts: Ids  # Of each square, the first edge that it may.
    is_held: Mask  # Of each edge, whether none may. A column that stays holds all its edges.


_ANY = Claims(np.empty(0, np.int32), np.empty(0, np.bool_))


def reduced(
    matrix: Matrix, columns: Mask, rows: Mask, prime: int, claims: Claims = _ANY
) -> tuple[Reduction, Matrix]:
    """`columns` masks out squares known to give birth, and `rows` edges known to kill.

    Also returns the columns that could not claim their pivots, without any edge that was claimed.
    It uses up the matrix.
    """
    column = Column(np.empty(len(rows) + 1, np.int32), rows.astype(np.int32) - 1)
    store: Ids = np.empty(8 * np.count_nonzero(columns) + 64, np.int32)
    by_square = np.ones(len(columns), np.int32), np.zeros(len(columns) + 1, np.uint32)
    # Until the end, its killers are references to the store.
    found = Reduction(np.full(len(rows), NONE, np.int32), *by_square, np.empty_like(store))
    cell = used = 0
    while cell < len(columns):
        checkpoint()
        given = matrix, columns, prime, claims, column, found, store
        cell, used, stored, added = _reduce_columns(*given, cell, used)
        store = _with_room(store, used, stored)
        found = found._replace(additions=_with_room(found.additions, found.offsets[cell], added))
        if stored or added:
            np.minimum(column.entries, 0, out=column.entries)
    _name_killers(store, found.killers)
    entries = store[:used].reshape(-1, 2)[ranges(matrix.starts, matrix.sizes)]
    left = Matrix(offsets_of(matrix.sizes)[:-1], matrix.sizes, entries)
    return found._replace(additions=found.additions[: found.offsets[-1]].copy()), left


def _with_room(numbers: Ids, used: int, needed: int) -> Ids:
    if not needed:
        return numbers
    what = "numbers in the reduced boundary matrix"
    limits.require(3 * needed // 2, LARGEST_STORE, 4, what, "Crop the image.")
    larger = np.empty(3 * needed // 2, np.int32)
    larger[:used] = numbers[:used]
    return larger


@kernel
def _name_killers(store: Ids, by_pivot: Ids) -> None:
    for row in range(len(by_pivot)):
        if by_pivot[row] != NONE:
            by_pivot[row] = store[start_of(by_pivot[row] + 0)]


@kernel
def _reduce_columns(
    matrix: Matrix,
    columns: Mask,
    prime: int,
    claims: Claims,
    column: Column,
    found: Reduction,
    store: Ids,
    first: int,
    used: int,
) -> tuple[int, int, int, int]:
    """Store columns from `first` on, for a while. Returns the next cell, how much of the store is
    used, and the sizes that it and the additions need, or 0: a column is then left unfinished.
    The matrix is made to point to the columns that stay, in the store."""
    steps, by_pivot = 0, found.killers
    for cell in range(first, len(columns)):
        if steps > _STEPS_BETWEEN_CHECKS:
            return cell, used, 0, 0
        size, added = 0, found.offsets[cell] + 0
        for at in range(matrix.starts[cell], matrix.starts[cell] + matrix.sizes[cell]):
            if columns[cell] and column.entries[matrix.entries[at, 0]] >= 0:
                size = add_entry(column, size, matrix.entries[at, 0], matrix.entries[at, 1], prime)
        steps += size
        pivot, coefficient, size = pop_pivot(column, size)
        end = used
        while pivot != NONE:
            if by_pivot[pivot] != NONE:
                if added + 2 > len(found.additions):
                    return cell, used, 0, added + 2
                found.additions[added], found.additions[added + 1] = pivot, prime - coefficient
                added += 2
                start = start_of(by_pivot[pivot] + 0) + 1
                for at in range(start + 1, start + 1 + 2 * store[start], 2):
                    term = (prime - coefficient) * store[at + 1]
                    size = add_entry(column, size, store[at], term, prime)
                steps += store[start]
            elif len(claims.firsts) and (
                end > used or pivot < claims.firsts[cell] or claims.is_held[pivot]
            ):
                if end + 2 > len(store):
                    return cell, used, end + 2, 0
                store[end], store[end + 1], claims.is_held[pivot] = pivot, coefficient, True
                end += 2
            else:
                break
            pivot, coefficient, size = pop_pivot(column, size)
        found.offsets[cell + 1] = added
        if pivot != NONE:
            if used + 2 * (size + 1) > len(store):
                return cell, used, used + 2 * (size + 1), 0
            by_pivot[pivot], store[used], found.divisors[cell] = reference(used), cell, coefficient
            used = move_to_store(column, size, coefficient, prime, store, used + 1)
        count = (end - used) // 2 if pivot == NONE else 0
        matrix.starts[cell], matrix.sizes[cell] = used // 2, count
        used += 2 * count
    return len(columns), used, 0, 0


@kernel
def _expand(found: Reduction, last_free: int, prime: int, multiples: Ids) -> None:
    """Turn the multiples of reduced columns into those of the squares themselves."""
    for square in range(len(multiples) - 1, -1, -1):
        if multiples[square]:
            own = multiples[square] * inverse(found.divisors[square] + 0, prime) % prime
            multiples[square] = own
            for at in range(found.offsets[square], found.offsets[square + 1], 2):
                if found.additions[at] > last_free:
                    other = found.killers[found.additions[at]]
                    multiples[other] = (multiples[other] + own * found.additions[at + 1]) % prime
