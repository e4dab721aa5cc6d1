"""`volcycle.read` as a ParaView reader."""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

from ...inputs.atoms.atoms import Atoms
from ...names import Port
from ...readers import FileWarning, Frame, read
from ...readers.series import paths_of
from ...readers.trajectory import as_asked
from ...storage.former_disorder import disorder_then
from ...storage.former_states import frame_then
from ..inputs.atoms import atoms_to_vtk
from ..inputs.settings import request_of
from .algorithm import Algorithm, Ports


class FileSource(Algorithm, abstract=True):
    def __init__(self) -> None:
        super().__init__()
        self._opened: tuple[object, Sequence[Frame]] = None, []

    def frames(self) -> Sequence[Frame]:
        """The whole frames that are there now. A simulation may be writing the next."""
        settings = self.settings
        named = [settings.FileName, *getattr(settings, "LaterFiles", [])]
        # `frame` applies the unit and the disorder, so that the file need not be read again.
        options = request_of(settings).for_reader("read")
        options.update(unit=None, keep_disorder=True)
        versions = [file_version(str(path)) for path in paths_of(named)]
        key = versions, file_version(settings.Topology), options
        if key != self._opened[0]:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", FileWarning)
                self._opened = key, read(named, growing=True, **options)
        return self._opened[1]

    def trajectory(self) -> Sequence[Frame] | None:
        """The frames that were last read, if there are several."""
        return self._opened[1] if len(self._opened[1]) > 1 else None

    def frame(self, index: int, settings: SimpleNamespace | None = None) -> Frame:
        """Of those that `frames` last gave, however the file has grown since. Its warnings become
        the filter's own."""
        settings = settings or self.settings
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FileWarning)
            frame = (self._opened[1] or self.frames())[index]
        request = request_of(settings)
        frame = disorder_then(frame, settings.FormatVersion)
        frame = as_asked(frame, request.length_unit, request.keep_disorder)
        for text in frame.warnings:
            self.warn(f"{self.settings.FileName}: {text}")
        return frame_then(frame, settings)


def file_version(path: str) -> tuple[object, ...]:
    if not os.path.isfile(path):
        return (path,)
    stat = os.stat(path)
    return path, stat.st_mtime_ns, stat.st_size


class CoordinateReader(FileSource):
    def GetTimestepValues(self) -> list[float] | None:
        try:
            count = len(self.frames())
        except (ValueError, OSError):  # It is reported when the data is asked for.
            return None
        return [float(step) for step in range(count)] if count > 1 else None

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        executive, info = self.GetExecutive(), outputs.GetInformationObject(0)
        info.Remove(executive.TIME_STEPS())
        info.Remove(executive.TIME_RANGE())
        if steps := self.GetTimestepValues():
            info.Set(executive.TIME_STEPS(), steps, len(steps))
            info.Set(executive.TIME_RANGE(), [steps[0], steps[-1]], 2)
        return super().RequestInformation(request, inputs, outputs)

    def compute(self, data: Any) -> Ports:
        def frame() -> Any:
            step = min(max(int((self.time or 0) + 1e-6), 0), len(self.frames()) - 1)
            return atoms_to_vtk(Atoms.of_frame(self.frame(step)))

        return {Port.ATOMS: self.ranks.together(lambda: None if self.ranks.rank else frame())}
