"""Balls and tubes as real surfaces, which keep their proportions in a picture of any size."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkAppendPolyData, vtkGlyph3D, vtkThreshold, vtkTubeFilter
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter
from vtkmodules.vtkFiltersSources import vtkSphereSource

from ...inputs.columns import Columns
from ...runtime.arrays import Ids, Points, Values
from ..bridge.convert import add_columns, cell_array, to_vtk, vtk_points

# Beyond these, drawing surfaces is too slow: plain points and lines stand in.
_MOST_BALLS, _MOST_TUBES = 5000, 20_000


def dots(centres: Points, arrays: Columns) -> Any:
    points = vtkPolyData()
    points.SetPoints(vtk_points(centres))
    points.SetVerts(cell_array([np.arange(len(centres))[:, None]]))
    add_columns(points.GetPointData(), arrays)
    return points


def balls(centres: Points, radii: Values, arrays: Columns, sides: int = 24) -> Any:
    """Each point of a ball gets its centre's row of the arrays."""
    points = dots(centres, arrays)
    if not 0 < len(centres) <= _MOST_BALLS:
        return points
    points.GetPointData().SetScalars(to_vtk("BallRadius", radii))
    glyphs = vtkGlyph3D()
    glyphs.SetInputData(points)
    glyphs.SetSourceData(unit_sphere(int(np.clip(300 / np.sqrt(len(centres)), 8, sides))))
    glyphs.SetOutputPointsPrecision(glyphs.DOUBLE_PRECISION)
    glyphs.OrientOff()
    surface = _output_of(glyphs)
    surface.GetPointData().RemoveArray(surface.GetPointData().GetScalars().GetName())
    return surface


@cache
def unit_sphere(sides: int) -> Any:
    source = vtkSphereSource()
    source.SetRadius(1)
    source.SetThetaResolution(sides)
    source.SetPhiResolution(2 * sides // 3 + 1)
    return _output_of(source)


def lines(positions: Points, ends: Ids) -> Any:
    segments = vtkPolyData()
    segments.SetPoints(vtk_points(positions))
    segments.SetLines(cell_array([ends]))
    return segments


def tubes(positions: Points, ends: Ids, radius: float) -> Any:
    segments = lines(positions, ends[(positions[ends[:, 0]] != positions[ends[:, 1]]).any(axis=1)])
    if not 0 < len(ends) <= _MOST_TUBES:
        return segments
    thickened = vtkTubeFilter()
    thickened.SetInputData(segments)
    thickened.SetRadius(radius)
    thickened.SetNumberOfSides(10 if len(ends) < 1000 else 5)
    return _output_of(thickened)


def jointed_tubes(positions: Points, ends: Ids, radius: float) -> Any:
    """With a ball at each corner, so that bends have no gaps and a lone point shows."""
    joints = balls(positions, np.full(len(positions), radius), {}, sides=10)
    return joined([tubes(positions, ends, radius), joints])


def dashes(positions: Points, ends: Ids, radius: float) -> Any:
    starts, stops = positions[ends.T][:, :, None]
    places = (starts + np.linspace(0, 1, 12)[:, None] * (stops - starts)).reshape(-1, 3)
    return tubes(places, np.arange(len(places)).reshape(-1, 2), radius)


def surface_of(grid: Any, where: str = "") -> Any:
    """Without arrays; with `where`, of the cells in which that array is 1."""
    if where and grid.GetNumberOfCells():
        kept = vtkThreshold()
        kept.SetInputData(grid)
        kept.SetInputArrayToProcess(0, 0, 0, vtkDataObject.FIELD_ASSOCIATION_CELLS, where)
        kept.SetLowerThreshold(1)
        grid = _output_of(kept)
    bare, outside = grid.NewInstance(), vtkDataSetSurfaceFilter()
    bare.CopyStructure(grid)
    outside.SetInputData(bare)
    return _output_of(outside)


def joined(parts: list[Any]) -> Any:
    """A new dataset, of those parts that are not None."""
    together = vtkAppendPolyData()
    for part in vtkPolyData(), *parts:
        if part is not None:
            together.AddInputData(part)
    return _output_of(together)


def _output_of(algorithm: Any) -> Any:
    algorithm.Update()
    return algorithm.GetOutput()
