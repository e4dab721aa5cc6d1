"""The cells of any VTK dataset, as blocks of linear cells of one shape each."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkGenericCell
from vtkmodules.vtkFiltersCore import vtkAppendFilter

from ...geometry.nodes import linear_pieces, padded_faces
from ...geometry.pulling import Cells
from ...runtime.arrays import Ids, Points, offsets_of, ranges
from ..bridge.convert import SIMPLEX_TYPES
from ..versions import cell_types, polyhedron_faces

# VTK's cell types.
_EMPTY, _POLY_VERTEX, _POLY_LINE, _STRIP, _POLYGON, _PIXEL, _QUAD, _VOXEL = 0, 2, 4, 6, 7, 8, 9, 11
_PYRAMID, _QUADRATIC_POLYGON, _TRIQUADRATIC_PYRAMID, _POLYHEDRON = 14, 36, 37, 42
_PRISMS = 12, 13, 15, 16  # With the hexahedron and the wedge.
_WITH_NODES = *range(21, 36), _TRIQUADRATIC_PYRAMID, *range(68, 74)  # Quadratic and Lagrange.
_OF_FIXED_SIZE = *SIMPLEX_TYPES, *range(8, 17), *range(21, 36), _TRIQUADRATIC_PYRAMID
POINTS_AND_LINES = *range(5), 21, 35, 68, 75

_RUNS = {_POLY_VERTEX: 1, _POLY_LINE: 2, _STRIP: 3}  # Each so many points in a row are a simplex.
_ROUND_A_VOXEL = np.array([0, 1, 3, 2, 4, 5, 7, 6])
_PYRAMID_FACES = padded_faces([[0, 1, 2, 3], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]])
_REGULAR_TETRAHEDRON = np.array([[1, 0, 0], [0.5, 0.75**0.5, 0], [0.5, 12**-0.5, (2 / 3) ** 0.5]])
_TESSELLATE = "Apply Tessellate first."


class Block(NamedTuple):
    cells: Cells
    ids: Ids  # Of the input's cells. One that is cut into pieces occurs several times.


def blocks_of_cells(data: Any) -> list[Block]:
    if is_structured(data):
        return [_of_structured(data)] if data.GetNumberOfCells() else []
    if data.IsA("vtkPolyData"):
        return list(_of_polydata(data))
    if not data.IsA("vtkUnstructuredGrid"):
        explicit = vtkAppendFilter()
        explicit.AddInputData(data)
        explicit.Update()
        data = explicit.GetOutput()
    if not data.GetNumberOfCells():
        return []
    kinds = vtk_to_numpy(cell_types(data))
    blocks = [
        block
        for kind, rows, ids in _groups(data.GetCells(), kinds)
        for block in _of_kind(data, kind, rows, ids)
    ]
    return blocks + list(_of_polyhedra(data, np.flatnonzero(kinds == _POLYHEDRON)))


def is_structured(data: Any) -> bool:
    return any(map(data.IsA, ("vtkImageData", "vtkRectilinearGrid", "vtkStructuredGrid")))


def _of_structured(grid: Any) -> Block:
    low, high = np.reshape(grid.GetExtent(), (3, 2))[::-1].T
    sides = (high - low + 1)[high > low]
    ids = np.arange(grid.GetNumberOfPoints(), dtype=np.int32).reshape(sides)
    steps = np.array(list(np.ndindex(*[2] * len(sides))), np.int32) @ np.array(ids.strides) // 4
    firsts = np.ravel(ids[(slice(-1),) * len(sides)])
    rows = firsts[:, None] + steps[_ROUND_A_VOXEL[: len(steps)]].astype(np.int32)
    faces = (None, None, np.arange(4)[None], _prism_faces(4))[len(sides)]
    return Block(Cells(rows, faces), np.arange(len(rows)))


def _of_polydata(data: Any) -> Iterator[Block]:
    parts = data.GetVerts(), data.GetLines(), data.GetPolys(), data.GetStrips()
    first = 0
    for cells, kind in zip(parts, (_POLY_VERTEX, _POLY_LINE, _POLYGON, _STRIP), strict=True):
        if count := cells.GetNumberOfCells():
            for _, rows, ids in _groups(cells, np.full(count, kind)):
                yield from _of_kind(data, kind, rows, first + ids)
        first += count


def _groups(cells: Any, kinds: Ids) -> Iterator[tuple[int, Ids, Ids]]:
    """The rows and the ids of the cells of each type and width."""
    offsets = vtk_to_numpy(cells.GetOffsetsArray())
    corners = vtk_to_numpy(cells.GetConnectivityArray()).astype(np.int32)
    for ids in _alike(np.diff(offsets).astype(np.int64) << 8 | kinds):
        kind, width = int(kinds[ids[0]]), int(offsets[ids[0] + 1] - offsets[ids[0]])
        if len(ids) == len(kinds):
            rows = corners.reshape(len(ids), width)
        else:
            rows = corners[offsets[ids, None] + np.arange(width)]
        if width and kind not in (_EMPTY, _POLYHEDRON):
            yield kind, rows, ids


def _alike(keys: Ids) -> list[Ids]:
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else []


def _of_kind(data: Any, kind: int, rows: Ids, ids: Ids) -> list[Block]:
    width = rows.shape[1]
    if kind in _OF_FIXED_SIZE and width != (size := _size_of(kind)):
        raise ValueError(
            f"Cell {ids[0]} has {width} points, but its VTK type {kind} has {size}. Clip can spoil "
            "polyhedra so: tick its Crinkle clip, or use Threshold. Otherwise mend the file."
        )
    if kind in _RUNS and width > _RUNS[kind]:
        runs = np.lib.stride_tricks.sliding_window_view(rows, _RUNS[kind], axis=1)
        return [Block(Cells(runs.reshape(-1, _RUNS[kind])), ids.repeat(runs.shape[1]))]
    if kind in (*SIMPLEX_TYPES, *_RUNS) or (kind == _POLYGON and width < 4):
        return [Block(Cells(rows), ids)]
    if kind in (_PIXEL, _VOXEL):
        rows = rows[:, _ROUND_A_VOXEL[:width]]
    if kind == _QUADRATIC_POLYGON:  # Its corners come first, and then the middles of its sides.
        rows = rows[:, np.arange(width).reshape(2, -1).T.ravel()]
    if kind in (_POLYGON, _PIXEL, _QUAD, _QUADRATIC_POLYGON):
        return [Block(Cells(rows, np.arange(width)[None]), ids)]
    if kind in (*_PRISMS, _VOXEL, _PYRAMID):
        faces = _PYRAMID_FACES if kind == _PYRAMID else _prism_faces(width // 2)
        return [Block(Cells(rows, faces), ids)]
    if kind not in _WITH_NODES:
        raise ValueError(
            f"Cell {ids[0]} has the VTK type {kind}, which is not supported. {_TESSELLATE}"
        )
    degrees = data.GetCellData().GetHigherOrderDegrees()
    if degrees is not None and np.ptp(vtk_to_numpy(degrees)[ids], axis=0).any():
        raise ValueError(f"The cells' degrees differ by direction. {_TESSELLATE}")
    pieces = linear_pieces(_reference_nodes(data.GetCell(int(ids[0]))))
    return [Block(Cells(rows[:, places[0]], faces), ids) for places, faces in pieces]


def _size_of(kind: int) -> int:
    cell = vtkGenericCell()
    cell.SetCellType(kind)
    return int(cell.GetNumberOfPoints())


def _prism_faces(sides: int) -> Ids:
    walls = [[k, (k + 1) % sides, (k + 1) % sides + sides, k + sides] for k in range(sides)]
    return padded_faces([list(range(sides)), list(range(sides, 2 * sides)), *walls])


def _reference_nodes(cell: Any) -> Points:
    """Where its nodes lie in a cell whose edges all have the length 1."""
    dimension, edges = cell.GetCellDimension(), cell.GetNumberOfEdges()
    nodes = np.reshape(cell.GetParametricCoords(), (-1, 3))
    if (dimension, edges) in ((2, 3), (3, 6)):
        nodes = nodes @ _REGULAR_TETRAHEDRON
    elif (dimension, edges) == (3, 9):
        nodes = nodes @ np.vstack([_REGULAR_TETRAHEDRON[:2], [0, 0, 1]])
    elif cell.GetCellType() == _TRIQUADRATIC_PYRAMID:
        nodes = nodes * [1, 1, 2**0.5]
    elif (dimension, edges) == (3, 8):  # VTK has a cube here, whose top is one point.
        heights = nodes[:, 2:]
        nodes = np.hstack([(nodes[:, :2] - 0.5) * (1 - heights), heights * 0.5**0.5])
    return nodes[:, :dimension]


def _of_polyhedra(grid: Any, ids: Ids) -> Iterator[Block]:
    """A row lists the points of each face in turn."""
    if not len(ids):
        return
    counts, starts, sizes, corners = polyhedron_faces(grid, ids)
    firsts = offsets_of(counts)[:-1]
    widths = np.maximum.reduceat(sizes, firsts)
    for group in _alike(counts.astype(np.int64) << 32 | widths):
        count, width = counts[group[0]], widths[group[0]]
        faces = ranges(firsts[group], counts[group])
        places = starts[faces, None] + np.minimum(np.arange(width), sizes[faces, None] - 1)
        rows = corners[places].astype(np.int32).reshape(len(group), -1)
        yield Block(Cells(rows, np.arange(count * width).reshape(count, width)), ids[group])
