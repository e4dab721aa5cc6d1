"""Whether an image has two phases, where the threshold lies, and which phase is the solid."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Array, Mask, Values
from ..options import Request

_BINS = 256
# The part of the variance that the threshold must explain. It is 0.64 for one bell curve, and 0.75
# for values that are spread evenly.
_DISTINCT = 0.8
_LOOSE = 0.005  # Of a phase. So much may lie apart from the rest as mere noise.


@dataclass(frozen=True)
class Phases:
    threshold: float
    solid_is_dark: bool
    solid_share: float

    def __str__(self) -> str:
        side = "dark, below" if self.solid_is_dark else "bright, from"
        return f"{side} {self.threshold:g}, {self.solid_share:.1%} of the image"


def phases_of(values: Array, mask: Mask | None, request: Request) -> Phases | None:
    """None if the image is to give its level sets."""
    if request.filtration not in (None, "sublevel", "superlevel", "distance"):
        raise ValueError(
            f"The filtration is {request.filtration!r}: choose sublevel, superlevel or distance."
        )
    if request.solid not in (None, "bright", "dark"):
        raise ValueError(f"The solid is {request.solid!r}: choose bright or dark.")
    if request.filtration in ("sublevel", "superlevel"):
        request.refuse(("threshold", "solid"), "level sets")
        return None
    known = values if mask is None else values[mask]
    threshold, solid = request.threshold, request.solid
    if threshold is None:
        threshold, explained = _threshold(known)
        if explained <= _DISTINCT and not (request.filtration or solid):
            return None
        solid = solid or ("dark" if _dark_is_solid(values >= threshold, mask) else "bright")
    bright_share = np.count_nonzero(known >= threshold) / known.size
    is_dark = solid == "dark"
    return Phases(float(threshold), is_dark, 1 - bright_share if is_dark else bright_share)


def _threshold(values: Array) -> tuple[float, float]:
    """Rounded to a few digits of the image's range, so that it can be quoted."""
    low, high = float(values.min()), float(values.max())
    if low == high:
        return low, 0.0
    counts = np.histogram((values - np.float64(low)) / (high - low), _BINS, (0, 1))[0]
    place, explained = otsu((np.arange(_BINS) + 0.5) / _BINS, counts.astype(float))
    return round(low + place * (high - low), 3 - int(np.floor(np.log10(high - low)))), explained


def otsu(centres: Values, counts: Values) -> tuple[float, float]:
    """Otsu's threshold, which leaves the least variance within its two sides, and the part of the
    variance that lies between them."""
    shares = counts / counts.sum()
    offsets = centres - shares @ centres
    below, moments = np.cumsum(shares)[:-1], np.cumsum(shares * offsets)[:-1]
    between = moments**2 / np.maximum(below * (1 - below), 1e-300)
    # Across a gap in the values all thresholds are as good: take its middle.
    best = np.flatnonzero(between >= between.max() * (1 - 1e-9))
    threshold = (centres[best[0]] + centres[best[-1] + 1]) / 2
    return float(threshold), float(between.max() / (shares @ offsets**2))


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
