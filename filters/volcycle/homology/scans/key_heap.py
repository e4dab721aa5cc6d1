"""A heap of rows of a key and a number, with the greatest key in row 1. Keys may repeat."""

from __future__ import annotations

from ...runtime.arrays import Ids
from ...runtime.compiling import inlined, unsigned


@inlined
def push(heap: Ids, size: int, key: int, number: int) -> None:
    """`size` counts the new row."""
    place = unsigned(size)
    while place > 1 and heap[place >> 1, 0] < key:
        heap[place, 0], heap[place, 1] = heap[place >> 1, 0], heap[place >> 1, 1]
        place >>= 1
    heap[place, 0], heap[place, 1] = key, number


@inlined
def pop(heap: Ids, size: int) -> None:
    """`size` counts the row that leaves."""
    key, number = heap[size, 0], heap[size, 1]
    place = 1
    while 2 * place < size:
        child = unsigned(2 * place)
        child += heap[child + 1, 0] > heap[child, 0]
        if heap[child, 0] <= key:
            break
        heap[place, 0], heap[place, 1] = heap[child, 0], heap[child, 1]
        place = child
    heap[place, 0], heap[place, 1] = key, number
