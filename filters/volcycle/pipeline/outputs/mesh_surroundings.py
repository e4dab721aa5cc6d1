"""What the picture shows round a cycle in a mesh, and from where."""

from __future__ import annotations

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkContourFilter, vtkFeatureEdges, vtkPolyDataNormals
from vtkmodules.vtkFiltersGeneral import vtkClipDataSet

from ...homology.complexes.filtration import Filtration
from ...inputs.recipes.mesh import MeshRecipe
from ...names import Port
from ...runtime.arrays import Ids, Mask, Points
from ..bridge.convert import SIMPLEX_TYPES, Grid
from ..inputs.atoms import points_of
from ..state.pair_set import PairSet
from . import solids

_WHOLE = 0.55  # A cycle that spans this part of the mesh is seen against all of it.
_AROUND = 2.0  # Round a smaller one, the isosurface reaches so many times as far as it does.
_ROOM = {2: 0.8, 3: 1.0}  # By dimension: the view's radius, as a part of the whole mesh's.
# How far it is off a ring's axis, down and sideways. No loop round a handle should be edge on.
_ASLANT = {2: (0.6, 0.4), 3: (1.6, 0.0)}
_MOST_EDGES = 3000  # More are a rough wall's, and no outline.
_outlines: WeakKeyDictionary[Filtration, Any] = WeakKeyDictionary()


def mesh_surroundings(
    given: PairSet, places: Points, frame: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The parts, and the frame in place of that of the cycles at these places."""
    filtration, top = given.filtration, given.filtration.dimension
    if top < 2:
        return {}, frame
    ids = filtration.geometry.corners(0, np.arange(len(filtration.values[0])))[:, 0]
    vertices = filtration.geometry.positions(ids)
    centre = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
    radius = float(np.linalg.norm(vertices - centre, axis=1).max())
    is_flat = not np.ptp(vertices, axis=0).all()
    frame = frame | {
        "mesh_is_faint": top == 3 or (is_flat and isinstance(given.recipe, MeshRecipe))
    }
    is_near = np.ones(len(vertices), np.bool_)
    if len(places) and frame["radius"] < _WHOLE * radius:
        is_near = np.linalg.norm(vertices - frame["centre"], axis=1) <= _AROUND * frame["radius"]
    else:
        normal = _aslant(frame["normal"], *_ASLANT[top]) if not is_flat else None
        frame |= {"centre": centre.tolist(), "radius": _ROOM[top] * radius, "normal": normal}
    if filtration not in _outlines:
        _outlines[filtration] = _outline(filtration)
    parts = {Port.BOX: _outlines[filtration]} if _outlines[filtration] else {}
    if isinstance(given.recipe, MeshRecipe) and len(places):
        parts[Port.SURFACE] = _shaded(_level_set(given, _top_cells_at(filtration, is_near)))
    return parts, frame


def _aslant(normal: list[float] | None, down: float, sideways: float) -> list[float] | None:
    """Towards the side that is up on the screen, so that the ring lies like a lid."""
    if normal is None:
        return None
    axis = np.array(normal) * np.sign(normal[np.abs(normal).argmax()])
    side = np.eye(3)[1 if abs(axis[1]) < 0.8 else 2]
    side -= axis * (axis @ side)
    side /= np.linalg.norm(side)
    direction = axis - down * side + sideways * np.cross(side, axis)
    return list(direction / np.linalg.norm(direction))


def _outline(filtration: Filtration) -> Any:
    """The rim of a surface, or the sharp edges of a volume's wall. None if there is no such."""
    sides = filtration.faces[filtration.dimension].ravel()
    rim = np.flatnonzero(np.bincount(sides) == 1)
    wall = _grid_of(filtration, filtration.dimension - 1, rim)
    ends = wall.positions[wall.blocks[0][1]].reshape(-1, 3)
    if filtration.dimension == 3 and len(rim):
        edges = vtkFeatureEdges()
        edges.SetInputData(_shaded(solids.surface_of(wall.to_vtk())))
        edges.NonManifoldEdgesOff()
        lines = _output_of(edges)
        ends = points_of(lines)[vtk_to_numpy(lines.GetLines().GetConnectivityArray())]
    if not 0 < len(ends) <= 2 * _MOST_EDGES:
        return None
    return solids.lines(ends, np.arange(len(ends)).reshape(-1, 2))


def _level_set(given: PairSet, cells: Ids) -> Any:
    """At the first pair's birth, among these top cells: its wall in a volume, and on a surface all
    of it. A component is a mere point then, and is shown at its death, or else half way."""
    mesh, filtration, first = given.recipe, given.filtration, given.pairs[:1]
    assert isinstance(mesh, MeshRecipe)
    top, (level,) = filtration.dimension, filtration.scale.inner(first.birth)
    if first.degree[0] == 0:
        middle = (level + filtration.values[top][-1]) / 2
        level = filtration.scale.inner(first.death)[0] if first.is_finite[0] else middle
    is_present = filtration.values[top][cells] <= level
    if mesh.on_cells:
        shown = cells[is_present]
        if top == 3:
            shown = np.intersect1d(
                *(filtration.faces[3][some] for some in (shown, cells[~is_present]))
            )
        return solids.surface_of(_grid_of(filtration, 2, shown).to_vtk())
    is_reached = filtration.values[0] <= level
    cells = np.intersect1d(cells[~is_present | (top == 2)], _top_cells_at(filtration, is_reached))
    grid = _grid_of(filtration, top, cells)
    # Points at the level itself are inside, and VTK counts them with the higher values.
    values = mesh.data["scalars"][grid.point_data.pop("id")].astype(np.float64)
    grid.point_data["depth"] = level - filtration.scale.inner(values)
    cut = vtkContourFilter() if top == 3 else vtkClipDataSet()
    cut.SetInputData(grid.to_vtk("depth"))
    cut.SetValue(*[0] * (top - 1))
    return solids.surface_of(_output_of(cut)) if len(cells) else vtkPolyData()


def _top_cells_at(filtration: Filtration, is_chosen: Mask) -> Ids:
    """Those that have one of these vertices. Two faces of a simplex hold all of its own."""
    for faces in filtration.faces[1:]:
        is_chosen = is_chosen[faces[:, 0]] | is_chosen[faces[:, 1]]
    return np.flatnonzero(is_chosen)


def _grid_of(filtration: Filtration, dimension: int, cells: Ids) -> Grid:
    ids, corners = np.unique(filtration.geometry.corners(dimension, cells), return_inverse=True)
    blocks = [(SIMPLEX_TYPES[dimension], corners.reshape(-1, dimension + 1))]
    return Grid(filtration.geometry.positions(ids), blocks, {"id": ids})


def _shaded(surface: Any) -> Any:
    """With its triangles turned alike."""
    if not surface.GetNumberOfCells():
        return vtkPolyData()
    shaded = vtkPolyDataNormals()
    shaded.SetInputData(surface)
    shaded.SplittingOff()
    return _output_of(shaded)


def _output_of(algorithm: Any) -> Any:
    algorithm.Update()
    return algorithm.GetOutput()
