"""Finding the pairs that a filter's input stands for."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain
from types import SimpleNamespace
from typing import Any

import numpy as np

from ... import names
from ...inputs.atoms.atoms import Warn
from ...inputs.recipes.alpha import missing_bonds
from ...inputs.recipes.recipe import Recipe
from ...storage import former_states
from ...storage.packing import LOST
from ..bridge.convert import blocks_of
from ..bridge.ranks import Ranks
from ..description import Description
from ..inputs.atoms import alpha_recipe, is_regular_grid
from ..inputs.images import image_recipe
from ..inputs.meshes import is_mesh, mesh_recipe
from .cache import cached_diagram, recipe_in_use
from .checking import Part, checked, note_as_computed
from .pair_set import PairSet


def pairs_of_recipe(recipe: Recipe, ranks: Ranks, warn: Warn) -> PairSet:
    cached = ranks.together(lambda: cached_diagram(recipe, ranks))
    note_as_computed(cached)
    filtration = cached.diagram.filtration
    for ids, cause in (
        (filtration.duplicate_points, "duplicate points lie on another point"),
        (filtration.hidden_points, "hidden points lie within larger neighbours"),
    ):
        if len(ids):
            warn(f"{len(ids)} {cause} and are in no cycle. The first is point {ids[0]}.")
    if message := missing_bonds(filtration):
        warn(message)
    return PairSet(recipe, cached, cached.diagram)


def pairs_of_input(data: Any, ranks: Ranks, warn: Warn, version: int = 0) -> PairSet:
    """A diagram or any part of one. Of anything else, the default diagram: that of the filter's
    `FormatVersion`."""
    parts = _gathered(ranks.together(lambda: [Part.of(block) for block in blocks_of(data)]), ranks)
    recipes = {part.recipe.key: part.recipe for part in parts if part.recipe}
    if len(recipes) > 1:
        raise ValueError("The input mixes the diagrams of several sources: give one.")
    if not recipes and any(len(part.ids) for part in parts):
        raise ValueError(LOST)
    if not recipes:
        return pairs_of_recipe(_default_recipe(data, ranks, warn, version), ranks, warn)
    (stored,) = recipes.values()
    recipe, cached = ranks.together(lambda: checked(stored, parts, ranks, warn))
    ids = np.unique(np.concatenate([part.ids for part in parts])).astype(np.int64)
    plot_range = next(part.plot_range for part in parts if part.recipe)
    is_whole = ranks.size == 1 and len(parts) == 1 and data.IsA("vtkDataSet")
    carried = data.GetFieldData() if is_whole and recipe is stored else None
    return PairSet(recipe, cached, cached.diagram[ids], plot_range, carried)


def _gathered(own: list[Part], ranks: Ranks) -> list[Part]:
    """All ranks' parts. A recipe that they all have, which may hold a scan, is not sent."""
    keys = [
        k for some in ranks.gather(lambda: [p.recipe and p.recipe.key for p in own]) for k in some
    ]
    known = [key and recipe_in_use(key) for key in keys]
    lacks = ranks.gather(lambda: any(k and not r for k, r in zip(keys, known, strict=True)))
    if ranks.size == 1 or any(lacks):
        return [part for some in ranks.gather(lambda: own) for part in some]
    bare = ranks.gather(lambda: [replace(part, recipe=None) for part in own])
    return [replace(p, recipe=r) for p, r in zip(chain(*bare), known, strict=True)]


def _default_recipe(data: Any, ranks: Ranks, warn: Warn, version: int) -> Recipe:
    def defaults(name: str) -> SimpleNamespace:
        return SimpleNamespace(
            **vars(Description(name).defaults()) | former_states.defaults(name, version)
        )

    if not former_states.predates_any_grid(version) and any(ranks.gather(lambda: is_mesh(data))):
        return mesh_recipe(data, defaults(names.Filter.MESH), ranks, warn)
    if any(ranks.gather(lambda: any(block.IsA("vtkImageData") for block in blocks_of(data)))):
        return image_recipe(data, defaults(names.Filter.IMAGE), ranks)
    if any(ranks.gather(lambda: is_regular_grid(data))):
        return mesh_recipe(data, defaults(names.Filter.MESH), ranks, warn)
    return alpha_recipe(data, defaults(names.Filter.ALPHA), ranks, warn)
