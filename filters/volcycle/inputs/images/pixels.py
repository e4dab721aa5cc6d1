"""An image's values with their place in space, wherever they came from."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ...readers import Image
from ...runtime.arrays import Array, Mask, Points
from ..columns import Columns


@dataclass(frozen=True)
class Pixels:
    values: Array
    axes: Points  # The step in space along each axis of the values.
    origin: Points
    on_cells: bool  # Whether the origin is the first pixel's corner, and not its centre.
    mask: Array | None = None
    arrays: Columns = field(default_factory=dict)  # Of the points that the origin is the first of.
    top_row_first: bool = False
    unit: str = ""  # Of the axes.
    is_placed: bool = True  # Whether the axes are the input's own, and not made up for an array.
    rows_run_up: bool = False  # As in VTK, where a picture's file has them the other way.
    periodic: bool = False  # Whether the input says that it is one cell of a periodic field.
    field: str = ""  # Which array the values are, in words, where the input has a choice.
    first: tuple[int, ...] = ()  # After a crop, the first pixel's indices in the whole image.

    @staticmethod
    def of_picture(values: Array, axes: Points, lower_left: Points) -> Pixels:
        """Rows run from the top down, as in the file, and the picture stands upright."""
        top_left = lower_left + (values.shape[-2] - 1) * axes[-2]
        downwards = axes.copy()
        downwards[-2] = 0.0 - axes[-2]
        return Pixels(values, downwards, top_left, on_cells=False, top_row_first=True)

    @staticmethod
    def of_image(image: Image, spacing: Array, unit: str) -> Pixels:
        origin = np.zeros(3) if image.origin is None else image.origin
        if image.directions is not None:
            axes = image.directions * spacing[:, None]
            return Pixels(image.values, axes, origin, False, unit=unit, periodic=image.periodic)
        axes = np.eye(3)[image.values.ndim - 1 :: -1] * spacing[:, None]
        return replace(Pixels.of_picture(image.values, axes, origin), unit=unit)

    def blanked(self, known: Mask) -> Pixels:
        """With zeros for what the mask hides, which a diagram would otherwise carry and save."""
        points = known
        if self.on_cells:  # A corner counts if any pixel round it does.
            points = np.pad(known, [(0, 1)] * known.ndim)
            for axis in range(known.ndim):
                points = points | np.roll(points, 1, axis)

        def blank(values: Array, kept: Mask) -> Array:
            result = values.copy()
            result[~kept] = np.zeros((), values.dtype)
            return result

        arrays = {name: blank(values, points.ravel()) for name, values in self.arrays.items()}
        return replace(self, values=blank(self.values, known), arrays=arrays)
