"""All that differs between the versions of ParaView and VTK. Each is asked what it offers.

One more difference is mended before any of this is imported, in launcher/scripts/sitecustomize.py.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy

from ..runtime.arrays import Ids, offsets_of, ranges


def cell_types(grid: Any) -> Any:
    """An unstructured grid's array of cell types."""
    try:
        return grid.GetCellTypes()
    except TypeError:  # Before VTK 9.6, that name is another method's.
        return grid.GetCellTypesArray()


def polyhedron_faces(grid: Any, ids: Ids) -> tuple[Ids, Ids, Ids, Ids]:
    """How many faces each of these cells has; where each face starts, and its size; and the point
    ids in which it does so."""
    if hasattr(grid, "GetPolyhedronFaces"):
        (of_cells, faces), (of_faces, corners) = (
            (vtk_to_numpy(lists.GetOffsetsArray()), vtk_to_numpy(lists.GetConnectivityArray()))
            for lists in (grid.GetPolyhedronFaceLocations(), grid.GetPolyhedronFaces())
        )
        counts = np.diff(of_cells)[ids]
        faces = faces[ranges(of_cells[ids], counts)]
        return counts, of_faces[faces], np.diff(of_faces)[faces], corners
    # Before VTK 9.4, one stream has each cell's count, then each face's size and points.
    stream, places = vtk_to_numpy(grid.GetFaces()), vtk_to_numpy(grid.GetFaceLocations())[ids]
    counts, places = stream[places], places + 1
    firsts = offsets_of(counts)
    starts = np.empty(firsts[-1], np.int64)
    for face in range(counts.max()):
        left = np.flatnonzero(counts > face)
        starts[firsts[left] + face] = places[left] + 1
        places[left] += stream[places[left]] + 1
    return counts, starts, stream[starts - 1], stream


def viridis(presets: Any) -> str:
    """The name of that colour map among ParaView's presets."""
    return "Viridis" if presets.HasPreset("Viridis") else "Viridis (matplotlib)"


def label_whole_numbers(colour_bar: Any) -> None:
    """Formats are those of printf up to ParaView 6.0, and those of std::format after it."""
    uses_braces = "{" in colour_bar.LabelFormat
    colour_bar.AutomaticLabelFormat = 0
    colour_bar.LabelFormat = "{:.0f}" if uses_braces else "%.0f"
