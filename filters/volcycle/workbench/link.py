"""The live link: a selection sets the `PairIds` of the filters that follow it, with no Apply.

It watches every proxy that gets registered, so it also works in a pipeline built by hand or loaded
from a state file. The observers hold no proxy, or none could ever be deleted.
"""

from __future__ import annotations

import sys
from functools import cache
from typing import Any

# VTK wraps an object as the nearest class that is imported, and keeps to that choice.
import paraview.modules.vtkRemotingViews  # noqa: F401
from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager

from ..names import DRAWINGS
from . import (
    buttons,
    charts,
    default_displays,
    legends,
    menu_filters,
    panels,
    presets,
    render_events,
    ring_bars,
    states,
)
from .picks import pick
from .proxies import current_time, information, registered, values, with_rare_progress
from .selections import followers, selected_pairs, selected_ports

_WATCHED = 20_180  # An event that never fires: its observer marks a proxy as seen.
_OUT_OF_TIME = "Time ran out before a cycle through these atoms was found. Select them again."
_busy = False
_announced: object = None


@cache
def start() -> None:
    manager = vtkSMProxyManager.GetProxyManager()
    manager.AddObserver("RegisterEvent", _watch_new_proxies)
    _watch_new_proxies(manager, "")


def _watch_new_proxies(manager: Any, _event: str) -> None:
    if (session := manager.GetActiveSessionProxyManager()) is None:
        return
    for group, watch in (
        ("sources", _watch_source),
        ("views", _watch_view),
        ("representations", default_displays.watch),
    ):
        for proxy in registered(session, group):
            if not proxy.HasObserver(_WATCHED):
                proxy.AddObserver(_WATCHED, lambda *_: None)
                watch(proxy)


def _watch_view(view: Any) -> None:
    legends.watch(view)
    render_events.watch(view)
    charts.watch(view)


def _watch_source(source: Any) -> None:
    states.watch(source)
    presets.watch(source)
    panels.watch(source)
    buttons.watch(source)
    menu_filters.prepare(source)
    source.AddObserver("SelectionChangedEvent", _follow_selection)
    if source.GetProperty("PickAnchor"):
        source.AddObserver("UpdateDataEvent", _keep_anchor)


def _keep_anchor(source: Any, _event: str) -> None:
    anchor = information(source, "CurrentAnchor")
    if anchor != values(source, "PickAnchor")[0]:
        source.GetProperty("PickAnchor").SetElement(0, anchor)
        source.UpdateProperty("PickAnchor")


def _follow_selection(source: Any, _event: str) -> None:
    global _busy
    if _busy or source.GetSessionProxyManager().GetInLoadXMLState():  # A state has its own pick.
        return
    _busy = True
    try:
        ports = selected_ports(source)
        for port in () if _is_echo(source, ports) else ports:
            ring_bars.show_selected(source, port)
            for follower in followers(source, port):
                with with_rare_progress(follower):
                    picked = selected_pairs(source, port, follower)
                    # A drawing changes with the pick, and its selection would mark other atoms.
                    kept = None if source.GetXMLName() in DRAWINGS else source
                    if picked.ids:
                        pick(follower, picked, kept)
                    elif picked.unsearched:
                        print(f"volcycle: {_OUT_OF_TIME}", file=sys.stderr)
    finally:
        _busy = False


def _is_echo(source: Any, ports: list[int]) -> bool:
    """ParaView announces a new selection twice."""
    global _announced
    selections = map(source.GetSelectionInput, ports)
    now = source.GetGlobalID(), current_time(source), [s.GetMTime() for s in selections]
    is_echo = now == _announced
    _announced = None if is_echo else now
    return is_echo
