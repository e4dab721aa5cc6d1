"""Drawing the cycles through some chosen atoms round those atoms, across a periodic cell."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy

from ... import names
from ...geometry.lattice import Lattice
from ...names import Port
from ...runtime.arrays import Ids, Points
from ..bridge.convert import column, columns_of, vtk_points
from ..inputs.atoms import points_of
from ..state.pair_set import PairSet

CHOSEN = "Chosen"  # The block of a picture that marks those atoms.
_IN_SPACE = Port.CYCLES, Port.VOLUMES, Port.SIMPLICES, Port.PORES, Port.WINDOWS


def places_of_chosen(given: PairSet, ids: Ids) -> Points:
    """The first where it is, and the others at their images that are nearest to it."""
    geometry = given.filtration.geometry
    places = geometry.positions(ids)
    if geometry.lattice is not None and len(ids):
        places = places - Lattice(geometry.lattice).nearest_translations(places - places[0])
    return places


def centred(ports: dict[str, Any], ids: Ids, places: Points) -> dict[str, Any]:
    """The ports, with each pair moved to the image whose cycle has a chosen atom in its place."""
    cycles = ports[Port.CYCLES]
    if not len(ids) or not cycles.GetNumberOfCells():
        return ports
    sources = columns_of(cycles.GetPointData())[names.SOURCE_POINT_ID]
    owners, positions = _owners(cycles), points_of(cycles)
    place_of, steps = dict(zip(ids.tolist(), places, strict=True)), {}
    for point in np.flatnonzero(np.isin(sources, ids)).tolist():
        steps[owners[point]] = place_of[sources[point]] - positions[point]
    if not any(step.any() for step in steps.values()):
        return ports
    return ports | {name: _moved(ports[name], steps) for name in _IN_SPACE}


def _owners(grid: Any) -> Ids:
    """The pair of each point. No two pairs share one."""
    cells, owners = grid.GetCells(), np.full(grid.GetNumberOfPoints(), -1)
    if (pairs := column(grid.GetCellData(), names.PAIR_ID)) is not None and len(pairs):
        sizes = np.diff(vtk_to_numpy(cells.GetOffsetsArray()))
        owners[vtk_to_numpy(cells.GetConnectivityArray())] = pairs.repeat(sizes)
    return owners


def _moved(grid: Any, steps: dict[int, Points]) -> Any:
    if not grid.GetNumberOfCells():
        return grid
    pairs, owners = np.unique(_owners(grid), return_inverse=True)
    moves = np.array([steps.get(pair, np.zeros(3)) for pair in pairs.tolist()])
    moved = grid.NewInstance()
    moved.ShallowCopy(grid)
    moved.SetPoints(vtk_points(points_of(grid) + moves[owners]))
    return moved
