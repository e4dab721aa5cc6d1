"""The filters for fields on any grid, and for bare surfaces."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...fields.surfaces import SurfaceLoops
from ...names import Port
from ..bridge.convert import add_columns, table
from ..inputs.meshes import mesh_recipe, require_face_to_face, surface_recipe
from ..outputs.diagrams import as_diagram, grid_with_cells
from ..outputs.meshes import source_columns
from ..outputs.results import ResultPorts
from .algorithm import Ports
from .persistence import Persistence

_NO_SURFACE = "The input is no surface. Of a volume, apply Extract Surface first."


class MeshPersistence(Persistence):
    def compute(self, data: Any) -> Ports:
        given = self.pairs_of(mesh_recipe(data, self.settings, self.ranks, self.warn))
        require_face_to_face(given.diagram, self.settings, self.warn)
        pairs = grid_with_cells(given, given.diagram)
        pairs.cell_data.update(source_columns(given))
        return {Port.DIAGRAM: as_diagram(given, pairs)}


class ShortestLoops(Persistence):
    def compute(self, data: Any) -> Ports:
        given = self.pairs_of(
            surface_recipe(data, self.settings, self.ranks, self.warn, _NO_SURFACE)
        )
        loops = SurfaceLoops(given.diagram)
        ports = ResultPorts(given, loops.result_sets)
        lines, measures = ports.loops(), ports.measures()
        for attributes in lines.GetCellData(), measures.GetRowData():
            add_columns(attributes, {"Piece": loops.piece})
        genus = -1 if loops.genus is None else loops.genus
        add_columns(lines.GetFieldData(), {"Genus": np.array([genus])})
        return {Port.LOOPS: lines, Port.MEASURES: measures, "Pieces": table(loops.pieces)}
