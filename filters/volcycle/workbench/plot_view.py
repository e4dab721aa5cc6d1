"""Drawing a plot: its lettering, its legend, its buttons, and dots or histogram as the data ask."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import names
from ..names import Filter, Port
from ..pipeline.outputs.plot import Text
from ..plotting import KINDS
from . import colours
from .cameras import fit_plot, pixels_per_unit, to_pixels
from .history import in_gui
from .overlay import Entry, Label, Overlay, legend, size_of, width_of
from .proxies import displays, input_of, values
from .views import PLOT, ROLE, display_of, follow_data, suggest, summary_of

_TEXT_SIZE = 0.033  # As a part of an axis.
_SMALLEST_TEXT = 9  # In pixels.
_BUTTON_HEIGHT, _LEGEND_HEIGHT = 1.22, -0.18
_COLOUR_BAR = (0.73, 0.1), (0.73, 0.42)

PREVIOUS, NEXT, WHOLE = "◀ longer", "shorter ▶", "zoom out"


class PlotView:
    """It holds no proxy between calls, or none could ever be deleted."""

    def __init__(self) -> None:
        self.summary: dict[str, Any] = {}
        self.tip: Label | None = None
        self.buttons: list[tuple[Label, int | str]] = []  # With a degree, or what else each does.
        self.overlay = Overlay()

    def prepare(self, view: Any) -> None:
        """Just before each render."""
        if (axes := display_of(view, Filter.PLOT, Port.AXES)) is None:
            self.summary, self.buttons = {}, []
            self.overlay.write(view, [])
            return
        plot = input_of(axes)[0]
        view.Update()
        before, self.summary = self.summary, summary_of(plot)
        if before != self.summary:
            self.tip = None
        is_workbench = view.GetAnnotation(ROLE) == PLOT and bool(self.summary)
        if is_workbench:
            fit_plot(view)
            _choose_dots_or_histogram(view, self.summary["dense"])
            if before.get("fullest") != self.summary["fullest"]:
                _rescale_histogram(view, self.summary["fullest"])
        size = max(_TEXT_SIZE * pixels_per_unit(view), _SMALLEST_TEXT)
        ink = values(axes, "AmbientColor")
        labels = []
        for text in map(Text._make, self.summary.get("texts", [])):
            x, y = to_pixels(view, (text.x, text.y)).tolist()
            labels.append(Label(text.text, x, y, size * text.size, text.anchor, ink, text.upright))
        self.buttons = self._buttons(view, plot, 0.9 * size) if is_workbench and in_gui() else []
        if is_workbench:
            left, height = to_pixels(view, (0, _LEGEND_HEIGHT))
            labels += legend(_entries(view), left, size_of(view)[0], height, 0.85 * size)
        labels += [label for label, _ in self.buttons]
        if self.tip:
            labels.append(self.tip)
        self.overlay.write(view, labels)

    def _buttons(self, view: Any, plot: Any, size: float) -> list[tuple[Label, int | str]]:
        (left, y), (right, low) = to_pixels(view, [(-0.19, _BUTTON_HEIGHT), (1.04, _LEGEND_HEIGHT)])
        buttons: list[tuple[Label, int | str]] = []
        for degree in (degree for degree in self.summary["degrees"] if degree in KINDS):
            is_shown = values(plot, names.DEGREE) == [degree]
            text = f"{'◉' if is_shown else '○'} {KINDS[degree]}"
            colour = colours.INK if is_shown else colours.BUTTON
            buttons.append((Label(text, left, y, size, colour=colour), degree))
            left += width_of(text, size) + size
        for text in NEXT, PREVIOUS:
            right -= width_of(text, size)
            buttons.append((Label(text, right, y, size, colour=colours.BUTTON), text))
            right -= size
        if self.summary["zoomed"]:
            left = to_pixels(view, (-0.19, 0))[0]
            buttons.append(
                (Label(WHOLE, left, low + 2.3 * size, size, colour=colours.BUTTON), WHOLE)
            )
        return buttons

    def button_at(self, pixel: tuple[int, int]) -> int | str | None:
        for label, action in self.buttons:
            within = -4 <= pixel[0] - label.x <= width_of(label.text, label.size) + 4
            if within and abs(pixel[1] - label.y) <= label.size:
                return action
        return None


def _entries(view: Any) -> list[Entry]:
    meanings = [
        (Filter.VOLUMES, Port.PAIRS, "●", "picked"),
        (Filter.VOLUMES, Port.CHILDREN, "●", "children: pairs within it"),
        (Filter.SCENE, Port.TREES, "━", "its tree"),
    ]
    entries = []
    for name, port_name, symbol, text in meanings:
        if display := display_of(view, name, port_name):
            source, port = input_of(display)
            if source.GetDataInformation(port).GetNumberOfPoints() > (name == Filter.SCENE):
                entries.append(Entry(symbol, values(display, "AmbientColor"), text))
    return entries


def _choose_dots_or_histogram(view: Any, dense: bool) -> None:
    dots, squares = (display_of(view, Filter.PLOT, p, False) for p in (Port.PAIRS, Port.HISTOGRAM))
    if dots and squares:
        table = _colour_table(squares)
        bars = [
            d for d in displays(view) if d.GetProperty("TitleColor") and _colour_table(d) is table
        ]
        follow_data(view, "volcycle.dense", dense, [squares, *bars], [dots])
        for bar in bars:
            place_colour_bar(view, bar)


def place_colour_bar(view: Any, bar: Any, first: bool = False) -> None:
    """Under the diagonal, whatever the view's shape."""
    foot, head = (to_pixels(view, _COLOUR_BAR) / size_of(view)).round(3).tolist()
    suggest(bar, "Position", foot, first)
    suggest(bar, "ScalarBarLength", [round(head[1] - foot[1], 3)], first)


def _colour_table(display: Any) -> Any:
    tables = display.GetProperty("LookupTable")
    return tables.GetProxy(0) if tables and tables.GetNumberOfProxies() else None


def _rescale_histogram(view: Any, fullest: int) -> None:
    squares = display_of(view, Filter.PLOT, Port.HISTOGRAM, visible=False)
    if squares and values(squares, "ColorArrayName")[-1:] == [names.COUNT]:
        # In whole powers of ten, so that the bar holds still from frame to frame.
        top = 10 ** np.ceil(np.log10(max(fullest, 10)))
        if table := _colour_table(squares):
            table.RescaleTransferFunction(1.0, float(top), False)
