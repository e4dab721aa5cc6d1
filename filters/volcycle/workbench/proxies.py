"""Asking ParaView's proxies things, alike in the GUI, in scripts and over pvserver."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

# Not `paraview.servermanager`: imported before the GUI connects, it would start a second session.
from paraview.modules.vtkRemotingServerManager import vtkSMProxyIterator
from vtkmodules.vtkCommonCore import vtkGarbageCollector

from ..pipeline.filters.algorithm import STOPPED

_SECONDS_BETWEEN_REPORTS = 2.0


def values(proxy: Any, name: str) -> list[Any]:
    setting = proxy.GetProperty(name)
    return [setting.GetElement(k) for k in range(setting.GetNumberOfElements())]


def assign(proxy: Any, name: str, given: Sequence[Any]) -> None:
    setting = proxy.GetProperty(name)
    if setting.IsA("vtkSMStringVectorProperty"):
        setting.SetElements(list(given))
    else:
        setting.SetElements(given, len(given))


def as_item(proxy: Any) -> Any:
    """As `paraview.simple` takes it."""
    from paraview import servermanager

    return servermanager._getPyProxy(proxy)


def information(proxy: Any, name: str) -> str:
    """A text that the filter on the server reports."""
    proxy.UpdatePropertyInformation(proxy.GetProperty(name))
    return "".join(text or "" for text in values(proxy, name))


def input_of(proxy: Any) -> tuple[Any, int]:
    """The source and port that feed a filter or a display; no source if there is none."""
    given = proxy.GetProperty("Input")
    if not given or not given.GetNumberOfProxies():
        return None, 0
    return given.GetProxy(0), given.GetOutputPortForConnection(0)


def port_of(source: Any, name: str) -> Any:
    """The output of that name, as `paraview.simple` takes it."""
    return source[source.SMProxy.GetOutputPortIndex(name)]


def displays(view: Any) -> list[Any]:
    shown = view.GetProperty("Representations")
    return [shown.GetProxy(k) for k in range(shown.GetNumberOfProxies())]


def lineage(proxy: Any) -> Iterator[Any]:
    """The proxy, its input, and so on."""
    while proxy is not None:
        yield proxy
        proxy = input_of(proxy)[0]


def registered(proxy: Any, group: str) -> list[Any]:
    """The proxies of a group in this proxy's session."""
    found, iterator = [], vtkSMProxyIterator()
    iterator.SetSession(proxy.GetSession())
    iterator.Begin(group)
    while not iterator.IsAtEnd():
        found.append(iterator.GetProxy())
        iterator.Next()
    return found


def current_time(proxy: Any) -> float:
    (keeper,) = registered(proxy, "timekeeper")
    return float(values(keeper, "Time")[0])


def unlisted(name: str, source: Any, port: int = 0) -> Any:
    """A filter that stays out of the pipeline browser and of state files."""
    proxy = source.GetSessionProxyManager().NewProxy("filters", name)
    proxy.UnRegister(None)
    proxy.GetProperty("Input").SetInputConnection(0, source, port)
    return proxy


def fetch(proxy: Any, port: int = 0, is_current: bool = False) -> Any:
    """A port's data at the current time, on the client. See `summary_of` for `is_current`."""
    time = current_time(proxy)
    if not is_current:
        proxy.UpdateVTKObjects()
        proxy.UpdatePipeline(time)
    if not proxy.GetSession().IsA("vtkSMSessionClient"):
        return proxy.GetClientSideObject().GetOutputDataObject(port)
    gathered = unlisted("ReductionFilter", proxy, port)
    is_table = proxy.GetDataInformation(port).GetDataClassName() == "vtkTable"
    gathered.GetProperty("PostGatherHelperName").SetElement(
        0, "vtkPVMergeTables" if is_table else "vtkAppendFilter"
    )
    gathered.UpdateVTKObjects()
    moved = unlisted("ClientServerMoveData", gathered)
    moved.GetProperty("OutputDataType").SetElement(0, 19 if is_table else 4)
    moved.UpdateVTKObjects()
    moved.UpdatePipeline(time)
    return moved.GetClientSideObject().GetOutputDataObject(0)


def update(source: Any, time: float | None = None) -> list[str]:
    """Updates a pipeline, and raises the error of any of volcycle's filters in it.

    ParaView would only log it. It is a ValueError, or KeyboardInterrupt if the filter was stopped.

    Args:
        source: The pipeline's last item.
        time: By default the animation's.

    Returns:
        The filters' warnings.

    Example:
        update(VolumeOptimalCycles(Input=diagram, Count=10))
    """
    proxy = source.SMProxy
    proxy.UpdatePipeline(current_time(proxy) if time is None else time)
    ours = [p for p in lineage(proxy) if p.GetProperty("LastError")][::-1]
    for step in ours:
        if error := information(step, "LastError"):
            raise (KeyboardInterrupt if error == STOPPED else ValueError)(
                f"{step.GetXMLName()}: {error}"
            )
    return [line for step in ours for line in information(step, "LastWarnings").splitlines()]


@contextmanager
def collecting_once() -> Iterator[None]:
    """Else VTK searches the whole pipeline for garbage whenever a part of it is let go."""
    vtkGarbageCollector.DeferredCollectionPush()
    try:
        yield
    finally:
        vtkGarbageCollector.DeferredCollectionPop()


@contextmanager
def with_rare_progress(proxy: Any) -> Iterator[None]:
    """Each report repaints the GUI's whole window, which can cost more than the work itself."""
    handler = proxy.GetSession().GetProgressHandler()
    usual = handler.GetProgressInterval()
    handler.SetProgressInterval(max(usual, _SECONDS_BETWEEN_REPORTS))
    try:
        yield
    finally:
        handler.SetProgressInterval(usual)
