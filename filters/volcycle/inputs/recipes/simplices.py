"""The kind "simplices": listed simplices, each with its value."""

from __future__ import annotations

import numpy as np

from ...homology.complexes.filtration import Filtration
from ...homology.filtrations.simplicial import listed_filtration
from .recipe import Recipe


class SimplicesRecipe(Recipe):
    kind = "simplices"

    def build(self) -> Filtration:
        data = self.data
        return listed_filtration(data["ids"], data["widths"], data["values"], self.points)

    @property
    def size(self) -> int:
        return len(np.unique(self.data["ids"]))
