"""Between a filter's properties and a request. Nothing is decided here."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

import numpy as np

from ...homology.reduction import LARGE_PRIME
from ...inputs.request import Request
from ...picks.choosing import Choice

AUTOMATIC, USUAL_DEGREE = -1, -2  # The second for `Degree`, where -1 is all degrees.
AS_STORED = 2  # A `Connectivity`.
_FLAGS = {AUTOMATIC: None, 0: False, 1: True}
_SOLIDS = {AUTOMATIC: None, 0: "bright", 1: "dark"}
_AT_THRESHOLD, _OF_TWO_PHASES = 2, 3
_FILTRATIONS = {
    AUTOMATIC: None,
    0: "sublevel",
    1: "superlevel",
    _AT_THRESHOLD: "distance",
    _OF_TWO_PHASES: "distance",
}
_TEXTS = {
    "select": "Select",
    "radii": "ElementRadii",
    "radius_array": "RadiusArray",
    "weight_array": "WeightArray",
    "bonds": "Bonds",
}
# What a reader is asked: its property, and the value of that which asks nothing.
_READING: dict[str, tuple[str, Any]] = {
    "length_unit": ("LengthUnit", ""),
    "keep_disorder": ("KeepDisorder", 0),
    "channel": ("Channel", AUTOMATIC),
    "time": ("Time", AUTOMATIC),
}
_VECTORS = "LatticeA", "LatticeB", "LatticeC"


def named(setting: str) -> str:
    """An array's name; ParaView's list passes "None" for no array."""
    return "" if setting == "None" else setting


def field_of(settings: SimpleNamespace) -> int:
    return int(getattr(settings, "Field", 0)) or LARGE_PRIME


def flag(settings: SimpleNamespace, name: str) -> bool | None:
    """None for automatic."""
    return _meaning(settings, name, _FLAGS)  # type: ignore[no-any-return]


def _meaning(settings: SimpleNamespace, name: str, meanings: dict[int, Any]) -> Any:
    """Scripts can set any number."""
    if (value := getattr(settings, name)) not in meanings:
        raise ValueError(f"{name} is {value}: give one of {', '.join(map(str, meanings))}.")
    return meanings[value]


def _number(meaning: Any, meanings: dict[int, Any], name: str) -> int:
    for number, known in meanings.items():
        if known == meaning:
            return number
    choices = ", ".join(dict.fromkeys(filter(None, meanings.values())))
    raise ValueError(f"The {name} is {meaning!r}: choose one of {choices}.")


def request_of(settings: SimpleNamespace) -> Request:
    """From those of the properties that this filter has. An image's axes come with its pixels."""
    given = vars(settings)
    options: dict[str, Any] = {"field": field_of(settings), "torus": bool(given.get("Torus"))}
    for option, name in _TEXTS.items():
        text = given.get(name, "")
        text = named(text) if name.endswith("Array") else text
        options[option] = text if text.strip() else None
    if np.ndim(given["Periodic"]) == 0:
        options["periodic"] = flag(settings, "Periodic")
    if (typed := np.array([given.get(name, (0, 0, 0)) for name in _VECTORS], float)).any():
        options["lattice"] = typed[typed.any(axis=1)]
    options |= {"tolerance": given.get("Tolerance", 0.0), "squared": not given.get("Unit")}
    if "Filtration" in given:
        options["filtration"] = filtration = _meaning(settings, "Filtration", _FILTRATIONS)
        if filtration in (None, "distance"):
            options["solid"] = _meaning(settings, "SolidBelow", _SOLIDS)
        if settings.Filtration == _AT_THRESHOLD:
            options["threshold"] = settings.Threshold
        options["on_points"] = _meaning(settings, "Connectivity", {0: False, 1: True, 2: False})
    if any(given.get("Spacing", ())):
        options["spacing"] = given["Spacing"][::-1]
    return Request(**options, degrees=tuple(given.get("Degrees", ())) or None)


def reading_of(settings: SimpleNamespace, *options: str) -> dict[str, Any]:
    """These options of a reader, with None for those that are not set."""
    given = {option: getattr(settings, *_READING[option]) for option in options}
    return {key: None if value == _READING[key][1] else value for key, value in given.items()}


def reader_settings_for(request: Request) -> dict[str, Any]:
    asked = {option: getattr(request, option) for option in _READING}
    return {
        _READING[option][0]: value if isinstance(value, str) else int(value)
        for option, value in asked.items()
        if value is not None and value is not False
    }


def settings_for(request: Request) -> dict[str, Any]:
    """The properties that say what the request does not leave at its default."""
    found: dict[str, Any] = {
        name: text for option, name in _TEXTS.items() if (text := getattr(request, option))
    }
    if request.periodic is not None:
        found["Periodic"] = int(bool(request.periodic))
    if request.lattice is not None:
        found |= dict(zip(_VECTORS, map(tuple, np.asarray(request.lattice).tolist()), strict=False))
    if request.spacing is not None:
        found["Spacing"] = tuple(np.asarray(request.spacing, float).tolist()[::-1])
    if request.filtration in ("sublevel", "superlevel"):
        request.refuse(("threshold", "solid"), "level sets")
    if request.threshold is not None:
        found |= {"Filtration": _AT_THRESHOLD, "Threshold": request.threshold}
    elif request.filtration:
        number = _number(request.filtration, _FILTRATIONS, "filtration")
        found["Filtration"] = _OF_TWO_PHASES if number == _AT_THRESHOLD else number
    if request.solid:
        found["SolidBelow"] = _number(request.solid, _SOLIDS, "solid")
    others = {
        "Torus": int(request.torus),
        "Tolerance": request.tolerance,
        "Unit": int(not request.squared),
        "Connectivity": int(request.on_points),
        "Field": 0 if request.field == LARGE_PRIME else request.field,
        "Degrees": list(request.degrees or ()),
    }
    return (
        found
        | reader_settings_for(request)
        | {name: value for name, value in others.items() if value}
    )


def choice_of(settings: SimpleNamespace) -> Choice:
    return Choice(
        None if settings.Degree == USUAL_DEGREE else settings.Degree,
        settings.Count,
        flag(settings, "SkipUnbonded"),
        flag(settings, "SkipNearSurface"),
    )
