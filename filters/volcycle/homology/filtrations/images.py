"""Checking an image, and the options that describe it."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ...geometry import cloud
from ...runtime import limits
from ...runtime.arrays import Array, Mask, Values


def checked_axes(image: ArrayLike) -> Array:
    given = cloud.numbers(image, "image")
    if given.ndim not in (2, 3) or given.size == 0:
        raise ValueError(
            f"The image has the shape {given.shape}: give a 2D or 3D array, one number per pixel."
        )
    return given


def checked_image(image: ArrayLike, mask: ArrayLike | None = None) -> tuple[Array, Mask | None]:
    """The values, and the mask if it leaves anything out."""
    given = checked_axes(image)
    cure = "Crop or downsample the image."
    limits.require(given.size, limits.MAX_VOXELS, 0 if mask is None else 3, "voxels", cure)
    known = checked_mask(mask, given.shape)
    # No copy of a scan is made for this. Both are NaN if any value is.
    counted = True if known is None else known
    low, high = given.min(initial=0, where=counted), given.max(initial=0, where=counted)
    if not (np.isfinite(low) and np.isfinite(high)):
        usable = np.isfinite(given) if known is None else np.isfinite(given) | ~known
        where = tuple(map(int, np.unravel_index(np.argmin(usable), given.shape)))
        raise ValueError(
            f"The image is {given[where]} at index {where}. Leave NaN and infinite values out "
            "with a mask, or replace them, such as by a value beyond all others."
        )
    if given.dtype.kind in "iu" and max(int(high), -int(low)) > 2**53:
        raise ValueError("The image has integers beyond 2^53, which would be rounded: rescale it.")
    return given, known


def checked_mask(mask: ArrayLike | None, shape: tuple[int, ...]) -> Mask | None:
    if mask is None:
        return None
    given = cloud.numbers(mask, "mask")
    if given.shape != shape:
        raise ValueError(f"The mask has the shape {given.shape}: give it the image's, {shape}.")
    known = two_phases(given, "The mask")
    if not known.any():
        raise ValueError(
            "The mask leaves out every pixel: make it true, or 1, where there is data."
        )
    return None if known.all() else known


def two_phases(values: Array, name: str) -> Mask:
    """Where an array of 0 and one other number, such as 1 or 255, is not 0."""
    marked: Mask = values != 0
    others = values[marked]
    if len(others) and others.min() != others.max():  # As with any NaN.
        raise ValueError(
            f"{name} holds 0 or values from {others.min()} to {others.max()}. Give it only 0 and "
            "one other value, such as by a threshold."
        )
    return marked


def _per_axis(given: ArrayLike, name: str, count: int) -> Array:
    values = cloud.numbers(given, name)
    if values.shape not in ((), (count,)):
        raise ValueError(f"`{name}` is {given!r}: give one value, or one for each of {count} axes.")
    return np.broadcast_to(values, count)


def checked_spacing(spacing: ArrayLike | None, count: int) -> Values:
    lengths = _per_axis(1 if spacing is None else spacing, "spacing", count).astype(np.float64)
    if not (np.isfinite(lengths) & (lengths > 0)).all():
        raise ValueError(f"`spacing` is {spacing!r}: give a pixel's lengths, which are above 0.")
    return lengths


def checked_periodic(periodic: ArrayLike, shape: tuple[int, ...]) -> tuple[bool, ...]:
    flags = _per_axis(periodic, "periodic", len(shape))
    if not np.isin(flags, (0, 1)).all():
        raise ValueError(f"`periodic` is {periodic!r}: give True or False for each axis.")
    if any(flag and count < 2 for flag, count in zip(flags, shape, strict=True)):
        raise ValueError(
            f"The image has the shape {shape}, and cannot repeat along an axis of one pixel. "
            "Leave that axis out, or make only the others periodic."
        )
    return tuple(map(bool, flags))
