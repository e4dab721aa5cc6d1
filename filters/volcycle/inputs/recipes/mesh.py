"""The kind "mesh": cells of any shape, with a scalar on the points or on the cells.

Its data are `points`; the simplices as `cells1` to `cells4`; any other cells as `shapes` and
`faces` with a number; and `scalars`, which on cells run through those blocks in that order. Where
they differ from the input's, `merged` has the point that stands for each point, and `cell_ids` each
cell's place among the `input_scalars`.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...geometry.pulling import Cells
from ...homology.complexes.filtration import Filtration
from ...homology.filtrations.meshes import MeshGeometry, mesh_filtration
from ...runtime.arrays import Array, Ids, Points, offsets_of
from ..columns import Columns
from .recipe import Recipe

_BACK_TO_INPUT = "merged", "cell_ids", "input_scalars"


def named_blocks(blocks: list[Cells]) -> Columns:
    """The simplices must come first, the narrowest first, and in one block for each width."""
    named: Columns = {}
    for number, (rows, faces) in enumerate(blocks):
        if faces is None:
            named[f"cells{rows.shape[1]}"] = rows.astype(np.int64)
        else:
            named |= {f"shapes{number:06}": rows, f"faces{number:06}": faces}
    return named


class CellsRecipe(Recipe):
    @property
    def blocks(self) -> list[Cells]:
        data = self.data
        simplices = [Cells(data[name]) for name in sorted(data) if name.startswith("cells")]
        numbers = [name.removeprefix("faces") for name in sorted(data) if name.startswith("faces")]
        return simplices + [Cells(data[f"shapes{k}"], data[f"faces{k}"]) for k in numbers]


class MeshRecipe(CellsRecipe):
    kind = "mesh"

    def build(self) -> Filtration:
        data, options = self.data, self.options
        return mesh_filtration(
            self.blocks, data["points"], data["scalars"], self.on_cells, options["superlevel"]
        )

    @property
    def on_cells(self) -> bool:
        return bool(self.options["on_cells"])

    @cached_property
    def pairs_digest(self) -> str:
        return self.digest_of({k: v for k, v in self.data.items() if k not in _BACK_TO_INPUT})

    def sources(self, filtration: Filtration, dimension: int, cells: Ids) -> Ids:
        """Which of the scalars each of these simplices has."""
        geometry = filtration.geometry
        assert isinstance(geometry, MeshGeometry)
        if self.on_cells:
            sources: Ids = geometry.sources[dimension][cells]
            return sources
        corners = geometry.corners(dimension, cells)
        values = self.data["scalars"][corners]
        last = values.argmin(axis=1) if self.options["superlevel"] else values.argmax(axis=1)
        return np.take_along_axis(corners, last[:, None], axis=1)[:, 0]

    def input_ids(self, sources: Ids) -> Ids:
        """From places among the scalars to the ids of the input's points or cells."""
        ids: Ids = self.data["cell_ids"][sources] if "cell_ids" in self.data else sources
        return ids

    def positions(self, sources: Ids) -> Points:
        """Where these scalars lie: at their points, or amid those of their cells."""
        points: Array = self.data["points"]
        if not self.on_cells:
            return points[sources].astype(np.float64)
        blocks, positions = self.blocks, np.empty((len(sources), 3))
        starts = offsets_of(np.array([len(block.rows) for block in blocks]))
        block_of = np.searchsorted(starts, sources, "right") - 1
        for number in np.unique(block_of).tolist():
            chosen = block_of == number
            corners = points[blocks[number].rows[sources[chosen] - starts[number]]]
            positions[chosen] = corners.mean(axis=1, dtype=np.float64)
        return positions
