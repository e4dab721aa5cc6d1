"""Which part of an image is the solid. An image does not tell, so its user must."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...runtime.arrays import Array, Mask
from ..options import BRIGHT, DARK, LEVEL_SETS, OTSU, Request
from .histogram import MOST_LABELS, histogram, label_shares, otsu, share_from, value_range


@dataclass(frozen=True)
class Phases:
    threshold: float
    solid_is_dark: bool
    solid_share: float
    labels: tuple[float, ...] = ()  # If so, the threshold is for an image that is 1 at these.

    def __str__(self) -> str:
        if self.labels:
            which = f"labels {', '.join(f'{label:.10g}' for label in self.labels)}"
        else:
            side = "dark, below" if self.solid_is_dark else "bright, from"
            which = f"{side} {self.threshold:.10g}"
        return f"{which}, {self.solid_share:.1%} of the image"

    def thresholded(self, values: Array) -> Array:
        """The image that the threshold is for."""
        return _is_among(values, self.labels) if self.labels else values


def phases_of(values: Array, mask: Mask | None, request: Request) -> Phases | None:
    """None if the image is to give its level sets."""
    if request.filtration not in (None, *LEVEL_SETS, "distance"):
        raise ValueError(
            f"The filtration is {request.filtration!r}: choose sublevel, superlevel or distance."
        )
    if request.filtration in LEVEL_SETS:
        request.refuse(("threshold", "solid"), "level sets")
        return None
    if request.rules.completes_phases:
        request = request.rules.completes_phases(values, mask, request)
        if request.filtration in LEVEL_SETS:
            return None
    solid, shares = _checked_solid(request.solid), label_shares(values, mask)
    if isinstance(solid, tuple):
        request.refuse(["threshold"], "a solid that is given by its labels")
        return _of_labels(solid, shares, values, mask)
    threshold = _checked_threshold(request.threshold)
    if solid is None and len(shares) == 2:
        raise ValueError(_which_solid(shares, request))
    if solid is None and threshold is None and request.filtration is None:
        return None
    if len(shares) == 1:
        raise ValueError(f"The whole image has the value {min(shares):g}, so it has no two phases.")
    if len(shares) == 2 and threshold in (None, OTSU):
        threshold = (min(shares) + max(shares)) / 2
    elif shares and (threshold is None or (threshold == OTSU and solid is None)):
        raise ValueError(
            f"The image has the labels {_in_words(shares)}. Give the solid as a list of those that "
            "are solid."
        )
    elif threshold is None:
        raise ValueError(_which_threshold(values, mask, solid == DARK))
    level = otsu_threshold(values, mask) if isinstance(threshold, str) else threshold
    if (bright := share_from(level, values, mask)) in (0, 1):
        raise ValueError(
            f"The whole image lies on one side of the threshold {level:g}. Set the threshold "
            "within its values, {:g} to {:g}.".format(*value_range(values, mask))
        )
    return Phases(level, solid == DARK, 1 - bright if solid == DARK else bright)


def otsu_threshold(values: Array, mask: Mask | None) -> float:
    """With no more digits than its histogram has, so that it can be quoted."""
    centres, counts = histogram(values, mask)
    digits = 1 - math.floor(math.log10(centres[1] - centres[0]))
    return round(otsu(centres, counts)[0], digits)


def _checked_solid(solid: Any) -> str | tuple[float, ...] | None:
    """Labels may come as a text, from the command or a panel."""
    if solid is None or (isinstance(solid, str) and solid in (BRIGHT, DARK)):
        return solid
    try:
        given = solid.replace(",", " ").split() if isinstance(solid, str) else np.ravel(solid)
        labels = tuple(sorted({*map(float, given)}))
    except (TypeError, ValueError):
        labels = ()
    if not labels:
        raise ValueError(f"The solid is {solid!r}: give bright, dark, or a list of labels.")
    return labels


def _checked_threshold(threshold: Any) -> float | str | None:
    if threshold is None:
        return None
    if isinstance(threshold, str) and threshold.lower() == OTSU:
        return OTSU
    try:
        return float(threshold)
    except (TypeError, ValueError):
        raise ValueError(f"The threshold is {threshold!r}: give a number, or otsu.") from None


def _of_labels(
    labels: tuple[float, ...], shares: dict[float, float], values: Array, mask: Mask | None
) -> Phases:
    share = share_from(0.5, _is_among(values, labels), mask)
    if share in (0, 1):
        has = f"the labels {_in_words(shares)}" if shares else f"over {MOST_LABELS} values"
        raise ValueError(
            f"With these labels, {'all' if share else 'none'} of the image is solid. It has {has}."
        )
    return Phases(0.5, False, share, labels)


def _is_among(values: Array, labels: tuple[float, ...]) -> Array:
    """1 at these labels, and 0 elsewhere."""
    found = np.zeros(values.shape, np.uint8)
    wanted = np.array(labels, values.dtype if values.dtype.kind == "f" else None)
    for layer, given in zip(found, values, strict=True):
        layer[...] = np.isin(given, wanted)
    return found


def _in_words(shares: dict[float, float]) -> str:
    *others, last = (f"{label:.10g} ({share:.1%})" for label, share in shares.items())
    return " and ".join(filter(None, [", ".join(others), last]))


def _which_solid(shares: dict[float, float], request: Request) -> str:
    dark, bright = shares.values()
    is_open = request.filtration is None and request.threshold is None
    return (
        f"The image has the two values {_in_words(shares)}, and does not tell which is the solid. "
        f"Give the solid: bright leaves a porosity of {dark:.3f}, and dark one of {bright:.3f}."
        + " Or choose sublevel or superlevel sets as the filtration."
        * is_open
    )


def _which_threshold(values: Array, mask: Mask | None, is_dark: bool) -> str:
    level = otsu_threshold(values, mask)
    bright = share_from(level, values, mask)
    return (
        "The image has values from {:g} to {:g}".format(*value_range(values, mask))
        + ", and needs a threshold between the solid and the void. Give a number, or otsu, "
        f"which is {level:g} here and leaves a porosity of {bright if is_dark else 1 - bright:.3f} "
        f"with a {DARK if is_dark else BRIGHT} solid. Leave out with a mask what is not sample."
    )
