"""Finding the pairs that a filter's input stands for."""

from __future__ import annotations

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
from .cache import cached_diagram
from .checking import Part, checked, note_as_computed
from .pair_set import PairSet


def pairs_of_recipe(recipe: Recipe, ranks: Ranks, warn: Warn) -> PairSet:
    cached = ranks.together(lambda: cached_diagram(recipe))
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
    pieces = ranks.gather(lambda: [Part.of(block) for block in blocks_of(data)])
    parts = [part for piece in pieces for part in piece]
    recipes = {part.recipe.key: part.recipe for part in parts if part.recipe}
    if len(recipes) > 1:
        raise ValueError("The input mixes the diagrams of several sources: give one.")
    if not recipes and any(len(part.ids) for part in parts):
        raise ValueError(LOST)
    if not recipes:
        return pairs_of_recipe(_default_recipe(data, ranks, warn, version), ranks, warn)
    (stored,) = recipes.values()
    recipe, cached = ranks.together(lambda: checked(stored, parts, warn))
    ids = np.unique(np.concatenate([part.ids for part in parts])).astype(np.int64)
    plot_range = next(part.plot_range for part in parts if part.recipe)
    is_whole = ranks.size == 1 and len(parts) == 1 and data.IsA("vtkDataSet")
    carried = data.GetFieldData() if is_whole and recipe is stored else None
    return PairSet(recipe, cached, cached.diagram[ids], plot_range, carried)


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
