"""Counting an image's values, piece by piece, so that a large scan is never copied."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...runtime.arrays import Array, Mask, Values

MOST_LABELS = 8  # An image with more values is taken for shades of grey.
_PIECE, _BINS = 2**20, 2**16


def _pieces(values: Array, mask: Mask | None) -> Iterator[Array]:
    layers = max(_PIECE // values[0].size, 1)
    for start in range(0, len(values), layers):
        part = np.s_[start : start + layers]
        if (piece := values[part] if mask is None else values[part][mask[part]]).size:
            yield piece.view(np.uint8) if piece.dtype == np.bool_ else piece


def label_shares(values: Array, mask: Mask | None) -> dict[float, float]:
    """Each value's part of the image, by rising value. Empty if there are many values."""
    counts: dict[float, int] = {}
    for piece in _pieces(values, mask):
        found = {value: int(np.count_nonzero(piece == value)) for value in counts}
        if sum(found.values()) < piece.size:
            labels, numbers = np.unique(piece, return_counts=True)
            found = dict(zip(labels[: MOST_LABELS + 1].tolist(), numbers.tolist(), strict=False))
        counts |= {value: counts.get(value, 0) + count for value, count in found.items()}
        if len(counts) > MOST_LABELS:
            return {}
    return {value: counts[value] / sum(counts.values()) for value in sorted(counts)}


def value_range(values: Array, mask: Mask | None) -> tuple[float, float]:
    lows, highs = zip(*((piece.min(), piece.max()) for piece in _pieces(values, mask)), strict=True)
    return float(min(lows)), float(max(highs))


def share_from(threshold: float, values: Array, mask: Mask | None) -> float:
    """The part of the image whose values are at least so high."""
    count = sum(np.count_nonzero(piece >= threshold) for piece in _pieces(values, mask))
    return float(count / (values.size if mask is None else np.count_nonzero(mask)))


def histogram(values: Array, mask: Mask | None, bins: int = _BINS) -> tuple[Values, Values]:
    """The bins' centres and counts. Whole numbers get a bin each, if there are enough bins."""
    low, high = value_range(values, mask)
    if low == high or (values.dtype.kind in "biu" and high - low < bins):
        low, high, bins = low - 0.5, high + 0.5, int(high - low) + 1
    counts = np.zeros(bins)
    for piece in _pieces(values, mask):
        places = (piece.astype(np.float64).ravel() - low) * (bins / (high - low))
        counts += np.bincount(places.astype(np.intp).clip(max=bins - 1), minlength=bins)
    return low + (np.arange(bins) + 0.5) * ((high - low) / bins), counts


def otsu(centres: Values, counts: Values) -> tuple[float, float]:
    """Otsu's threshold, which leaves the least variance within its two sides, and the part of the
    variance that lies between them."""
    shares = counts / counts.sum()
    offsets = centres - (shares * centres).sum()
    below, moments = np.cumsum(shares)[:-1], np.cumsum(shares * offsets)[:-1]
    between = moments**2 / np.maximum(below * (1 - below), 1e-300)
    # Across a gap in the values all thresholds are as good: take its middle.
    best = np.flatnonzero(between >= between.max() * (1 - 1e-9))
    threshold = (centres[best[0]] + centres[best[-1] + 1]) / 2
    return float(threshold), float(between.max() / (shares * offsets**2).sum())
