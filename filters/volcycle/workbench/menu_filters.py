"""The right view, a picture and a time limit, for a filter that is made from the Filters menu.

Apply shows a new filter in the active view only. That may be a chart, which cannot show cycles, or
the 3D scene, in which a plot would be a speck.
"""

from __future__ import annotations

import inspect
from typing import Any

from ..inputs.options import MENU_SECONDS
from ..names import DIAGRAM_MAKERS, DRAWINGS, Filter, Port
from . import view_setup
from .buttons import chart_at_apply
from .diagrams import name_the_array
from .history import in_gui, is_undoing, trace_values
from .marks import marks_of, tell_tree
from .proxies import as_item, assign, current_time, input_of, registered
from .selections import maker_of
from .tree_layout import show_tree
from .views import DENSE, PLOT, ROLE, TREE, display_of

_IN_SPACE = Filter.VOLUMES, Filter.OPTIMAL_CYCLES, *DRAWINGS
_UNSTYLED = "volcycle.unstyled"  # An annotation of a view that awaits its plot.
_UNAPPLIED = "volcycle.unapplied"  # Of a new filter: the properties that we have set.
_IN_THE_GUI: dict[str, dict[str, Any]] = {
    Filter.VOLUMES: {"PreferTight": 1},
    Filter.TREES: {"OutputRegions": 0},
    Filter.PLOT: {"Lettering": 1},
}


def prepare(source: Any) -> None:
    """Called as the filter is made, before its first Apply."""
    if source.GetSessionProxyManager().GetInLoadXMLState():
        return
    if not source.GetProperty("Input") and _is_from_menu() and _active_role(source) in (PLOT, TREE):
        _activate_space_view(source)  # New data would lie across the diagram or the tree.
    if not source.GetProperty("LastError"):
        return
    name = source.GetXMLName()
    if name in DIAGRAM_MAKERS:
        chart_at_apply(source, True)
    if name in _IN_SPACE:
        _activate_space_view(source)
    if not _is_from_menu():
        return
    settings = dict(_IN_THE_GUI.get(name, {}))
    # The GUI's abort button does not work for Python filters. Batches get no limit.
    if source.GetProperty("TimeLimit") and name != Filter.BATCH:
        settings["TimeLimit"] = MENU_SECONDS
    for setting, value in settings.items():
        assign(source, setting, [value])
    changed = [*settings, *name_the_array(source)]
    if name == Filter.TREES:
        _take_pairs_from_diagram(source)
        tell_tree(source, marks_of(source))
    source.UpdateVTKObjects()
    if name == Filter.PLOT:
        _add_plot_view()
    source.SetAnnotation(_UNAPPLIED, " ".join(changed))
    source.AddObserver("UpdateDataEvent", _after_first_apply)


def _take_pairs_from_diagram(trees: Any) -> None:
    """The picks or their picture are often what is selected, but they are no diagram."""
    source, port = input_of(trees)
    while source and source.GetXMLName() in (Filter.VOLUMES, Filter.PICTURE) and port == 0:
        source, port = input_of(source)
        trees.GetProperty("Input").SetInputConnection(0, source, port)


def _after_first_apply(source: Any, _event: str) -> None:
    """Apply shows none of the ports of cycles or trees itself."""
    if not source.HasAnnotation(_UNAPPLIED):
        return
    settings = source.GetAnnotation(_UNAPPLIED).split()
    source.RemoveAnnotation(_UNAPPLIED)
    trace_values(source, settings)
    if source.GetXMLName() == Filter.VOLUMES:
        _add_picture(source)
    elif source.GetXMLName() == Filter.TREES:
        try:
            show_tree(as_item(source))
        except ValueError:  # The filter has reported it. Try again at the next Apply.
            source.SetAnnotation(_UNAPPLIED, " ".join(settings))


def _is_from_menu() -> bool:
    return in_gui() and not is_undoing() and not _is_made_by_script()


def _is_made_by_script() -> bool:
    """A script shows its filters where it likes."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return frame is not None


def _active_role(source: Any) -> str | None:
    active = source.GetSessionProxyManager().GetSelectionModel("ActiveView")
    view = active and active.GetCurrentProxy()
    return view.GetAnnotation(ROLE) if view else None


def _activate_space_view(source: Any) -> None:
    active = source.GetSessionProxyManager().GetSelectionModel("ActiveView")
    spaces = [
        view
        for view in registered(source, "views")
        if view.GetXMLName() == "RenderView" and view.GetAnnotation(ROLE) not in (PLOT, TREE)
    ]
    if spaces and active and active.GetCurrentProxy() and active.GetCurrentProxy() not in spaces:
        active.SetCurrentProxy(spaces[-1], active.CLEAR_AND_SELECT)


def _add_picture(cycles: Any) -> None:
    from paraview import servermanager, simple

    view = simple.GetActiveView()
    if not view or view.GetXMLName() != "RenderView":
        simple.AssignViewToLayout(view := simple.CreateView("RenderView"))
    picture = simple.CyclePicture(Input=servermanager._getPyProxy(cycles))
    picture.UpdatePipeline(current_time(cycles))
    source, port = input_of(maker_of(cycles))
    view_setup.show_picture(view, picture, servermanager._getPyProxy(source)[port])
    simple.SetActiveSource(picture.Input)


def _add_plot_view() -> None:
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
