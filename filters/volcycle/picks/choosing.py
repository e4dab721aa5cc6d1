"""Which pairs are meant, when none is picked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..cycles.loops import KNOWN_CYCLES
from ..fields.extents import is_field
from ..homology.diagram import Diagram
from ..homology.surface import near_surface
from ..inputs.atoms.atoms import Warn
from ..inputs.columns import is_polymer
from ..inputs.recipes.recipe import InputKind, Recipe, recipe_of
from ..names import DEGREE, IS_BONDED, NEAR_SURFACE
from ..runtime.arrays import Array, Mask

ALL_DEGREES = -1


@dataclass(frozen=True)
class Choice:
    """None leaves the matter to the diagram."""

    degree: int | None = None
    count: int = 0  # Of the longest-lived; 0 for all.
    skip_unbonded: bool | None = None
    skip_near_surface: bool | None = None

    def settled(self, pairs: Diagram) -> Choice:
        """What a first look wants. Whoever asks for all pairs gets all."""
        recipe = recipe_of(pairs.filtration)
        degree = usual_degree(pairs) if self.degree is None else self.degree
        unbonded, surface = self.skip_unbonded, self.skip_near_surface
        if unbonded is None:
            unbonded = bool(self.count and pairs.is_bonded.any())
        if surface is None:
            # The surface cuts bonds, and so makes no ring of them. That of a scan is real.
            is_spoilt = recipe.has_surface and recipe.input_kind != InputKind.SCAN
            surface = bool(self.count and is_spoilt and not (unbonded and degree == 1))
            if surface:
                some = in_degree(pairs, degree)
                flags = near_surface(some[some.is_finite])
                surface = bool(flags.any() and not flags.all())
        return Choice(degree, self.count, unbonded, surface)


def in_degree(pairs: Diagram, degree: int) -> Diagram:
    return pairs if degree < 0 else pairs.in_degree(degree)


def longest_lived(given: Diagram, choice: Choice, warn: Warn, essential: bool = False) -> Diagram:
    if choice.count < 0:
        raise ValueError(f"Count is {choice.count}: give a number of pairs, or 0 for all.")
    choice = choice.settled(given)
    degree = choice.degree
    assert degree is not None
    pairs = in_degree(given, degree)
    if not len(pairs) and len(given):
        degrees = ", ".join(map(str, np.unique(given.degree)))
        warn(f"The input has no pair of degree {degree}. Set Degree to one that it has: {degrees}.")
    if given.pairing in KNOWN_CYCLES:  # A surface's loops are a basis only together.
        return pairs
    if essential:
        pairs = pairs[(pairs.degree > 0) | (degree == 0)]
    else:
        if not pairs.is_finite.any():
            warn_of_essential(pairs, warn)
        pairs = pairs[pairs.is_finite]
    flags: dict[str, Array] = {DEGREE: pairs.degree}
    if choice.skip_unbonded and pairs.filtration.bonds is not None:
        flags[IS_BONDED] = pairs.is_bonded
    if choice.skip_near_surface and recipe_of(pairs.filtration).has_surface:
        flags[NEAR_SURFACE] = near_surface(pairs)
    kept = pairs[not_skipped(flags, choice)]
    if len(pairs) and not len(kept):
        if not not_skipped(flags, Choice(skip_unbonded=True)).any():
            warn("No pair has a ring of bonds. Untick SkipUnbonded, or change Bonds.")
        else:
            warn("Every pair is near the surface. Untick SkipNearSurface.")
    return kept[np.argsort(-kept.persistence, kind="stable")[: choice.count or None]]


def not_skipped(columns: Mapping[str, Array], choice: Choice) -> Mask:
    """From a diagram's arrays."""
    kept = np.ones(len(columns[DEGREE]), np.bool_)
    if choice.skip_unbonded and IS_BONDED in columns:
        kept &= (columns[IS_BONDED] == 1) | (columns[DEGREE] != 1)
    if choice.skip_near_surface and NEAR_SURFACE in columns:
        kept &= columns[NEAR_SURFACE] == 0
    return kept


def warn_of_essential(pairs: Diagram, warn: Warn) -> None:
    if len(essential := pairs.pair_id[~pairs.is_finite]):
        warn(f"Pair {essential[0]} is essential, so no volume fills it. Use Optimal Cycles.")


def usual_degree(pairs: Diagram) -> int:
    recipe = recipe_of(pairs.filtration)
    if pairs.unit == "distance" and (pores := pairs.filtration.dimension - 1) in pairs.degree:
        return pores
    if is_field(recipe):  # Rings or cavities, whichever live longer.
        longest = pairs[pairs.degree > 0].most_persistent(1)
        return int(longest.degree[0]) if len(longest) else 0
    if is_protein(recipe) and 2 in pairs.degree:
        return 2  # Its rings of bonds are side chains, and its cavities are pockets.
    return 1 if 1 in pairs.degree else ALL_DEGREES


def is_protein(recipe: Recipe) -> bool:
    return recipe.lattice is None and is_polymer(recipe.arrays)
