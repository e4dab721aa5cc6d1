"""What all our filters share: properties from XML, progress, messages and errors."""

from __future__ import annotations

import math
import time
import traceback
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonCore import vtkOutputWindow
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm, vtkStreamingDemandDrivenPipeline

from ...inputs.recipes.recipe import FORMAT_VERSION
from ...runtime.progress import Cancelled, listening
from ..bridge.ranks import Ranks
from ..description import Description, default_of, is_list
from ..inputs.stock_readers import lost_cell
from ..state.failure import emptied, has_failed, mark_as_failed

Ports = dict[str, Any]  # A data object for each port, by its name.

STOPPED = "Stopped on request. Apply again to start anew."
_SECONDS_BETWEEN_REPORTS = 0.1
_TICK = time.get_clock_info("monotonic").resolution  # On Windows it can be 16 ms.


def _setter(name: str, is_text: bool) -> Callable[..., None]:
    def set_value(self: Algorithm, *values: Any) -> None:
        value = values[0] if len(values) == 1 else values
        # ParaView passes an empty text as None.
        self.change(name, ("" if value is None else str(value)) if is_text else value)

    return set_value


def _list_methods(name: str) -> dict[str, Callable[..., None]]:
    def add(self: Algorithm, value: int | str) -> None:
        getattr(self.settings, name).append(value)
        self.Modified()

    return {
        f"Add{name}": add,
        f"Clear{name}": lambda self: self.change(name, []),
        f"Set{name}": lambda self, values: self.change(name, list(values)),
    }


class Algorithm(VTKPythonAlgorithmBase):  # type: ignore[misc]
    """A subclass has the XML file of its own name, gets a setter for each property in it, and
    implements `compute`."""

    description: ClassVar[Description]

    def __init_subclass__(cls, abstract: bool = False) -> None:
        if abstract or hasattr(cls, "description"):
            return
        cls.description = Description(cls.__name__)
        for name, setting in cls.description.settings.items():
            plain = {f"Set{name}": _setter(name, isinstance(default_of(setting), str))}
            for method, function in (_list_methods(name) if is_list(setting) else plain).items():
                setattr(cls, method, function)

    def __init__(self) -> None:
        description = self.description
        super().__init__(len(description.inputs), "vtkDataObject", len(description.ports))
        self.settings = description.defaults()
        self.ranks = Ranks()
        self.request: Any = None
        self.inputs: list[Any] = []  # The data at each input port.
        self.time: float | None = None
        self._error, self._reported = "", 0.0
        self._warnings: list[str] = []
        self._shown: list[str] = []
        self.blanks: Ports = {}  # What each port holds after a failure.

    def compute(self, data: Any) -> Ports:
        """Under MPI every rank calls it, and the results of rank 0 are kept."""
        raise NotImplementedError

    def change(self, name: str, value: Any) -> None:
        if name == "FormatVersion" and value == FORMAT_VERSION:
            value = 0  # It means the same, so there is no need to run again.
        if getattr(self.settings, name) != value:
            setattr(self.settings, name, value)
            self.Modified()

    def warn(self, text: str) -> None:
        if text not in self._warnings:
            self._warnings.append(text)

    def deadline(self) -> float:
        seconds = self.settings.TimeLimit
        if not seconds >= 0:
            raise ValueError(f"TimeLimit is {seconds}: give seconds, or 0 for no limit.")
        return time.monotonic() + (seconds or math.inf) - _TICK

    def choice(self, name: str, options: Sequence[Any]) -> Any:
        """The option that an enumeration stands for. Scripts can set any number."""
        value = getattr(self.settings, name)
        if value not in range(len(options)):
            raise ValueError(f"{name} is {value}: give a number from 0 to {len(options) - 1}.")
        return options[value]

    def GetLastError(self) -> str:
        return self._error

    def GetLastWarnings(self) -> str:
        return "\n".join(self._warnings)

    def FillOutputPortInformation(self, port: int, info: Any) -> int:
        kind = self.description.ports[port].get("data", "vtkUnstructuredGrid")
        info.Set(vtkDataObject.DATA_TYPE_NAME(), kind)
        return 1

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        for port in range(self.GetNumberOfOutputPorts()):
            info = outputs.GetInformationObject(port)
            info.Set(vtkAlgorithm.CAN_HANDLE_PIECE_REQUEST(), 1)
            info.Remove(vtkStreamingDemandDrivenPipeline.WHOLE_EXTENT())
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        if self._error == STOPPED:  # The request was for the last run, and VTK never withdraws it.
            self.SetAbortExecute(0)
        self.ranks, self.request = Ranks.world(), request
        self._error, self._warnings = "", []
        executive = self.GetExecutive()
        info = outputs.GetInformationObject(max(request.Get(executive.FROM_OUTPUT_PORT()), 0))
        step = executive.UPDATE_TIME_STEP()
        self.time = info.Get(step) if info.Has(step) else None
        self.inputs = [self.GetInputData(inputs, k, 0) for k in range(self.GetNumberOfInputPorts())]
        data = self.inputs[0] if self.inputs else None
        failed_upstream = data is not None and any(self.ranks.gather(lambda: has_failed(data)))
        results = None if failed_upstream else self._try(data)
        self.SetProgressText("")
        for index, port in enumerate(self.description.ports):
            output, name = self.GetOutputData(outputs, index), port.attrib["name"]
            output.Initialize()
            if results is None:
                output.ShallowCopy(self.blanks.get(name) or output.NewInstance())
                mark_as_failed(output)
            elif not self.ranks.rank:
                output.ShallowCopy(results[name])
                self.blanks[name] = emptied(output)
        self._show_messages()
        return 1

    def _try(self, data: Any) -> Ports | None:
        try:
            with listening(self._report):
                if notice := lost_cell(self):
                    self.warn(notice)
                return self.compute(data)
        except (Cancelled, KeyboardInterrupt):
            self._error = STOPPED
        except MemoryError:
            self._error = "Memory ran out. Use fewer points, or ask for fewer pairs."
        except (ValueError, OSError) as error:
            self._error = " ".join([str(error), *filter(None, [lost_cell(self)])])
        except Exception:
            self._error = (
                f"This is a fault in volcycle; please report it.\n{traceback.format_exc()}"
            )
        self._warnings = []  # They are about a result that does not exist.
        return None

    def _report(self, text: str, fraction: float) -> None:
        # In the GUI each report repaints the window.
        if time.monotonic() - self._reported > _SECONDS_BETWEEN_REPORTS:
            self.SetProgressText(text)
            self.UpdateProgress(fraction)
            self._reported = time.monotonic()
        if self.GetAbortExecute():
            raise Cancelled

    def _show_messages(self) -> None:
        """A warning is not repeated while it holds, or every frame would raise it anew."""
        window, name = vtkOutputWindow.GetInstance(), self.description.name
        if not self.ranks.rank:
            for text in self._warnings:
                if text not in self._shown and self.settings.LogWarnings:
                    window.DisplayWarningText(f"Warning: {name}: {text}\n")
            if self._error:
                window.DisplayErrorText(f"Error: {name}: {self._error}\n")
        self._shown = self._warnings
