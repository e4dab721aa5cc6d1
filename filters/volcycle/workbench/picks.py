"""Showing a pick."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from paraview.modules.vtkRemotingServerManager import vtkSMTrace

from .proxies import assign, current_time, displays, input_of, registered, values

ROLE = "volcycle.role"  # An annotation, so state files keep it.
SPACE, PLOT = "space", "plot"


def pick(follower: Any, ids: list[int]) -> None:
    """The ids mean the current frame, even if they are those of the last pick."""
    with _traced(follower):
        assign(follower, "PairIds", ids)
    follower.GetProperty("PickAnchor").SetElement(0, "")
    follower.UpdateVTKObjects()
    follower.UpdatePipeline(current_time(follower))
    for view in registered(follower, "views"):
        if follower in shown_sources(view):
            if view.GetAnnotation(ROLE) == SPACE:
                look_at(view, follower.GetDataInformation(0).GetBounds())
            view.StillRender()


@contextmanager
def _traced(proxy: Any) -> Iterator[None]:
    """A Python trace records only the changes that are announced to it."""
    record = None
    if vtkSMTrace.GetActiveTracer():
        from paraview import smtrace

        record = smtrace.PropertiesModified(proxy)
    yield
    if record:
        record.finalize()


def shown_sources(view: Any) -> set[Any]:
    sources = ((input_of(display)[0], display) for display in displays(view))
    return {source for source, display in sources if source and values(display, "Visibility")[0]}


def look_at(view: Any, bounds: tuple[float, ...]) -> None:
    """Frame the bounds from the same direction, and turn round their centre."""
    low, high = np.reshape(bounds, (3, 2)).T
    if (high > low).any():
        view.ResetCamera(*bounds)
        assign(view, "CenterOfRotation", ((low + high) / 2).tolist())
        view.UpdateVTKObjects()


def fit_plot(view: Any) -> None:
    """Show the unit square and its labels whole, however narrow the view is."""
    width, height = view.GetRenderWindow().GetSize()
    assign(view, "CameraPosition", [0.42, 0.51, 3.0])
    assign(view, "CameraFocalPoint", [0.42, 0.51, 0.0])
    assign(view, "CameraViewUp", [0.0, 1.0, 0.0])
    assign(view, "CameraParallelScale", [max(0.7, 0.65 * height / max(width, 1))])
    view.UpdateVTKObjects()
