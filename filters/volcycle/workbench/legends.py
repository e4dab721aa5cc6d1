"""Mending colour legends just before a view is drawn."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import names
from ..pipeline.bridge.convert import column
from ..pipeline.outputs.colours import HUES, INK, PAPER, of_kinds
from ..readers.elements import SYMBOLS
from ..runtime.arrays import Values
from .proxies import assign, displays, fetch, input_of, values
from .views import IS_NEW, ROLE


def watch(view: Any) -> None:
    if view.GetXMLName() == "RenderView":
        view.AddObserver("StartEvent", _mend)


def _mend(view: Any, _event: str) -> None:
    on_paper = view.GetAnnotation(ROLE) and values(view, "Background") == PAPER
    in_own_colours = list(map(_table_of, filter(_has_own_colours, displays(view))))
    for display in displays(view):
        if display.GetProperty("TitleColor") and _table_of(display) in filter(None, in_own_colours):
            assign(display, "Visibility", [0])  # Apply shows a legend even of red, green and blue.
            display.UpdateVTKObjects()
        # A new legend gets the palette's white text.
        if (
            on_paper
            and display.GetProperty("TitleColor")
            and values(display, "TitleColor") == PAPER
        ):
            assign(display, "TitleColor", INK)
            assign(display, "LabelColor", INK)
            display.UpdateVTKObjects()
        if display.GetProperty("ColorArrayName") and (table := _table_of(display)):
            array = values(display, "ColorArrayName")[-1:]
            if array == [names.COMPOSITION] and not values(table, "Annotations"):
                _name_compositions(display, table)
            elif array == [names.ATOMIC_NUMBER] and display.HasAnnotation(IS_NEW):
                display.RemoveAnnotation(IS_NEW)
                _name_elements(display, table)


def _table_of(display: Any) -> Any:
    tables = display.GetProperty("LookupTable")
    return tables.GetProxy(0) if tables and tables.GetNumberOfProxies() else None


def _has_own_colours(display: Any) -> bool:
    if not (display.GetProperty("MapScalars") and display.GetProperty("ColorArrayName")):
        return False
    is_direct = values(display, "MapScalars") == [0]
    return is_direct and values(display, "ColorArrayName")[-1:] == ["Color"]


def _name_compositions(display: Any, table: Any) -> None:
    """ParaView colours a text only once it is listed. List the commonest; grey the rest."""
    data = fetch(*input_of(display))
    texts = column(data.GetPointData(), names.COMPOSITION) if data.IsA("vtkDataSet") else None
    if texts is not None:
        formulas, counts = np.unique(texts, return_counts=True)
        commonest = formulas[np.argsort(-counts, kind="stable")[: len(HUES)]]
        _list(table, commonest.repeat(2).tolist(), np.array(HUES))


def _name_elements(display: Any, table: Any) -> None:
    """All files share the table, so the elements of earlier ones stay in it."""
    present = column(fetch(*input_of(display)).GetPointData(), names.ATOMIC_NUMBER)
    listed = [int(text) for text in values(table, "Annotations")[::2] if text.isdecimal()]
    numbers = sorted({*listed, *np.unique([] if present is None else present).tolist()})
    _list(table, [text for k in numbers for text in (str(k), SYMBOLS[k])], of_kinds()[numbers])


def _list(table: Any, annotations: list[str], colours: Values) -> None:
    assign(table, "IndexedLookup", [1])
    assign(table, "Annotations", annotations)
    assign(table, "IndexedColors", colours.ravel().tolist())
    assign(table, "NanColor", [0.75] * 3)
    table.UpdateVTKObjects()
