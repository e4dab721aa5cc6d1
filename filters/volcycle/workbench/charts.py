"""A diagram in ParaView's own chart: a colour for each degree, the diagonal, and axis titles.

A chart's display has one colour for a series, so this reaches into the chart itself.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.vtkChartsCore import vtkPlotLine, vtkPlotPoints
from vtkmodules.vtkCommonCore import vtkLookupTable
from vtkmodules.vtkRenderingContext2D import vtkPen

from .. import names
from ..pipeline.bridge.convert import column, columns_of, table
from ..pipeline.outputs.colours import GREY, HUES, INK, PICKED
from ..pipeline.outputs.readout import TOO_FEW, VALUE_NAME
from ..study.plotting import KINDS, axis_titles
from . import ring_bars
from .history import unrecorded
from .marks import marks_to_draw
from .proxies import as_item, assign, current_time, displays, input_of, values

_DEGREES = 4
_LONE = "volcycle.lone"  # An annotation of a display that is hidden, as it has a single pair.
_TITLES = "BottomAxisTitle", "LeftAxisTitle"


def watch(view: Any) -> None:
    if view.GetXMLName() == "XYChartView":
        view.AddObserver("StartEvent", _hide_lone_pair)
        view.AddObserver("EndEvent", _Chart().mend)
    elif view.GetXMLName() == "XYBarChartView":
        view.AddObserver("StartEvent", ring_bars.title)


class _Chart:
    def __init__(self) -> None:
        self._added: list[Any] = []
        self._drawn: object = [], []

    def mend(self, view: Any, _event: str) -> None:
        """After a render, as that is what makes the series; a change then needs another."""
        chart = view.GetClientSideObject().GetChart()
        plots = [chart.GetPlot(index) for index in range(chart.GetNumberOfPlots())]
        diagram = _charted_diagram(view)
        series = [plot for plot in plots if diagram and _is_of_deaths(plot)]
        state = [(plot, plot.GetInput().GetMTime(), plot.GetLegendVisibility()) for plot in series]
        picked = marks_to_draw(view, diagram)["picked"] if series else []
        if (state, picked) == self._drawn:
            return
        for plot in self._added:
            chart.RemovePlotInstance(plot)
        self._added = _guides(series[0].GetInput(), picked) if series else []
        for plot in self._added:
            chart.AddPlot(plot)
        for plot in plots:
            if plot.IsA("vtkPlotPoints"):
                _colour_by_degree(plot, plot in series)
        if series:
            pairs = columns_of(series[0].GetInput().GetRowData())
            _title_axes(view, diagram, bool(pairs[names.DEATH][0] < pairs[names.BIRTH][0]))
        self._drawn = [(plot, plot.GetInput().GetMTime(), False) for plot in series], picked
        view.StillRender()


def _hide_lone_pair(view: Any, _event: str) -> None:
    """ParaView reports an error at each paint of a series of one point, so say it in words."""
    for display in displays(view):
        source, port = input_of(display)
        if source and source.GetXMLName() in names.DIAGRAM_MAKERS and port == 0:
            if was_lone := display.HasAnnotation(_LONE):
                source.UpdatePipeline(current_time(view))  # No visible display does that.
            elif values(display, "Visibility")[0]:
                view.Update()
            else:
                continue
            if (is_lone := source.GetDataInformation(0).GetNumberOfPoints() == 1) != was_lone:
                display.SetAnnotation(_LONE, "1") if is_lone else display.RemoveAnnotation(_LONE)
                with unrecorded():
                    assign(display, "Visibility", [int(not is_lone)])
                    assign(view, "ChartTitle", [TOO_FEW * is_lone])
                    display.UpdateVTKObjects()
                    view.UpdateVTKObjects()
                view.Update()


def _charted_diagram(view: Any) -> Any:
    for display in displays(view):
        source, port = input_of(display)
        is_diagram = source and source.GetXMLName() in names.DIAGRAM_MAKERS and port == 0
        if is_diagram and values(display, "Visibility")[0]:
            is_against_birth = values(display, "XArrayName") == [names.BIRTH]
            if is_against_birth and not values(display, "UseIndexForXAxis")[0]:
                return source
    return None


def _is_of_deaths(plot: Any) -> bool:
    data = plot.GetInput()
    if not (plot.GetVisible() and data and data.GetColumnByName(names.DEGREE)):
        return False
    heights = plot.GetData().GetInputArrayToProcess(1, data)
    return bool(heights and heights.GetName() == names.DEATH and data.GetNumberOfRows())


def _colour_by_degree(plot: Any, wanted: bool) -> None:
    colours = vtkLookupTable()
    colours.SetNumberOfTableValues(_DEGREES)
    colours.SetRange(-0.5, _DEGREES - 0.5)
    for degree in range(_DEGREES):
        colours.SetTableValue(degree, *HUES[degree], 1)
    plot.SetLookupTable(colours)
    if wanted:
        plot.SelectColorArray(names.DEGREE)
    plot.SetScalarVisibility(wanted)
    plot.SetLegendVisibility(not wanted)


def _guides(pairs: Any, picked: list[int]) -> list[Any]:
    """The diagonal, the essential and picked pairs, and an empty series to name each degree."""
    ids, degrees, births, deaths, finite = (
        np.asarray(column(pairs.GetRowData(), name))
        for name in (names.PAIR_ID, names.DEGREE, names.BIRTH, names.DEATH, names.IS_FINITE)
    )
    reached = np.append(births, deaths[finite == 1])
    ends = np.array([reached.min(), reached.max()])
    guides = [_guide(vtkPlotLine(), ends, ends, GREY, "diagonal")]
    for degree in np.unique(degrees).tolist():
        label = f"{KINDS.get(degree, 'classes')} (degree {degree})"
        guides.append(_guide(vtkPlotPoints(), ends[:0], ends[:0], HUES[degree], label))
    if (never := finite == 0).any():
        guides += _essential(births[never], deaths[never], ends)
    if (marked := np.isin(ids, picked)).any():
        guides.append(_guide(vtkPlotPoints(), births[marked], deaths[marked], PICKED, "picked"))
        guides[-1].SetMarkerSize(11)
    return guides


def _essential(births: Any, heights: Any, ends: Any) -> list[Any]:
    """Their deaths are stored as a cap beyond all values, which must not pass for a death."""
    line = _guide(vtkPlotLine(), ends, heights[[0, 0]], GREY, "")
    line.GetPen().SetLineType(vtkPen.DASH_LINE)
    line.SetLegendVisibility(False)
    marks = _guide(vtkPlotPoints(), births, heights, INK, "never dies (drawn on the dashed line)")
    marks.SetMarkerStyle(vtkPlotPoints.DIAMOND)
    marks.SetMarkerSize(14)
    # An unseen point beyond them, or the frame would cut the marks in half.
    beyond = heights[:1] + 0.04 * (heights[:1] - ends.mean())
    room = _guide(vtkPlotPoints(), births[:1], beyond, GREY, "")
    room.SetMarkerStyle(vtkPlotPoints.NONE)
    room.SetLegendVisibility(False)
    return [line, marks, room]


def _guide(plot: Any, x: Any, y: Any, colour: list[float], label: str) -> Any:
    plot.SetInputData(table({"x": x, "y": y}), "x", "y")
    plot.GetPen().SetColorF(*colour)
    plot.SetLabel(label)
    plot.SetSelectable(False)
    return plot


def _title_axes(view: Any, diagram: Any, is_falling: bool) -> None:
    """Unless the user has given titles of their own."""
    fields = diagram.GetDataInformation(0).GetFieldDataInformation()
    units = fields.GetArrayInformation(names.UNIT)
    if units and units.GetStringValue(0) == "value":
        units = fields.GetArrayInformation(VALUE_NAME) or units
    titles = axis_titles(units.GetStringValue(0)) if units else (names.BIRTH, names.DEATH)
    with unrecorded():
        if not values(view, _TITLES[0])[0]:  # The first time. One side of the diagonal is empty.
            as_item(view).LegendLocation = "TopLeft" if is_falling else "BottomRight"
        for setting, title in zip(_TITLES, titles, strict=True):
            now = values(view, setting)[0] or ""
            if not now or now.startswith(title[: len("Birth (")]):
                assign(view, setting, [title])
        view.UpdateVTKObjects()
