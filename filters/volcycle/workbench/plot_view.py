"""Drawing a plot: its lettering, its legend, its buttons, and dots or histogram as the data ask."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import names
from ..inputs.columns import Columns
from ..names import Filter, Port
from ..pipeline.bridge.convert import columns_of
from ..pipeline.inputs.atoms import points_of
from ..pipeline.outputs import colours
from ..pipeline.outputs.plot import Text
from ..pipeline.outputs.window import in_sight
from ..runtime.arrays import Points
from ..study.plotting import KINDS
from . import view_setup
from .cameras import fit_plot, pixels_per_unit, to_pixels
from .history import in_gui
from .marks import marks_to_draw
from .overlay import Entry, Label, Overlay, Patch, discs, legend, size_of, width_of
from .proxies import displays, fetch, input_of, values
from .selections import trees_in_sight
from .views import DENSE, PLOT, ROLE, display_of, follow_data, summary_of

_TEXT_SIZE = 0.033  # As a part of an axis.
_SMALLEST_TEXT = 9  # In pixels.
_BUTTON_HEIGHT, _LEGEND_HEIGHT = 1.22, -0.18
_FEW = 100  # More picked pairs get smaller marks.

PREVIOUS, NEXT, WHOLE, ALL = "◀ longer", "shorter ▶", "reset the zoom", "zoom out to all"
MOST, SHOW_TREE = "zoom in on most", "show the tree"
_SQUEEZED = 0.3  # If most pairs take less of the axes, a button zooms in on them.


class PlotView:
    """It holds no proxy between calls, or none could ever be deleted."""

    def __init__(self) -> None:
        self.summary: dict[str, Any] = {}
        self.tip: Label | None = None
        self.buttons: list[tuple[Label, int | str]] = []  # With a degree, or what else each does.
        self.overlay = Overlay()
        self._fetched: tuple[int, Points, Columns] | None = None

    def pairs(self, plot: Any) -> tuple[Points, Columns]:
        """Kept, since each render and each move of the pointer asks, perhaps over a network."""
        if not self._fetched or self._fetched[0] != self.summary["stamp"]:
            data = fetch(plot, is_current=True)
            columns = columns_of(data.GetPointData())
            self._fetched = self.summary["stamp"], points_of(data)[:, :2], columns
        return self._fetched[1:]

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
            _choose_dots_or_histogram(view, plot, self.summary["dense"])
            if any(before.get(key) != self.summary[key] for key in ("fullest", "dense")):
                _rescale_histogram(view, self.summary["fullest"])
        size = max(_TEXT_SIZE * pixels_per_unit(view), _SMALLEST_TEXT)
        ink = values(axes, "AmbientColor")
        labels = []
        for text in map(Text._make, self.summary.get("texts", [])):
            x, y = to_pixels(view, (text.x, text.y)).tolist()
            labels.append(Label(text.text, x, y, size * text.size, text.anchor, ink, text.upright))
        self.buttons = self._buttons(view, plot, 0.9 * size) if is_workbench and in_gui() else []
        patches: list[Patch] = []
        if is_workbench:
            patches, entries = self._marks(view, plot)
            left, height = to_pixels(view, (0, _LEGEND_HEIGHT))
            labels += legend(entries, left, size_of(view)[0], height, 0.85 * size)
        labels += [label for label, _ in self.buttons]
        if self.tip:
            labels.append(self.tip)
        self.overlay.write(view, labels, patches)

    def _marks(self, view: Any, plot: Any) -> tuple[list[Patch], list[Entry]]:
        marks, (places, pairs) = marks_to_draw(view, plot), self.pairs(plot)
        seen, unit = in_sight(places), pixels_per_unit(view)
        ids, pixels = pairs.get(names.PAIR_ID, np.empty(0))[seen], to_pixels(view, places[seen])
        children, picked = (pixels[np.isin(ids, marks[name])] for name in ("children", "picked"))
        radius = 0.013 if len(picked) <= _FEW else 0.005
        meanings = [
            (discs(children, 0.005 * unit, colours.CHILD, 8), "●", "children: pairs within it"),
            (discs(picked, radius * unit, colours.PICKED), "●", "picked"),
        ]
        entries = [Entry(sign, p.colour, text) for p, sign, text in meanings if p.polygons.size]
        return [patch for patch, *_ in meanings], entries[::-1]

    def _buttons(self, view: Any, plot: Any, size: float) -> list[tuple[Label, int | str]]:
        (left, y), (right, low) = to_pixels(view, [(-0.19, _BUTTON_HEIGHT), (1.04, _LEGEND_HEIGHT)])
        buttons: list[tuple[Label, int | str]] = []
        for degree in (degree for degree in self.summary["degrees"] if degree in KINDS):
            is_shown = values(plot, names.DEGREE) == [degree]
            text = f"{'◉' if is_shown else '○'} {KINDS[degree]}"
            colour = colours.INK if is_shown else colours.BUTTON
            buttons.append((Label(text, left, y, size, colour=colour), degree))
            left += width_of(text, size) + 1.6 * size
        for text in NEXT, PREVIOUS:
            right -= width_of(text, size)
            buttons.append((Label(text, right, y, size, colour=colours.BUTTON), text))
            right -= 1.4 * size
        if text := _zoom_to_offer(self.summary):
            left = to_pixels(view, (-0.19, 0))[0]
            buttons.append((Label(text, left, low + 2.3 * size, size, colour=colours.BUTTON), text))
        if not trees_in_sight(plot):
            left = to_pixels(view, (1.04, 0))[0] - width_of(SHOW_TREE, size)
            label = Label(SHOW_TREE, left, low - 2 * size, size, colour=colours.BUTTON)
            buttons.append((label, SHOW_TREE))
        return buttons

    def button_at(self, pixel: tuple[int, int]) -> int | str | None:
        return next((action for label, action in self.buttons if label.covers(pixel)), None)


def _zoom_to_offer(summary: dict[str, Any]) -> str:
    if summary["zoomed"]:
        return WHOLE
    if np.ptp(summary["most"]) < _SQUEEZED * np.ptp(summary["whole"]):
        return MOST
    return ALL if summary["off_scale"] else ""


def _choose_dots_or_histogram(view: Any, plot: Any, dense: bool) -> None:
    if not display_of(view, Filter.PLOT, Port.HISTOGRAM if dense else Port.PAIRS, False):
        from paraview import servermanager

        add = view_setup.show_histogram if dense else view_setup.show_dots
        add(*map(servermanager._getPyProxy, (view, plot)))
        view.Update()
    dots, squares = (display_of(view, Filter.PLOT, p, False) for p in (Port.PAIRS, Port.HISTOGRAM))
    table = squares and _colour_table(squares)
    bars = [d for d in displays(view) if d.GetProperty("TitleColor") and _colour_table(d) is table]
    follow_data(view, DENSE, dense, [squares, *bars], [dots])
    for bar in bars:
        view_setup.place_colour_bar(view, bar)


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
