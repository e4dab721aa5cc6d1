"""Finding what a view shows."""

from __future__ import annotations

import json
from typing import Any

from ..names import DRAWINGS, Filter, Port
from .proxies import assign, displays, information, input_of, lineage, registered, values

ROLE = "volcycle.role"  # An annotation, so state files keep it.
SPACE, PLOT, TREE = "space", "plot", "tree"
NOTE = "volcycle.note"  # Another: something to tell the user until the cycle changes.
IS_NEW = "volcycle.is_new"  # Of a display of atoms, until it is first drawn.
DENSE = "volcycle.dense"  # Whether a plot was last drawn as a histogram.
COVERED = "volcycle.covered"  # The part of a 3D view's height that its caption takes.
FOR_PRINT = "volcycle.for_print"  # Another, while a figure is taken.


def shown_sources(view: Any) -> set[Any]:
    sources = ((input_of(display)[0], display) for display in displays(view))
    return {source for source, display in sources if source and values(display, "Visibility")[0]}


def display_of(view: Any, name: str, port_name: str, visible: bool = True) -> Any:
    """The view's first display of this port of such a filter, if there is one."""
    for display in displays(view):
        source, port = input_of(display)
        if source and source.GetXMLName() == name and source.GetOutputPortName(port) == port_name:
            is_wanted = values(display, "Visibility")[0] or not visible
            if is_wanted and source.GetSessionProxyManager().GetProxyName("sources", source):
                return display
    return None


def shown_filter(view: Any, name: str) -> Any:
    return next((source for source in shown_sources(view) if source.GetXMLName() == name), None)


def shown_drawing(view: Any) -> Any:
    return next(filter(None, (shown_filter(view, name) for name in DRAWINGS)), None)


def shown_tree(view: Any) -> Any:
    """The filter whose dendrogram this view shows head on, if any."""
    display = display_of(view, Filter.TREES, Port.DENDROGRAM)
    is_head_on = view.GetXMLName() == "RenderView" and values(view, "CameraParallelProjection")[0]
    return input_of(display)[0] if display and is_head_on else None


def summary_of(source: Any) -> dict[str, Any]:
    """What a filter said of itself when it last succeeded.

    Update its view first, which costs nothing if nothing has changed. Updating the filter always
    makes the GUI measure all its ports anew.
    """
    summary: dict[str, Any] = json.loads(information(source, "Summary") or "{}")
    return summary


def render_all_showing(source: Any) -> None:
    """The views that show this source or anything made from it."""
    for view in registered(source, "views"):
        if any(source in lineage(shown) for shown in shown_sources(view)):
            view.StillRender()


def suggest(display: Any, name: str, given: list[float], first: bool = False) -> None:
    """Set a property until the user does. An annotation remembers the last suggestion."""
    key, now = f"volcycle.suggested.{name}", values(display, name)
    if first or (now != given and json.loads(display.GetAnnotation(key) or "null") == now):
        assign(display, name, given)
        display.UpdateVTKObjects()
        display.SetAnnotation(key, json.dumps(given))


def follow_data(
    view: Any, question: str, answer: bool, with_yes: list[Any], with_no: list[Any]
) -> None:
    """Switch between two sets of displays, but only when the data's answer changes, so that the
    user's own choice lasts until then. An annotation remembers the last answer."""
    before = view.GetAnnotation(question)
    if before == str(answer):
        return
    view.SetAnnotation(question, str(answer))
    if before is None:  # A state from before the annotation stays as it was saved.
        return
    for group, visible in (with_yes, answer), (with_no, not answer):
        for display in filter(None, group):
            assign(display, "Visibility", [int(visible)])
            display.UpdateVTKObjects()
