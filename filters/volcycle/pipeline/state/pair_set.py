"""What one filter passes to the next: some pairs, with all that is known of their source."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkFieldData

from ...homology.complexes.filtration import Filtration
from ...homology.diagram import Diagram
from ...inputs.recipes.recipe import Recipe
from ...picks.choosing import in_degree
from ...runtime.arrays import Values
from ...storage.packing import PREFIX, packed
from ..bridge.convert import add_columns, shared_with_vtk
from .cache import CachedDiagram

PLOT_RANGE, BINNED_PAIRS = f"{PREFIX}plot_range", f"{PREFIX}binned_pairs"
BINNED_REFERENCE = f"{PREFIX}binned_reference"
OF_PLOT = PLOT_RANGE, BINNED_PAIRS, BINNED_REFERENCE
LENGTH_UNIT = f"{PREFIX}length_unit"


@dataclass(frozen=True, eq=False)
class PairSet:
    recipe: Recipe
    cached: CachedDiagram
    pairs: Diagram
    plot_range: Values | None = None  # The packed window of a plot upstream.
    carried: Any = None  # Field data in which the recipe is already packed.

    @property
    def diagram(self) -> Diagram:
        """The whole diagram, of which `pairs` is a part."""
        return self.cached.diagram

    @property
    def filtration(self) -> Filtration:
        return self.diagram.filtration

    def in_degree(self, degree: int) -> Diagram:
        """All its pairs if the degree is negative."""
        return in_degree(self.pairs, degree)

    def with_ids(self, ids: list[int]) -> Diagram:
        """In the given order, each once."""
        if unknown := [pair for pair in ids if not 0 <= pair < len(self.diagram)]:
            raise ValueError(
                f"PairIds: there is no pair {unknown[0]}. This diagram has {len(self.diagram)} "
                "pairs, numbered from 0 in its array PairId."
            )
        return self.diagram[np.array(list(dict.fromkeys(ids)), np.int64)]

    @cached_property
    def field_data(self) -> Any:
        """What an output needs so that the next filter can take pairs from it."""
        fields = vtkFieldData()
        if self.carried is None:
            for name, values in packed(self.recipe).items():
                fields.AddArray(shared_with_vtk(name, values))
        else:
            for index in range(self.carried.GetNumberOfArrays()):
                name = self.carried.GetArrayName(index) or ""
                if name.startswith(PREFIX) and name not in OF_PLOT:
                    fields.AddArray(self.carried.GetAbstractArray(index))
        if self.plot_range is not None:
            add_columns(fields, {PLOT_RANGE: self.plot_range})
        return fields
