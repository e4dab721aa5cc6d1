"""Drawing a dendrogram: its axis, its numbers, the marks of the pick, and its buttons."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..names import Filter, Port
from ..picks.families import MOST_COLOURED
from ..pipeline.outputs import colours
from ..pipeline.outputs.readout import lifetime
from ..runtime.arrays import Points
from ..study.dendrogram import BREAK, Dendrogram
from .cameras import face
from .history import in_gui
from .marks import Marks, marks_to_draw, tell_tree
from .overlay import Label, Overlay, Patch, discs, fitted, size_of, strokes, tip_at, width_of
from .proxies import assign, information, values
from .tree_layout import shown_nodes
from .views import display_of, shown_tree, summary_of

FEWER, MORE, IN_SPACE = "◀ fewer", "more ▶", "in space"
_REACH_PIXELS = 12
_TALLEST_ROW = 44  # In pixels.


def branch_colours(marks: Marks) -> dict[int, list[float]]:
    """By pair id, as the picture has them."""
    children = marks["family"][:MOST_COLOURED] if len(marks["picked"]) == 1 else []
    picked = dict.fromkeys(marks["picked"], colours.PICKED)
    return dict(zip(children, colours.CHILDREN, strict=False)) | picked


class TreeView:
    """It holds no proxy between calls, or none could ever be deleted."""

    def __init__(self) -> None:
        self.summary: dict[str, Any] = {}
        self.tip: Label | None = None
        self.buttons: list[tuple[Label, str]] = []
        self.overlay = Overlay()
        self.clicked: tuple[str, list[int]] | None = None  # A diagram's digest, and the pick.
        self._paths = np.empty((0, 4, 2))  # In pixels.

    def prepare(self, view: Any) -> None:
        """Just before each render."""
        before, self.summary, self.buttons = self.summary, {}, []
        if trees := shown_tree(view):
            marks = marks_to_draw(view, trees)
            self._mark(view, trees, marks)
            self.summary = summary_of(trees)
        if before != self.summary:
            self.tip = None
        if not self.summary:
            self.overlay.write(view, [])
            return
        drawn, (width, height) = Dendrogram.unpacked(self.summary["dendrogram"]), size_of(view)
        size = float(np.clip(min(width / 30, height / 36), 9, 18))
        letters = float(np.clip((height - 11 * size) / drawn.height, 7, 0.85 * size))
        scale, shift = _placement(drawn, width, height, size, letters)
        display = display_of(view, Filter.TREES, Port.DENDROGRAM)
        assign(display, "Scale", [*scale.tolist(), 1.0])
        display.UpdateVTKObjects()
        face(view, np.divide((width, height), 2) - shift, height / 2)
        self._paths = drawn.placed * scale + shift

        labels, patches = _axis(drawn, shift[0], scale[0], size, width, height)
        labels.append(fitted(drawn.heading, width / 2, height - 4 * size, size, width))
        for text, place, row, is_right in drawn.labels():
            x, y = (scale * (place, row) + shift).tolist()
            labels.append(Label(text, x + (9 if is_right else -9), y, letters, float(not is_right)))
        # A display that the user colours by an array must stay in sight.
        plain = None if values(display, "ColorArrayName")[-1] else values(display, "AmbientColor")
        patches += self._branches(drawn, plain, branch_colours(marks), min(0.25 * scale[1], 4))
        if in_gui():
            self.buttons = _buttons(trees, width, height - 1.6 * size, size)
            notes = information(trees, "LastWarnings").splitlines()[:1]
            labels += [fitted(t, width / 2, height - 5.3 * size, size, width) for t in notes]
        labels += [label for label, _ in self.buttons] + ([self.tip] if self.tip else [])
        self.overlay.write(view, labels, patches)

    def _mark(self, view: Any, trees: Any, marks: Marks) -> None:
        """Tells the filter of the pick. A ring's tree stays while its own branches are clicked."""
        view.Update()
        summary = summary_of(trees)
        if summary.get("has_one_root") and self.clicked == (summary["diagram"], marks["picked"]):
            return
        self.clicked = None
        tell_tree(trees, marks)
        view.Update()

    def _branches(
        self,
        drawn: Dendrogram,
        plain: list[float] | None,
        marked: dict[int, list[float]],
        radius: float,
    ) -> list[Patch]:
        paths = self._paths
        links = np.concatenate([paths[:, 1:3], paths[:, 2:4]]).reshape(-1, 2)
        patches = [
            strokes(links, 1, colours.INK),
            discs(paths[:, 2], min(radius, 2), colours.INK),
        ]
        if plain:
            patches.append(strokes(paths[:, :2].reshape(-1, 2), 3 if radius > 2 else 1, plain))
            patches.append(discs(paths[:, 0], radius, plain))
        for row in np.flatnonzero(np.isin(drawn.pair_id, list(marked))):
            colour = marked[drawn.pair_id[row]]
            patches.append(strokes(paths[row, :2], max(1.75 * radius, 3), colour))
            patches.append(discs(paths[row, :1], max(1.6 * radius, 3), colour))
        return patches

    def branch_at(self, pixel: tuple[int, int]) -> int | None:
        """The index of the branch under the pointer, which may also be on its number."""
        if not len(self._paths):
            return None
        low, high = np.sort(self._paths[:, :2, 0], axis=1).T
        beside = np.maximum(np.maximum(low - pixel[0], pixel[0] - high), 0) / 4
        distances = np.hypot(beside, self._paths[:, 0, 1] - pixel[1])
        return int(distances.argmin()) if distances.min() <= _REACH_PIXELS else None

    def pair_of(self, branch: int) -> int:
        return int(self.summary["dendrogram"]["pair_id"][branch])

    def tip_of(self, view: Any, branch: int) -> Label:
        birth, death = (self.summary[name][branch] for name in ("births", "deaths"))
        lines = [f"pair {self.pair_of(branch)}", lifetime(birth, death)]
        return tip_at(view, lines, *self._paths[branch, 0].tolist())

    def button_at(self, pixel: tuple[int, int]) -> str | None:
        return next((action for label, action in self.buttons if label.covers(pixel)), None)


def _placement(
    drawn: Dendrogram, width: int, height: int, size: float, letters: float
) -> tuple[Points, Points]:
    """Pixels are a place and a row times the first, plus the second."""
    room = [1.5 * size, 1.5 * size]
    for text, place, _, is_right in drawn.labels():
        inset = width / 2 * abs(place - is_right)
        room[is_right] = max(room[is_right], width_of(text, letters) + 15 - inset)
    across = max(width - sum(room), 1)
    bottom, top = 4.6 * size, height - 6 * size
    step = min(max(top - bottom, 1) / drawn.height, _TALLEST_ROW)
    lowest = (bottom + top - step * (drawn.height - 1)) / 2
    return np.array([across, step]), np.array([room[0], lowest])


def _axis(
    drawn: Dendrogram, left: float, length: float, size: float, width: int, height: int
) -> tuple[list[Label], list[Patch]]:
    y = round(4.2 * size) + 0.5
    labels = [fitted(drawn.axis_title, width / 2, 1.3 * size, size, width)]
    lines, breaks = [(left, y), (left + length, y)], []
    for place, text in drawn.ticks(math.ceil(width / (5 * size))):
        x = round(left + place * length) + 0.5
        lines += [(x, y), (x, y - 0.4 * size)]
        labels.append(Label(text, x, y - 1.2 * size, 0.9 * size, 0.5))
    for x in (left + drawn.places[1:-1] * length).tolist():
        labels.append(Label(BREAK, x, y, size, 0.5))
        breaks += [(x, y), (x, height - 6 * size)]
    faint = strokes(np.reshape(breaks, (-1, 2)), 1, [0.85] * 3)
    return labels, [faint, strokes(np.array(lines), 1, colours.INK)]


def _buttons(trees: Any, width: int, y: float, size: float) -> list[tuple[Label, str]]:
    box = f"{'☑' if shown_nodes(trees) else '☐'} {IN_SPACE}"
    places = {
        FEWER: (FEWER, size),
        MORE: (MORE, 2 * size + width_of(FEWER, size)),
        IN_SPACE: (box, width - size - width_of(box, size)),
    }
    return [
        (Label(text, x, y, size, colour=colours.BUTTON), action)
        for action, (text, x) in places.items()
    ]
