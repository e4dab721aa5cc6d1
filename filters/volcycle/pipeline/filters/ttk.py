"""A diagram in the format of the Topology ToolKit."""

from __future__ import annotations

import numpy as np

from ...names import Port
from ...runtime.arrays import Ids
from ..bridge.convert import LINE, Grid
from ..outputs.critical_points import global_maximum, pair_ends
from ..outputs.diagrams import stored_columns, with_unit
from ..state.pair_set import PairSet
from .algorithm import Ports
from .diagram_filter import DiagramFilter

_MAXIMUM = 3


class TTKDiagram(DiagramFilter):
    def outputs(self, given: PairSet) -> Ports:
        pairs = given.pairs
        direction = given.filtration.scale.direction  # TTK takes each death to lie above its birth.
        # Its clustering takes the first pair for the one from the global minimum to the maximum.
        is_component = ~pairs.is_finite & (pairs.degree == 0)
        ranks = np.where(is_component, direction * pairs.birth, np.inf)
        pairs = pairs[np.argsort(ranks, kind="stable")]
        columns, is_essential = stored_columns(given, pairs), ~pairs.is_finite
        birth, death = direction * columns["Birth"], direction * columns["Death"]
        vertices, places = pair_ends(given, pairs)
        dimensions = np.column_stack([pairs.degree, pairs.degree + 1])
        types = _critical_types(dimensions, given.filtration.dimension)
        if is_essential.any():
            value, vertices[is_essential, 1], places[is_essential, 1] = global_maximum(given)
            death[is_essential], types[is_essential, 1] = direction * value, _MAXIMUM
        grid = Grid(
            np.column_stack([birth, birth, 0 * birth, birth, death, 0 * birth]).reshape(-1, 3),
            [(LINE, np.arange(2 * len(pairs)).reshape(-1, 2))],
            {
                "ttkVertexScalarField": vertices.ravel().astype(np.int32),
                "CriticalType": types.ravel(),
                "Coordinates": places.reshape(-1, 3).astype(np.float32),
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
    dimension."""
    return np.where(dimensions >= max(top, 1), _MAXIMUM, dimensions).astype(np.int32)
