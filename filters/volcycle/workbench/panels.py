"""Leaving out of a panel what cannot apply to the filter's input."""

from __future__ import annotations

from typing import Any

from ..names import Filter
from .selections import maker_of

_OF_POINTS = "SkipNearSurface", "SkipUnbonded", "RingsOfBonds", "Reach"
_HIDDEN = "traced"  # No panel shows this, and unlike "never" it stays in traces and states.


def watch(source: Any) -> None:
    """Called as a filter is registered, which is before its panel is built."""
    maker = source.GetProperty("LastError") and maker_of(source)
    if maker and maker.GetXMLName() in (Filter.IMAGE, Filter.MESH):
        for setting in filter(None, map(source.GetProperty, _OF_POINTS)):
            setting.SetPanelVisibility(_HIDDEN)
