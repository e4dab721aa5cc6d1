"""Between a filter's properties and the options. Nothing is decided here."""

from __future__ import annotations

import os
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...inputs.atoms.cells import typed_cell
from ...inputs.declaring import Option, options_of
from ...inputs.options import (
    AUTOMATIC,
    BRIGHT,
    DARK,
    LEVEL_SETS,
    OPTIONS,
    OTSU,
    YES_OR_NO,
    Request,
    Search,
    given_in,
)
from ...picks.choosing import Choice
from ...storage import former_states

USUAL_DEGREE = -2  # For `Degree`, where -1 is all degrees.
AS_STORED = 2  # A `Connectivity`.
AT_THRESHOLD, AT_OTSU = 2, 3  # Two of `Filtration`.


def named(setting: str) -> str:
    """An array's name; ParaView's list passes "None" for no array."""
    return "" if setting == "None" else setting


def flag(settings: SimpleNamespace, name: str) -> bool | None:
    """None for automatic."""
    return _meaning(name, getattr(settings, name), YES_OR_NO)  # type: ignore[no-any-return]


def _meaning(name: str, value: int, entries: Any) -> Any:
    """Scripts can set any number."""
    if value not in entries:
        raise ValueError(f"{name} is {value}: give one of {', '.join(map(str, entries))}.")
    return entries[value][1]


def request_of(settings: SimpleNamespace) -> Request:
    """From those of the properties that this filter has."""
    given = dict(vars(settings))
    if np.ndim(given.get("Periodic", 0)):  # An image's axes come with its pixels.
        del given["Periodic"]
    options = {name: _value(option, given) for name, option in options_of(Request).items()}
    options |= _phases(options, given)
    if options["spacing"] is not None:
        options["spacing"] = options["spacing"][::-1]
    return former_states.request_then(Request(**options), given.get("FormatVersion", 0))


def _phases(options: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """What the panel hides does not count."""
    if options["filtration"] in LEVEL_SETS:
        return {"threshold": None, "solid": None}
    if labels := given.get("SolidLabels", "").strip():
        return {"threshold": None, "solid": labels.replace(",", " ").split()}
    if (kind := given.get("Filtration")) == AT_THRESHOLD:
        return {"threshold": given["Threshold"]}
    if kind == AUTOMATIC and not former_states.ignores_threshold(given.get("FormatVersion", 0)):
        return {}
    return {"threshold": OTSU if kind == AT_OTSU else None}


def has_untouched_threshold(settings: SimpleNamespace) -> bool:
    setting = OPTIONS["threshold"].paraview
    is_default = setting is not None and settings.Threshold == setting.default
    is_read = settings.Filtration == AT_THRESHOLD and not settings.FormatVersion
    return bool(is_default and is_read)


def _value(option: Option, given: dict[str, Any]) -> Any:
    setting = option.paraview
    names = setting.name.split() if setting else []
    if not setting or names[0] not in given:
        return option.default
    if len(names) > 1:
        rows = np.array([given[name] for name in names], float)
        return rows[rows.any(axis=1)] if rows.any() else option.default
    value = given[setting.name]
    if setting.entries:
        return _meaning(setting.name, value, setting.entries)
    if np.array_equal(value, setting.default) or (isinstance(value, str) and not value.strip()):
        return option.default
    return bool(value) if isinstance(setting.default, bool) else value


def settings_for(asked: Request | Search) -> dict[str, Any]:
    """The properties that say what is not left at its default."""
    found: dict[str, Any] = {}
    for option in given_in(asked):
        value, setting = getattr(asked, option.name), option.paraview
        if setting is None:
            raise ValueError(f"The option {option.name!r} is only for Python's functions.")
        if option.name == "lattice":
            vectors = map(tuple, typed_cell(value).tolist())
            found |= dict(zip(setting.name.split(), vectors, strict=False))
        elif option.name == "solid" and not (isinstance(value, str) and value in (BRIGHT, DARK)):
            found["SolidLabels"] = ", ".join(map(str, np.ravel(value)))
        elif option.name == "threshold" and isinstance(value, str):
            if value.lower() != OTSU:
                raise ValueError(f"The threshold is {value!r}: give a number, or otsu.")
        elif option.name == "mask":
            if not isinstance(value, str | os.PathLike):
                raise ValueError("A filter takes a mask as a file, as cylinder, or as MaskArray.")
            found[setting.name] = os.fspath(value)
        elif setting.entries:
            found[setting.name] = _number(option, value)
        elif isinstance(setting.default, tuple | list):
            found[setting.name] = type(setting.default)(np.asarray(value).tolist())
        else:
            value = os.fspath(value) if setting.browses == "files" else value
            found[setting.name] = int(value) if isinstance(setting.default, bool) else value
    if isinstance(asked, Request):
        if asked.filtration in LEVEL_SETS:
            asked.refuse(("threshold", "solid"), "level sets")
        if asked.threshold is not None:
            found["Filtration"] = AT_OTSU if isinstance(asked.threshold, str) else AT_THRESHOLD
        elif asked.filtration == "distance":  # Its two entries each name a threshold.
            found["Filtration"] = AUTOMATIC
            if asked.solid is None:
                raise ValueError(
                    "The signed distance needs a threshold, or for an image of two values or of "
                    "labels the solid."
                )
        if asked.spacing is not None:
            found["Spacing"] = tuple(map(float, found["Spacing"][::-1]))
    return found


def _number(option: Option, value: Any) -> int:
    """Of the drop-down's last entry that has this meaning."""
    assert option.paraview
    numbers = {meaning: number for number, (_, meaning) in option.paraview.entries.items()}
    if np.ndim(value) or value not in numbers:
        choices = ", ".join(str(meaning) for meaning in numbers if meaning is not None)
        raise ValueError(f"The {option.name} is {value!r}: choose one of {choices}.")
    return numbers[value]


def choice_of(settings: SimpleNamespace) -> Choice:
    return Choice(
        None if settings.Degree == USUAL_DEGREE else settings.Degree,
        settings.Count,
        flag(settings, "SkipUnbonded"),
        flag(settings, "SkipNearSurface"),
    )


def follow_bonds_of(settings: SimpleNamespace, epsilon: float = 0.0) -> bool:
    """Whether a pair that has a ring of bonds gets it. An epsilon asks for stable volumes."""
    wanted = flag(settings, "FollowBonds") is not False
    return (wanted and not epsilon) or former_states.bonds_outrank_epsilon(settings)
