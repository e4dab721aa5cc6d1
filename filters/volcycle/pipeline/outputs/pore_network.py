"""The pores of an image as a network."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.vtkFiltersCore import vtkGlyph3D, vtkTubeFilter

from ...inputs.columns import rows
from ...names import UNIT
from ...pores.images.image_pores import ImagePores
from ..bridge.convert import LINE, Grid, add_columns, to_vtk
from . import solids

_STICK_WIDTH = 0.4  # Of the throat's. At their true width the sticks would hide the balls.
_MOST_BALLS = 50_000  # A noisy scan has millions of specks.


def network_grid(found: ImagePores) -> Grid:
    """A point for each pore, and a line for each throat."""
    pores = {name: v for name, v in found.pores.unsplit.items() if name not in ("Center", UNIT)}
    lines = [(LINE, found.throats["PoreIds"])]
    throats = {f"Throat{name}": found.throats[name] for name in ("Diameter", "Length", "Area")}
    return Grid(found.pores["Center"], lines, pores, throats)


def balls_and_sticks(found: ImagePores) -> Any:
    """Each pore's largest sphere, and half of a stick from each of a throat's two pores. So a
    throat across a periodic end leaves on one side and comes in on the other."""
    count = min(len(found.pores["PoreId"]), _MOST_BALLS)
    if count < len(found.pores["PoreId"]):
        found.decisions["balls"] = f"of the {count:,} widest pores"
    pores = rows(found.pores.unsplit, np.arange(count))
    throats = rows(found.throats.unsplit, found.throats["PoreIds"].max(axis=1) < count)
    shown = {name: pores[name] for name in ("PoreId", "InNetwork")}
    centres = solids.dots(pores["Center"], shown)
    centres.GetPointData().SetScalars(to_vtk("Diameter", pores["Diameter"]))
    balls = vtkGlyph3D()
    balls.SetInputData(centres)
    balls.SetSourceData(solids.unit_sphere(int(np.clip(1000 / np.sqrt(count), 8, 24))))
    balls.SetScaleFactor(0.5)
    balls.SetColorModeToColorByScalar()
    balls.OrientOff()

    owners, halves = throats["PoreIds"].ravel(), throats["Span"][:, None] * [[0.5], [-0.5]]
    starts = pores["Center"][owners]
    points = np.stack([starts, starts + halves.reshape(-1, 3)], axis=1).reshape(-1, 3)
    lines = solids.lines(points, np.arange(len(points)).reshape(-1, 2))
    diameters = throats["Diameter"].repeat(4)
    add_columns(lines.GetPointData(), rows(shown, owners.repeat(2)) | {"Diameter": diameters})
    lines.GetPointData().SetScalars(to_vtk("StickRadius", _STICK_WIDTH * diameters / 2))
    sticks = vtkTubeFilter()
    sticks.SetInputData(lines)
    sticks.SetVaryRadiusToVaryRadiusByAbsoluteScalar()
    sticks.SetNumberOfSides(8)

    parts = []
    for algorithm in [balls, sticks] if len(owners) else [balls]:
        algorithm.Update()
        parts.append(part := algorithm.GetOutput())
        part.GetPointData().RemoveArray("StickRadius")
        part.GetPointData().SetActiveScalars("Diameter")
    return solids.joined(parts)
