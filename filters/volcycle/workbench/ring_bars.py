"""The chart of ring sizes: it names its rule, and a selected bar shows its rings."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..names import Filter
from ..networks.ring_search import RULES
from ..pipeline.bridge.convert import blocks_of, column
from ..pipeline.outputs.rings import RINGS, SIZE, SURFACES
from ..storage.former_states import RING_CHART_TITLES
from . import view_setup
from .history import one_step, traced, unrecorded
from .proxies import assign, current_time, fetch, registered, values
from .views import ROLE, SPACE, display_of, render_all_showing, shown_filter

_COLOUR = [0.95, 0.55, 0.1]
_LOOKS: dict[str, dict[str, Any]] = {
    RINGS: {"LineWidth": 5.0, "RenderLinesAsTubes": 1},
    SURFACES: {"Opacity": 0.3, "Pickable": 0},
}


def is_chart(source: Any, port: int) -> bool:
    return source.GetXMLName() == Filter.RING_SIZES and port == 0


def show_selected(source: Any, port: int) -> None:
    """Then the filter's port Pairs has the pairs of the selected bars."""
    if not is_chart(source, port):
        return
    bars = blocks_of(fetch(source.GetSelectionOutput(port)))
    sizes = [column(rows.GetRowData(), SIZE) for rows in bars if rows.IsA("vtkTable")]
    chosen = np.concatenate([[], *(some for some in sizes if some is not None)])
    with one_step("Show rings"):
        with traced(source):
            assign(source, "ShownSizes", chosen.astype(int).tolist())
        source.UpdateVTKObjects()
        source.UpdatePipeline(current_time(source))
        _show_in_space(source)
    render_all_showing(source)


def _show_in_space(source: Any) -> None:
    """In the workbench's newest 3D view, unless some view has these rings already."""
    from paraview import servermanager

    views = registered(source, "views")
    spaces = [view for view in views if view.GetAnnotation(ROLE) == SPACE]
    if spaces and not any(source is _rings_in(view) for view in views):
        rings, view = map(servermanager._getPyProxy, (source, spaces[-1]))
        for port, look in _LOOKS.items():
            view_setup.show(rings, port, view, _COLOUR, **look)


def _rings_in(view: Any) -> Any:
    display = display_of(view, Filter.RING_SIZES, RINGS)
    return display and display.GetProperty("Input").GetProxy(0)


def title(view: Any, _event: str = "") -> None:
    """The titles follow the filter, until the user gives others."""
    if not (source := shown_filter(view, Filter.RING_SIZES)):
        return
    rule, element = values(source, "Rule")[0], (values(source, "Element")[0] or "").strip()
    name = dict(enumerate(RULES.values())).get(rule, "rings, one per hole")
    titles = {
        "BottomAxisTitle": f"{element} atoms in the ring" if element else "Atoms in the ring",
        "LeftAxisTitle": name[0].upper() + name[1:],
    }
    if values(source, "AverageOverTime")[0]:
        titles["LeftAxisTitle"] += ", mean of the time steps"
    with unrecorded():
        for setting, text in titles.items():
            key, now = f"volcycle.title.{setting}", values(view, setting)[0]
            if now != text and now in (None, "", view.GetAnnotation(key), *RING_CHART_TITLES):
                assign(view, setting, [text])
                view.SetAnnotation(key, text)
                view.UpdateVTKObjects()
