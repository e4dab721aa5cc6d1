"""Finding the trajectory that a filter's atoms are a frame of."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

from vtkmodules.vtkCommonCore import vtkWeakReference
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from ...inputs.atoms.atoms import Atoms, Trajectory
from ...inputs.columns import atomic_numbers_in
from ..bridge.ranks import Ranks
from ..inputs.atoms import gathered_atoms
from .reader import CoordinateReader

_PASSING = {"AlphaPersistence", "DiagramFilter"}  # They leave the atoms as they are.
_kept: WeakKeyDictionary[Any, _Steps] = WeakKeyDictionary()  # A rule is found once for each.


def trajectory_behind(algorithm: Any) -> Trajectory | None:
    """The frames of our reader, or the time steps of any other source of atoms."""
    connection = algorithm.GetInputConnection(0, 0)
    while connection and _passes(connection.GetProducer()):
        connection = connection.GetProducer().GetInputConnection(0, 0)
    if not connection:
        return None
    if isinstance(source := connection.GetProducer(), CoordinateReader):
        return source.trajectory()
    # Under MPI all ranks would have to ask for a step together, and some filters run on one.
    if algorithm.ranks.size > 1:
        return None
    steps = _Steps(source, connection.GetIndex())
    if algorithm not in _kept or _kept[algorithm].version != steps.version:
        _kept[algorithm] = steps
    steps = _kept[algorithm]
    return steps if len(steps) > 1 and steps.has_elements else None


def _passes(source: Any) -> bool:
    kinds = {kind.__name__ for kind in type(source).__mro__}
    # ParaView puts a post filter after every other.
    return bool(source.IsA("vtkPVPostFilter") or kinds & _PASSING)


class _Steps(Sequence[Atoms]):
    """Each is read by running the source at that time, and then at its own time again."""

    def __init__(self, source: Any, port: int) -> None:
        self._source, self._port = vtkWeakReference(), port  # A cached recipe may outlive it.
        self._source.Set(source)
        self._times = list(source.GetOutputInformation(port).Get(Pipeline.TIME_STEPS()) or [])
        self.version = source.GetExecutive().GetPipelineMTime(), port

    def __len__(self) -> int:
        return len(self._times)

    def __getitem__(self, index: Any) -> Any:
        return self._at(self._times[index]) if index else self._first

    @cached_property
    def has_elements(self) -> bool:
        with suppress(ValueError):
            return atomic_numbers_in(self._current().arrays) is not None
        return False

    @cached_property
    def _first(self) -> Atoms:
        return self._at(self._times[0])

    def _current(self) -> Atoms:
        return gathered_atoms(self._source.Get().GetOutputDataObject(self._port), Ranks())

    def _at(self, time: float) -> Atoms:
        if (source := self._source.Get()) is None:
            raise ValueError("The source of these atoms is gone.")
        asked, key = source.GetOutputInformation(self._port), Pipeline.UPDATE_TIME_STEP()
        own = asked.Get(key) if asked.Has(key) else self._times[0]
        try:
            asked.Set(key, time)
            source.Update(self._port)
            return self._current()
        finally:
            asked.Set(key, own)
            source.Update(self._port)
