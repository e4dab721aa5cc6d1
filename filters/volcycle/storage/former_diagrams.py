"""Reading the diagrams, picks and plots that earlier releases stored.

`tests/stored` has a sample of each, and docs/reference/formats.md says what each format holds.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..geometry.lattice import Lattice
from ..homology.diagram import Diagram
from ..homology.filtrations.alpha import AlphaRules
from ..homology.filtrations.cubical import MOST_STORED
from ..inputs.recipes.alpha import AlphaRecipe
from ..inputs.recipes.image import ImageRecipe
from ..inputs.recipes.recipe import Recipe
from ..runtime.arrays import Values
from .former_arithmetic import ROUNDINGS
from .stored_pairs import StoredPairs

_LAST_BY_BLAS = 3  # The last format whose ties the processor decided.
_TIED = 1e-9  # Relative.


class _FormerAlphaRecipe(AlphaRecipe):
    @property
    def rules(self) -> AlphaRules:
        """In format 1, all margins follow the whole cloud."""
        return AlphaRules(
            self.version > 1, ROUNDINGS.get(self.rounding, ROUNDINGS[""]), orders_ties=False
        )


class _FormerImageRecipe(ImageRecipe):
    @property
    def has_exact_ties(self) -> bool:
        """Up to format 3 scipy's rounding parted equal distances, unless it had only integers."""
        return not self.options.get("sheared") and bool((Lattice(self.axes).lengths == 1).all())

    @property
    def stores_cells(self) -> bool:
        """Up to format 3, tied cells at a periodic end were reordered in an image of any size."""
        return self.is_infinite


def _had_other_ties(recipe: Recipe) -> bool:
    """Whether it is an image whose tied cells had another order up to format 3."""
    if not isinstance(recipe, ImageRecipe):
        return False
    former = _FormerImageRecipe(recipe.options, recipe.data)
    is_reordered = former.stores_cells and recipe.values.size > MOST_STORED
    return is_reordered or (recipe.threshold is not None and not former.has_exact_ties)


def as_of(recipe: Recipe, version: int, rounding: str = "") -> Recipe:
    """The same input, to be computed by the rules of that format."""
    kind = type(recipe)
    if isinstance(recipe, AlphaRecipe):
        kind = _FormerAlphaRecipe if version <= _LAST_BY_BLAS else AlphaRecipe
    elif _had_other_ties(recipe):
        kind = _FormerImageRecipe if version <= _LAST_BY_BLAS else ImageRecipe
    return kind(recipe.options, recipe.data, recipe.arrays, recipe.decisions, version, rounding)


def as_in_state(recipe: Recipe, version: int) -> Recipe:
    """For a filter with this `FormatVersion`. A crystal or an image keeps the ties that it had."""
    has_ties = recipe.lattice is not None or _had_other_ties(recipe)
    is_former = 0 < version <= _LAST_BY_BLAS and has_ties
    return as_of(recipe, _LAST_BY_BLAS) if is_former else recipe


def with_each_rounding(recipe: Recipe, diagram: Diagram) -> Iterator[Recipe]:
    """The recipe of this diagram, and then the same as other processors computed it."""
    yield recipe
    if recipe.version <= _LAST_BY_BLAS and _hangs_on_rounding(recipe, diagram):
        others = (name for name in ROUNDINGS if name != recipe.rounding)
        yield from (as_of(recipe, recipe.version, name) for name in others)


def _hangs_on_rounding(recipe: Recipe, diagram: Diagram) -> bool:
    """Whether its points were wrapped into a cell, or may have been projected on a plane."""
    if not isinstance(recipe, AlphaRecipe):
        return False
    return recipe.lattice is not None or diagram.filtration.dimension < recipe.points.shape[1]


def stored_digest(recipe: Recipe) -> str:
    """Formats 1 and 2 left out the arrays that are passed on."""
    return recipe.digest_of(recipe.data) if recipe.version <= 2 else recipe.digest


def anchor_fields(stored: dict[str, Any]) -> dict[str, Any]:
    """A pick of format 1 does not name its version, and up to format 3 its ids were the BLAS's."""
    return {"version": 1, "is_portable": False, **stored}


def ids_today(
    ids: list[int], cycles: list[list[int]], version: int, recipe: Recipe, diagram: Diagram
) -> list[int] | None:
    """The ids that the pairs of a pick have in today's diagram; None if it does not have them.
    `cycles` are those of its `Anchor`.

    Another version's margins may keep other short-lived pairs, and another processor may order
    tied pairs otherwise. Both shift the ids.
    """
    has_other_margins = isinstance(recipe, AlphaRecipe) and (version == 1) != (recipe.version == 1)
    are_former = version <= _LAST_BY_BLAS, recipe.version <= _LAST_BY_BLAS
    may_have_other_ties = any(are_former) and _hangs_on_rounding(recipe, diagram)
    may_have_other_ties |= sum(are_former) == 1 and _had_other_ties(recipe)
    if not has_other_margins and not may_have_other_ties:
        return ids
    picks: list[tuple[int, Recipe, Diagram]] = []
    first = recipe if version == recipe.version else as_of(recipe, version)
    for then in with_each_rounding(first, diagram):
        earlier = diagram if then is recipe else then.diagram()
        if all(0 <= pair < len(earlier) for pair in ids):
            picks.append((_count_off_cycles(earlier[ids], cycles, recipe), then, earlier[ids]))
            if not picks[-1][0] or not _have_ties(earlier[ids], earlier):
                break
    if not picks:
        return None
    _, then, picked = min(picks, key=lambda pick: pick[0])
    if then is recipe:
        return ids
    found = StoredPairs.of(then, picked).nearest_pairs(recipe, diagram, picked)
    return found.tolist() if (found >= 0).all() else None


def _have_ties(pairs: Diagram, diagram: Diagram) -> bool:
    lifetimes, own = np.sort(diagram.persistence), pairs.persistence
    low, high = (np.searchsorted(lifetimes, own * (1 + side * _TIED)) for side in (-1, 1))
    return bool((high - low > 1).any())


def _count_off_cycles(pairs: Diagram, cycles: list[list[int]], recipe: Recipe) -> int:
    """How many birth and death cells of rings and cavities are not on their pair's cycle."""
    labels, count = recipe.atom_ids, 0
    on_cycles = [set(points) for _, *points in cycles]
    pairs = pairs[pairs.is_finite & (pairs.degree > 0)]
    for cells in zip(pairs.birth_cells, pairs.death_cells, strict=True):
        birth, death = (set((c if labels is None else labels[c]).tolist()) for c in cells)
        count += min((2 - (birth <= on) - (death <= on) for on in on_cycles), default=0)
    return count


def window_numbers(stored: Values) -> Values:
    """Format 1 has one range for both axes, and neither a degree nor a zoom."""
    return np.array([*stored, *stored, -1, 0]) if len(stored) == 2 else stored
