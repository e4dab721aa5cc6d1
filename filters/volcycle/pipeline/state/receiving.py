"""Finding the pairs that a filter's input stands for."""

from __future__ import annotations

from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np

from ... import names
from ...homology.diagram import Diagram
from ...inputs.atoms.atoms import Warn
from ...inputs.recipes.alpha import missing_bonds
from ...inputs.recipes.recipe import Recipe
from ...runtime.arrays import Array, Values
from ...storage import former_states
from ...storage.packing import LOST, unpacked
from ..bridge.convert import blocks_of, column
from ..bridge.ranks import Ranks
from ..description import Description
from ..inputs.atoms import RESAMPLE, alpha_recipe, is_regular_grid
from ..inputs.images import image_recipe
from .cache import cached_diagram
from .pair_set import BINNED_PAIRS, PLOT_RANGE, PairSet


def pairs_of_recipe(recipe: Recipe, ranks: Ranks, warn: Warn) -> PairSet:
    cached = ranks.together(lambda: cached_diagram(recipe))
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
    pieces = ranks.gather(lambda: [_Part.of(block) for block in blocks_of(data)])
    parts = [part for piece in pieces for part in piece]
    recipes = {part.recipe.key: part.recipe for part in parts if part.recipe}
    if len(recipes) > 1:
        raise ValueError("The input mixes the diagrams of several sources: give one.")
    if not recipes and any(len(part.ids) for part in parts):
        raise ValueError(LOST)
    if not recipes:
        return pairs_of_recipe(_default_recipe(data, ranks, warn, version), ranks, warn)
    (recipe,) = recipes.values()
    cached = ranks.together(lambda: cached_diagram(recipe))
    for part in parts:
        part.check(cached.diagram)
    ids = np.unique(np.concatenate([part.ids for part in parts])).astype(np.int64)
    plot_range = next(part.plot_range for part in parts if part.recipe)
    is_whole = ranks.size == 1 and len(parts) == 1 and data.IsA("vtkDataSet")
    carried = data.GetFieldData() if is_whole else None
    return PairSet(recipe, cached, cached.diagram[ids], plot_range, carried)


@dataclass(frozen=True)
class _Part:
    """What one block of the input holds of a diagram."""

    recipe: Recipe | None
    ids: Array  # Some filters turn them into floats.
    births: Values | None
    plot_range: Values | None

    @staticmethod
    def of(data: Any) -> _Part:
        fields = data.GetFieldData()
        recipe = unpacked(lambda name: column(fields, name))
        plot_range = column(fields, PLOT_RANGE)
        groups = [data.GetRowData()] if data.IsA("vtkTable") else []
        if data.IsA("vtkDataSet"):
            groups = [data.GetPointData(), data.GetCellData()]
        for group in groups:
            ids, births = column(group, names.PAIR_ID), column(group, names.BIRTH)
            if ids is not None and (recipe or births is not None):
                return _Part(recipe, ids, births, plot_range)
            bins, binned = column(group, names.BIN), column(fields, BINNED_PAIRS)
            if bins is not None and binned is not None:
                ids, bin_of = binned.T
                return _Part(recipe, ids[np.isin(bin_of, bins)], None, plot_range)
        if recipe and any(map(data.GetNumberOfElements, (data.POINT, data.ROW))):
            raise ValueError("This diagram has lost its array PairId: pass that array on.")
        return _Part(recipe, np.empty(0, np.int64), None, plot_range)

    def check(self, diagram: Diagram) -> None:
        known = (
            np.isin(self.ids, diagram.pair_id)
            if self.ids.dtype.kind == "f"
            else (self.ids >= 0) & (self.ids < len(diagram))
        )
        if known.all() and self.births is not None:
            known = np.isclose(self.births, diagram[self.ids.astype(np.int64)].birth, 1e-6, 0)
        if not known.all():
            raise ValueError(
                f"Pair {self.ids[~known][0]} does not belong to the source data that this diagram "
                "carries. Do not append several diagrams, or change PairId or Birth."
            )


def _default_recipe(data: Any, ranks: Ranks, warn: Warn, version: int) -> Recipe:
    def defaults(name: str) -> SimpleNamespace:
        return SimpleNamespace(
            **vars(Description(name).defaults()) | former_states.defaults(name, version)
        )

    if any(ranks.gather(lambda: any(block.IsA("vtkImageData") for block in blocks_of(data)))):
        return image_recipe(data, defaults(names.Filter.IMAGE), ranks)
    if any(ranks.gather(lambda: is_regular_grid(data))):
        raise ValueError(RESAMPLE)
    return alpha_recipe(data, defaults(names.Filter.ALPHA), ranks, warn)
