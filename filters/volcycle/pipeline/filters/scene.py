"""The filters that draw what Volume Optimal Cycles found."""

from __future__ import annotations

import json
import textwrap
from itertools import chain
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkPolyData

from ...inputs.columns import labels_in
from ...inputs.recipes.recipe import ATOMS
from ...names import Port
from ...picks.families import MOST_COLOURED
from ..bridge.convert import table
from ..outputs.diagrams import as_diagram
from ..outputs.picture import all_parts, legend_of, map_of, painted
from ..outputs.scene import Scene
from ..outputs.surroundings import Neighbourhoods
from ..outputs.trees import own_tree_grid
from ..state.pair_set import PairSet
from .algorithm import Algorithm, Ports
from .cycles import VolumeOptimalCycles

_LETTERS = 64  # In a line of the port Readout.
# The client's business: no need to run again.
_OF_THE_VIEW = (
    "FollowCycle",
    "ShowCaption",
    "ShowDetails",
    "ShowLegend",
    "ShowMap",
    "FigureFolder",
    "FigureWidth",
)


class _Drawing(Algorithm, abstract=True):
    def __init__(self) -> None:
        super().__init__()
        self._summary = ""
        self._searched: tuple[str, Neighbourhoods] | None = None

    def GetSummary(self) -> str:
        """What a view needs in order to frame the cycles and to explain them."""
        return self._summary

    def change(self, name: str, value: Any) -> None:
        if name in _OF_THE_VIEW:
            setattr(self.settings, name, value)
        else:
            super().change(name, value)

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        self._summary = ""  # After a failure upstream, no caption may stay.
        return super().RequestData(request, inputs, outputs)

    def compute(self, data: Any) -> Ports:
        settings, source = self.settings, self.GetInputAlgorithm(0, 0)
        if not settings.Reach >= 0:
            raise ValueError(f"Reach is {settings.Reach}: give a length, or 0 for automatic.")
        if not settings.BallSize > 0:
            raise ValueError(f"BallSize is {settings.BallSize}: give a factor above 0.")
        if source.IsA("vtkPVPostFilter"):  # ParaView puts one behind every port.
            source = source.GetInputAlgorithm(0, 0)
        if not isinstance(source, VolumeOptimalCycles):
            raise ValueError("The input must be Volume Optimal Cycles itself. Apply that first.")
        if self.ranks.rank:
            return {}
        found = source.found()
        recipe = found.given.recipe
        if not self._searched or self._searched[0] != recipe.digest:
            self._searched = recipe.digest, Neighbourhoods.of(found.given)
        coloured = MOST_COLOURED * getattr(settings, "ColourChildren", 0)
        scene = Scene(found, self._searched[1], settings.Reach, settings.BallSize, coloured)
        parts = all_parts(scene)
        summary = {
            **scene.frame,
            "input_kind": recipe.input_kind,
            "decisions": recipe.decisions,
            "caption": scene.readout.brief + scene.readout.details,
            "brief": len(scene.readout.brief),
            "legend": legend_of(scene, parts),
            "map": map_of(scene),
            "has_pores": Port.PORES in parts,
            "can_switch": found.can_switch,
            "lacks_bonds": _lacks_bonds(found.given),
        }
        self._summary = json.dumps(summary)
        return self.outputs(scene, parts)

    def outputs(self, scene: Scene, parts: dict[str, Any]) -> Ports:
        raise NotImplementedError


def _lacks_bonds(given: PairSet) -> bool:
    """Whether these are rings of atoms that may have rings of bonds, if bonds are looked for."""
    are_atoms = given.recipe.input_kind in ATOMS and labels_in(given.recipe.arrays) is not None
    return bool(are_atoms and given.filtration.bonds is None and 1 in given.pairs.degree)


class CyclePicture(_Drawing):
    def outputs(self, scene: Scene, parts: dict[str, Any]) -> Ports:
        return {Port.PICTURE: painted(parts)}


class CycleScene(_Drawing):
    def outputs(self, scene: Scene, parts: dict[str, Any]) -> Ports:
        given = scene.found.given
        text = "\n".join(textwrap.fill(line, _LETTERS) for line in chain(*scene.readout))
        return {
            **{port.attrib["name"]: vtkPolyData() for port in self.description.ports},
            **scene.parts,
            Port.READOUT: table({"Text": np.array([text])}),
            Port.TREES: as_diagram(given, own_tree_grid(given)),
        }
