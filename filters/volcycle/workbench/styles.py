"""What the workbench's two views show, and in which colours."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.vtkDomainsChemistry import vtkPeriodicTable

from ..readers.elements import SYMBOLS
from .picks import fit_plot

_INK, _PAPER = [0.15, 0.15, 0.15], [1.0, 1.0, 1.0]
_CYCLE, _VOLUME, _DEATH = [0.1, 0.35, 0.85], [1.0, 0.65, 0.2], [0.1, 0.1, 0.1]
_PICKED, _CHILD, _TREE = [0.9, 0.05, 0.3], [1.0, 0.55, 0.0], [0.55, 0.55, 0.55]


def show(
    source: Any, port: str | int, view: Any, colour: list[float] | None = None, **look: Any
) -> Any:
    from paraview import simple

    display = simple.Show(
        simple.OutputPort(
            source, source.SMProxy.GetOutputPortIndex(port) if isinstance(port, str) else port
        ),
        view,
    )
    if colour:
        display.ColorArrayName, display.AmbientColor, display.DiffuseColor = (
            ["POINTS", ""],
            colour,
            colour,
        )
    for name, value in look.items():
        setattr(display, name, value)
    return display


def plain(view: Any) -> None:
    view.UseColorPaletteForBackground, view.Background, view.OrientationAxesVisibility = (
        0,
        _PAPER,
        0,
    )


def show_space(view: Any, source: Any, cycles: Any) -> None:
    from paraview import simple

    plain(view)
    simple.Hide(source, view)
    atoms = cycles[5]
    if source.GetDataInformation().GetDataClassName() == "vtkImageData":
        show(source, 0, view, _INK, Representation="Outline")
    else:
        _show_atoms(view, cycles, atoms)
    # Cages are surfaces, so the tubes are their edges.
    show(
        cycles,
        "Cycles",
        view,
        _CYCLE,
        Representation="Wireframe",
        LineWidth=6.0,
        RenderLinesAsTubes=1,
    )
    show(cycles, "Volumes", view, _VOLUME, Opacity=0.4, Ambient=0.4, Pickable=0)
    simplices = show(
        cycles, "Simplices", view, Opacity=0.75, LineWidth=9.0, RenderLinesAsTubes=1, Pickable=0
    )
    _categories(
        simplices, "CELLS", "IsDeath", {0: ("birth", [0.1, 0.7, 0.3]), 1: ("death", _DEATH)}
    )
    view.CameraPosition, view.CameraFocalPoint = [0.5, 0.35, 1.0], [0.0, 0.0, 0.0]
    bounds = atoms.GetDataInformation().GetBounds()
    if bounds[4] == bounds[5]:
        view.CameraPosition = [0.0, 0.0, 1.0]
    simple.Render(view)
    simple.ResetCamera(view)


def _show_atoms(view: Any, cycles: Any, atoms: Any) -> None:
    """Spheres that are large on a chosen cycle and small elsewhere, so that the cycles show."""
    information = atoms.GetDataInformation()
    sides = np.diff(np.reshape(information.GetBounds(), (3, 2))).ravel()
    sides = sides[sides > 0.02 * sides.max()]
    spacing = (sides.prod() / max(information.GetNumberOfPoints(), 1)) ** (1 / max(len(sides), 1))
    display = show(
        cycles,
        "Atoms",
        view,
        [0.6, 0.6, 0.6],
        Representation="Point Gaussian",
        ShaderPreset="Sphere",
    )
    display.GaussianRadius, display.ScaleByArray = 0.2 * spacing, 1
    display.SetScaleArray = ["POINTS", "IsShown"]
    display.ScaleTransferFunction.Points = [0, 0.22, 0.5, 0, 1, 1, 0.5, 0]
    display.OpacityByArray, display.OpacityArray = 1, ["POINTS", "IsShown"]
    display.OpacityTransferFunction.Points = [0, 0.3, 0.5, 0, 1, 1, 0.5, 0]
    if "AtomicNumber" in atoms.PointData.keys():
        table = vtkPeriodicTable()
        elements = {
            n: (SYMBOLS[n], [0.9 * x for x in table.GetDefaultRGBTuple(n)])
            for n in range(len(SYMBOLS))
        }
        _categories(display, "POINTS", "AtomicNumber", elements)
    elif "type" in atoms.PointData.keys():
        from paraview import simple

        simple.ColorBy(display, ("POINTS", "type"))


def _categories(
    display: Any, where: str, name: str, entries: dict[int, tuple[str, list[float]]]
) -> None:
    from paraview import simple

    colours = simple.GetColorTransferFunction(name)
    colours.InterpretValuesAsCategories, colours.AnnotationsInitialized = 1, 1
    colours.Annotations = [
        text for value, (label, _) in entries.items() for text in (str(value), label)
    ]
    colours.IndexedColors = [part for _, colour in entries.values() for part in colour]
    display.ColorArrayName, display.LookupTable = [where, name], colours


def show_plot(view: Any, plot: Any, cycles: Any, trees: Any, dense: bool) -> None:
    from paraview import simple

    plain(view)
    flat: dict[str, Any] = {"Ambient": 1.0, "Diffuse": 0.0}
    dots: dict[str, Any] = {
        "Representation": "Point Gaussian",
        "ShaderPreset": "Plain circle",
        **flat,
    }
    show(
        plot,
        "Axes",
        view,
        _INK,
        Pickable=0,
        Representation="Surface With Edges",
        EdgeColor=_INK,
        **flat,
    )
    show(plot, "Pairs", view, _CYCLE, GaussianRadius=0.008, Visibility=int(not dense), **dots)
    histogram = show(plot, "Histogram", view, Visibility=int(dense), **flat)
    colours = simple.GetColorTransferFunction("Count")
    colours.ApplyPreset("Viridis (matplotlib)", True)
    counts = plot[1].CellData["Count"]
    colours.RescaleTransferFunction(1, max(counts.GetRange()[1] if counts else 0, 10))
    colours.MapControlPointsToLogSpace()
    colours.UseLogScale = 1
    histogram.ColorArrayName, histogram.LookupTable = ["CELLS", "Count"], colours
    if dense:
        histogram.SetScalarBarVisibility(view, True)
        bar = simple.GetScalarBar(colours, view)
        bar.Title, bar.ComponentTitle = "Pairs per bin", ""
        bar.TitleColor = bar.LabelColor = _INK
        bar.WindowLocation, bar.Position, bar.ScalarBarLength = "Any Location", [0.74, 0.25], 0.2
        bar.UseCustomLabels, bar.CustomLabels, bar.AddRangeLabels = 1, [10**k for k in range(8)], 0
        bar.AutomaticLabelFormat, bar.LabelFormat = 0, "%.0f"
    show(trees, "Trees", view, _TREE, PointSize=1.0, Opacity=0.5, **flat)
    show(cycles, "Children", view, _CHILD, GaussianRadius=0.008, Pickable=0, **dots)
    show(cycles, "Pairs", view, _PICKED, GaussianRadius=0.015, Pickable=0, **dots)
    simple.Render(view)
    view.InteractionMode, view.CameraParallelProjection = "2D", 1
    fit_plot(view.SMProxy)
    simple.Render(view)
