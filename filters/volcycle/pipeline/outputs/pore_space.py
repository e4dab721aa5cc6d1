"""The channels and pockets of a crystal as solids."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersGeneral import vtkDataSetTriangleFilter, vtkTableBasedClipDataSet

from ...cycles.meshes import right_handed
from ...geometry.lattice import Lattice
from ...inputs.columns import Columns, rows
from ...pores.crystals.structure import Voids
from ...runtime import limits
from ...runtime.arrays import Mask, Values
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
        scalars = {name: values for name, values in table.items() if values.ndim == 1}
        grid.cell_data = rows(scalars, grid.cell_data["PoreId"])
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
