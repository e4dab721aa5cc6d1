"""What the workbench's two views show, and in which colours."""

from __future__ import annotations

from typing import Any

from paraview.modules.vtkRemotingViews import vtkSMTransferFunctionPresets

from .. import names
from ..inputs.recipes.recipe import InputKind
from ..names import Port
from ..pipeline import versions
from ..pipeline.inputs.meshes import is_mesh
from ..pipeline.outputs.colours import CYCLE, INK, PAPER
from .cameras import fit_plot, look_at_cycles, to_pixels
from .overlay import size_of
from .proxies import assign, fetch
from .views import ROLE, SPACE, suggest, summary_of

_FLAT: dict[str, Any] = {"Ambient": 1.0, "Diffuse": 0.0}
_DOTS: dict[str, Any] = {
    "Representation": "Point Gaussian",
    "ShaderPreset": "Plain circle",
    **_FLAT,
}
_COLOUR_BAR = (0.73, 0.1), (0.73, 0.42)
_PALE = [0.8, 0.8, 0.8]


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
    view.UseColorPaletteForBackground = view.OrientationAxesVisibility = 0
    view.Background = PAPER


def show_picture(view: Any, picture: Any, source: Any) -> None:
    """With the source of its diagram, where the picture does not draw that itself."""
    from paraview import simple

    plain(view)
    # Exact layering of what is translucent doubles the time to draw, and looks the same here.
    assign(view.SMProxy, "DepthPeeling", [0])
    view.SMProxy.SetAnnotation(ROLE, SPACE)
    simple.Show(picture, view)
    input_kind = summary_of(picture.SMProxy).get("input_kind")
    low, high = source.GetDataInformation().GetBounds()[4:]
    is_flat = low == high and names.PAIR_ID not in source.PointData.keys()
    if input_kind == InputKind.IMAGE and is_flat:
        _show_flat_image(view, source)
    elif input_kind in (InputKind.SCAN, InputKind.MESH) and _has_surface(source):
        opacity = 0.1 if summary_of(picture.SMProxy).get("mesh_is_faint") else 0.4
        show(source, 0, view, _PALE, Representation="Surface", Opacity=opacity, Pickable=0)
    else:
        simple.Hide(source, view)
    simple.HideUnusedScalarBars(view)
    view.CameraPosition = [0.0, 0.0, 1.0] if is_flat else [0.5, 0.35, 1.0]
    view.CameraFocalPoint, view.CameraViewUp = [0.0, 0.0, 0.0], [0.0, 1.0, 0.0]
    view.SMProxy.ResetCamera(*picture.GetDataInformation().GetBounds())
    look_at_cycles(view.SMProxy, picture.Input.SMProxy)


def _has_surface(source: Any) -> bool:
    return is_mesh(fetch(source.SMProxy, source.Port))


def _show_flat_image(view: Any, source: Any) -> None:
    from paraview import simple

    image = show(source, 0, view, Representation="Slice", Opacity=0.6, Pickable=0)
    if name := image.ColorArrayName[1]:
        greys = simple.GetColorTransferFunction(name, image, separate=True)
        low, high = (source.PointData[name] or source.CellData[name]).GetRange(0)
        greys.ColorSpace, greys.RGBPoints = "RGB", [low, 0, 0, 0, high, 1, 1, 1]
        image.UseSeparateColorMap, image.LookupTable = 1, greys


def show_plot(view: Any, plot: Any) -> None:
    """With dots or a histogram. The other is added when it is needed, as each takes a while."""
    plain(view)
    lines = {"Representation": "Surface With Edges", "EdgeColor": INK, **_FLAT}
    show(plot, Port.AXES, view, INK, Pickable=0, **lines)
    view.InteractionMode, view.CameraParallelProjection = "2D", 1
    fit_plot(view.SMProxy)
    (show_histogram if summary_of(plot.SMProxy).get("dense") else show_dots)(view, plot)


def show_dots(view: Any, plot: Any) -> None:
    show(plot, Port.PAIRS, view, CYCLE, GaussianRadius=0.008, **_DOTS)


def show_histogram(view: Any, plot: Any) -> None:
    from paraview import simple

    histogram = show(plot, Port.HISTOGRAM, view, **_FLAT)
    colours = simple.GetColorTransferFunction(names.COUNT)
    colours.ApplyPreset(versions.viridis(vtkSMTransferFunctionPresets.GetInstance()), True)
    colours.RescaleTransferFunction(1, 10)
    if not colours.UseLogScale:
        colours.MapControlPointsToLogSpace()
    colours.UseLogScale, colours.AutomaticRescaleRangeMode = 1, "Never"
    histogram.ColorArrayName, histogram.LookupTable = ["CELLS", names.COUNT], colours
    bar = simple.GetScalarBar(colours, view)
    bar.Title, bar.ComponentTitle, bar.Visibility = "Pairs per bin", "", 1
    bar.TitleColor = bar.LabelColor = INK
    bar.TitleFontSize = bar.LabelFontSize = 13
    bar.WindowLocation = "Any Location"
    bar.UseCustomLabels, bar.CustomLabels, bar.AddRangeLabels = 1, [10**k for k in range(8)], 0
    versions.label_whole_numbers(bar)
    place_colour_bar(view.SMProxy, bar.SMProxy, first=True)


def place_colour_bar(view: Any, bar: Any, first: bool = False) -> None:
    """Under the diagonal, whatever the view's shape."""
    foot, head = (to_pixels(view, _COLOUR_BAR) / size_of(view)).round(3).tolist()
    suggest(bar, "Position", foot, first)
    suggest(bar, "ScalarBarLength", [round(head[1] - foot[1], 3)], first)
