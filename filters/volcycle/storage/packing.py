"""A recipe as flat named arrays, as a diagram carries it. docs/reference/formats.md describes the
format."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..fields.surfaces import SurfaceRecipe
from ..inputs.columns import Columns
from ..inputs.recipes.alpha import AlphaRecipe
from ..inputs.recipes.image import ImageRecipe
from ..inputs.recipes.mesh import MeshRecipe
from ..inputs.recipes.recipe import FORMAT_VERSION, Recipe
from ..inputs.recipes.simplices import SimplicesRecipe
from ..runtime.arrays import Array
from .former_diagrams import as_of, stored_digest

_KINDS = {
    kind.kind: kind
    for kind in (AlphaRecipe, ImageRecipe, MeshRecipe, SimplicesRecipe, SurfaceRecipe)
}
PREFIX = "volcycle_"
_VERSION, _RECIPE = f"{PREFIX}format_version", f"{PREFIX}recipe"
_NUMBERING = f"{PREFIX}numbering"
LOST = (
    "This diagram has lost the source data in its field data, or that data was changed. Compute it "
    "again from the points, and save it as a binary or appended .vtu with all its arrays."
)


def packed(recipe: Recipe) -> Columns:
    """Users' names stay inside the JSON, where no file format minds them."""
    entries: list[dict[str, Any]] = []
    stored: Columns = {_VERSION: np.array([recipe.version], np.int32)}
    for group, columns in ("data", recipe.data), ("arrays", recipe.arrays):
        for name, values in columns.items():
            entry: dict[str, Any] = {"group": group, "name": name, "shape": values.shape}
            if values.dtype.kind == "U":
                words, values = np.unique(values, return_inverse=True)
                entry["words"], values = words.tolist(), values.astype(np.int32)
            entry["type"] = values.dtype.str
            stored[f"{PREFIX}{len(entries)}"] = values.reshape(-1)
            entries.append(entry)
    header = {"kind": recipe.kind, "options": recipe.options, "decisions": recipe.decisions}
    header["digest"] = stored_digest(recipe)
    if recipe.rounding:
        header["rounding"] = recipe.rounding
    if recipe.numbering is not None:
        stored[_NUMBERING] = recipe.numbering.astype(np.int32)
    stored[_RECIPE] = np.array([json.dumps({**header, "entries": entries})], object)
    return stored


def unpacked(array_named: Callable[[str], Array | None]) -> Recipe | None:
    """None if the arrays hold no recipe."""
    version, text = array_named(_VERSION), array_named(_RECIPE)
    if version is None:
        return None
    if len(version) and version[0] > FORMAT_VERSION:
        raise ValueError(
            f"This diagram has format version {version[0]}, and this volcycle reads up to "
            f"{FORMAT_VERSION}. Upgrade volcycle."
        )
    groups: dict[str, Columns] = {"data": {}, "arrays": {}}
    try:
        header = json.loads("" if text is None else text[0])
        for index, entry in enumerate(header["entries"]):
            stored = array_named(f"{PREFIX}{index}") if all(entry["shape"]) else ()
            values = np.asarray(stored, entry["type"]).reshape(entry["shape"])
            if "words" in entry:
                values = np.array(entry["words"], str)[values]
            groups[entry["group"]][entry["name"]] = values
        decisions = header.get("decisions", {})
        kind = _KINDS[header["kind"]]
        today = kind(header["options"], groups["data"], groups["arrays"], decisions)
        recipe = as_of(today, int(version[0]), header.get("rounding", ""))
        if (numbering := array_named(_NUMBERING)) is not None:
            recipe = replace(recipe, numbering=numbering.astype(np.int64))
        intact = stored_digest(recipe) == header["digest"] and (
            numbering is None or np.array_equal(np.sort(numbering), np.arange(len(numbering)))
        )
    except (LookupError, TypeError, ValueError):
        intact = False
    if not intact:
        raise ValueError(LOST)
    return recipe
