"""The column that a reduction works on, and the store of those that are done."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..runtime.arrays import Ids
from ..runtime.compiling import inlined, subkernel

NONE = -1
LARGEST_STORE = 2**32 - 2  # So that a reference fits 32 bits.


class Column(NamedTuple):
    """The column being reduced. Its size is passed beside it, and it is empty between cells."""

    heap: Ids  # Its rows, the last on top, from index 1.
    # One more than the coefficient of each row in the heap, -1 for rows that are left out, else 0.
    entries: Ids


@subkernel
def reference(start: int) -> int:
    """An even place in the store, as a number below -1."""
    return -2 - start // 2


@subkernel
def start_of(reference: Any) -> Any:
    return 2 * (-2 - reference)


@inlined
def add_entry(column: Column, size: int, row: int, term: int, prime: int) -> int:
    if column.entries[row] == 0:
        size += 1
        _push(column.heap, size, row)
        column.entries[row] = 1
    column.entries[row] = (column.entries[row] - 1 + term) % prime + 1
    return size


@inlined
def pop_pivot(column: Column, size: int) -> tuple[int, int, int]:
    """Take out the last row that has a coefficient. Returns it or -1, that, and the new size."""
    while size:
        row = _pop(column.heap, size)
        size -= 1
        coefficient = column.entries[row] - 1
        column.entries[row] = 0
        if coefficient:
            return row, coefficient, size
    return NONE, 0, 0


@subkernel
def move_to_store(
    column: Column, size: int, divisor: int, prime: int, store: Ids, start: int
) -> int:
    """Empty the column into the store, its length first, and return where it ends there."""
    factor = inverse(divisor, prime)
    end = start + 1
    for place in range(1, size + 1):
        row = column.heap[place]
        coefficient = column.entries[row] - 1
        column.entries[row] = 0
        if coefficient:
            store[end] = row
            store[end + 1] = coefficient * factor % prime
            end += 2
    store[start] = (end - start) // 2
    return end


@subkernel
def _push(heap: Ids, size: int, row: int) -> None:
    """`size` counts the new row."""
    place = size
    while place > 1 and heap[place >> 1] < row:
        heap[place] = heap[place >> 1]
        place >>= 1
    heap[place] = row


@subkernel
def _pop(heap: Ids, size: int) -> int:
    """`size` counts the row that leaves."""
    top = heap[1]
    last = heap[size]
    place = 1
    while 2 * place < size:
        child = 2 * place
        child += heap[child + 1] > heap[child]
        if heap[child] <= last:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = last
    return int(top)


@subkernel
def inverse(value: int, prime: int) -> int:
    """By Euclid's algorithm. Modulo the prime, a is x times the value, and b is y times it."""
    a, x = value, 1
    b, y = prime, 0
    while b:
        x, y = y, x - a // b * y
        a, b = b, a % b
    return x % prime
