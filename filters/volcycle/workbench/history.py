"""What the GUI's Undo and a Python trace record of the workbench's own changes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager, vtkSMTrace

from .proxies import assign


def _undo_builder() -> Any:
    return vtkSMProxyManager.GetProxyManager().GetUndoStackBuilder()


def in_gui() -> bool:
    return _undo_builder() is not None


def is_undoing() -> bool:
    return in_gui() and bool(_undo_builder().GetIgnoreAllChanges())


@contextmanager
def one_step(label: str) -> Iterator[None]:
    """One Undo takes back all that happens within."""
    if builder := _undo_builder():
        builder.Begin(label)
    try:
        yield
    finally:
        if builder:
            builder.EndAndPushToStack()


def forget_steps() -> None:
    """Undo then stops here."""
    if builder := _undo_builder():
        builder.Clear()
        builder.GetUndoStack().Clear()


@contextmanager
def unrecorded() -> Iterator[None]:
    """For what follows from the data or is a matter of looking, such as the camera."""
    builder = _undo_builder()
    was_ignoring = builder and builder.GetIgnoreAllChanges()
    if builder:
        builder.SetIgnoreAllChanges(True)
    try:
        yield
    finally:
        if builder:
            builder.SetIgnoreAllChanges(was_ignoring)


@contextmanager
def _trace_item(kind: str, *arguments: Any) -> Iterator[bool]:
    """Made as ParaView makes its own, so that it nests by their rules. Yields whether it counts."""
    record = None
    if vtkSMTrace.GetActiveTracer():
        from paraview import smtrace

        with suppress(smtrace.Untraceable):
            record = smtrace._create_trace_item_internal(kind, arguments)
    try:
        yield record is not None
    finally:
        if record:
            record.finalize()
        del record


def traced(proxy: Any) -> AbstractContextManager[bool]:
    """A Python trace records only the changes that are announced to it."""
    return _trace_item("PropertiesModified", proxy)


def set_traced(proxy: Any, **settings: Any) -> None:
    with traced(proxy):
        for name, value in settings.items():
            assign(proxy, name, [value])
    proxy.UpdateVTKObjects()


def trace_values(proxy: Any, settings: list[str]) -> None:
    """Those that we set while ParaView was making the filter, which its trace misses."""
    with traced(proxy) as is_traced:
        for name in settings if is_traced else []:
            proxy.GetProperty(name).Modified()


@contextmanager
def traced_as(function: str, *arguments: Any, **options: Any) -> Iterator[None]:
    """A trace gets one call of the workbench's function, and none of what that does."""
    with _trace_item("TraceItem") as is_traced:
        if is_traced:
            from paraview import servermanager, smtrace

            def spelled(value: Any) -> str:
                is_item = isinstance(value, servermanager.Proxy)
                return str(smtrace.Trace.get_accessor(value)) if is_item else repr(value)

            words = [*map(spelled, arguments), *(f"{k}={v!r}" for k, v in options.items())]
            smtrace.Trace.Output.append_separated(
                [f"from volcycle.workbench import {function}", f"{function}({', '.join(words)})"]
            )
        with _trace_item("BlockTraceItems"):
            yield
