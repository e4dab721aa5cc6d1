"""Reading the diagrams, picks and plots that earlier releases stored.

`tests/stored` has a sample of each, and docs/saving.md says what each format holds.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..homology.diagram import Diagram
from ..inputs.recipes.alpha import AlphaRecipe
from ..inputs.recipes.recipe import Recipe
from ..runtime.arrays import Values


class _FirstAlphaRecipe(AlphaRecipe):
    """In format 1, all margins follow the whole cloud."""

    has_local_margins = False


def as_of(recipe: Recipe, version: int) -> Recipe:
    """The same input, to be computed by the rules of that format."""
    kind = type(recipe)
    if isinstance(recipe, AlphaRecipe):
        kind = _FirstAlphaRecipe if version == 1 else AlphaRecipe
    return kind(recipe.options, recipe.data, recipe.arrays, recipe.decisions, version)


def stored_digest(recipe: Recipe) -> str:
    """Formats 1 and 2 left out the arrays that are passed on."""
    return recipe.digest_of(recipe.data) if recipe.version <= 2 else recipe.digest


def anchor_fields(stored: dict[str, Any]) -> dict[str, Any]:
    """A pick of format 1 does not name its version."""
    return {"version": 1, **stored}


def ids_today(ids: list[int], version: int, recipe: Recipe, diagram: Diagram) -> list[int] | None:
    """The ids that the pairs of a pick have in today's diagram; None if it does not have them.

    Another version's margins may keep other short-lived pairs, which shifts the ids.
    """
    then = as_of(recipe, version)
    if type(then) is type(recipe):
        return ids
    earlier = then.diagram()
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
