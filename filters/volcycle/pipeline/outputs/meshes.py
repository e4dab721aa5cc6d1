"""Where in a mesh each pair is born and dies, and what the picture shows round a cycle there."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkContourFilter, vtkPolyDataNormals

from ...homology.complexes.filtration import Filtration
from ...inputs.columns import Columns
from ...inputs.recipes.mesh import MeshRecipe
from ...runtime.arrays import Ids, Points
from ..bridge.convert import SIMPLEX_TYPES, Grid
from ..state.pair_set import PairSet
from .solids import surface_of

_AROUND = 1.6  # The isosurface fills a ball so many times as wide as the cycle.


def source_columns(given: PairSet) -> Columns:
    """For the whole diagram. An essential pair dies at the id -1, and at its place of birth."""
    mesh, diagram = given.recipe, given.diagram
    if not isinstance(mesh, MeshRecipe):
        return {}
    births, deaths = np.empty((2, len(diagram)), np.int64)
    for degree in np.unique(diagram.degree).tolist():
        rows = diagram.degree == degree
        births[rows] = deaths[rows] = mesh.sources(
            given.filtration, degree, diagram.birth_index[rows]
        )
        if (rows := rows & diagram.is_finite).any():
            deaths[rows] = mesh.sources(given.filtration, degree + 1, diagram.death_index[rows])
    return {
        "BirthSourceId": mesh.input_ids(births).astype(np.int32),
        "DeathSourceId": np.where(diagram.is_finite, mesh.input_ids(deaths), -1).astype(np.int32),
        "BirthPosition": mesh.positions(births),
        "DeathPosition": mesh.positions(deaths),
    }


def level_surface(given: PairSet, places: Points) -> Any:
    """In a volume, the isosurface at the first pair's birth, round these places."""
    mesh, filtration = given.recipe, given.filtration
    assert isinstance(mesh, MeshRecipe)
    if filtration.dimension < 3 or not len(places) or not len(given.pairs):
        return vtkPolyData()
    first = given.pairs[:1]
    # A component is a mere point at its birth.
    level = first.death if first.degree[0] == 0 and first.is_finite[0] else first.birth
    inner = filtration.scale.inner(level)
    centre = (places.min(axis=0) + places.max(axis=0)) / 2
    radius = _AROUND * np.linalg.norm(places - centre, axis=1).max()
    ids = filtration.geometry.corners(0, np.arange(len(filtration.values[0])))[:, 0]
    distances = np.linalg.norm(filtration.geometry.positions(ids) - centre, axis=1)
    tops = _cells_at(filtration, distances <= radius)
    last = filtration.last_at(3, inner)[0]
    if mesh.on_cells:
        return _shaded(surface_of(_grid_of(filtration, 2, _walls(filtration, tops, last)).to_vtk()))
    grid = _grid_of(filtration, 3, tops[tops > last])
    values = mesh.data["scalars"][grid.point_data.pop("id")].astype(np.float64)
    # Points at the level itself are inside, and VTK counts them with the higher values.
    grid.point_data["level"] = -filtration.scale.inner(values)
    contour = vtkContourFilter()
    contour.SetInputData(grid.to_vtk("level"))
    contour.SetValue(0, -inner[0])
    contour.ComputeScalarsOff()
    contour.ComputeNormalsOff()
    contour.Update()
    return _shaded(contour.GetOutput())


def _cells_at(filtration: Filtration, is_chosen: Any) -> Ids:
    """The top cells that have one of these vertices."""
    for faces in filtration.faces[1:]:
        is_chosen = is_chosen[faces[:, 0]] | is_chosen[faces[:, 1]]
    return np.flatnonzero(is_chosen)


def _walls(filtration: Filtration, tops: Ids, last: int) -> Ids:
    """The faces between those of these cells that are present and those that are not."""
    sides = filtration.faces[3]
    return np.intersect1d(sides[tops[tops <= last]], sides[tops[tops > last]])


def _grid_of(filtration: Filtration, dimension: int, cells: Ids) -> Grid:
    ids, corners = np.unique(filtration.geometry.corners(dimension, cells), return_inverse=True)
    blocks = [(SIMPLEX_TYPES[dimension], corners.reshape(-1, dimension + 1))]
    return Grid(filtration.geometry.positions(ids), blocks, {"id": ids})


def _shaded(surface: Any) -> Any:
    if not surface.GetNumberOfCells():
        return vtkPolyData()
    shaded = vtkPolyDataNormals()
    shaded.SetInputData(surface)
    shaded.SplittingOff()
    shaded.Update()
    return shaded.GetOutput()
