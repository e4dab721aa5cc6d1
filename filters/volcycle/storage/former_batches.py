"""Resuming the batch folders that earlier releases began. `tests/stored` has samples."""

from __future__ import annotations

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..inputs.columns import labels_in
from ..inputs.recipes.recipe import Recipe
from .former_states import LAST_WITHOUT_DECISIONS, OF_BATCH, OF_READERS, TEXTS, with_former_presets


def is_former_stamp(stamp: dict[str, Any]) -> bool:
    return "request" in stamp


def former_settings(settings: SimpleNamespace, stamp: dict[str, Any]) -> Iterator[SimpleNamespace]:
    """What the settings may have meant to the release that began a folder: first to its command,
    which used the file's cell and sizes, and then to its filter."""
    _, degree, _, skips_surface, *_ = stamp["request"]
    stored = OF_BATCH | {"Degree": degree, "SkipNearSurface": skips_surface}
    automatic = {"Degree": -2, "SkipNearSurface": -1, "SkipUnbonded": -1, "FollowBonds": -1}
    given = vars(settings) | {"Torus": 1, "FormatVersion": LAST_WITHOUT_DECISIONS} | OF_READERS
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
