"""How the ports look when they are first shown, where XML hints cannot say it."""

from __future__ import annotations

from typing import Any

from .proxies import wrap

_DIAGRAMS = "AlphaPersistence", "ImagePersistence", "MeshPersistence", "MeasuredDiagram"
# By filter: the array along x, those along y, and whether to join the points.
_CHARTS = {
    **dict.fromkeys(_DIAGRAMS, ("Birth", ["Death"], False)),
    "StableVolumeCurve": ("Epsilon", ["VolumeCells"], False),
    "PairsOverTime": ("Time", ["Count1", "Count2"], True),
}
CYCLE = {"LineWidth": 7.0, "RenderLinesAsTubes": 1, "PointSize": 12.0, "RenderPointsAsSpheres": 1}
VOLUME = {"Opacity": 0.35}


def watch(display: Any) -> None:
    """A display that a state file restores is left as it was saved."""
    given = display.GetProperty("Input")
    if (
        not given
        or not given.GetNumberOfProxies()
        or display.GetSessionProxyManager().GetInLoadXMLState()
    ):
        return
    source, port = given.GetProxy(0), given.GetOutputPortForConnection(0)
    name = source.GetXMLName()
    if display.GetXMLName() == "XYChartRepresentation" and name in _CHARTS and port == 0:
        _chart(wrap(display), *_CHARTS[name])
    elif name in ("VolumeOptimalCycles", "OptimalCycles") and display.GetProperty("LineWidth"):
        look = {"Cycles": CYCLE, "Volumes": VOLUME}.get(source.GetOutputPortName(port), {})
        for setting, value in look.items():
            display.GetProperty(setting).SetElement(0, value)
        display.UpdateVTKObjects()


def _chart(display: Any, x: str, series: list[str], joined: bool) -> None:
    display.UseIndexForXAxis, display.XArrayName, display.SeriesVisibility = 0, x, series
    if not joined:
        display.SeriesLineStyle = [text for name in series for text in (name, "0")]
        display.SeriesMarkerStyle = [text for name in series for text in (name, "4")]
