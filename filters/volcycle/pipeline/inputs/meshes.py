"""Meshes of simplices with a scalar."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

import numpy as np
from vtkmodules.vtkFiltersCore import vtkAppendFilter

from ...inputs.columns import Columns
from ...inputs.recipes.mesh import MeshRecipe
from ...inputs.recipes.recipe import Recipe
from ...runtime.arrays import ranges
from ..bridge.convert import SIMPLEX_TYPES, columns_of, from_vtk
from ..bridge.ranks import Ranks
from ..versions import cell_types
from .atoms import points_of
from .common import chosen_scalars, single_block
from .settings import request_of


def _mesh_piece(data: Any, settings: SimpleNamespace) -> Recipe | None:
    mesh = single_block(data, "vtkDataSet", "a mesh of triangles or tetrahedra")
    if mesh is None or not mesh.GetNumberOfCells():
        return None
    on_cells, scalars = chosen_scalars(mesh, settings.ScalarArray)
    explicit = vtkAppendFilter()
    explicit.AddInputData(mesh)
    explicit.Update()
    grid = explicit.GetOutput()
    offsets, ids = (
        from_vtk(a)
        for a in (grid.GetCells().GetOffsetsArray(), grid.GetCells().GetConnectivityArray())
    )
    assert offsets is not None and ids is not None
    kinds = from_vtk(cell_types(grid))
    assert kinds is not None
    if len(others := np.flatnonzero(~np.isin(kinds, SIMPLEX_TYPES))):
        raise ValueError(
            f"Cell {others[0]} (VTK type {kinds[others[0]]}) is no simplex. Apply Triangulate or "
            "Tetrahedralize first."
        )
    blocks: Columns = {}
    for width, kind in enumerate(SIMPLEX_TYPES, 1):
        if len(starts := offsets[:-1][kinds == kind]):
            block = ids[ranges(starts, np.full(len(starts), width))]
            blocks[f"cells{width}"] = block.reshape(-1, width).astype(np.int64)
    scalars = scalars[np.argsort(kinds, kind="stable")] if on_cells else scalars.copy()
    options = {
        "on_cells": on_cells,
        "superlevel": bool(settings.Superlevel),
        "field": request_of(settings).prime,
    }
    whole = {"points": points_of(mesh), "scalars": scalars, **blocks}
    decisions = {"filtration": "superlevel sets" if settings.Superlevel else "sublevel sets"}
    return MeshRecipe(options, whole, columns_of(mesh.GetPointData()), decisions)


def mesh_recipe(data: Any, settings: SimpleNamespace, ranks: Ranks) -> Recipe:
    pieces = [piece for piece in ranks.gather(lambda: _mesh_piece(data, settings)) if piece]
    if len(pieces) > 1:
        raise ValueError("The mesh is split among MPI ranks: apply Aggregate Dataset first.")
    if not pieces:
        raise ValueError("The mesh has no cells: give triangles or tetrahedra.")
    return pieces[0]
