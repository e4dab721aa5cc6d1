"""The filters that make a diagram."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

import numpy as np

from ... import names
from ...homology.filtrations.images import checked_image
from ...inputs.images.sample import sample_of
from ...inputs.options import BRIGHT, DARK, LEVEL_SETS
from ...inputs.recipes.image import ImageRecipe
from ...inputs.recipes.recipe import Recipe
from ...inputs.resolving import resolve
from ...names import Port
from ...runtime.threads import in_threads
from ...storage.former_diagrams import as_in_state
from ..bridge.convert import Grid, add_columns
from ..inputs.atoms import alpha_recipe, is_regular_grid
from ..inputs.images import image_request
from ..inputs.scalars import title_of_scalars
from ..outputs.diagrams import as_diagram, blank_diagram, grid_with_cells, with_unit
from ..outputs.grids import bond_grid, complex_grid
from ..outputs.pixels import pixel_columns
from ..outputs.readout import VALUE_NAME
from ..outputs.shades import shades_of
from ..state.pair_set import PairSet
from ..state.receiving import pairs_of_recipe
from .algorithm import Algorithm, Ports
from .trajectories import trajectory_behind


class Persistence(Algorithm, abstract=True):
    def __init__(self) -> None:
        super().__init__()
        self.blanks[Port.DIAGRAM] = blank_diagram()

    def pairs_of(self, recipe: Recipe) -> PairSet:
        # Held, so that the filters downstream find it in the cache.
        self.given = pairs_of_recipe(recipe, self.ranks, self.warn)
        if hasattr(self.settings, "ScalarArray"):
            title = title_of_scalars(self.inputs[0], self.settings)
            add_columns(self.given.field_data, {VALUE_NAME: np.array([title])})
        return self.given


class AlphaPersistence(Persistence):
    def compute(self, data: Any) -> Ports:
        settings = self.settings
        if is_regular_grid(data):
            self.warn(
                "Only this grid's corners count here. For its values, use Image Persistence or "
                "Mesh Persistence."
            )
        recipe = alpha_recipe(data, settings, self.ranks, self.warn, trajectory_behind(self))
        given = self.pairs_of(as_in_state(recipe, settings.FormatVersion))
        builders = [
            lambda: grid_with_cells(given, given.diagram),
            lambda: complex_grid(given) if settings.OutputComplex else Grid(),
        ]
        pairs, simplices = in_threads(lambda build: build(), builders)
        return {
            Port.DIAGRAM: as_diagram(given, pairs),
            Port.COMPLEX: with_unit(given, simplices.to_vtk("FiltrationValue")),
            Port.BONDS: with_unit(given, bond_grid(given).to_vtk(names.ATOMIC_NUMBER)),
        }


class ImagePersistence(Persistence):
    _summary = ""

    def GetSummary(self) -> str:
        """What the workbench needs in order to offer other meanings of the values."""
        return self._summary

    def compute(self, data: Any) -> Ports:
        pixels, request = image_request(data, self.settings, self.ranks)
        sample = sample_of(pixels, request)[0]
        shades = shades_of(*checked_image(sample.values, sample.mask))
        is_open = request.solid is None and request.filtration not in LEVEL_SETS
        if assumes := self.settings.AssumeSolid and is_open and len(shades["labels"]) == 2:
            (_, dark), (_, bright) = shades["labels"]
            request = replace(request, solid=DARK if dark > bright else BRIGHT)
        recipe = resolve(pixels, request, self.warn)
        assert isinstance(recipe, ImageRecipe)
        meaning = {
            "threshold": recipe.threshold,
            "solid_is_dark": recipe.options["solid_below"],
            "superlevel": recipe.options["superlevel"],
            "is_assumed": bool(assumes) or (is_open and recipe.threshold is None),
        }
        self._summary = json.dumps(shades | meaning)
        given = self.pairs_of(as_in_state(recipe, self.settings.FormatVersion))
        pairs = grid_with_cells(given, given.diagram)
        pairs.cell_data.update(pixel_columns(given))
        return {Port.DIAGRAM: as_diagram(given, pairs)}
