"""Changing what is picked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import names
from ..inputs.options import AUTO
from ..picks.choosing import Choice, not_skipped
from ..pipeline.bridge.convert import columns_of
from ..pipeline.inputs.atoms import points_of
from ..pipeline.outputs.window import in_sight
from .cameras import look_at_cycles
from .diagrams import write_down_bonds
from .history import one_step, set_traced, traced, unrecorded
from .proxies import (
    as_item,
    assign,
    collecting_once,
    current_time,
    fetch,
    lineage,
    registered,
    values,
)
from .selections import Selected, clear_selections, drawings_of, followers, maker_of
from .views import NOTE, ROLE, SPACE, render_all_showing, shown_drawing, shown_sources, summary_of


@collecting_once()
def pick(follower: Any, picked: Selected, source: Any = None) -> None:
    """The ids mean the current frame, even if they are those of the last pick.

    They come from a selection in the `source`, if any.
    """
    with one_step("Pick"):
        _set_pairs(follower, picked, source)
    _turn_cameras(follower)
    render_all_showing(follower)


def _set_pairs(follower: Any, picked: Selected, source: Any = None) -> None:
    clear_selections(follower, but=source)
    settings: dict[str, Sequence[Any]] = {
        "PairIds": picked.ids,
        "PickAnchor": [""],
        "ShowWhole": [int(picked.whole)],
        "Unsearched": [picked.unsearched],
        "ChosenAtoms": picked.atoms,
    }
    with traced(follower):
        for name, given in settings.items():
            if follower.GetProperty(name):
                assign(follower, name, given)
    follower.UpdateVTKObjects()
    follower.UpdatePipeline(current_time(follower))


@collecting_once()
def switch_extent(cycles: Any, whole: bool) -> None:
    """Between the stable volumes of the pairs that are shown, and their whole optima."""
    with one_step("Show the whole" if whole else "Show the stable volume"), traced(cycles):
        assign(cycles, "ShowWhole", [int(whole)])
        assign(cycles, "PreferTight", [1])
        cycles.UpdateVTKObjects()
    _turn_cameras(cycles)
    render_all_showing(cycles)


@collecting_once()
def show_rings_of_bonds(cycles: Any) -> None:
    """Looks for bonds, as the workbench does, and passes over the rings that have none."""
    diagram = maker_of(cycles)
    with one_step("Show the rings of bonds"):
        with traced(diagram):
            as_item(diagram).Bonds = AUTO
            drawing = drawings_of(cycles)[0][1]
            drawing.UpdatePipeline(current_time(drawing))
            if summary := summary_of(drawing):
                write_down_bonds(as_item(diagram), summary["decisions"])
        if values(diagram, "Bonds")[0]:
            set_traced(cycles, SkipUnbonded=1)
    _turn_cameras(cycles)
    for view, _ in drawings_of(cycles) if not values(diagram, "Bonds")[0] else []:
        view.SetAnnotation(NOTE, "The distances show no network of bonds. Set Bonds by hand.")
    render_all_showing(diagram)


def _turn_cameras(follower: Any) -> None:
    with unrecorded():
        for view in registered(follower, "views"):
            is_shown = view.GetAnnotation(ROLE) == SPACE and follower in shown_sources(view)
            if is_shown or follower in lineage(shown_drawing(view)):
                look_at_cycles(view, follower)


@collecting_once()
def switch_degree(plot: Any, degree: int) -> None:
    """Show that degree's whole diagram, and its longest-lived pair."""
    with one_step("Switch degree"):
        with traced(plot):
            assign(plot, names.DEGREE, [degree])
            for name in "BirthRange", "DeathRange":
                assign(plot, name, [0.0, 0.0])
        plot.UpdateVTKObjects()
        for follower in followers(plot, 0):
            _set_pairs(follower, Selected([]))
    for follower in followers(plot, 0):
        _turn_cameras(follower)
    render_all_showing(plot)


def step(plot: Any, places: int) -> None:
    """Pick the pair in sight that comes so many places further on, by falling lifetime."""
    data = fetch(plot)
    if not data.GetNumberOfPoints():
        return
    pairs = columns_of(data.GetPointData())
    order = np.lexsort((pairs[names.PAIR_ID], -pairs[names.PERSISTENCE]))
    ids = pairs[names.PAIR_ID][order]
    for follower in followers(plot, 0):
        wanted = in_sight(points_of(data)) & (pairs[names.IS_FINITE] == 1)
        skips = [bool(values(follower, name)[0]) for name in ("SkipUnbonded", "SkipNearSurface")]
        wanted &= not_skipped(pairs, Choice(None, 0, *skips))
        now = np.flatnonzero(np.isin(ids, _shown_ids(follower)))
        here = now[0] if len(now) and pairs[names.IS_FINITE][order][now[0]] else -1
        rows = np.flatnonzero(wanted[order])
        onward = rows[rows > here] if places > 0 else rows[rows < here][::-1]
        if len(onward):
            pick(follower, Selected([int(ids[onward[: abs(places)][-1]])]))


def longest_among_most(plot: Any) -> list[int]:
    """None if it is the longest-lived of all. Those far beyond the rest join stray points."""
    data = fetch(plot)
    if not data.GetNumberOfPoints():
        return []
    pairs = columns_of(data.GetPointData())
    lifetimes = pairs[names.PERSISTENCE] * pairs[names.IS_FINITE]
    best = (lifetimes * (pairs[names.DEATH] < summary_of(plot)["most"][1])).argmax()
    return [] if best == lifetimes.argmax() else [int(pairs[names.PAIR_ID][best])]


def _shown_ids(follower: Any) -> Any:
    """Not `PairIds`, which may be empty or those of another frame."""
    has_rows = follower.GetXMLName() != names.Filter.CURVE
    table = fetch(follower, follower.GetOutputPortIndex(names.Port.MEASURES) if has_rows else 0)
    return columns_of(table.GetRowData()).get(names.PAIR_ID, [])
