"""The threshold and the solid that format 3 guessed. Its states and batches do not store them."""

from __future__ import annotations

import itertools
from dataclasses import replace

import numpy as np

from ..inputs.images.histogram import otsu
from ..inputs.options import BRIGHT, DARK, OTSU, Request
from ..runtime.arrays import Array, Mask

_BINS = 256
# The part of the variance that the threshold must explain. It is 0.64 for one bell curve, and 0.75
# for values that are spread evenly.
_DISTINCT = 0.8
_LOOSE = 0.005  # Of a phase. So much may lie apart from the rest as mere noise.


def completed(values: Array, mask: Mask | None, request: Request) -> Request:
    """With all said that format 3 decided by itself."""
    if not isinstance(request.solid, str | None):  # Labels came later.
        return request
    if request.threshold not in (None, OTSU):
        return replace(request, solid=request.solid or BRIGHT)
    threshold, explained = _threshold(values if mask is None else values[mask])
    if explained <= _DISTINCT and not (request.filtration or request.solid):
        return replace(request, filtration="sublevel")
    solid = request.solid or (DARK if _dark_is_solid(values >= threshold, mask) else BRIGHT)
    return replace(request, threshold=threshold, solid=solid)


def _threshold(values: Array) -> tuple[float, float]:
    """Rounded to a few digits of the image's range, so that it can be quoted."""
    low, high = float(values.min()), float(values.max())
    if low == high:
        return low, 0.0
    counts = np.histogram((values - np.float64(low)) / (high - low), _BINS, (0, 1))[0]
    place, explained = otsu((np.arange(_BINS) + 0.5) / _BINS, counts.astype(float))
    return round(low + place * (high - low), 3 - int(np.floor(np.log10(high - low)))), explained


def _dark_is_solid(is_bright: Mask, mask: Mask | None) -> bool:
    """Dense matter is bright in a scan, but a segmented image may mark the pores instead.

    A solid holds together, and has holes. So the bright phase is the pores if more of it lies
    loose, or if it is a single lump.
    """
    known = np.ones(is_bright.shape, np.bool_) if mask is None else mask
    bright, dark = _loose_share(is_bright & known), _loose_share(~is_bright & known)
    if bright == dark == 0:
        return _euler_characteristic(is_bright & known) == 1
    return bright > dark + _LOOSE


def _loose_share(phase: Mask) -> float:
    """The part that is not joined to its largest piece."""
    from scipy.ndimage import label

    sizes = np.bincount(label(phase, np.ones((3,) * phase.ndim))[0].ravel())[1:]
    return float(1 - sizes.max() / sizes.sum()) if len(sizes) else 0.0


def _euler_characteristic(phase: Mask) -> int:
    """Of closed pixels: pieces, less rings, plus cavities."""
    total = 0
    for between in itertools.product((False, True), repeat=phase.ndim):
        cells = np.pad(phase, 1)
        for axis in np.flatnonzero(between).tolist():
            cells = cells | np.roll(cells, 1, axis)
        total += (-1) ** (phase.ndim - sum(between)) * int(np.count_nonzero(cells))
    return total
