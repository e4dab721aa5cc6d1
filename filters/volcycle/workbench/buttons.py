"""The buttons in the filters' panels. They are there in any ParaView, unlike the macros."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

from vtkmodules.util.misc import calldata_type
from vtkmodules.vtkCommonCore import VTK_STRING

from ..pipeline.description import Description
from .figures import save_figures
from .history import one_step, traced
from .layout import explore
from .proxies import assign


def _open_workbench(diagram: Any) -> None:
    """It may be pressed before Apply, and then means what the panel shows."""
    proxy = diagram.SMProxy
    with one_step("Open Workbench"):
        with traced(proxy):
            for name in Description(proxy.GetXMLName()).settings:
                setting = proxy.GetProperty(name)
                count = setting.GetNumberOfUncheckedElements()
                assign(proxy, name, list(map(setting.GetUncheckedElement, range(count))))
        proxy.UpdateVTKObjects()
        explore(diagram)
    chart_at_apply(proxy, False)


def chart_at_apply(diagram: Any, wanted: bool) -> None:
    """Whether a first Apply opens a chart. Filters of one kind share their hints, so each new one
    sets it again."""
    hint = diagram.GetHints().FindNestedElementByName("View")
    hint.SetAttribute("type", "XYChartView" if wanted else "None")


_ACTIONS: dict[str, Callable[[Any], object]] = {
    "OpenWorkbench": _open_workbench,
    "SaveFigures": lambda _: save_figures(),
}


def watch(source: Any) -> None:
    if source.GetProperty("LastError") and any(map(source.GetProperty, _ACTIONS)):
        source.AddObserver("UpdatePropertyEvent", _press)


@calldata_type(VTK_STRING)  # type: ignore[untyped-decorator]
def _press(source: Any, _event: str, name: str) -> None:
    if name in _ACTIONS:
        from paraview import servermanager

        try:
            _ACTIONS[name](servermanager._getPyProxy(source))
        except (ValueError, OSError) as error:
            print(f"volcycle: {error}", file=sys.stderr)
