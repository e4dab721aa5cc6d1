"""All that one image file holds, before a channel or a time is chosen."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...geometry.lattice import Lattice
from ...runtime.limits import MAX_VOXELS
from ..frame import Floats
from .refusals import Refusal

Array = NDArray[Any]
Spacing = tuple[float | None, ...]  # Along z, y and x, where it is given.

MOST_VALUES = 8 * MAX_VOXELS  # With all channels and times.
SPACE, TIME, CHANNEL, COLOUR = "ZYX", "T", "C", "S"


@dataclass(frozen=True, eq=False)
class Layers:
    values: Array
    axes: str  # A letter for each axis of the values.
    spacing: Spacing = (None, None, None)
    unit: str = ""
    directions: Floats | None = None  # A volume's, as rows for z, y and x. A picture has none.
    origin: Floats | None = None
    periodic: bool = False
    doubts: tuple[str, ...] = ()
    # How the values are displayed, which does not change them.
    white_is_zero: bool = False
    palette: Array | None = None  # A row of red, green, blue and any opacity for each value.
    is_imagej: bool = False


@dataclass(frozen=True)
class FileRules:
    """How files are read. Only `storage` asks for other rules, to reproduce stored results."""

    checks_series: bool = True
    asks_instruments: bool = True
    knows_all_spellings: bool = True  # Of a header's keys and units.
    adjust: Callable[[Layers], Layers] = lambda layers: layers


@dataclass(frozen=True)
class Reading:
    """What a user says about image files: the keywords of `read_image`, and how to read them."""

    channel: int | None = None
    time: int | None = None
    shape: Sequence[int] | None = None
    dtype: DTypeLike | None = None
    rules: FileRules = FileRules()
    keeps_colours: bool = True  # Otherwise they must be grey, and give one number for each pixel.


def require_few(shape: Sequence[int], axes: str) -> None:
    """Before the values are read."""
    if min(shape) < 1:
        raise ValueError(f"its header gives the shape {tuple(map(int, shape))}")
    voxels = math.prod(int(size) for size, axis in zip(shape, axes, strict=True) if axis in SPACE)
    for count, most, kind in (
        (voxels, MAX_VOXELS, "voxels"),
        (math.prod(map(int, shape)), MOST_VALUES, "values of all channels and times"),
    ):
        if count > most:
            raise Refusal(
                f"{count:,} {kind} are more than the limit of {most:,}. Crop or downsample it."
            )


def placed(values: Array, axes: str, steps: Floats, origin: Floats, unit: str = "") -> Layers:
    """A volume that lies in space. `steps` has a row for each axis in space, from x on."""
    whole, start = np.eye(3), np.zeros(3)
    whole[: len(steps), : steps.shape[1]], start[: len(origin)] = steps, origin
    with np.errstate(all="ignore"):
        if len(steps) == 2:
            whole[2] = np.cross(*whole[:2]) / Lattice(whole).lengths[0]
        lengths = Lattice(whole).lengths
        directions = whole / lengths[:, None]
        if not (np.isfinite(start).all() and Lattice(directions).volume > 1e-6):
            raise Refusal("its axes span no volume. Correct their directions and spacing.")
    spacing = (lengths[2] if len(steps) == 3 else None, lengths[1], lengths[0])
    return Layers(values, axes, spacing, unit, directions[::-1], start)


def native(values: Array) -> Array:
    """In this machine's byte order. It takes over the memory of the given array."""
    if values.dtype.isnative:
        return values
    return values.byteswap(inplace=values.flags.writeable).view(values.dtype.newbyteorder("="))


def rescaled(stored: Array, slopes: Any, intercepts: Any) -> Array:
    """`slopes * stored + intercepts`, as NIfTI and DICOM define their values.

    Whole numbers stay in the memory of the given array if they fit.
    """
    stored, slopes, intercepts = native(stored), np.asarray(slopes), np.asarray(intercepts)
    if (slopes == 1).all() and not intercepts.any():
        return stored
    if stored.dtype.kind in "iu" and (slopes == 1).all() and not (intercepts % 1).any():
        low = int(stored.min()) + int(intercepts.min())
        high = int(stored.max()) + int(intercepts.max())
        for dtype in np.dtype(f"i{stored.itemsize}"), stored.dtype:
            if np.iinfo(dtype).min <= low and high <= np.iinfo(dtype).max:
                values = stored.view(dtype)
                values += intercepts.astype(np.int64).astype(dtype)  # What wraps round comes back.
                return values
    values = stored.astype(np.result_type(stored.dtype, np.float32), copy=False)
    values *= slopes
    values += intercepts
    return values
