"""The mouse and the keys in the workbench's views."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .. import names
from ..names import Filter, Port
from ..pipeline.outputs.plot import TOUCHING
from ..pipeline.outputs.readout import lifetime
from ..runtime.arrays import Points, Values
from .assumptions import choose
from .cameras import from_pixels, pixels_per_unit, to_pixels
from .history import set_traced, unrecorded
from .overlay import Label, tip_at
from .picks import pick, show_rings_of_bonds, step, switch_degree, switch_extent
from .plot_view import ALL, MOST, NEXT, PREVIOUS, SHOW_TREE, WHOLE, PlotView
from .proxies import as_item, assign, input_of, registered, values
from .selections import Selected, followers
from .space_view import BONDS, DETAILS, SWITCHES, SpaceView
from .tree_layout import prune, show_tree, switch_nodes
from .tree_view import IN_SPACE, MORE, TreeView
from .views import (
    PLOT,
    ROLE,
    render_all_showing,
    shown_drawing,
    shown_filter,
    shown_sources,
    shown_tree,
)

Pixel = tuple[int, int]

_DRAG_PIXELS, _REACH_PIXELS = 3, 12
_ZOOM = 1.4  # For each notch of the wheel.
_DEEPEST = 1e-9  # The narrowest range, as a part of its values.
_STEPS = {"Right": 1, "Down": 1, NEXT: 1, "Left": -1, "Up": -1, PREVIOUS: -1}
_TWO_DIMENSIONAL = 1  # Not one of ParaView's own selection modes.

EVENTS = (
    "LeftButtonPressEvent",
    "EndInteractionEvent",
    "MouseMoveEvent",
    "MouseWheelForwardEvent",
    "MouseWheelBackwardEvent",
    "LeaveEvent",
    "KeyPressEvent",
)


class PlotInteraction:
    def __init__(self, drawn: PlotView) -> None:
        self._drawn = drawn
        self._pressed: Pixel | None = None
        self._has_dragged = False

    def handle(self, view: Any, event: str) -> None:
        plot, interactor = shown_filter(view, Filter.PLOT), view.GetInteractor()
        is_ours = plot and self._drawn.summary and view.GetAnnotation(ROLE) == PLOT
        if not is_ours or values(view, "InteractionMode") != [_TWO_DIMENSIONAL]:
            return
        pixel = interactor.GetEventPosition()
        if event == "LeftButtonPressEvent":
            self._pressed, self._has_dragged = pixel, False
        elif event == "EndInteractionEvent":
            was_click, self._pressed = self._pressed and not self._has_dragged, None
            if was_click:
                self._click(view, plot, pixel)
        elif event == "MouseMoveEvent" and self._pressed:
            self._drag(view, plot, self._pressed, pixel)
        elif event in ("MouseMoveEvent", "LeaveEvent"):
            tip = self._tip(view, plot, pixel) if event == "MouseMoveEvent" else None
            if tip != self._drawn.tip:
                self._drawn.tip = tip
                view.StillRender()
        elif event == "KeyPressEvent":
            self._do(plot, interactor.GetKeySym())
        else:
            self._zoom(plot, from_pixels(view, pixel), _ZOOM ** (-1 if "Forward" in event else 1))

    def _click(self, view: Any, plot: Any, pixel: Pixel) -> None:
        if (action := self._drawn.button_at(pixel)) is not None:
            self._do(plot, action)
        elif (row := self._nearest(view, plot, pixel)) is not None:
            pair = int(self._drawn.pairs(plot)[1][names.PAIR_ID][row])
            for follower in followers(plot, 0):
                pick(follower, Selected([pair]))

    def _nearest(self, view: Any, plot: Any, pixel: Pixel) -> int | None:
        offsets = self._drawn.pairs(plot)[0] - from_pixels(view, pixel)
        # Rounded, so that of coinciding pairs the first is taken, which is the longest-lived.
        distances = (np.hypot(*offsets.T) * pixels_per_unit(view)).round(2)
        return int(distances.argmin()) if distances.min(initial=np.inf) <= _REACH_PIXELS else None

    def _tip(self, view: Any, plot: Any, pixel: Pixel) -> Label | None:
        if (row := self._nearest(view, plot, pixel)) is None:
            return None
        places, pairs = self._drawn.pairs(plot)
        death = pairs[names.DEATH][row] if pairs[names.IS_FINITE][row] else math.inf
        others = (self._crowd_at(places[row]) or pairs[names.MULTIPLICITY][row]) - 1
        lines = [
            f"pair {pairs[names.PAIR_ID][row]}" + f", and {others} more here" * bool(others > 0),
            lifetime(pairs[names.BIRTH][row], death),
        ]
        return tip_at(view, lines, *to_pixels(view, places[row]).tolist())

    def _crowd_at(self, place: Points) -> int:
        """How many pairs look like this one dot, as its label counts them if it has one."""
        for x, y, count in self._drawn.summary["crowds"]:
            if math.dist(place, (x, y)) <= TOUCHING:
                return int(count)
        return 0

    def _drag(self, view: Any, plot: Any, start: Pixel, pixel: Pixel) -> None:
        if self._has_dragged or np.abs(np.subtract(pixel, start)).max() > _DRAG_PIXELS:
            self._pressed, self._has_dragged = pixel, True
            if self._drawn.summary["zoomed"]:
                shift = from_pixels(view, start) - from_pixels(view, pixel)
                _set_ranges(plot, self._values_at(np.column_stack([shift, shift + 1])))

    def _zoom(self, plot: Any, place: Points, factor: float) -> None:
        """The place under the pointer stays there. Beside an axis, only that axis is zoomed."""
        factors = np.where(place[::-1] < 0, factor, np.where(place < 0, 1, factor))
        place = place.clip(0, 1)
        ranges = self._values_at(place[:, None] + factors[:, None] * ([0, 1] - place[:, None]))
        widths = np.ptp(ranges, axis=1)
        # Zooming out stops at the usual range, and then at that of all pairs.
        whole, extent = self._drawn.summary["whole"], self._drawn.summary["extent"]
        goes_on = (widths / factors >= 0.999 * np.ptp(whole)) & (extent != whole) & (factors != 1)
        widest = np.where(goes_on, np.ptp(extent), np.ptp(whole))
        stops = (widths >= 0.999 * widest) & ((factors != 1) | (widths <= 1.001 * widest))
        if (widths > _DEEPEST * np.abs(ranges).max(axis=1)).all():
            _set_ranges(plot, np.where(stops[:, None], goes_on[:, None] * extent, ranges))

    def _values_at(self, places: Points) -> Values:
        """A row for the births and one for the deaths."""
        ends = np.array([self._drawn.summary["births"], self._drawn.summary["deaths"]])
        found: Values = ends[:, :1] + places * np.diff(ends)
        return found

    def _do(self, plot: Any, action: int | str) -> None:
        if isinstance(action, int):
            switch_degree(plot, action)
        elif action in _STEPS:
            step(plot, _STEPS[action])
        elif action in (WHOLE, "Home"):
            _set_ranges(plot, np.zeros((2, 2)))
        elif action == SHOW_TREE:
            show_tree(as_item(plot))
        elif action in (ALL, MOST):
            ends = self._drawn.summary["extent" if action == ALL else "most"]
            _set_ranges(plot, np.tile(ends, (2, 1)))


class SpaceInteraction:
    """The 3D view's buttons. They act as the mouse is let go, or the camera would stick to it."""

    def __init__(self, drawn: SpaceView) -> None:
        self._drawn = drawn
        self._pressed: Pixel | None = None

    def handle(self, view: Any, event: str) -> None:
        pixel = view.GetInteractor().GetEventPosition()
        if event == "LeftButtonPressEvent":
            self._pressed = pixel
        elif event == "EndInteractionEvent" and (start := self._pressed):
            self._pressed = None
            if self._drawn.summary and math.dist(start, pixel) <= _DRAG_PIXELS:
                self._click(shown_drawing(view), pixel)

    def _click(self, drawing: Any, pixel: Pixel) -> None:
        action, cycles = self._drawn.button_at(pixel), input_of(drawing)[0]
        if action in SWITCHES.values():
            switch_extent(cycles, whole=action == SWITCHES["whole"])
        elif action == BONDS:
            show_rings_of_bonds(cycles)
        elif action in DETAILS:
            with unrecorded():
                set_traced(drawing, ShowDetails=1 - DETAILS.index(action))
            render_all_showing(drawing)
        elif choice := self._drawn.controls.choice_at(pixel):
            choose(drawing, choice)


class TreeInteraction:
    def __init__(self, drawn: TreeView) -> None:
        self._drawn = drawn
        self._pressed: Pixel | None = None

    def handle(self, view: Any, event: str) -> None:
        drawn, trees = self._drawn, shown_tree(view)
        if not (trees and drawn.summary) or values(view, "InteractionMode") != [_TWO_DIMENSIONAL]:
            return
        pixel = view.GetInteractor().GetEventPosition()
        if event == "LeftButtonPressEvent":
            self._pressed = pixel
        elif event == "EndInteractionEvent" and (start := self._pressed):
            self._pressed = None
            if math.dist(start, pixel) <= _DRAG_PIXELS:
                self._click(trees, pixel)
        elif "Wheel" in event:
            prune(trees, more="Forward" in event)
        elif event in ("MouseMoveEvent", "LeaveEvent") and not self._pressed:
            branch = drawn.branch_at(pixel) if event == "MouseMoveEvent" else None
            if (tip := None if branch is None else drawn.tip_of(view, branch)) != drawn.tip:
                drawn.tip = tip
                view.StillRender()

    def _click(self, trees: Any, pixel: Pixel) -> None:
        drawn = self._drawn
        if (action := drawn.button_at(pixel)) == IN_SPACE:
            switch_nodes(trees)
        elif action:
            prune(trees, more=action == MORE)
        elif (branch := drawn.branch_at(pixel)) is not None:
            ids = [drawn.pair_of(branch)]
            drawn.clicked = drawn.summary["diagram"], ids
            for follower in followers(trees, trees.GetOutputPortIndex(Port.DENDROGRAM)):
                # A cavity's children lie in its optimum, and mostly not in its stable volume.
                pick(follower, Selected(ids, whole=not drawn.summary["has_one_root"]))


def _set_ranges(plot: Any, ranges: Values) -> None:
    with unrecorded():
        assign(plot, "BirthRange", ranges[0].tolist())
        assign(plot, "DeathRange", ranges[1].tolist())
        plot.UpdateVTKObjects()
    for view in registered(plot, "views"):
        if plot in shown_sources(view):
            view.StillRender()
