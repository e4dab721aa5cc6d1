"""One channel and one time of what a file holds."""

import numpy as np

from .layers import CHANNEL, COLOUR, SPACE, TIME, Array, Layers, Reading, native
from .refusals import Refusal


def chosen_index(kind: str, count: int, reading: Reading, subject: str = "it has") -> int:
    """Of a channel or a time."""
    index = getattr(reading, kind)
    if index is None and count > 1:
        raise Refusal(
            f"{subject} {count} {kind}s. Choose one, from 0, with {kind}= (in a shell: --{kind}; "
            f"in ParaView: {kind.title()}). If they are really slices, save them as such."
        )
    if index is not None and index not in range(count):
        raise Refusal(f"{subject} {count} {kind}(s), so no {kind} {index}. They count from 0.")
    return int(index or 0)


def chosen(layers: Layers, reading: Reading) -> Array:
    """Indexed by z, y, x and any colour. It takes over the memory of the layers."""
    kept = [k for k, size in enumerate(layers.values.shape) if size > 1 or layers.axes[k] in "YX"]
    values = layers.values.reshape([layers.values.shape[k] for k in kept])
    axes = "".join(layers.axes[k] for k in kept)
    if values.dtype.kind not in "biuf":
        raise Refusal(f"its values are {values.dtype}. Save one real number for each pixel.")
    if set(axes) - {*SPACE, TIME, CHANNEL, COLOUR} or len(set(axes)) < len(axes):
        raise Refusal(
            f"its shape is {values.shape}, and it does not say which axes are space, channels "
            "and time. Save one 2D or 3D image alone."
        )
    colours = values.shape[axes.index(COLOUR)] if COLOUR in axes else 0
    if CHANNEL not in axes and (reading.channel is not None or colours > 4):
        axes = axes.replace(COLOUR, CHANNEL)
    for axis, kind in (CHANNEL, "channel"), (TIME, "time"):
        index = chosen_index(kind, values.shape[axes.index(axis)] if axis in axes else 1, reading)
        if axis in axes:
            values, axes = values.take(index, axes.index(axis)), axes.replace(axis, "")
    values = native(values.transpose([axes.index(axis) for axis in SPACE + COLOUR if axis in axes]))
    if values.dtype == np.float16:  # Neither VTK nor numba has it.
        values = values.astype(np.float32)
    values = values.view(np.uint8) if values.dtype == np.bool_ else values
    return values if "Z" in axes else values[None]
