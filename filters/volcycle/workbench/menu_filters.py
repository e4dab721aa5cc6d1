"""The right view, a picture and a time limit, for a filter that is made from the Filters menu.

Apply shows a new filter in the active view only. That may be a chart, which cannot show cycles, or
the 3D scene, in which a plot would be a speck.
"""

from __future__ import annotations

import inspect
from typing import Any

from ..inputs.options import MENU_SECONDS
from ..names import DRAWINGS, Filter, Port
from . import view_setup
from .history import in_gui, is_undoing
from .proxies import assign, current_time, input_of, registered
from .selections import maker_of
from .views import DENSE, PLOT, ROLE, display_of

_IN_SPACE = Filter.VOLUMES, Filter.OPTIMAL_CYCLES, Filter.TREES, *DRAWINGS
_UNSTYLED = "volcycle.unstyled"  # An annotation of a view that awaits its plot, or of cycles.


def limit_time(source: Any) -> None:
    """The GUI's abort button does not work for Python filters. Scripts and batches get no limit."""
    if not source.GetProperty("TimeLimit") or source.GetXMLName() == Filter.BATCH:
        return
    if not source.GetSessionProxyManager().GetInLoadXMLState() and _is_from_menu():
        assign(source, "TimeLimit", [MENU_SECONDS])
        source.UpdateVTKObjects()


def make_room(source: Any) -> None:
    """Called as the filter is made, before its first Apply."""
    if source.GetSessionProxyManager().GetInLoadXMLState():
        return
    if source.GetXMLName() in _IN_SPACE:
        _activate_space_view(source)
        if source.GetXMLName() == Filter.VOLUMES and _is_from_menu():
            assign(source, "PreferTight", [1])
            source.UpdateVTKObjects()
            source.SetAnnotation(_UNSTYLED, "1")
            source.AddObserver("UpdateDataEvent", _add_picture)
    elif source.GetXMLName() == Filter.PLOT and _is_from_menu():
        _add_plot_view(source)


def _is_from_menu() -> bool:
    return in_gui() and not is_undoing() and not _is_made_by_script()


def _is_made_by_script() -> bool:
    """A script shows its filters where it likes."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return frame is not None


def _activate_space_view(source: Any) -> None:
    active = source.GetSessionProxyManager().GetSelectionModel("ActiveView")
    spaces = [
        view
        for view in registered(source, "views")
        if view.GetXMLName() == "RenderView" and view.GetAnnotation(ROLE) != PLOT
    ]
    if spaces and active and active.GetCurrentProxy() and active.GetCurrentProxy() not in spaces:
        active.SetCurrentProxy(spaces[-1], active.CLEAR_AND_SELECT)


def _add_picture(cycles: Any, _event: str) -> None:
    """At the first Apply, which shows none of the filter's own ports."""
    if not cycles.HasAnnotation(_UNSTYLED):
        return
    from paraview import servermanager, simple

    cycles.RemoveAnnotation(_UNSTYLED)
    view = simple.GetActiveView()
    if not view or view.GetXMLName() != "RenderView":
        simple.AssignViewToLayout(view := simple.CreateView("RenderView"))
    picture = simple.CyclePicture(Input=servermanager._getPyProxy(cycles))
    picture.UpdatePipeline(current_time(cycles))
    source, port = input_of(maker_of(cycles))
    view_setup.show_picture(view, picture, servermanager._getPyProxy(source)[port])
    simple.SetActiveSource(picture.Input)


def _add_plot_view(plot: Any) -> None:
    from paraview import simple

    beside = simple.GetActiveView()
    layout = beside and simple.GetLayout(beside)
    view = simple.CreateView("RenderView")
    if layout:
        split = (
            layout.SplitViewHorizontal
            if beside.ViewSize[0] > beside.ViewSize[1]
            else layout.SplitViewVertical
        )
        layout.AssignView(split(beside, 0.5) + 1, view)
    else:
        simple.AssignViewToLayout(view)
    view.SMProxy.SetAnnotation(ROLE, PLOT)
    view.SMProxy.SetAnnotation(_UNSTYLED, "1")
    view_setup.plain(view)
    simple.SetActiveView(view)
    assign(plot, "Lettering", [1])
    plot.UpdateVTKObjects()


def style_new_plot(view: Any) -> None:
    if view.HasAnnotation(_UNSTYLED) and (axes := display_of(view, Filter.PLOT, Port.AXES)):
        from paraview import servermanager, simple

        view.RemoveAnnotation(_UNSTYLED)
        view.Update()
        shown = [*map(servermanager._getPyProxy, (view, input_of(axes)[0]))]
        view_setup.show_dots(*shown)  # Apply has shown them already, in its own colours.
        view.SetAnnotation(DENSE, str(False))
        view_setup.show_plot(*shown)
        simple.HideUnusedScalarBars(servermanager._getPyProxy(view))
