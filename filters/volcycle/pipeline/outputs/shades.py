"""What a person needs to see of an image's values, to say what they mean."""

from __future__ import annotations

import math
from typing import Any

from ...inputs.images.histogram import histogram, label_shares
from ...runtime.arrays import Array, Mask

_BARS, _ENOUGH_PIXELS = 64, 2**20


def shades_of(values: Array, mask: Mask | None) -> dict[str, Any]:
    """The labels with their shares, if there are few. The histogram is of a regular sample."""
    stride = math.ceil((values.size / _ENOUGH_PIXELS) ** (1 / values.ndim))
    sample = (slice(None, None, stride),) * values.ndim
    some, known = values[sample], None if mask is None else mask[sample]
    if known is not None and not known.any():
        some, known = values, mask
    centres, counts = histogram(some, known, _BARS)
    return {
        "labels": list(label_shares(values, mask).items()),
        "centres": centres.tolist(),
        "counts": counts.tolist(),
    }
