"""Drop-downs that fill in another property, which scripts set and the filter reads.

If that property were a drop-down itself, nothing else could be typed into it, and a script that
reads it would get a text for a number.
"""

from __future__ import annotations

from functools import cache, partial
from typing import Any

from ..pipeline.description import Description, Preset
from .file_dialog import filter_name


def watch(source: Any) -> None:
    if not source.GetProperty("LastError"):  # Not one of ours.
        return
    for preset in _presets_of(filter_name(source)):
        menu, target = source.GetProperty(preset.name), source.GetProperty(preset.target)
        is_chosen = target.IsValueDefault() and not menu.IsValueDefault()  # As in a Python state.
        (_fill_in if is_chosen else _follow)(preset, "", menu if is_chosen else target)
        # A panel changes the unchecked values, and Apply the others.
        for state, event in ("", "ModifiedEvent"), ("Unchecked", "UncheckedPropertyModifiedEvent"):
            menu.AddObserver(event, partial(_fill_in, preset, state))
            target.AddObserver(event, partial(_follow, preset, state))
    source.UpdateVTKObjects()


@cache
def _presets_of(name: str) -> list[Preset]:
    return Description(name).presets


def _fill_in(preset: Preset, state: str, menu: Any, _event: str = "") -> None:
    value, target = (
        preset.values.get(_get(menu, state)),
        menu.GetParent().GetProperty(preset.target),
    )
    if value is not None:
        _set(target, state, value)
    elif _get(target, state) == -1:  # The user wants to type a number in place of "automatic".
        _set(target, state, 0)


def _follow(preset: Preset, state: str, target: Any, _event: str = "") -> None:
    entries = {value: entry for entry, value in preset.values.items()}
    entry = entries.get(_get(target, state), entries.get(None))
    if entry is not None:
        _set(target.GetParent().GetProperty(preset.name), state, entry)


def _get(setting: Any, state: str) -> Any:
    found = tuple(map(getattr(setting, f"Get{state}Element"), range(setting.GetNumberOfElements())))
    return found if len(found) > 1 else "" if found[0] is None else found[0]


def _set(setting: Any, state: str, value: Any) -> None:
    if _get(setting, state) != value and isinstance(value, tuple):
        getattr(setting, f"Set{state}Elements")(value, len(value))
    elif _get(setting, state) != value:
        getattr(setting, f"Set{state}Element")(0, value)
