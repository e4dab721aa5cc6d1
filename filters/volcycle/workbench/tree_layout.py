"""Giving a tree a view of its own, and showing it in space."""

from __future__ import annotations

from typing import Any

from ..names import Filter, Port
from ..pipeline.outputs.colours import CYCLE, INK
from . import view_setup
from .cameras import look_at, look_at_cycles
from .history import in_gui, one_step, set_traced, traced_as, unrecorded
from .layout import explore, found_again, named, seconds_to_search
from .marks import marks_of, tell_tree
from .proxies import (
    as_item,
    assign,
    input_of,
    registered,
    update,
    values,
    with_rare_progress,
)
from .selections import drawings_of, maker_of, trees_in_sight
from .views import PLOT, ROLE, TREE, display_of, render_all_showing, shown_sources, summary_of

_SHARE_OF_SPACE = 0.38  # Of the window's width, beside a diagram and a tree.
_RIGHT_HALF = 2  # As a layout numbers its cells.
_PRUNING = 1.5  # One step's factor on the number of branches.


def show_tree(source: Any = None) -> Any:
    """Shows a persistence tree as a dendrogram, in a view of its own that is linked to the picks.

    If no view shows cycles of its diagram yet, it opens the workbench too.

    Args:
        source: A Persistence Trees filter, or any item of a diagram's pipeline. By default the
            active one.

    Returns:
        The view.

    Example:
        show_tree(explore("glass.xyz", degree=2).trees)
    """
    from paraview import simple

    if (source := source or simple.GetActiveSource()) is None:
        raise ValueError("Open a file first, and select it in the pipeline browser.")
    with (
        traced_as("show_tree", source),
        one_step("Show the tree"),
        with_rare_progress(source.SMProxy),
    ):
        trees = source if source.GetXMLName() == Filter.TREES else _trees_for(source)
        update(trees)
        proxy = trees.SMProxy
        if not drawings_of(proxy):
            diagram = as_item(maker_of(proxy))
            explore(diagram, degree=None if found_again(diagram) else summary_of(proxy)["degree"])
        for _, drawing in drawings_of(proxy):
            if drawing.GetProperty("ColourChildren"):
                set_traced(drawing, ColourChildren=1)
                update(as_item(drawing))
        # Not left to a view: progress would let the GUI paint while that view is being updated.
        tell_tree(proxy, marks_of(proxy))
        update(trees)
        shown = [view for view, its_trees in trees_in_sight(proxy) if its_trees is proxy]
        view = as_item(shown[0]) if shown else _new_view(trees)
        simple.SetActiveSource(trees)
        simple.SetActiveView(view)
    render_all_showing(maker_of(proxy))
    return view


def _trees_for(source: Any) -> Any:
    """That of its workbench, which gets one if it has none."""
    from paraview import simple

    bench = explore(source)
    for proxy in registered(source.SMProxy, "sources"):
        if proxy.GetXMLName() == Filter.TREES and maker_of(proxy) is maker_of(bench.plot.SMProxy):
            return as_item(proxy)
    return simple.PersistenceTrees(
        # A diagram from a file has no filter of ours that both could be traced back to.
        Input=bench.diagram if maker_of(bench.diagram.SMProxy) else bench.plot,
        OutputRegions=0,
        TimeLimit=seconds_to_search(),
        LogWarnings=int(not in_gui()),
        registrationName=named("Tree", bench.source),
    )


def _new_view(trees: Any) -> Any:
    """Beside the plot of its diagram, or else beside the cycles."""
    from paraview import simple

    proxy = trees.SMProxy
    plots = [
        view
        for view in registered(proxy, "views")
        if view.GetAnnotation(ROLE) == PLOT
        and maker_of(proxy) in map(maker_of, shown_sources(view))
    ]
    beside = as_item(plots[-1] if plots else drawings_of(proxy)[-1][0])
    layout, view = simple.GetLayout(beside), simple.CreateView("RenderView")
    if layout:
        if layout.GetViewLocation(beside) == _RIGHT_HALF:
            layout.SetSplitFraction(0, _SHARE_OF_SPACE)
        layout.AssignView(layout.SplitViewHorizontal(beside, 0.5) + 1, view)
    view.SMProxy.SetAnnotation(ROLE, TREE)
    view_setup.plain(view)
    view.InteractionMode, view.CameraParallelProjection = "2D", 1
    view_setup.show(trees, Port.DENDROGRAM, view, CYCLE, Ambient=1.0, Diffuse=0.0)
    return view


def prune(trees: Any, more: bool) -> None:
    among = max(summary_of(trees)["among"], 1)
    now = min(values(trees, "Branches")[0], among)
    count = min(int(now * _PRUNING) + 1, among) if more else int(now / _PRUNING)
    with one_step("Prune the tree"):
        set_traced(trees, Branches=max(count, 1))
    render_all_showing(trees)


def shown_nodes(trees: Any) -> list[Any]:
    """The displays of the tree in space."""
    found = (display_of(view, Filter.TREES, Port.NODES) for view in registered(trees, "views"))
    return [display for display in found if display and input_of(display)[0] is trees]


def switch_nodes(trees: Any) -> None:
    """Shows the tree in the 3D view and steps back to see it whole, or returns to the pick."""
    shown = shown_nodes(trees)
    with one_step("Show the tree in space"):
        for display in shown:
            assign(display, "Visibility", [0])
            display.UpdateVTKObjects()
        for view, drawing in drawings_of(trees):
            if not shown:
                view_setup.show(as_item(trees), Port.NODES, as_item(view), INK)
            with unrecorded():
                if shown:
                    look_at_cycles(view, input_of(drawing)[0])
                else:
                    port = trees.GetOutputPortIndex(Port.NODES)
                    look_at(view, trees.GetDataInformation(port).GetBounds())
            view.StillRender()
    render_all_showing(trees)
