"""A diagram drawn in the unit square, so that it looks the same in any unit and at any zoom."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkRenderingFreeType import vtkVectorText

from ... import names
from ...runtime.arrays import Array, Points, Values
from ...study import plotting
from ...study.plotting import DOT_RADIUS, NEVER, along, ticks
from ..bridge.convert import LINE, QUAD, TRIANGLE, Grid
from .window import Window

_TEXT_HEIGHT, _LETTER_WIDTH, _TICK = 0.024, 0.02, 0.015
TOUCHING = 2 * DOT_RADIUS  # Dots this near look like one, and a label counts them together.
_SQUARE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], float)
_TRIANGLE = np.array([[-0.014, -0.01, 0], [0.014, -0.01, 0], [0, 0.018, 0]])


class Text(NamedTuple):
    text: str
    x: float
    y: float
    anchor: float = 0.5  # The part of its width that lies left of x.
    upright: bool = False
    size: float = 1.0


NEVER_LABEL = Text("never", -2 * _TICK, NEVER, 1)


def histogram(positions: Array, count: int) -> tuple[Grid, Array]:
    """A square for each bin that holds a pair, and each pair's bin."""
    column, row = np.minimum((positions[:, :2] * count).astype(np.int32), count - 1).T
    bin_of = row * count + column
    bins, totals = np.unique(bin_of, return_counts=True)
    origins = np.column_stack([bins % count, bins // count, 0 * bins])
    corners = ((origins[:, None] + _SQUARE) / count - [0, 0, 0.3]).reshape(-1, 3)
    squares = np.arange(len(corners)).reshape(-1, 4)
    cell_data = {names.BIN: bins, names.COUNT: totals.astype(np.int32)}
    return Grid(corners, [(QUAD, squares)], {names.BIN: bins.repeat(4)}, cell_data), bin_of


def guides(window: Window, essential_births: Values, beyond: Points | None = None) -> Grid:
    """The frame, the ticks, the diagonal, a triangle at each essential pair, and an arrow at each
    place beyond the frame."""
    lines: list[tuple[float, ...]] = [(0, 0, 1, 0), (1, 0, 1, 1), (1, 1, 0, 1), (0, 1, 0, 0)]
    lines += _diagonal(window)
    if len(essential_births):
        lines += [(x, NEVER, x + 0.01, NEVER) for x in np.arange(0, 1, 0.02).tolist()]
    lines += [(at, 0, at, -_TICK) for at, _ in ticks(window.births)]
    lines += [(0, at, -_TICK, at) for at, _ in ticks(window.deaths)]
    lines += [] if beyond is None else _arrows(beyond)
    segments = np.column_stack([np.reshape(lines, (-1, 2)), np.zeros(2 * len(lines))])
    centres = np.unique(essential_births)[:, None, None] * [1, 0, 0] + [0, NEVER, -0.001]
    marks = (centres + _TRIANGLE).reshape(-1, 3)
    return Grid.joined(
        [
            Grid(segments, [(LINE, np.arange(len(segments)).reshape(-1, 2))]),
            Grid(marks, [(TRIANGLE, np.arange(len(marks)).reshape(-1, 3))]),
        ]
    )


def _arrows(places: Points) -> list[tuple[float, ...]]:
    """Each points away from the frame."""
    lines = []
    for place in np.unique(places[:, :2].round(2), axis=0):
        way = np.sign(place - place.clip(0, 1)) * _TICK
        tip, across = place + 1.4 * way, way[::-1] * [0.7, -0.7]
        lines += [(*tip, *end) for end in (place - way, tip - way + across, tip - way - across)]
    return lines


def _diagonal(window: Window) -> list[tuple[float, ...]]:
    """The part of it that is in the window, if any."""
    low = max(window.births.min(), window.deaths.min())
    high = min(window.births.max(), window.deaths.max())
    x = along(window.births, np.array([low, high]))
    y = along(window.deaths, np.array([low, high]))
    return [(x[0], y[0], x[1], y[1])] if low < high else []


def heading(count: int, degree: int, beyond: int) -> str:
    return plotting.heading(count, degree) + f", {beyond:,} off the scale" * bool(beyond)


def crowds(texts: list[Text]) -> list[tuple[float, float, int]]:
    """The place of each dot that has a label with a count, and that count."""
    return [
        (x + (TOUCHING if anchor else -TOUCHING), y, int(text[1:].replace(",", "")))
        for text, x, y, anchor, *_ in texts
        if text.startswith("×")
    ]


def axis_texts(window: Window, heading: str, titles: tuple[str, str]) -> list[Text]:
    beside = [Text(label, -2 * _TICK, at, 1) for at, label in ticks(window.deaths)]
    width = _LETTER_WIDTH * max(len(tick.text) for tick in beside)
    return [
        Text(heading, 0.5, NEVER + 0.07),
        Text(titles[0], 0.5, -0.11),
        Text(titles[1], -0.075 - width, 0.5, upright=True),
        *(Text(label, at, -3 * _TICK) for at, label in ticks(window.births)),
        *beside,
    ]


def as_triangles(text: Text) -> Grid:
    letters = vtkVectorText()
    letters.SetText(text.text.translate(str.maketrans({"Å": "A", "²": "^2", "×": "x", "µ": "u"})))
    letters.Update()
    points = vtk_to_numpy(letters.GetOutput().GetPoints().GetData()).astype(float)
    triangles = vtk_to_numpy(letters.GetOutput().GetPolys().GetConnectivityArray()).reshape(-1, 3)
    points -= [points[:, 0].min() + text.anchor * np.ptp(points[:, 0]), 0.5, 0]
    if text.upright:
        points = points[:, [1, 0, 2]] * [-1, 1, 1]
    positions = points * _TEXT_HEIGHT * text.size + [text.x, text.y, 0]
    return Grid(positions, [(TRIANGLE, triangles.copy())])
