"""Keeping a pick on the same atoms, or on the same feature of a field. Pair ids belong to one
diagram: in another frame, or with other radii, the same id is an unrelated ring."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, replace

import numpy as np

from ...cycles.results import ResultSet
from ...fields.extents import Extents, is_field
from ...homology.diagram import Diagram
from ...inputs.recipes.recipe import Recipe
from ...runtime.arrays import Ids
from ...storage import former_diagrams
from ...study.matching import atoms_of_cycles, labelled

_MOST_EXTENTS = 200  # That a pick in a field remembers, over all its pairs and steps.


@dataclass(frozen=True)
class Anchor:
    """What some ids meant when they were picked."""

    ids: list[int]
    digest: str
    cycles: list[list[int]]  # Of each finite pair: its degree, then its points unless in a field.
    version: int  # Of the recipe.
    by_id: bool = False  # Whether points are given by the input's ids, and not by their places.
    rings: list[list[int]] = field(default_factory=list)  # Of each cycle: see `_rings`.
    is_portable: bool = True  # Whether the ids mean the same on every processor.
    # In a field, for the step of the pick and those shown since, in that order: its digest, and the
    # `Extents` of each cycle as a row, which is empty if it was not found.
    trail: list[tuple[str, list[list[float]]]] = field(default_factory=list)

    @staticmethod
    def of(
        ids: list[int], recipe: Recipe, result_sets: list[ResultSet], before: Anchor | None = None
    ) -> Anchor:
        """`before` is the anchor until now. If it is of the same pick, its trail is kept."""
        if is_field(recipe):
            found = [one.take(np.flatnonzero(one.cycles.sizes)) for one in result_sets]
            degrees = [[one.degree] for one in found for _ in one.status]
            extents = [row for one in found for row in Extents.of(one).rows().tolist()]
            digest = recipe.pairs_digest
            anchor = Anchor(list(ids), digest, degrees, recipe.version, trail=[(digest, extents)])
            if before and (before.ids, before.cycles) == (ids, degrees) and before.trail[1:]:
                return replace(anchor, trail=anchor.trail + before.trail[1:]).seen(digest, extents)
            return anchor
        labels = recipe.atom_ids
        cycles, rings = [], []
        for result_set in result_sets:
            cycles += [
                [result_set.degree, *atoms.tolist()]
                for atoms in atoms_of_cycles(result_set, labels)
            ]
            rings += _rings(result_set, labels)
        by_id = labels is not None
        return Anchor(list(ids), recipe.pairs_digest, cycles, recipe.version, by_id, rings)

    @staticmethod
    def parsed(text: str) -> Anchor | None:
        try:
            return Anchor(**former_diagrams.anchor_fields(json.loads(text))) if text else None
        except (TypeError, ValueError):
            raise ValueError("PickAnchor was changed by hand: clear it.") from None

    def __str__(self) -> str:
        return json.dumps(vars(self), separators=(",", ":"))

    def seen(self, digest: str, extents: list[list[float]]) -> Anchor:
        """With this step as the latest of its trail."""
        later = [step for step in self.trail[1:] if step[0] != digest]
        later = later[-max(_MOST_EXTENTS // max(len(extents), 1), 1) :]
        return replace(self, trail=[self.trail[0], *later, (digest, extents)])

    def ids_in(self, recipe: Recipe, diagram: Diagram) -> list[int] | None:
        """The ids that the very same pairs have in this diagram; None if it does not have them."""
        if self.digest != recipe.pairs_digest:
            return None
        if self.is_portable and self.version == recipe.version:
            return self.ids
        return former_diagrams.ids_today(self.ids, self.cycles, self.version, recipe, diagram)


def _rings(result_set: ResultSet, labels: Ids | None) -> list[list[int]]:
    """For each cycle along bonds, the start and the end of each, flat; for any other, nothing."""
    filtration, cycles = result_set.filtration, result_set.cycles
    if result_set.degree != 1 or filtration.bonds is None:
        return [[] for _ in cycles.sizes]
    off_bonds = cycles.any(~np.isin(cycles.cells, filtration.bonds.edges)) | cycles.fractional
    ends = labelled(filtration.geometry.corners(1, cycles.cells), labels)
    ends = np.where(cycles.coefficients[:, None] > 0, ends, ends[:, ::-1])
    return [[] if off else ends[cycles.span(k)].ravel().tolist() for k, off in enumerate(off_bonds)]
