"""Keeping a pick on the same atoms. Pair ids belong to one diagram: in another frame, or with other
radii, the same id is an unrelated ring."""

from __future__ import annotations

import json
from dataclasses import dataclass, field

import numpy as np

from ...cycles.results import ResultSet
from ...homology.diagram import Diagram
from ...inputs.recipes.recipe import Recipe
from ...runtime.arrays import Ids
from ...storage import former_diagrams
from ...study.matching import atoms_of_cycles, labelled


@dataclass(frozen=True)
class Anchor:
    """What some ids meant when they were picked."""

    ids: list[int]
    digest: str
    cycles: list[list[int]]  # Of each finite pair: its degree, then its points.
    version: int  # Of the recipe.
    by_id: bool = False  # Whether points are given by the input's ids, and not by their places.
    rings: list[list[int]] = field(default_factory=list)  # Of each cycle: see `_rings`.
    is_portable: bool = True  # Whether the ids mean the same on every processor.

    @staticmethod
    def of(ids: list[int], recipe: Recipe, result_sets: list[ResultSet]) -> Anchor:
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
