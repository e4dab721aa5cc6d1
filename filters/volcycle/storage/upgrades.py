"""All that reads what earlier releases stored: diagrams, picks, plots, states and batch folders.

`tests/stored` has a sample of each, and docs/saving.md says what each format holds.
"""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..homology.diagram import Diagram
from ..inputs.columns import labels_in
from ..inputs.recipes.recipe import Recipe
from ..names import Filter
from ..readers.images.layers import Layers
from ..runtime.arrays import Values

LAST_WITHOUT_DECISIONS = 2  # Up to this format, a filter used no cell and no radii unasked.


def is_former(version: int) -> bool:
    """Of a filter. A new one has the version 0 at first."""
    return 0 < version <= LAST_WITHOUT_DECISIONS


# Diagrams.


def has_local_margins(version: int) -> bool:
    """In format 1, all margins follow the whole cloud."""
    return version > 1


def stored_digest(recipe: Recipe) -> str:
    """Formats 1 and 2 left out the arrays that are passed on."""
    if recipe.version <= LAST_WITHOUT_DECISIONS:
        return recipe.digest_of(recipe.data)
    return recipe.digest


# Picks and plots.


def anchor_fields(stored: dict[str, Any]) -> dict[str, Any]:
    """A pick of format 1 does not name its version."""
    return {"version": 1, **stored}


def ids_today(ids: list[int], version: int, recipe: Recipe, diagram: Diagram) -> list[int] | None:
    """The ids that the pairs of a pick have in today's diagram; None if it does not have them.

    Another version's margins may keep other short-lived pairs, which shifts the ids.
    """
    if has_local_margins(version) == has_local_margins(recipe.version) or recipe.kind != "alpha":
        return ids
    earlier = replace(recipe, version=version).diagram()
    if not all(0 <= pair < len(earlier) for pair in ids):
        return None
    now = {pair: k for k, pair in enumerate(_identities(diagram))}
    picked = _identities(earlier[ids])
    return [now[pair] for pair in picked] if all(pair in now for pair in picked) else None


def _identities(pairs: Diagram) -> list[tuple[float, ...]]:
    columns = pairs.degree, pairs.birth_index, pairs.birth, pairs.death
    return list(zip(*(column.tolist() for column in columns), strict=True))


def window_numbers(stored: Values) -> Values:
    """Format 1 has one range for both axes, and neither a degree nor a zoom."""
    return np.array([*stored, *stored, -1, 0]) if len(stored) == 2 else stored


# States. Up to format 2 they do not name their version.

_OF_ATOMS = {"Periodic": 0, "Torus": 1, "ElementRadii": "none"}
_OF_BATCH = {"Degree": 1, "SkipNearSurface": 0, "SkipUnbonded": 0, "FollowBonds": 1}
_OF_READERS = {"LengthUnit": "none", "KeepDisorder": 1, "UsePrecision": 0}
# By filter: the values that do what its defaults did. A Python state leaves defaults out.
_FORMER_DEFAULTS: dict[str, dict[str, Any]] = {
    Filter.READER: _OF_READERS,
    Filter.ALPHA: _OF_ATOMS,
    Filter.BATCH: _OF_ATOMS | _OF_BATCH,
    Filter.IMAGE: {"Filtration": 0, "SolidBelow": 0, "Connectivity": 2, "Torus": 1},
    Filter.PORES: {"Periodic": 1, "ElementRadii": "vdw_chemfiles"},
    Filter.VOLUMES: {"FollowBonds": 1},
    Filter.RING_SIZES: {"Rule": 4},  # One ring per hole.
}
TEXTS = "ElementRadii", "Bonds"  # The properties whose words have changed their meaning.
_ADDED = {
    Filter.READER: list(_OF_READERS),
    Filter.ALPHA: ["Torus"],
    Filter.BATCH: ["Torus"],
    Filter.IMAGE: ["Connectivity", "Torus"],
    Filter.PORES: ["Periodic"],
    Filter.RING_SIZES: ["Rule"],
}


def defaults(name: str, version: int) -> dict[str, Any]:
    """Where that format's differ from today's."""
    if not is_former(version):
        return {}
    return _FORMER_DEFAULTS.get(name, {}) | {"FormatVersion": version}


def with_former_presets(text: str) -> str:
    """The presets were the tables of chemfiles."""
    return re.sub(r"(?i)\b(covalent|vdw)\b", r"\1_chemfiles", text)


def layers_then(version: int, layers: Layers) -> Layers:
    """Pillow read no spacing, took times for slices, and inverted 8 bits whose white is 0."""
    if not is_former(version) or layers.directions is not None:
        return layers
    is_inverted = layers.white_is_zero and layers.values.dtype == np.uint8
    axes = layers.axes if "Z" in layers.axes else layers.axes.replace("T", "Z")
    return Layers(255 - layers.values if is_inverted else layers.values, axes)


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


# Batch folders.


def is_former_stamp(stamp: dict[str, Any]) -> bool:
    return "request" in stamp


def former_settings(settings: SimpleNamespace, stamp: dict[str, Any]) -> Iterator[SimpleNamespace]:
    """What the settings may have meant to the release that began a folder: first to its command,
    which used the file's cell and sizes, and then to its filter."""
    _, degree, _, skips_surface, *_ = stamp["request"]
    stored = _OF_BATCH | {"Degree": degree, "SkipNearSurface": skips_surface}
    automatic = {"Degree": -2, "SkipNearSurface": -1, "SkipUnbonded": -1, "FollowBonds": -1}
    given = vars(settings) | {"Torus": 1} | _OF_READERS
    given |= {name: with_former_presets(getattr(settings, name)) for name in TEXTS}
    given = given | {name: stored[name] for name in automatic if given[name] == automatic[name]}
    for bonds in ["covalent_chemfiles", ""] if given["Bonds"] == "auto" else [given["Bonds"]]:
        for periodic in [-1, 0] if given["Periodic"] == -1 else [given["Periodic"]]:
            for sizes in {}, {"ElementRadii": "none"}, {"WeightArray": "weight"}:
                if not (sizes and given["ElementRadii"]):
                    yield SimpleNamespace(**given | sizes | {"Bonds": bonds, "Periodic": periodic})


def former_request(recipe: Recipe, settings: SimpleNamespace) -> list[Any]:
    """What such a stamp says of a frame with this recipe and these settings."""
    digest = recipe.digest_of(recipe.data)
    request = [digest, settings.Degree, settings.Count, settings.SkipNearSurface]
    if "bonds" in recipe.data:
        request += [settings.FollowBonds, settings.SkipUnbonded]
    if settings.Epsilon:
        request += ["epsilon", settings.Epsilon]
    return [*request, "size"] if settings.Cost else request


def have_same_names(saved: Recipe, recipe: Recipe) -> bool:
    """Elements, types and ids, which such a stamp leaves out."""
    names = [(labels_in(some.arrays), some.atom_ids) for some in (saved, recipe)]
    return all(np.array_equal(one, other) for one, other in zip(*names, strict=True))


def read_stamp(file: Path) -> dict[str, Any]:
    """Up to format 2, only the table says whether a frame ran out of time."""
    stamp: dict[str, Any] = json.loads(file.read_text())
    if is_former_stamp(stamp):
        stamp["out_of_time"] = 0
        if stamp["unproven"]:
            with file.with_name("measures.csv").open(newline="", encoding="utf-8") as stream:
                statuses = [row["StatusName"] for row in csv.DictReader(stream)]
            stamp["out_of_time"] = statuses.count("time_limit")
    return stamp
