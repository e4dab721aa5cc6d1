"""What the filters in the states of earlier releases meant.

From format 3, each filter names its format in the hidden property `FormatVersion`, and keeps it.
Python states have that only from format 4.
`tests/stored` has samples.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from typing import Any

from ..inputs.options import Request, Rules
from ..names import Filter
from ..readers import Frame
from ..readers.elements import SYMBOLS
from . import former_phases
from .former_bonds import auto_rule_then

LAST_WITHOUT_DECISIONS = 2  # Up to this format, a filter used no cell and no radii unasked.
RING_CHART_TITLES = "Atoms in the ring", "Rings"  # They did not yet follow the rule.

_OF_ATOMS = {"Periodic": 0, "Torus": 1, "ElementRadii": "none"}
OF_BATCH = {"Degree": 1, "SkipNearSurface": 0, "SkipUnbonded": 0, "FollowBonds": 1}
OF_READERS = {"LengthUnit": "none", "KeepDisorder": 1, "UsePrecision": 0}
# By filter: the values that do what its defaults did. A Python state leaves defaults out.
_FORMER_DEFAULTS: dict[str, dict[str, Any]] = {
    Filter.READER: OF_READERS,
    Filter.ALPHA: _OF_ATOMS,
    Filter.BATCH: _OF_ATOMS | OF_BATCH,
    Filter.IMAGE: {"Filtration": 0, "SolidBelow": 0, "Connectivity": 2, "Torus": 1},
    Filter.PORES: {"Periodic": 1, "ElementRadii": "vdw_chemfiles"},
    Filter.VOLUMES: {"FollowBonds": 1},
    Filter.RING_SIZES: {"Rule": 4},  # One ring per hole.
}
TEXTS = "ElementRadii", "Bonds"  # The properties whose words have changed their meaning.
_ADDED = {
    Filter.READER: list(OF_READERS),
    Filter.ALPHA: ["Torus"],
    Filter.BATCH: ["Torus"],
    Filter.IMAGE: ["Connectivity", "Torus"],
    Filter.PORES: ["Periodic"],
    Filter.RING_SIZES: ["Rule"],
}
# Filters, properties and entries new in format 3. Its reader of atoms always has LaterFiles.
_WORDS_OF_FORMAT_3 = {
    *("CyclePicture", "DiagramCurves", "ImagePores", "PoreSpace", "LaterFiles", "HomologyDegree"),
    *("BondsFrom", "RadiiFrom", "Torus", "AverageOverTime", "Two phases", "Bright", "Dark"),
    *("Faces", "As stored"),
}


def format_of_python_state(words: set[str]) -> int:
    """Of one that names no format. Without any of these words, 0.3.0 too took it for format 2."""
    return 3 if words & _WORDS_OF_FORMAT_3 else LAST_WITHOUT_DECISIONS


def defaults(name: str, version: int) -> dict[str, Any]:
    """Where that format's differ from today's."""
    former = _FORMER_DEFAULTS.get(name, {}) if is_former(version) else {}
    return former | {"FormatVersion": version}


def with_former_presets(text: str) -> str:
    """The presets were the tables of chemfiles."""
    return re.sub(r"(?i)\b(covalent|vdw)\b", r"\1_chemfiles", text)


def state_changes(
    name: str, saved: dict[str, str], has_elements: Callable[[], bool]
) -> dict[str, Any]:
    """What to set in a filter with these saved values, so that it does what it did."""
    changes: dict[str, Any] = {
        setting: _FORMER_DEFAULTS[name][setting] for setting in _ADDED.get(name, [])
    }
    for setting, text in saved.items():
        if with_former_presets(text) != text:
            changes[setting] = with_former_presets(text)
    if "ElementRadii" in saved and not saved["ElementRadii"].strip():
        changes["ElementRadii"] = "none"
    if saved.get("Bonds", "").strip().lower() == "auto":
        changes["Bonds"] = "covalent_chemfiles" if has_elements() else ""
    return changes


def is_former(version: int) -> bool:
    """Whether it decided nothing by itself. A new filter has the version 0."""
    return 0 < version <= LAST_WITHOUT_DECISIONS


def request_then(request: Request, version: int) -> Request:
    """What these options meant to a filter of that format."""
    if not 0 < version <= 3:
        return request
    rules = Rules(
        blanks_masked_pixels=not is_former(version),
        measures_shear=not is_former(version),
        honours_blanking=False,
        completes_phases=former_phases.completed,
        auto_rule=auto_rule_then,
        presets=tuple(
            (f"{kind}_chemfiles", partial(_chemfiles_radii, kind)) for kind in ("covalent", "vdw")
        ),
    )
    return replace(request, rules=rules, tolerance=request.tolerance or None)  # 0 was automatic.


def predates_any_grid(version: int) -> bool:
    """Whether a mesh was a point cloud unless it went into Mesh Persistence. Its points were then
    never merged, its cells were counted, and an array's name meant the points first."""
    return 0 < version <= 3


def ignores_threshold(version: int) -> bool:
    """Whether `Threshold` counted only where `Filtration` asked for it."""
    return 0 < version <= 3


def _chemfiles_radii(kind: str) -> dict[str, float]:
    """The first presets, which knew no units."""
    import chemfiles

    radii = {symbol: getattr(chemfiles.Atom(symbol), f"{kind}_radius") for symbol in SYMBOLS[1:]}
    return {symbol: float(radius) for symbol, radius in radii.items() if radius > 0}


def frame_then(frame: Frame, settings: SimpleNamespace) -> Frame:
    """A reader could withhold its file's rounding. Today a tolerance of 0 ignores it."""
    return frame if settings.UsePrecision else replace(frame, precision=0.0)


def bonds_outrank_epsilon(settings: SimpleNamespace) -> bool:
    """With `FollowBonds` at Yes, a ring of bonds stayed one whatever the epsilon."""
    return bool(0 < settings.FormatVersion <= 3 and settings.FollowBonds == 1)
