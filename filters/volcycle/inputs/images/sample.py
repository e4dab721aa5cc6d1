"""The part of an image that is the sample: its crop and its mask."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...homology.filtrations import images
from ...readers import Image, read_image
from ...runtime.arrays import Array, Mask
from ..options import CYLINDER, Request
from .pixels import Pixels


def sample_of(pixels: Pixels, request: Request) -> tuple[Pixels, dict[str, str]]:
    """With what was decided. The pixels' own mask, such as VTK's blanking, holds too."""
    decisions, mask = {}, request.mask
    is_cylinder = isinstance(mask, str) and mask == CYLINDER
    if mask is not None and not is_cylinder:
        pixels = _masked(pixels, _mask_values(mask, pixels))
    if request.crop is not None:
        window = _window(request.crop, pixels.values.shape)
        pixels = _cropped(pixels, window)
        decisions["crop"] = ", ".join(f"{part.start}:{part.stop}" for part in window[::-1])
    if is_cylinder:  # After the crop, with which one can centre it on a core.
        pixels = _masked(pixels, _cylinder(pixels))
    if pixels.mask is not None and (share := np.count_nonzero(pixels.mask) / pixels.mask.size) < 1:
        decisions["mask"] = f"{'a cylinder, ' * is_cylinder}{share:.1%} of the image"
    return pixels, decisions


def _masked(pixels: Pixels, mask: Any) -> Pixels:
    if (known := images.checked_mask(mask, pixels.values.shape)) is None:
        return pixels
    own = images.checked_mask(pixels.mask, pixels.values.shape)
    return replace(pixels, mask=known if own is None else own & known)


def _mask_values(mask: Any, pixels: Pixels) -> Any:
    if isinstance(mask, str | os.PathLike):
        if not os.path.exists(mask):
            raise ValueError(f"The mask {mask} is no file: give an image's file, or {CYLINDER}.")
        mask = read_image(mask)
    if not isinstance(mask, Image):
        return mask
    if mask.directions is None or not pixels.is_placed or mask.values.shape != pixels.values.shape:
        is_upright = mask.directions is None and pixels.rows_run_up
        return np.flip(mask.values, -2) if is_upright else mask.values
    directions = pixels.axes / np.linalg.norm(pixels.axes, axis=1)[:, None]
    if not pixels.top_row_first and not np.allclose(mask.directions, directions, atol=1e-3):
        raise ValueError("The mask's axes point other ways than the image's: save both alike.")
    return mask.values


def _cylinder(pixels: Pixels) -> Mask:
    """The pixels whose centres lie in the largest circle that fits each slice."""
    counts, steps = pixels.values.shape[-2:], np.linalg.norm(pixels.axes[-2:], axis=1)
    rows, columns = (
        (np.arange(count) - (count - 1) / 2) * step
        for count, step in zip(counts, steps, strict=True)
    )
    is_inside = np.hypot(rows[:, None], columns) <= (counts * steps).min() / 2
    return np.broadcast_to(is_inside, pixels.values.shape)


def _window(crop: Any, shape: tuple[int, ...]) -> tuple[slice, ...]:
    """A text runs along x, y and z, and slices along the array's own axes."""
    ranges = crop
    if isinstance(crop, str):
        found = [re.fullmatch(r"\s*(\d*)\s*:\s*(\d*)\s*", part) for part in crop.split(",")]
        ranges = [m and slice(*(int(end) if end else None for end in m.groups())) for m in found]
        ranges.reverse()
    is_listed = isinstance(ranges, list | tuple) and len(ranges) == len(shape)
    if not is_listed or not all(isinstance(one, slice) and one.step is None for one in ranges):
        example = ", ".join(f"0:{count}" for count in shape[::-1])
        raise ValueError(f"The crop is {crop!r}: give a range for each axis, as in {example}.")
    window = tuple(slice(*one.indices(count)[:2]) for one, count in zip(ranges, shape, strict=True))
    for one, part, count in zip(ranges, window, shape, strict=True):
        if part.start >= part.stop or (one.stop or 0) > count:
            sides = " × ".join(map(str, shape[::-1]))
            raise ValueError(f"The crop {crop!r} does not lie in the image of {sides} pixels.")
    return window


def _cropped(pixels: Pixels, window: tuple[slice, ...]) -> Pixels:
    """It stays in its place in space."""
    points = tuple(slice(part.start, part.stop + pixels.on_cells) for part in window)
    grid = np.add(pixels.values.shape, pixels.on_cells)

    def of_points(values: Array) -> Array:
        return values.reshape(*grid, *values.shape[1:])[points].reshape(-1, *values.shape[1:])

    steps = np.array([part.start for part in window])[:, None] * pixels.axes
    return replace(
        pixels,
        values=pixels.values[window],
        first=tuple(part.start for part in window),
        origin=pixels.origin + steps.sum(axis=0),
        mask=None if pixels.mask is None else pixels.mask[window],
        arrays={name: of_points(values) for name, values in pixels.arrays.items()},
    )
