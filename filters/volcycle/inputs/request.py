"""What a user asks for. Python, the filters, the commands and the workbench translate into it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..homology.reduction import LARGE_PRIME
from .atoms.cells import typed_cell

Radii = ArrayLike | Mapping[Any, float] | str
ImageFiltration = Literal["sublevel", "superlevel", "distance"]
NONE, AUTO, INPUT = "none", "auto", "input"  # Words for `radii` and `bonds`.


@dataclass(frozen=True)
class Request:
    """None leaves the matter to the input."""

    periodic: ArrayLike | None = None  # One flag, or one for each cell vector or axis.
    torus: bool = False  # In place of the endless crystal.
    field: int = LARGE_PRIME

    # For points.
    select: ArrayLike | str | None = None  # Elements or types, or a mask.
    radii: Radii | None = None
    weights: ArrayLike | None = None
    radius_array: str | None = None
    weight_array: str | None = None
    lattice: ArrayLike | None = None  # In place of the input's.
    bonds: ArrayLike | str | None = None  # None for no bonds.
    tolerance: float = 0.0
    squared: bool = True

    # For images.
    filtration: ImageFiltration | None = None
    threshold: float | None = None
    solid: Literal["bright", "dark"] | None = None
    on_points: bool = False
    spacing: ArrayLike | None = None  # Along z, y and x, in place of the file's.
    degrees: tuple[int, ...] | None = None
    as_formerly: bool = False  # For an earlier release's state, whose picks know its digest.

    # For the reader of a file.
    length_unit: str | None = None
    keep_disorder: bool = False
    channel: int | None = None
    time: int | None = None

    @staticmethod
    def typed(cell: ArrayLike | None = None, spacing: Any = None, **options: Any) -> Request:
        """From the options of a command or of `explore`, whose spacing is along x, y and z."""
        request = Request(**{name: value for name, value in options.items() if value is not None})
        if cell is not None:
            vectors = typed_cell(cell)
            request = replace(request, lattice=vectors[vectors.any(axis=1)])
        if spacing is not None:
            if len(lengths := np.ravel(spacing).tolist()) not in (1, 2, 3):
                raise ValueError(f"The spacing is {spacing}: give one length, or x, y and z.")
            request = replace(request, spacing=(lengths + lengths[-1:] * 2)[2::-1])
        return request

    def for_axes(self, count: int) -> Request:
        """A typed spacing has three lengths, whether or not the image has three axes."""
        spacing = None if self.spacing is None else np.asarray(self.spacing)[-count:]
        return replace(self, spacing=spacing)

    def refuse(self, options: tuple[str, ...], given: str) -> None:
        """An option that does not apply would be ignored in silence."""
        for option in fields(self):
            value = getattr(self, option.name)
            is_default = value is None if option.default is None else value == option.default
            is_default |= isinstance(value, str) and value in (AUTO, NONE, "")
            if option.name in options and not is_default:
                name = "cell" if option.name == "lattice" else option.name.replace("_", " ")
                raise ValueError(f"The option {name!r} is not for {given}: leave it out.")


FOR_POINTS = (
    *("select", "radii", "weights", "radius_array", "weight_array"),
    *("lattice", "bonds", "tolerance", "squared", "length_unit", "keep_disorder"),
)
FOR_IMAGES = (
    "filtration",
    "threshold",
    "solid",
    "on_points",
    "spacing",
    "degrees",
    "channel",
    "time",
)
