"""Drawing the 3D view: the camera that follows the cycle, the legend, and the notices."""

from __future__ import annotations

import textwrap
from pathlib import Path
from typing import Any

import numpy as np

from .. import names
from ..names import Filter, Port
from . import colours
from .cameras import frame
from .history import in_gui
from .overlay import POINTS_PER_INCH, Entry, Label, Overlay, font_file, legend, size_of
from .proxies import assign, information, input_of, lineage, values
from .views import (
    FOR_PRINT,
    NOTE,
    ROLE,
    SPACE,
    display_of,
    follow_data,
    shown_filter,
    suggest,
    summary_of,
)

_TEXT_SIZE = 0.021  # As a part of the view's shorter side.
_LETTER_WIDTH = 0.53  # On average, as a part of the text's size.
_READOUT_WIDTH = 42  # Of its longest lines, as a multiple of the text's size.
_MOST_KINDS = 12
HAS_PORES = "volcycle.has_pores"


class SpaceView:
    """It holds no proxy between calls, or none could ever be deleted."""

    def __init__(self) -> None:
        self.overlay = Overlay()
        self._summary: dict[str, Any] = {}

    def prepare(self, view: Any) -> None:
        """Just before each render."""
        scene = shown_filter(view, Filter.SCENE) if view.GetAnnotation(ROLE) == SPACE else None
        if scene is None:
            self.overlay.write(view, [])
            return
        view.Update()
        if readout := display_of(view, Filter.SCENE, Port.READOUT):
            _mend_font(readout)
            fit_readout(view, readout)
        summary = summary_of(scene)
        self._follow(view, scene, summary)
        _choose_pore_or_volume(view, summary.get("has_pores", False))
        width, height = size_of(view)
        size = max(_TEXT_SIZE * min(width, height), 8)
        entries = _entries(view, summary) if values(scene, "ShowLegend")[0] else []
        labels = legend(entries, size, width - size, 1.3 * size, size)
        if in_gui() and not view.GetAnnotation(FOR_PRINT):
            above = max((label.y for label in labels), default=0) + 1.6 * size
            labels += _notices(view, scene, summary, above, 0.9 * size)
        self.overlay.write(view, labels)

    def _follow(self, view: Any, scene: Any, summary: dict[str, Any]) -> None:
        if not summary.get("radius"):
            return
        before, self._summary = self._summary, summary
        if not before or all(before[key] == summary[key] for key in ("centre", "radius")):
            return
        if view.HasAnnotation(NOTE):
            view.RemoveAnnotation(NOTE)
        # A script that has pointed the camera elsewhere keeps it there.
        away = np.linalg.norm(np.subtract(view.GetActiveCamera().GetFocalPoint(), before["centre"]))
        if values(scene, "FollowCycle")[0] and (in_gui() or away < 1e-6 * before["radius"]):
            frame(view, summary)


def _choose_pore_or_volume(view: Any, has_pores: bool) -> None:
    """The volume of a pore lies deep in the solid, and would hide the pore itself."""
    others = [display_of(view, Filter.VOLUMES, p, False) for p in (Port.VOLUMES, Port.SIMPLICES)]
    follow_data(view, HAS_PORES, has_pores, [], others)


def _mend_font(readout: Any) -> None:
    """A state file from another computer names a font that is elsewhere on this one."""
    named = Path(values(readout, "FontFile")[0] or "")
    if named.name == Path(font_file()).name and not named.exists():
        assign(readout, "FontFile", [font_file()])
        readout.UpdateVTKObjects()


def fit_readout(view: Any, readout: Any, first: bool = False) -> None:
    """Smaller letters in a narrow view, which would cut its lines off."""
    points = size_of(view)[0] * POINTS_PER_INCH / view.GetRenderWindow().GetDPI()
    size = int(np.clip(points / _READOUT_WIDTH, 8, 14))
    suggest(readout, "FontSize", [size], first)


def _entries(view: Any, summary: dict[str, Any]) -> list[Entry]:
    if not summary.get("degrees"):
        return []
    entries = []
    atoms = display_of(view, Filter.SCENE, Port.ATOMS)
    if atoms and values(atoms, "ColorArrayName")[-1:] == [names.KIND]:
        table = atoms.GetProperty("LookupTable").GetProxy(0).GetClientSideObject()
        for text, kind in summary.get("kinds", [])[:_MOST_KINDS]:
            colour = [0.0] * 3
            table.GetColor(kind, colour)
            entries.append(Entry("⬤", colour, text))
    has_volume = summary["dies"] and max(summary["degrees"]) > 0
    for name, port_name, symbol, text, applies in (
        (Filter.SCENE, Port.EDGES, "▬", "cycle", summary["has_edges"]),
        (Filter.SCENE, Port.BIRTH, "▬", "birth", summary["has_birth"]),
        (Filter.VOLUMES, Port.PORES, "■", "pore", summary["has_pores"]),
        (Filter.SCENE, Port.SURFACE, "■", "isosurface", summary["has_surface"]),
        (Filter.VOLUMES, Port.VOLUMES, "■", "volume", has_volume),
    ):
        if applies and (display := display_of(view, name, port_name)):
            entries.append(Entry(symbol, values(display, "DiffuseColor"), text))
    if summary["dies"] and display_of(view, Filter.VOLUMES, Port.SIMPLICES):
        entries.append(Entry("▲", colours.DEATH, "death"))
    return entries


def _advice(cycles: Any, summary: dict[str, Any]) -> str:
    is_exact = cycles.GetProperty("Epsilon") and not values(cycles, "Epsilon")[0]
    if not (summary.get("sprawls") and is_exact):
        return ""
    return (
        "A cycle this large may have taken in its neighbours. For its core, set Epsilon in Cycles, "
        f"such as to {summary['lifetime'] / 2:.2g}."
    )


def _notices(view: Any, scene: Any, summary: dict[str, Any], y: float, size: float) -> list[Label]:
    """The warnings of the filters that keep them out of the window of errors."""
    cycles = input_of(scene)[0]
    steps = [step for step in lineage(cycles) if step.GetProperty("LogWarnings")]
    quiet = [step for step in steps if not values(step, "LogWarnings")[0]]
    texts = [line for step in quiet for line in information(step, "LastWarnings").splitlines()]
    texts += filter(None, [view.GetAnnotation(NOTE), _advice(cycles, summary)])
    letters = max(int((size_of(view)[0] / size - 2) / _LETTER_WIDTH), 10)
    lines = [line for text in texts for line in textwrap.wrap(text, letters)]
    return [
        Label(line, size, y + 1.3 * size * row, size, colour=colours.NOTICE, backed=True)
        for row, line in enumerate(reversed(lines))
    ]
