"""Attaching the workbench's drawing and interaction to every render view."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager

from . import menu_filters
from .history import in_gui, unrecorded
from .interaction import EVENTS, PlotInteraction, SpaceInteraction, TreeInteraction
from .marks import redraw_outdated
from .plot_view import PlotView
from .proxies import registered, with_rare_progress
from .space_view import SpaceView
from .tree_view import TreeView


def watch(view: Any) -> None:
    """A view gets its interactor only when it is put on screen, so wait for a render."""
    if view.GetXMLName() != "RenderView":
        return
    plot, space, tree = drawings = PlotView(), SpaceView(), TreeView()
    interactions = PlotInteraction(plot), SpaceInteraction(space), TreeInteraction(tree)
    is_observed = False
    busy: set[str] = set()  # A filter's progress lets the GUI send further events meanwhile.

    def before_render(rendered: Any, _event: str) -> None:
        if rendered.GetRenderWindow().GetTileScale() != (1, 1):
            # Each tile of a large screenshot has a camera of its own, so lay nothing out anew.
            for drawing in drawings:
                drawing.overlay.renew()
        elif "drawing" not in busy:
            with _marked(busy, "drawing"), unrecorded():
                menu_filters.style_new_plot(rendered)
                for drawing in drawings:
                    drawing.prepare(rendered)

    def on_input(interactor: Any, event: str) -> None:
        session = vtkSMProxyManager.GetProxyManager().GetActiveSessionProxyManager()
        for shown in registered(session, "views"):
            if shown.GetInteractor() is interactor and not busy:
                with _marked(busy, "interacting"), with_rare_progress(shown):
                    for interaction in interactions:
                        interaction.handle(shown, event)

    def after_render(rendered: Any, _event: str) -> None:
        nonlocal is_observed
        is_ours = any(drawing.summary for drawing in drawings)
        if is_ours and not is_observed and (interactor := rendered.GetInteractor()):
            is_observed = True
            for event in EVENTS:
                interactor.AddObserver(event, on_input, 1.0)
        if in_gui() and not (plot.summary or tree.summary):
            redraw_outdated(rendered)

    view.AddObserver("StartEvent", before_render)
    view.AddObserver("EndEvent", after_render)


@contextmanager
def _marked(marks: set[str], mark: str) -> Iterator[None]:
    marks.add(mark)
    try:
        yield
    finally:
        marks.discard(mark)
