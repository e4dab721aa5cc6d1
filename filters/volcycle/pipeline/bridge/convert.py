"""Between numpy and VTK. Arrays going to VTK are copied, as VTK 9.2's cells keep no
buffer alive."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import (
    get_numpy_array_type,
    get_vtk_array_type,
    numpy_to_vtk,
    vtk_to_numpy,
)
from vtkmodules.vtkCommonCore import (
    vtkDataArray,
    vtkPoints,
    vtkStringArray,
    vtkTypeInt32Array,
    vtkTypeInt64Array,
)
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkTable, vtkUnstructuredGrid

from ...inputs.columns import Columns, stacked
from ...runtime.arrays import Array, offsets_of

# VTK's cell types, by dimension.
SIMPLEX_TYPES, CUBE_TYPES = (1, 3, 5, 10), (1, 3, 9, 12)
VERTEX, LINE, TRIANGLE, _ = SIMPLEX_TYPES
QUAD = CUBE_TYPES[2]
_LEAST_SHARED = 1 << 20  # Bytes.


def blocks_of(data: Any) -> Iterator[Any]:
    if not data.IsA("vtkCompositeDataSet"):
        yield data
        return
    blocks = data.NewIterator()
    blocks.InitTraversal()
    while not blocks.IsDoneWithTraversal():
        yield blocks.GetCurrentDataObject()
        blocks.GoToNextItem()


def to_vtk(name: str, values: Array) -> Any:
    if values.dtype.kind in "OU":
        array = vtkStringArray()
        array.SetNumberOfValues(len(values))
        for index, text in enumerate(values.tolist()):
            array.SetValue(index, text)
    else:
        # Not `numpy_to_vtk`, whose checks take longer than a pick's many small arrays do.
        vtk_type, numpy_type = _types_for(values.dtype)
        array = vtkDataArray.CreateDataArray(vtk_type)
        array.SetNumberOfComponents(values.shape[1] if values.ndim > 1 else 1)
        array.SetNumberOfTuples(len(values))
        if values.size:
            np.frombuffer(array, numpy_type).reshape(values.shape)[:] = values
    array.SetName(name)
    return array


def shared_with_vtk(name: str, values: Array) -> Any:
    """As `to_vtk`, but a large flat array, such as an image, is not copied. It must not change."""
    if values.nbytes < _LEAST_SHARED or values.dtype.kind not in "biuf":
        return to_vtk(name, values)
    array = numpy_to_vtk(values.view(np.uint8) if values.dtype == np.bool_ else values)
    array.SetName(name)
    return array


@cache
def _types_for(dtype: np.dtype[Any]) -> tuple[int, Any]:
    vtk_type = get_vtk_array_type(np.uint8 if dtype == np.bool_ else dtype)
    return vtk_type, get_numpy_array_type(vtk_type)


def from_vtk(array: Any) -> Array | None:
    """A view of a numeric array, or a copy of a text array; None for any other."""
    if array.IsA("vtkStringArray") and array.GetNumberOfComponents() == 1:
        texts = map(array.GetValue, range(array.GetNumberOfValues()))
        return np.array([t.decode("latin-1") if isinstance(t, bytes) else t for t in texts], str)
    if array.IsA("vtkDataArray") and not array.IsA("vtkBitArray"):
        values: Array = vtk_to_numpy(array)
        return values
    return None


def column(attributes: Any, name: str) -> Array | None:
    array = attributes.GetAbstractArray(name)
    return None if array is None else from_vtk(array)


def columns_of(attributes: Any) -> Columns:
    arrays = map(attributes.GetAbstractArray, range(attributes.GetNumberOfArrays()))
    found = {array.GetName(): from_vtk(array) for array in arrays if array.GetName()}
    return {name: values for name, values in found.items() if values is not None}


def add_columns(attributes: Any, columns: Mapping[str, Array]) -> None:
    for name, values in columns.items():
        attributes.AddArray(to_vtk(name, values))


def as_texts(lists: Array) -> Array:
    """A VTK table cannot hold a list of ids in a cell."""
    return np.array([" ".join(map(str, ids.tolist())) for ids in lists], object)


def table(columns: Mapping[str, Array]) -> Any:
    result = vtkTable()
    add_columns(result.GetRowData(), columns)
    return result


def vtk_points(positions: Array) -> Any:
    points = vtkPoints()
    points.SetData(to_vtk("Points", positions))
    return points


def cell_array(blocks: Sequence[Array]) -> Any:
    """From blocks of rows of point indices, written straight into VTK's memory."""
    starts = offsets_of(np.array([block.size for block in blocks], np.int64))
    firsts = offsets_of(np.array([len(block) for block in blocks], np.int64))
    kind = vtkTypeInt32Array if starts[-1] < 2**31 else vtkTypeInt64Array
    offsets, connectivity = kind(), kind()
    offsets.SetNumberOfValues(int(firsts[-1]) + 1)
    connectivity.SetNumberOfValues(int(starts[-1]))
    bounds = vtk_to_numpy(offsets)
    bounds[-1] = starts[-1]
    for k, block in enumerate(blocks):
        if block.size:
            steps = np.arange(starts[k], starts[k + 1], block.shape[1], dtype=bounds.dtype)
            bounds[firsts[k] : firsts[k + 1]] = steps
            vtk_to_numpy(connectivity)[starts[k] : starts[k + 1]] = block.ravel()
    cells = vtkCellArray()
    cells.SetData(offsets, connectivity)
    return cells


@dataclass
class Grid:
    """An unstructured grid in numpy."""

    positions: Array = field(default_factory=lambda: np.empty((0, 3)))
    blocks: list[tuple[int, Array]] = field(default_factory=list)  # A cell type, and its rows.
    point_data: Columns = field(default_factory=dict)
    cell_data: Columns = field(default_factory=dict)

    @staticmethod
    def of_vertices(positions: Array, point_data: Columns) -> Grid:
        return Grid(positions, [(VERTEX, np.arange(len(positions))[:, None])], point_data)

    @staticmethod
    def joined(parts: Sequence[Grid]) -> Grid:
        starts = offsets_of(np.array([len(part.positions) for part in parts], np.int64))
        return Grid(
            np.concatenate([np.empty((0, 3))] + [part.positions for part in parts]),
            [(kind, cells + starts[k]) for k, p in enumerate(parts) for kind, cells in p.blocks],
            stacked([part.point_data for part in parts]),
            stacked([part.cell_data for part in parts]),
        )

    def to_vtk(self, colour_by: str = "") -> Any:
        grid = vtkUnstructuredGrid()
        grid.SetPoints(vtk_points(self.positions))
        kinds = np.array([kind for kind, _ in self.blocks], np.uint8)
        blocks = [block for _, block in self.blocks]
        grid.SetCells(to_vtk("", kinds.repeat([len(b) for b in blocks] or 0)), cell_array(blocks))
        add_columns(grid.GetPointData(), self.point_data)
        add_columns(grid.GetCellData(), self.cell_data)
        if colour_by in self.cell_data:
            grid.GetCellData().SetActiveScalars(colour_by)
        elif colour_by in self.point_data:
            grid.GetPointData().SetActiveScalars(colour_by)
        return grid
