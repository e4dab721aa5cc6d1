"""The ranks of ParaView's own MPI job."""

from __future__ import annotations

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkParallelCore import vtkMultiProcessController

from ...runtime import ranks
from .convert import to_vtk


class Ranks(ranks.Ranks):
    @classmethod
    def world(cls) -> Ranks:
        controller = vtkMultiProcessController.GetGlobalController()
        if controller is None:
            return cls()
        return cls(controller.GetLocalProcessId(), controller.GetNumberOfProcesses(), _broadcast)


def _broadcast(message: bytes, sender: int) -> bytes:
    controller = vtkMultiProcessController.GetGlobalController()
    mine = sender == controller.GetLocalProcessId()
    array = to_vtk("", np.frombuffer(message, np.uint8)) if mine else vtkUnsignedCharArray()
    controller.Broadcast(array, sender)
    return bytes(vtk_to_numpy(array))
