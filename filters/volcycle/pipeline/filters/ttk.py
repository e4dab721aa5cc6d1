"""A diagram in the format of the Topology ToolKit."""

from __future__ import annotations

import numpy as np

from ...cycles.placement import placed_corners
from ...names import Port
from ...runtime.arrays import Ids
from ..bridge.convert import LINE, Grid
from ..outputs.diagrams import stored_columns, with_unit
from ..state.pair_set import PairSet
from .algorithm import Ports
from .diagram_filter import DiagramFilter

_MAXIMUM = 3


class TTKDiagram(DiagramFilter):
    def outputs(self, given: PairSet) -> Ports:
        pairs = given.pairs[
            np.argsort(given.pairs.is_finite | (given.pairs.degree > 0), kind="stable")
        ]
        filtration, columns = pairs.filtration, stored_columns(given, pairs)
        direction = filtration.scale.direction
        # TTK takes each death to lie above its birth.
        birth, death = direction * columns["Birth"], direction * columns["Death"]
        dimensions = np.column_stack([pairs.degree, pairs.degree + 1])
        cells = np.column_stack([pairs.birth_index, pairs.death_index])
        vertices, places = (
            np.full(cells.shape, -1, np.int32),
            np.zeros((*cells.shape, 3), np.float32),
        )
        for dimension in range(filtration.dimension + 1):
            chosen = (dimensions == dimension) & (cells >= 0)
            corners, positions = placed_corners(filtration, dimension, cells[chosen])
            vertices[chosen], places[chosen] = corners[:, 0], positions.mean(axis=1)
        grid = Grid(
            np.column_stack([birth, birth, 0 * birth, birth, death, 0 * birth]).reshape(-1, 3),
            [(LINE, np.arange(2 * len(pairs)).reshape(-1, 2))],
            {
                "ttkVertexScalarField": vertices.ravel(),
                "CriticalType": _critical_types(dimensions.ravel(), filtration.dimension),
                "Coordinates": places.reshape(-1, 3),
            },
            {
                "PairIdentifier": np.arange(len(pairs), dtype=np.int32),
                "PairType": columns["Degree"],
                "Birth": birth,
                "Persistence": death - birth,
                "IsFinite": pairs.is_finite,
                "PairId": columns["PairId"],
            },
        )
        return {Port.DIAGRAM: with_unit(given, grid.to_vtk("PairType"))}


def _critical_types(dimensions: Ids, top: int) -> Ids:
    """TTK has 0 for a minimum, 1 and 2 for saddles and 3 for a maximum, which a top cell is in any
    dimension. Its 4 means degenerate, so the capped death of a top class is a maximum too."""
    return np.where(dimensions >= max(top, 1), _MAXIMUM, dimensions).astype(np.int32)
