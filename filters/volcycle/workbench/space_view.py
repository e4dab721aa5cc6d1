"""Drawing the 3D view: the camera that follows the cycle, the words, and the map."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np

from ..names import Filter
from ..pipeline.outputs import colours
from . import scene_displays
from .assumptions import Controls, controls
from .cameras import frame, has_changed_shape
from .diagrams import may_have_bonds
from .history import in_gui
from .overlay import Entry, Label, Overlay, Patch, discs, legend, size_of, strokes, width_of
from .proxies import information, input_of, lineage, values
from .selections import maker_of
from .views import COVERED, FOR_PRINT, NOTE, shown_drawing, summary_of

# As parts of the view's shorter side.
_TEXT_SIZE, _MAP_RADIUS = 0.021, 0.12
BONDS, DETAILS = "▶ show the rings of bonds", ("▶ details", "◀ fewer words")
SWITCHES = {"whole": "▶ show the whole", "stable": "▶ show the stable volume"}


class SpaceView:
    """It holds no proxy between calls, or none could ever be deleted."""

    def __init__(self) -> None:
        self.overlay = Overlay()
        self.buttons: list[Label] = []
        self.controls = Controls([], [], [])  # Of what an image means.
        self.summary: dict[str, Any] = {}
        self._framed: dict[str, Any] = {}

    def prepare(self, view: Any) -> None:
        """Just before each render."""
        if drawing := shown_drawing(view):
            view.Update()
        self.summary, self.buttons = summary_of(drawing) if drawing else {}, []
        if not (summary := self.summary):
            self.overlay.write(view, [])
            return
        width, height = size_of(view)
        size = max(_TEXT_SIZE * min(width, height), 8)
        has_tools = in_gui() and not view.GetAnnotation(FOR_PRINT)
        labels, patches, right = [], [], width - size
        if drawing.GetXMLName() == Filter.SCENE:
            scene_displays.prepare(view, summary)
            entries = scene_displays.entries(view, summary)
        else:
            entries = [Entry(*entry) for _, *entry in summary["legend"]]
            if values(drawing, "ShowCaption")[0]:
                labels += self._caption(drawing, (width, height), size, has_tools)
        self._follow(
            view, drawing, 1 - min((label.y - size for label in labels), default=height) / height
        )
        if summary["map"] and drawing.GetProperty("ShowMap") and values(drawing, "ShowMap")[0]:
            radius = _MAP_RADIUS * min(width, height)
            patches = _map(view, summary["map"], np.array([width - radius, radius]), radius)
            right -= 2 * radius
        below = legend(entries * values(drawing, "ShowLegend")[0], size, right, 1.3 * size, size)
        # Room for two lines of the legend, so that what stands above it keeps its place.
        y = max(2.8 * size, max((label.y for label in below), default=0)) + 1.8 * size
        self.controls = controls(drawing, size, y, size, has_tools)
        below, patches = below + self.controls.labels, patches + self.controls.patches
        y = max((label.y + 2 * size for label in self.controls.labels), default=y)
        offers = [SWITCHES.get(summary["can_switch"])]
        offers.append(
            BONDS if summary["lacks_bonds"] and may_have_bonds(maker_of(drawing)) else None
        )
        for text in filter(None, offers * has_tools):
            self.buttons.append(
                Label(text, size, y, 1.1 * size, colour=colours.BUTTON, backed=True)
            )
            below.append(self.buttons[-1])
            y += 1.8 * size
        if has_tools:
            below += _notices(view, input_of(drawing)[0], right, y, 0.9 * size)
        self.overlay.write(view, labels + below, patches)

    def button_at(self, pixel: tuple[int, int]) -> str | None:
        return next((label.text for label in self.buttons if label.covers(pixel)), None)

    def _caption(
        self, drawing: Any, room: tuple[int, int], size: float, has_tools: bool
    ) -> list[Label]:
        lines, brief = self.summary["caption"], self.summary["brief"]
        is_open = bool(values(drawing, "ShowDetails")[0])
        labels = _lettered(lines if is_open else lines[:brief], *room, size)
        if has_tools and len(lines) > brief:
            y = labels[-1].y - 1.4 * size
            self.buttons = [Label(DETAILS[is_open], size, y, size, 0, colours.BUTTON, backed=True)]
        return labels + self.buttons

    def _follow(self, view: Any, drawing: Any, covered: float) -> None:
        """`covered` is the part of the view's height that the caption takes."""
        if not (summary := self.summary)["radius"]:
            return
        has_grown = covered > float(view.GetAnnotation(COVERED) or 0) + 0.01
        view.SetAnnotation(COVERED, f"{covered:.3f}")
        before, self._framed = self._framed, summary
        has_moved = before and any(before[key] != summary[key] for key in ("centre", "radius"))
        if not (has_moved or has_changed_shape(view) or (before and has_grown and in_gui())):
            return
        if has_moved and view.HasAnnotation(NOTE):
            view.RemoveAnnotation(NOTE)
        # A script that has pointed the camera elsewhere keeps it there.
        before = before or summary
        away = np.linalg.norm(np.subtract(view.GetActiveCamera().GetFocalPoint(), before["centre"]))
        if values(drawing, "FollowCycle")[0] and (in_gui() or away < 1e-6 * before["radius"]):
            frame(view, summary)


def _wrapped(text: str, width: float, size: float) -> list[str]:
    return textwrap.wrap(text, max(int((width - 3 * size) * len(text) / width_of(text, size)), 10))


def _lettered(texts: list[str], width: int, height: int, size: float) -> list[Label]:
    """A label for each line, so that only those that change are lettered anew."""
    labels, y = [], height - 0.5 * size
    lines = [line for text in texts for line in _wrapped(text, width, size)]
    for row, line in enumerate(lines):
        letters = size if row else min(1.25 * size, (width - 3 * size) / width_of(line, 1))
        labels.append(Label(line, size, y - 0.7 * letters, letters, backed=True))
        y -= 1.3 * letters
    return labels


def _map(view: Any, places: dict[str, Any], centre: Any, radius: float) -> list[Patch]:
    """The whole structure, turned as the view is."""
    turn = view.GetActiveCamera().GetViewTransformMatrix()
    axes = np.array([[turn.GetElement(row, k) for row in range(2)] for k in range(3)])
    edges, dots, cycles = (
        centre + 0.9 * radius * np.reshape(places[name], (-1, 3)) @ axes
        for name in ("edges", "dots", "cycles")
    )
    return [
        discs(centre[None], 0.98 * radius, [0.85] * 3, sides=64),
        discs(centre[None], 0.96 * radius, colours.PAPER, sides=64),
        strokes(edges, max(0.012 * radius, 1), colours.GREY),
        discs(dots, 0.013 * radius, colours.GREY, sides=6),
        discs(cycles, 0.025 * radius, colours.CYCLE, sides=6),
    ]


def _notices(view: Any, cycles: Any, right: float, y: float, size: float) -> list[Label]:
    """The warnings of the filters that keep them out of the window of errors."""
    steps = [step for step in lineage(cycles) if step.GetProperty("LogWarnings")]
    quiet = [step for step in steps if not values(step, "LogWarnings")[0]]
    texts = [line for step in quiet for line in information(step, "LastWarnings").splitlines()]
    texts += filter(None, [view.GetAnnotation(NOTE)])
    lines = [line for text in texts for line in _wrapped(text, right, size)]
    return [
        Label(line, size, y + 1.3 * size * row, size, colour=colours.NOTICE, backed=True)
        for row, line in enumerate(reversed(lines))
    ]
