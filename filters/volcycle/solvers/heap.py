"""A binary heap for kernels. The least key is on top, at place 1; the caller keeps the size."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Values
from ..runtime.compiling import subkernel


class Heap(NamedTuple):
    keys: Values
    items: Ids

    @staticmethod
    def allocate(capacity: int) -> Heap:
        return Heap(np.empty(capacity + 1), np.empty(capacity + 1, np.int32))


@subkernel
def push(heap: Heap, size: int, key: float, item: int) -> int:
    """Returns the new size."""
    place = size + 1
    while place > 1 and heap.keys[place >> 1] > key:
        heap.keys[place] = heap.keys[place >> 1]
        heap.items[place] = heap.items[place >> 1]
        place >>= 1
    heap.keys[place] = key
    heap.items[place] = item
    return size + 1


@subkernel
def pop(heap: Heap, size: int) -> tuple[int, int]:
    """Returns the top item and the new size."""
    top = heap.items[1]
    key = heap.keys[size]
    place = 1
    while 2 * place < size:
        child = 2 * place
        child += heap.keys[child + 1] < heap.keys[child]
        if heap.keys[child] >= key:
            break
        heap.keys[place] = heap.keys[child]
        heap.items[place] = heap.items[child]
        place = child
    heap.keys[place] = key
    heap.items[place] = heap.items[size]
    return top, size - 1
