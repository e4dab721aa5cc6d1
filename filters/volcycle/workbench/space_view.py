"""Drawing the 3D view: the camera that follows the cycle, the words, and the map."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np

from ..names import Filter
from ..pipeline.outputs import colours
from . import scene_displays
from .assumptions import Controls, controls
from .cameras import frame
from .history import in_gui
from .overlay import Entry, Label, Overlay, Patch, discs, legend, size_of, strokes, width_of
from .proxies import information, input_of, lineage, values
from .views import FOR_PRINT, NOTE, shown_drawing, summary_of

# As parts of the view's shorter side.
_TEXT_SIZE, _MAP_RADIUS = 0.021, 0.12
_SWITCHES = {"whole": "▶ show the whole", "stable": "▶ show the stable volume"}


class SpaceView:
    """It holds no proxy between calls, or none could ever be deleted."""

    def __init__(self) -> None:
        self.overlay = Overlay()
        self.button: Label | None = None  # Switches between the stable volume and the whole.
        self.controls = Controls([], [], [])  # Of what an image means.
        self.summary: dict[str, Any] = {}
        self._framed: dict[str, Any] = {}

    def prepare(self, view: Any) -> None:
        """Just before each render."""
        if drawing := shown_drawing(view):
            view.Update()
        self.summary, self.button = summary_of(drawing) if drawing else {}, None
        if not (summary := self.summary):
            self.overlay.write(view, [])
            return
        self._follow(view, drawing, summary)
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
                labels += _caption(summary["caption"], width, height, size)
            if summary["map"] and values(drawing, "ShowMap")[0]:
                radius = _MAP_RADIUS * min(width, height)
                patches = _map(view, summary["map"], np.array([width - radius, radius]), radius)
                right -= 2 * radius
        below = legend(entries * values(drawing, "ShowLegend")[0], size, right, 1.3 * size, size)
        y = max((label.y for label in below), default=0) + 1.8 * size
        if has_tools and (text := _SWITCHES.get(summary["can_switch"])):
            self.button = Label(text, size, y, 1.1 * size, colour=colours.BUTTON, backed=True)
            below.append(self.button)
            y += 1.8 * size
        self.controls = controls(drawing, size, y, size, has_tools)
        below, patches = below + self.controls.labels, patches + self.controls.patches
        y = max((label.y + 2 * size for label in self.controls.labels), default=y)
        if has_tools:
            below += _notices(view, input_of(drawing)[0], right, y, 0.9 * size)
        self.overlay.write(view, labels + below, patches)

    def _follow(self, view: Any, drawing: Any, summary: dict[str, Any]) -> None:
        if not summary["radius"]:
            return
        before, self._framed = self._framed, summary
        if not before or all(before[key] == summary[key] for key in ("centre", "radius")):
            return
        if view.HasAnnotation(NOTE):
            view.RemoveAnnotation(NOTE)
        # A script that has pointed the camera elsewhere keeps it there.
        away = np.linalg.norm(np.subtract(view.GetActiveCamera().GetFocalPoint(), before["centre"]))
        if values(drawing, "FollowCycle")[0] and (in_gui() or away < 1e-6 * before["radius"]):
            frame(view, summary)


def _wrapped(text: str, width: float, size: float) -> list[str]:
    return textwrap.wrap(text, max(int((width - 3 * size) * len(text) / width_of(text, size)), 10))


def _caption(texts: list[str], width: int, height: int, size: float) -> list[Label]:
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
