"""How the Image Stack of an earlier release read its files."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ..readers.images.layers import COLOUR, FileRules, Layers
from .former_states import is_former


def rules_then(version: int) -> FileRules:
    """Up to format 3, any files were stacked, and what a microscope had noted went unread."""
    if not 0 < version <= 3:
        return FileRules()
    return FileRules(
        checks_series=False,
        asks_instruments=False,
        knows_all_spellings=False,
        adjust=partial(_layers_then, version),
    )


def _layers_then(version: int, layers: Layers) -> Layers:
    """Pillow read no spacing, took times for slices, and inverted 8 bits whose white is 0."""
    layers = _as_displayed(layers)
    if not is_former(version) or layers.directions is not None:
        return layers
    is_inverted = layers.white_is_zero and layers.values.dtype == np.uint8
    axes = layers.axes if "Z" in layers.axes else layers.axes.replace("T", "Z")
    return Layers(255 - layers.values if is_inverted else layers.values, axes)


def _as_displayed(layers: Layers) -> Layers:
    """A colour table was applied, unless it was one of ImageJ's false colours."""
    colours = layers.palette
    if colours is None or (layers.is_imagej and (colours != colours[:, :1]).any()):
        return layers
    values = colours.take(layers.values, axis=0)
    return replace(layers, values=values, axes=layers.axes + COLOUR, palette=None)
