"""An image as the order of its values, which takes two bytes a pixel where they are few."""

from __future__ import annotations

import numpy as np

from ...runtime import limits
from ...runtime.arrays import Array, Ids, Mask, Values
from ...runtime.pooling import ALONE, own_part, stacked
from ...runtime.progress import progress
from ...runtime.ranks import Ranks
from ...runtime.sorting import stably_sorted
from ...runtime.threads import in_chunks

_CHUNK = 1 << 18


def rank_type(levels: Values) -> type[np.integer]:
    """With room for the rank that never enters."""
    return np.uint16 if len(levels) < 2**16 else np.int32


def ranked(
    values: Array, mask: Mask | None, superlevel: bool, team: Ranks = ALONE
) -> tuple[Values, Ids]:
    """The distinct inner values, and each pixel's place among them: after all, if it is masked."""
    progress("Ranking the values", 0.0)
    own = own_part(team, len(values))
    values, mask = values[own], None if mask is None else mask[own]
    is_small = values.dtype.kind in "biu" and values.itemsize <= 2
    each = 3 if is_small else 12 + values.itemsize
    limits.require(values.size, limits.MAX_VOXELS, each, "voxels", "Crop or downsample the image.")
    flat, sign = values.reshape(-1), -1.0 if superlevel else 1.0
    known = None if mask is None else mask.reshape(-1)
    distinct = _counted(flat, known) if is_small else _sorted(flat, known)
    if team.size > 1:
        distinct = np.unique(np.concatenate(team.gather(lambda: distinct)))
    levels = sign * distinct[:: int(sign)].astype(np.float64) + 0.0
    ranks = np.empty(values.size, rank_type(levels))
    # A negative integer counts from the table's end.
    table = np.zeros(2**16 * is_small, ranks.dtype)
    if is_small:
        table[distinct] = np.arange(len(levels))[:: int(sign)]

    def look_up(start: int, stop: int) -> None:
        some = ranks[start:stop]
        if is_small:
            some[:] = table[flat[start:stop].astype(np.intp)]
        else:  # In ascending order, the searches keep to the cache.
            inner = sign * flat[start:stop].astype(np.float64)
            ascending, order = stably_sorted(np.nan_to_num(inner, copy=False))
            some[order] = np.searchsorted(levels, ascending)
        if known is not None:
            some[~known[start:stop]] = len(levels)

    in_chunks(look_up, values.size, _CHUNK)
    return levels, stacked(team, ranks.reshape(values.shape))


def _counted(flat: Array, known: Mask | None) -> Ids:
    """The distinct integers of at most 16 bits."""
    is_present = np.zeros(2**16 + 2**15, np.bool_)

    def mark(start: int, stop: int) -> None:
        some = flat[start:stop] if known is None else flat[start:stop][known[start:stop]]
        is_present[some.astype(np.intp) + 2**15] = True

    in_chunks(mark, len(flat), _CHUNK)
    return np.flatnonzero(is_present) - 2**15


def _sorted(flat: Array, known: Mask | None) -> Array:
    """Any distinct values, in their own type."""
    ascending = flat.copy() if known is None else flat[known]
    ascending.sort()
    distinct: Array = ascending[np.append(True, ascending[1:] != ascending[:-1])[: len(ascending)]]
    return distinct
