"""The kind "mesh": simplices with a scalar on the points or on the cells."""

from __future__ import annotations

from ...homology.complexes.filtration import Filtration
from ...homology.filtrations.simplicial import mesh_filtration
from .recipe import Recipe


class MeshRecipe(Recipe):
    kind = "mesh"

    def build(self) -> Filtration:
        data, options = self.data, self.options
        cells = [data[name] for name in sorted(data) if name.startswith("cells")]
        return mesh_filtration(
            cells, data["points"], data["scalars"], options["on_cells"], options["superlevel"]
        )
