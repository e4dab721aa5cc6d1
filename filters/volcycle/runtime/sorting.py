"""Sorting millions of numbers.

Numpy sorts plain integers many times faster than it finds their order, so an index travels in the
low bits of its key.
"""

from __future__ import annotations

import numpy as np

from .arrays import Ids, Values, ranges
from .threads import in_chunks, in_threads, thread_count

# A radix sort in a kernel is quicker on crystals, whose values differ only in their last bits. But
# it keeps to one thread for each dimension, and needs more memory.

_LEAST_PART = 1 << 18
_KEY_BITS = 63  # All but the sign.
_LOW_BITS = (1 << _KEY_BITS) - 1


def sort_in_place(keys: Ids) -> None:
    """Like `keys.sort()`, on several threads."""
    parts = [keys]
    while 2 * len(parts) <= thread_count() and len(parts[0]) >= 2 * _LEAST_PART:
        parts = [half for halves in in_threads(_halves, parts) for half in halves]
    if len(parts) == 1:
        keys.sort()
    else:
        in_threads(np.ndarray.sort, parts)


def _halves(keys: Ids) -> tuple[Ids, Ids]:
    middle = len(keys) // 2
    keys.partition(middle)
    return keys[:middle], keys[middle:]


def stably_sorted(values: Values) -> tuple[Values, Ids]:
    """The values in ascending order, and the former index of each. Equal ones keep their order."""
    index_mask = (1 << len(values).bit_length()) - 1
    keys = np.empty(len(values), np.int64)
    order = np.empty(len(values), np.int32)
    ascending = np.empty(len(values))

    def pack(start: int, stop: int) -> None:
        keys[start:stop] = _as_integers(values[start:stop]) & ~index_mask | np.arange(start, stop)

    def unpack(start: int, stop: int) -> None:
        order[start:stop] = indices = keys[start:stop] & index_mask
        ascending[start:stop] = values[indices]

    in_chunks(pack, len(values))
    sort_in_place(keys)
    in_chunks(unpack, len(values))

    # Values that differ only in the bits that the index took may still be out of order.
    prefixes = keys[1:][ascending[1:] < ascending[:-1]] & ~index_mask
    if len(prefixes):
        prefixes = prefixes[np.append(True, prefixes[1:] != prefixes[:-1])]
        starts = np.searchsorted(keys, prefixes)
        sizes = np.searchsorted(keys, prefixes | index_mask, "right") - starts
        places = ranges(starts, sizes)
        runs = np.repeat(np.arange(len(sizes)) * (index_mask + 1), sizes)
        sources = places[_radix_order(runs | _as_integers(ascending[places]) & index_mask)]
        order[places], ascending[places] = order[sources], ascending[sources]
    return ascending, order


def _as_integers(values: Values) -> Ids:
    """The bits of floats, rewritten so that they compare alike."""
    bits = (values + 0.0).view(np.int64)  # Adding zero turns -0.0 into 0.0.
    bits ^= bits >> 63 & _LOW_BITS
    return bits


def _radix_order(numbers: Ids) -> Ids:
    """A stable argsort of natural numbers, by as many bits at a time as fit beside an index."""
    index_bits = len(numbers).bit_length()
    digit_bits = _KEY_BITS - index_bits
    keys = (numbers & (1 << digit_bits) - 1) << index_bits | np.arange(len(numbers))
    sort_in_place(keys)
    order = keys & (1 << index_bits) - 1
    if numbers.max() >> digit_bits:
        order = order[_radix_order(numbers[order] >> digit_bits)]
    return order
