"""Lettering and marks over a render view, drawn anew from the filters each time.

ParaView has no display for a list of labels that can be turned and coloured one by one, and each
display that it has takes a third of a second to make.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from vtkmodules.vtkCommonCore import VTK_FONT_FILE
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkRenderingCore import (
    vtkActor2D,
    vtkCoordinate,
    vtkPolyDataMapper2D,
    vtkTextActor,
    vtkTextProperty,
    vtkTextRenderer,
)

from ..pipeline.bridge.convert import cell_array, to_vtk, vtk_points
from ..pipeline.outputs.colours import INK, PAPER
from ..runtime.arrays import Points

_TWO_DIMENSIONAL_LAYER = 1  # The renderer that is always drawn on the client, over the other.
POINTS_PER_INCH = 72
_TIP_PIXELS = 13


class Label(NamedTuple):
    """Places and sizes are in pixels, from the lower left."""

    text: str
    x: float
    y: float
    size: float
    anchor: float = 0.0  # The part of its width that lies left of x: 0, 0.5 or 1.
    colour: Sequence[float] = INK
    upright: bool = False
    backed: bool = False  # With paper behind it.

    def covers(self, pixel: tuple[int, int]) -> bool:
        """Of one that starts at x."""
        within = -4 <= pixel[0] - self.x <= width_of(self.text, self.size) + 4
        return within and abs(pixel[1] - self.y) <= self.size


class Patch(NamedTuple):
    polygons: Points  # For each, its corners in pixels.
    colour: Sequence[float]


def discs(centres: Points, radius: float, colour: Sequence[float], sides: int = 16) -> Patch:
    angles = 2 * np.pi * np.arange(sides) / sides
    rim = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return Patch(centres[:, None] + rim, colour)


def strokes(ends: Points, width: float, colour: Sequence[float]) -> Patch:
    """From the first point to the second, from the third to the fourth, and so on."""
    starts, stops = ends[::2], ends[1::2]
    across = (stops - starts)[:, ::-1] * [1, -1]
    across *= width / 2 / np.maximum(np.hypot(*across.T), 1e-9)[:, None]
    corners = starts - across, starts + across, stops + across, stops - across
    return Patch(np.stack(corners, axis=1), colour)


class Overlay:
    def __init__(self) -> None:
        self._painter: Any = None
        self._actors: list[Any] = []
        self._written: list[tuple[Any, ...]] = []

    def write(self, view: Any, labels: list[Label], patches: Sequence[Patch] = ()) -> None:
        if labels or patches or self._painter:
            self._paint(view, patches)
        window = view.GetRenderWindow()
        width, height = size_of(view)
        while len(self._actors) < len(labels):
            actor = vtkTextActor()
            actor.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
            actor.PickableOff()
            view.GetClientSideObject().GetRenderer(_TWO_DIMENSIONAL_LAYER).AddViewProp(actor)
            self._actors.append(actor)
            self._written.append(())
        for index, actor in enumerate(self._actors):
            actor.SetVisibility(index < len(labels))
        for index, label in enumerate(labels):
            wanted = label, width, height, window.GetDPI()
            if self._written[index] != wanted:
                self._written[index] = wanted
                actor = self._actors[index]
                actor.SetInput(label.text)
                actor.GetTextProperty().Modified()
                actor.SetPosition(label.x / width, label.y / height)
                _style(actor.GetTextProperty(), label, window.GetDPI())

    def _paint(self, view: Any, patches: Sequence[Patch]) -> None:
        if not self._painter:  # Before any text, which so lies over it.
            self._painter, mapper, system = vtkActor2D(), vtkPolyDataMapper2D(), vtkCoordinate()
            system.SetCoordinateSystemToNormalizedViewport()
            mapper.SetTransformCoordinate(system)
            mapper.TransformCoordinateUseDoubleOn()
            self._painter.SetMapper(mapper)
            self._painter.PickableOff()
            view.GetClientSideObject().GetRenderer(_TWO_DIMENSIONAL_LAYER).AddViewProp(
                self._painter
            )
        self._painter.SetVisibility(any(patch.polygons.size for patch in patches))
        self._painter.GetMapper().SetInputData(_as_surface(patches, size_of(view)))

    def renew(self) -> None:
        """VTK enlarges a text for the tiles of a screenshot only if the text has changed."""
        for actor in self._actors:
            actor.GetTextProperty().Modified()
        self._written = [()] * len(self._actors)  # So that it shrinks again afterwards.


def _as_surface(patches: Sequence[Patch], size: tuple[int, int]) -> Any:
    counts = [patch.polygons.size // 2 for patch in patches]
    places, start, blocks = np.zeros((sum(counts), 3)), 0, []
    for patch, count in zip(patches, counts, strict=True):
        places[start : start + count, :2] = patch.polygons.reshape(-1, 2) / size
        blocks.append(np.arange(start, start + count).reshape(patch.polygons.shape[:2]))
        start += count
    shades = 255 * np.reshape([patch.colour for patch in patches], (-1, 3))
    surface = vtkPolyData()
    surface.SetPoints(vtk_points(places))
    surface.SetPolys(cell_array(blocks))
    surface.GetPointData().SetScalars(
        to_vtk("", shades.astype(np.uint8).repeat(counts or 0, axis=0))
    )
    return surface


def size_of(view: Any) -> tuple[int, int]:
    width, height = view.GetRenderWindow().GetSize()
    return max(width, 1), max(height, 1)


def _style(style: Any, label: Label, dpi: int) -> None:
    style.SetFontFamily(VTK_FONT_FILE)
    style.SetFontFile(font_file())
    style.SetFontSize(max(round(label.size * POINTS_PER_INCH / dpi), 1))
    style.SetColor(*label.colour)
    style.SetJustification(round(2 * label.anchor))
    style.SetVerticalJustificationToCentered()
    style.SetOrientation(90 * label.upright)
    style.SetBackgroundColor(*PAPER)
    style.SetBackgroundOpacity(0.85 * label.backed)


@cache
def font_file() -> str:
    """VTK's own fonts have no dots or triangles."""
    import matplotlib

    return str(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))


def width_of(text: str, size: float) -> float:
    return _width_at_100(text) * size / 100


@lru_cache(maxsize=1000)
def _width_at_100(text: str) -> int:
    style, bounds = vtkTextProperty(), [0] * 4
    _style(style, Label(text, 0, 0, 100), POINTS_PER_INCH)
    vtkTextRenderer.GetInstance().GetBoundingBox(style, text, bounds, POINTS_PER_INCH)
    return bounds[1] - bounds[0]


def fitted(text: str, x: float, y: float, size: float, width: float) -> Label:
    """Centred on x, and smaller if it would be wider than the view."""
    return Label(text, x, y, min(size, 0.96 * width / width_of(text, 1)), 0.5)


def tip_at(view: Any, lines: list[str], x: float, y: float) -> Label:
    """What the pointer rests on, above that place and within the view."""
    room = size_of(view)[0] - max(width_of(line, _TIP_PIXELS) for line in lines) - 4
    return Label("\n".join(lines), min(x + 8, room), y + 26, _TIP_PIXELS, backed=True)


class Entry(NamedTuple):
    """Of a legend."""

    symbol: str
    colour: Sequence[float]
    text: str


def legend(entries: list[Entry], left: float, right: float, y: float, size: float) -> list[Label]:
    """In as many lines as it needs, of which the last is at the height y."""
    labels, x, line = [], left, 0.0
    for symbol, colour, text in entries:
        indent = width_of(symbol, size) + 0.4 * size
        width = indent + width_of(text, size)
        if x > left and x + width > right:
            x, line = left, line + 1.5 * size
        labels.append(Label(symbol, x, y - line, size, colour=colour, backed=True))
        labels.append(Label(text, x + indent, y - line, size, backed=True))
        x += width + 1.1 * size
    return [label._replace(y=label.y + line) for label in labels]
