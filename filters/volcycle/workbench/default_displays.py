"""How the ports look when they are first shown, where XML hints cannot say it."""

from __future__ import annotations

from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataObject

from .. import names
from ..names import Filter, Port
from .file_dialog import filter_name
from .history import in_gui, set_traced
from .proxies import assign, input_of
from .views import IS_NEW

_DIAGRAMS = *names.DIAGRAM_MAKERS, Filter.MEASURED
# By filter: the array along x, those along y, and whether to join the points.
_CHARTS = {
    **dict.fromkeys(_DIAGRAMS, (names.BIRTH, [names.DEATH], False)),
    Filter.CURVE: ("Epsilon", ["VolumeCells", "VolumeSize"], False),
    Filter.CURVES: ("Value", ["Betti"], True),
    Filter.PORE_SIZES: ("Diameter", ["Fraction", "Density"], True),
    Filter.WIDEST_PATH: ("Distance", ["Radius"], True),
    Filter.OVER_TIME: ("Time", ["Count1", "Count2"], True),
    Filter.MORPHOMETRY: ("Diameter", ["Density"], True),
    Filter.DRAINAGE: ("Diameter", ["Fraction"], True),
}
_PICTURE: dict[str, list[Any]] = {
    "MapScalars": [0],
    "SelectNormalArray": [names.NORMALS],
    "PointSize": [2.0],
    "Ambient": [0.25],
    "Diffuse": [0.75],
    "Specular": [0.3],
    "SpecularPower": [40.0],
}
_PORTS: dict[str, dict[str, list[Any]]] = {
    Port.CYCLES: {"Representation": ["Wireframe"], "LineWidth": [6.0], "RenderLinesAsTubes": [1]},
    Port.VOLUMES: {"Opacity": [0.4], "Ambient": [0.4]},
    Port.ATOMS: {"PointSize": [7.0], "RenderPointsAsSpheres": [1]},
}
_TREES: dict[str, dict[str, list[Any]]] = {
    Port.REGIONS: {"Opacity": [0.15], "Pickable": [0]},  # They lie round the picks.
    Port.NODES: {
        "PointSize": [12.0],
        "LineWidth": [3.0],
        "RenderPointsAsSpheres": [1],
        "RenderLinesAsTubes": [1],
    },
}
_PORE_SPACE: dict[str, dict[str, list[Any]]] = {
    Port.ATOMS: {"PointSize": [14.0], "RenderPointsAsSpheres": [1]},
    Port.BONDS: {"LineWidth": [5.0], "RenderLinesAsTubes": [1]},
    "Occupiable": {"Opacity": [0.5]},
}
_MOST_THICK_ATOMS = 500  # More would hide the pores.
_WIDEST_PATH: dict[str, dict[str, list[Any]]] = {
    "Path": {"LineWidth": [4.0]},
    Port.ATOMS: {"MapScalars": [0], **_PORE_SPACE[Port.ATOMS]},
}


def watch(display: Any) -> None:
    """A display that a state file restores is left as it was saved."""
    source, port = input_of(display)
    if source is None or display.GetSessionProxyManager().GetInLoadXMLState():
        return
    name = filter_name(source)
    look: dict[str, list[Any]] = {}
    if display.GetXMLName() == "XYChartRepresentation" and name in _CHARTS and port == 0:
        look = _chart(_arrays_of(source), *_CHARTS[name])
        if name in _DIAGRAMS:  # Of an empty diagram, ParaView would chart the field data.
            look["AttributeType"] = [vtkDataObject.POINT]
    elif name == Filter.RING_SIZES and display.GetProperty("SeriesVisibility"):
        look = {
            "UseIndexForXAxis": [0],
            "XArrayName": ["Size"],
            "SeriesVisibility": ["Count", "1", "Size", "0", "Deviation", "0"],
            "SeriesLabel": ["Count", "Rings of each size"],
            "SeriesColor": ["Count", "0.1", "0.35", "0.85"],
        }
    elif name == Filter.PORES and display.GetProperty("PointSize"):
        look = {"PointSize": [20.0], "RenderPointsAsSpheres": [1], "MapScalars": [0]}
    elif name == Filter.PORE_SPACE and display.GetProperty("PointSize"):
        look = {"MapScalars": [0], **_PORE_SPACE.get(source.GetOutputPortName(port), {})}
        if source.GetDataInformation(2).GetNumberOfPoints() > _MOST_THICK_ATOMS:
            look |= {"PointSize": [4.0], "LineWidth": [2.0]}
    elif name == Filter.CAGES and display.GetProperty("PointSize"):
        # Lines drawn as tubes would sink into the spheres.
        look = {"MapScalars": [0], "LineWidth": [4.0 if port == 0 else 1.0]}
    elif name == Filter.WIDEST_PATH and display.GetProperty("PointSize"):
        look = _WIDEST_PATH.get(source.GetOutputPortName(port), {})
    elif name in (Filter.VOLUMES, Filter.OPTIMAL_CYCLES) and display.GetProperty("LineWidth"):
        look = _PORTS.get(source.GetOutputPortName(port), {})
    elif name == Filter.TREES and display.GetProperty("LineWidth"):
        look = _TREES.get(source.GetOutputPortName(port), {})
        if source.GetOutputPortName(port) == Port.REGIONS and in_gui():
            set_traced(source, OutputRegions=1)
    elif name == Filter.PICTURE and display.GetProperty("MapScalars"):
        look = _PICTURE
    elif name in (Filter.READER, Filter.MEASURED) and display.GetProperty("PointSize"):
        look = {"PointSize": [5.0], "RenderPointsAsSpheres": [1]}
    if name == Filter.READER:
        display.SetAnnotation(IS_NEW, "1")
    for setting, value in look.items():
        assign(display, setting, value)
    display.UpdateVTKObjects()


def _arrays_of(source: Any) -> list[str]:
    """With those that a diagram lacks while its filter fails."""
    data = source.GetDataInformation(0)
    groups = data.GetPointDataInformation(), data.GetRowDataInformation()
    found = [
        g.GetArrayInformation(k).GetName() for g in groups for k in range(g.GetNumberOfArrays())
    ]
    return list(dict.fromkeys([*found, *names.DIAGRAM_ARRAYS]))


def _chart(arrays: list[str], x: str, series: list[str], joined: bool) -> dict[str, list[Any]]:
    def for_each(value: str) -> list[str]:
        return [text for name in series for text in (name, value)]

    hidden = [name for name in arrays if name not in series]
    return {
        "UseIndexForXAxis": [0],
        "XArrayName": [x],
        # ParaView shows any array that is not listed, as soon as the data changes.
        "SeriesVisibility": for_each("1") + [text for name in hidden for text in (name, "0")],
        "SeriesLabel": [text for name in series for text in (name, f"{name} against {x}")],
        "SeriesLineStyle": for_each("1" if joined else "0"),
        "SeriesMarkerStyle": for_each("4"),
    }
