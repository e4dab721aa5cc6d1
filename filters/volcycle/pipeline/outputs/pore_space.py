"""The channels and pockets of a crystal or a molecule, as solids and as surfaces."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkContourFilter
from vtkmodules.vtkFiltersGeneral import vtkDataSetTriangleFilter, vtkTableBasedClipDataSet

from ...cycles.meshes import right_handed
from ...geometry.lattice import Lattice
from ...geometry.simplices import in_space
from ...inputs.columns import Columns, rows
from ...pores.crystals.occupiable import Occupiable
from ...pores.crystals.voids import Voids
from ...runtime import limits
from ...runtime.arrays import Ids, Mask, Points, Values
from ...runtime.progress import progress
from ..bridge.convert import (
    SIMPLEX_TYPES,
    VERTEX,
    Grid,
    add_columns,
    column,
    from_vtk,
)

_MOST_SAMPLES = 256**3
_BYTES_PER_SAMPLE = 1000
_FEWER = "Lower Resolution, or raise ProbeRadius."
_FEWEST_SIDES = 7  # Of a pocket's own grid.
_BLUR = 0.7  # In steps of the grid. It rounds off the steps of a surface.


def pore_data(table: Columns, pores: Ids) -> Columns:
    """The table's plain numbers, for cells that lie in these pores."""
    return rows({k: v for k, v in table.items() if v.ndim == 1 and v.dtype.kind != "O"}, pores)


class Samples:
    """The probe's room on a grid over the cell. Only the picture comes from it, and no measure."""

    def __init__(self, voids: Voids, resolution: int) -> None:
        if resolution < 2:
            raise ValueError(f"Resolution is {resolution}: give a number of points from 2.")
        cell, self._origin = voids.crystal.cell, voids.crystal.origin
        cure = "Lower Resolution."
        limits.require(
            resolution ** len(cell), _MOST_SAMPLES, _BYTES_PER_SAMPLE, "grid points", cure
        )
        lengths = Lattice(cell).lengths
        shares = lengths / np.exp(np.log(lengths).mean())
        self._sides = np.rint(resolution * shares).astype(int).clip(2)
        self._steps = cell / (self._sides[:, None] - 1)
        indices = np.indices(self._sides[::-1].tolist()).reshape(len(cell), -1)[::-1].T
        progress("Drawing the pores", 0.7)
        self._room, self._pores = voids.sampled(
            Lattice(self._steps).cartesian(indices) + self._origin
        )

    def solids(self, table: Columns, shown: Mask) -> Grid:
        """These pores of the table. One that slips through the grid is a vertex at its centre."""
        is_inside = np.append(shown, False)[self._pores]
        grid = self._clipped(np.where(is_inside, self._room, -np.abs(self._room) - 1e-300))
        missed = np.setdiff1d(np.flatnonzero(shown), grid.cell_data["PoreId"])
        vertices = [(VERTEX, np.arange(len(missed))[:, None])]
        grid = Grid.joined([grid, Grid(table["Center"][missed], vertices, {}, {"PoreId": missed})])
        grid.cell_data = pore_data(table, grid.cell_data["PoreId"])
        return grid

    def _clipped(self, room: Values) -> Grid:
        """Where there is room. Each cell of the grid goes to the pore at its roomiest corner."""
        if not (room > 0).any():
            return Grid(cell_data={"PoreId": np.empty(0, np.int64)})
        dimension = len(self._sides)
        most, owners = room.reshape(self._sides[::-1]), self._pores.reshape(self._sides[::-1])
        for axis in range(dimension):
            low, high = (np.s_[:,] * axis + (part,) for part in (np.s_[:-1], np.s_[1:]))
            owners = np.where(most[low] > most[high], owners[low], owners[high])
            most = np.maximum(most[low], most[high])
        image = vtkImageData()
        image.SetDimensions([*self._sides.tolist(), 1][:3])
        add_columns(image.GetPointData(), {"Room": room / room.max()})
        add_columns(image.GetCellData(), {"PoreId": owners.ravel()})
        image.GetPointData().SetActiveScalars("Room")
        clip = vtkTableBasedClipDataSet()
        clip.SetInputData(image)
        clip.SetValue(0.0)
        divided = vtkDataSetTriangleFilter()
        divided.SetInputConnection(clip.GetOutputPort())
        divided.Update()
        data = divided.GetOutput()
        indices, corners = map(
            from_vtk, (data.GetPoints().GetData(), data.GetCells().GetConnectivityArray())
        )
        ids = column(data.GetCellData(), "PoreId")
        assert indices is not None and corners is not None and ids is not None
        positions = Lattice(self._steps).cartesian(indices[:, :dimension]) + self._origin
        corners = corners.astype(np.int64).reshape(-1, dimension + 1)
        right_handed(corners, positions, False)
        return Grid(positions, [(SIMPLEX_TYPES[dimension], corners)], {}, {"PoreId": ids.copy()})


def occupiable_surfaces(voids: Voids, resolution: int) -> Grid:
    """Round what the probe covers: in the channels within one cell, and in each pocket whole.
    Each pocket has a grid of its own, and all those together are as large as the cell's."""
    from scipy.ndimage import gaussian_filter

    crystal, parts = voids.crystal, [Grid(cell_data={"PoreId": np.empty(0, np.int64)})]
    if not voids.probe or not len(voids.pores.dimensions):  # It is what the centre covers.
        return parts[0]
    progress("Drawing what the probe covers", 0.85)
    occupiable, width, cell = Occupiable(voids), crystal.dimension, Lattice(crystal.lattice)
    pockets, lows, sides = occupiable.pocket_boxes()
    # How many points lie along a whole cell vector.
    counts = resolution * cell.lengths / np.exp(np.log(cell.lengths).mean())
    finer = min(sides.prod(axis=1).sum() or 1, 1) ** (-1 / width)
    shapes = np.rint(sides * counts * finer).astype(int).clip(_FEWEST_SIDES, 2 * resolution)
    boxes = list(zip(pockets[:, None], lows, sides / shapes, shapes, strict=True))
    if crystal.is_periodic and len(channels := np.flatnonzero(voids.pores.dimensions)):
        shape = np.rint(counts).astype(int).clip(2)
        boxes.append((channels, np.zeros(width), 1 / shape, shape))
    if not boxes:
        return parts[0]
    total = sum(shape.prod() for *_, shape in boxes)
    limits.require(total, 2 * _MOST_SAMPLES, _BYTES_PER_SAMPLE // 4, "grid points", _FEWER)
    grids = [
        low + step * (np.indices(shape).reshape(width, -1).T + 0.5) for _, low, step, shape in boxes
    ]
    found = occupiable.pores_at(in_space(cell.cartesian(np.vstack(grids))))
    found_in = np.split(found, np.cumsum([len(grid) for grid in grids[:-1]]))
    for (pores, low, step, shape), owners in zip(boxes, found_in, strict=True):
        middle = cell.cartesian((low + step * shape / 2)[None])
        move = crystal.to_space(middle) - crystal.unwrapped(middle)
        for pore in np.intersect1d(pores, owners).tolist():
            inside = np.pad((owners == pore).reshape(shape).astype(np.float32), 1)
            indices, corners = _contour(gaussian_filter(inside, _BLUR, mode="constant"))
            positions = crystal.unwrapped(cell.cartesian(low + step * (indices - 0.5))) + move
            ids = {"PoreId": np.full(len(corners), pore - voids.first_pore)}
            parts.append(Grid(positions, [(SIMPLEX_TYPES[width - 1], corners)], {}, ids))
    return Grid.joined(parts)


def _contour(values: Values) -> tuple[Points, Ids]:
    """At one half: points by their indices, and triangles or, in a plane, lines."""
    image, contour = vtkImageData(), vtkContourFilter()
    image.SetDimensions([*values.shape, 1][:3])
    add_columns(image.GetPointData(), {"Inside": values.ravel("F")})
    image.GetPointData().SetActiveScalars("Inside")
    contour.SetInputData(image)
    contour.SetValue(0, 0.5)
    contour.ComputeNormalsOff()
    contour.Update()
    data, width = contour.GetOutput(), values.ndim
    if not data.GetNumberOfCells():
        return np.empty((0, width)), np.empty((0, width), np.int64)
    cells = data.GetPolys() if width == 3 else data.GetLines()
    indices, corners = map(from_vtk, (data.GetPoints().GetData(), cells.GetConnectivityArray()))
    assert indices is not None and corners is not None
    return indices[:, :width].astype(float), corners.astype(np.int64).reshape(-1, width)
