"""The recipe by which a stored diagram comes out with its own pairs, under their own ids."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..homology.diagram import Diagram
from ..inputs.recipes.recipe import Recipe
from ..runtime.arrays import Array, Ids, Mask
from .former_diagrams import with_each_rounding
from .stored_pairs import StoredPairs, numbering_with

_ROUNDING = 2.0**-46  # Of an array's largest number: some units in the last place.


class Recovered(NamedTuple):
    rounding: str
    numbering: Ids | None
    warning: str = ""

    def applied_to(self, recipe: Recipe) -> Recipe:
        if self.rounding == recipe.rounding and self.numbering is recipe.numbering is None:
            return recipe
        return replace(recipe, rounding=self.rounding, numbering=self.numbering)


def recovered(
    recipe: Recipe, stored: StoredPairs, diagram_of: Callable[[Recipe], Diagram]
) -> Recovered:
    """Refuses pairs that the recipe does not have."""
    own = diagram_of(recipe)
    for tried in with_each_rounding(recipe, own):
        diagram = own if tried is recipe else diagram_of(tried)
        if stored.ids.max() < len(diagram) and stored.are_exactly(tried, diagram[stored.ids]):
            return Recovered(tried.rounding, recipe.numbering if tried is recipe else None)
    require_own(stored.ids, stored.ids < len(own))
    if not stored.cells and stored.have_births_of(own[stored.ids]).all():
        return Recovered(recipe.rounding, recipe.numbering)

    ids = stored.nearest_pairs(recipe, own, own[stored.ids])
    require_own(stored.ids, (ids >= 0) & stored.have_births_of(own[ids]))
    numbering = numbering_with(stored.ids, ids, len(own))
    if recipe.numbering is not None:
        numbering = recipe.numbering[numbering]
    moved = np.unique(stored.ids[~stored.have_cells_of(recipe, own[ids], in_order=False)])
    return Recovered(recipe.rounding, numbering, _warning(moved))


def with_rounding_of(saved: Recipe, recipe: Recipe) -> Recipe:
    """The recipe with the saved one's numbers wherever they differ only by rounding, as when
    another machine's BLAS or cosine has turned a file's fractions into coordinates."""
    data = dict(recipe.data)
    for name in data.keys() & saved.data.keys() & {"points", "lattice", "axes", "origin"}:
        ours, theirs = data[name], saved.data[name]
        if ours.shape == theirs.shape and ours.dtype == theirs.dtype == np.float64:
            reach = _ROUNDING * np.abs(theirs).max(initial=0)
            data[name] = theirs if (np.abs(ours - theirs) <= reach).all() else ours
    return replace(recipe, data=data)


def require_own(ids: Array, are_own: Mask) -> None:
    if not are_own.all():
        raise ValueError(
            f"Pair {ids[~are_own][0]} does not belong to the source data that this diagram "
            "carries. Do not append several diagrams, or change PairId or Birth."
        )


def _warning(moved: Ids) -> str:
    if not len(moved):
        return ""
    return (
        f"{len(moved):,} pairs were saved with other cells among those that tie. Each keeps its "
        f"id, birth and death, and gets the nearest such cells. The first is pair {moved[0]}."
    )
