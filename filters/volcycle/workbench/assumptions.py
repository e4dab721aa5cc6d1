"""What an image means: the workbench opens on an assumption, says so, and offers the others.

Nothing else in volcycle assumes. Here a person sees it, and one click changes it.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..inputs.options import AUTOMATIC
from ..names import Filter
from ..pipeline.inputs.settings import AT_OTSU, AT_THRESHOLD
from ..pipeline.outputs import colours
from .diagrams import has_steps
from .history import one_step, traced
from .overlay import Label, Patch, width_of
from .picks import switch_degree
from .proxies import assign, current_time, information, lineage, update, values
from .views import summary_of

_ASSUMED = "volcycle.assumed"  # An annotation of the filter: the settings that nobody chose.
_MEANING = "Filtration", "Threshold", "SolidBelow", "SolidLabels"
_SUBLEVEL, _SUPERLEVEL = 0, 1
_WIDTH, _HEIGHT = 16, 3  # Of the histogram, in letters.

Settings = dict[str, Any]


def open_on_assumption(diagram: Any) -> None:
    """Updates the filter. Its properties then hold what was decided, so a state stores that."""
    proxy = diagram.SMProxy
    if proxy.GetXMLName() != Filter.IMAGE:
        return
    _set(proxy, {"AssumeSolid": 1})
    try:
        update(diagram)
    finally:
        _set(proxy, {"AssumeSolid": 0})
    if (shades := summary_of(proxy))["is_assumed"]:
        is_solid = shades["threshold"] is not None
        meaning = _solid(shades["solid_is_dark"]) if is_solid else {"Filtration": _SUBLEVEL}
        if is_solid and has_steps(proxy):  # A later step may have more than two values.
            meaning |= {"Filtration": AT_THRESHOLD, "Threshold": shades["threshold"]}
        with traced(proxy):
            _set(proxy, meaning)
        proxy.SetAnnotation(_ASSUMED, _meaning_of(proxy))


def assumption_of(diagram: Any) -> str:
    """In words. Empty once the user has chosen, by a click or in the panel."""
    is_image = diagram.GetXMLName() == Filter.IMAGE
    if not is_image or diagram.GetAnnotation(_ASSUMED) != _meaning_of(diagram):
        return ""
    if not (shades := summary_of(diagram)):
        return ""
    if shades["threshold"] is None:
        return "Assumed: low values come first."
    side, limit = ("dark", "below") if shades["solid_is_dark"] else ("bright", "from")
    cut = f", {limit} {shades['threshold']:g}" * (len(shades["labels"]) != 2)
    return f"Assumed: the solid is the {side} phase{cut}."


class Controls(NamedTuple):
    """As drawn in a view."""

    labels: list[Label]
    patches: list[Patch]
    choices: list[tuple[Label, Settings]]
    bars: tuple[float, float, float, float] | None = None  # Left, bottom, width and height.
    ends: tuple[float, float] = (0.0, 1.0)  # The values at their left and right.

    def choice_at(self, pixel: tuple[int, int]) -> Settings | None:
        if self.bars:
            across, up = np.subtract(pixel, self.bars[:2]) / self.bars[2:]
            if 0 < across < 1 and 0 <= up <= 1:
                low, high = self.ends
                digits = 2 - int(np.floor(np.log10(high - low)))
                level = round(float(low + across * (high - low)), digits)
                return {"Filtration": AT_THRESHOLD, "Threshold": level, "SolidLabels": ""}
        return next((choice for label, choice in self.choices if label.covers(pixel)), None)


def controls(drawing: Any, left: float, y: float, size: float, has_tools: bool) -> Controls:
    """From the height y up. Without tools there are only the words."""
    diagram = _image_filter(drawing)
    if not diagram or not (shades := summary_of(diagram)):
        return Controls([], [], [])
    found = Controls([], [], [])
    for row in _rows(diagram, shades) if has_tools else []:
        x = left
        for text, is_chosen, choice in row:
            colour = colours.INK if is_chosen else colours.BUTTON
            text = f"{'◉' if is_chosen else '○'} {text}"
            found.choices.append((Label(text, x, y, size, colour=colour, backed=True), choice))
            x += width_of(text, size) + size
        y += 2 * size
    found.labels.extend(label for label, _ in found.choices)
    if has_tools and len(shades["centres"]) > 1 and not shades["labels"]:
        found = _with_histogram(found, shades, left, y - 0.6 * size, size)
        y += (_HEIGHT + 0.5) * size
    if text := assumption_of(diagram):
        found.labels.append(Label(text, left, y, size, colour=colours.NOTICE, backed=True))
    return found


def choose(drawing: Any, choice: Settings) -> None:
    """Shows the diagram of that meaning, in its usual degree."""
    diagram = _image_filter(drawing)
    with one_step("Change what the image means"):
        with traced(diagram):
            _set(diagram, choice)
        if diagram.HasAnnotation(_ASSUMED):
            diagram.RemoveAnnotation(_ASSUMED)
        for plot in (step for step in lineage(drawing) if step.GetXMLName() == Filter.PLOT):
            plot.UpdatePipeline(current_time(plot))
            if not information(diagram, "LastError"):
                switch_degree(plot, summary_of(plot)["usual_degree"])


def _rows(diagram: Any, shades: dict[str, Any]) -> list[list[tuple[str, bool, Settings]]]:
    """From the bottom up: each choice's text, whether it holds, and its settings."""
    labels, is_solid = dict(shades["labels"]), shades["threshold"] is not None
    if len(labels) == 1:
        return []
    levels = [
        ("sublevel", not (is_solid or shades["superlevel"]), {"Filtration": _SUBLEVEL}),
        ("superlevel", shades["superlevel"], {"Filtration": _SUPERLEVEL}),
    ]
    if len(labels) > 2:
        solid = {*map(float, (values(diagram, "SolidLabels")[0] or "").replace(",", " ").split())}
        solid &= labels.keys() if is_solid else set()
        toggled = {label: ", ".join(map(repr, sorted(solid ^ {label}))) for label in labels}
        of_labels = [
            (f"solid {label:g}", label in solid, {"Filtration": AUTOMATIC, "SolidLabels": text})
            for label, text in toggled.items()
        ]
        return [levels, of_labels]
    kept = {} if is_solid else {"Filtration": AUTOMATIC if labels else AT_OTSU}
    shares = [f" ({share:.0%})" for share in labels.values()] or ["", ""]
    phases = [
        (f"{name} solid{share}", is_solid and shades["solid_is_dark"] == dark, kept | _solid(dark))
        for name, dark, share in zip(("dark", "bright"), (True, False), shares, strict=True)
    ]
    return [levels, phases]


def _with_histogram(
    found: Controls, shades: dict[str, Any], left: float, bottom: float, size: float
) -> Controls:
    centres, counts = np.array(shades["centres"]), np.sqrt(shades["counts"])
    width, height, half = _WIDTH * size, _HEIGHT * size, (centres[1] - centres[0]) / 2
    low, high = centres[0] - half, centres[-1] + half

    def boxes(starts: Any, stops: Any, heights: Any, colour: Any) -> Patch:
        a, b = (left + width * (np.ravel(ends) - low) / (high - low) for ends in (starts, stops))
        foot, top = np.full(len(a), bottom), bottom + height * np.ravel(heights)
        return Patch(
            np.array([[a, foot], [b, foot], [b, top], [a, top]]).transpose(2, 0, 1), colour
        )

    found.patches.append(boxes(low, high, 1, [0.93] * 3))
    found.patches.append(boxes(centres - half, centres + half, counts / counts.max(), colours.GREY))
    text = "◀ click a threshold"
    if (level := shades["threshold"]) is not None:
        found.patches.append(boxes(level - half / 2, level + half / 2, 1, colours.PICKED))
        text = f"◀ threshold {level:g}"
    place = left + width + 0.5 * size, bottom + height / 2
    found.labels.append(Label(text, *place, size, colour=colours.BUTTON, backed=True))
    return found._replace(bars=(left, bottom, width, height), ends=(low, high))


def _image_filter(drawing: Any) -> Any:
    return next((step for step in lineage(drawing) if step.GetXMLName() == Filter.IMAGE), None)


def _solid(is_dark: bool) -> Settings:
    return {"SolidBelow": int(is_dark), "SolidLabels": ""}


def _meaning_of(diagram: Any) -> str:
    return repr([values(diagram, name)[0] or "" for name in _MEANING])


def _set(proxy: Any, settings: Settings) -> None:
    for name, value in settings.items():
        assign(proxy, name, [value])
    proxy.UpdateVTKObjects()
