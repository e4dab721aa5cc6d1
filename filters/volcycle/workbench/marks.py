"""The pairs that a plot or a chart marks: those whose cycles some view shows."""

from __future__ import annotations

from typing import Any

from ..names import Filter
from .proxies import assign, current_time, lineage, registered, values
from .selections import maker_of
from .views import shown_sources, summary_of

# The ids "picked", their "children", and a single pick's "family": its longest-lived children.
Marks = dict[str, list[Any]]

_drawn: dict[int, tuple[int, float, Marks]] = {}  # By a view's id: of which source, when and what.


def marks_of(source: Any) -> Marks:
    """For the diagram that this source shows."""
    marks: Marks = {"picked": [], "children": [], "family": []}
    maker = maker_of(source)
    counted: set[Any] = set()
    for view in registered(source, "views"):
        steps = {step for shown in shown_sources(view) for step in lineage(shown)} - counted
        for cycles in (step for step in steps if step.GetXMLName() == Filter.VOLUMES):
            if maker_of(cycles) is maker:
                view.Update()
                counted.add(cycles)
                for name, ids in summary_of(cycles).items():
                    marks[name] += ids
    return marks


def tell_tree(trees: Any, marks: Marks) -> None:
    assign(trees, "Marked", marks["picked"][: values(trees, "Branches")[0]])
    assign(trees, "MarkedChildren", marks["family"])
    trees.UpdateVTKObjects()


def marks_to_draw(view: Any, source: Any) -> Marks:
    marks = marks_of(source)
    _drawn[view.GetGlobalID()] = source.GetGlobalID(), current_time(view), marks
    return marks


def redraw_outdated(rendered: Any) -> None:
    """The GUI draws only the views whose displays have changed, and a mark is no display."""
    for view in registered(rendered, "views"):
        if view is not rendered and (drawn := _drawn.get(view.GetGlobalID())):
            source = next((s for s in shown_sources(view) if s.GetGlobalID() == drawn[0]), None)
            # For another time, the animation draws it anyway.
            if source and drawn[1] == current_time(view) and drawn[2] != marks_of(source):
                view.StillRender()
