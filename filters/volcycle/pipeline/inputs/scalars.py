"""Which array of a field is meant, and what to call it."""

from __future__ import annotations

from typing import Any

from vtkmodules.vtkCommonCore import vtkDataArray

from ..bridge.convert import blocks_of, column
from .settings import named


def usual_scalars(arrays: list[str], active: list[str]) -> str:
    """The first that is active, or else the only one. Empty if that does not settle it."""
    own = [name for name in dict.fromkeys(arrays) if not name.startswith("vtk")]
    return next(iter(active or (own if len(own) == 1 else [])), "")


def title_of_scalars(data: Any, setting: str) -> str:
    """For an axis: the array's name, with its unit if VTK or a NetCDF reader gives one."""
    for block in (block for block in blocks_of(data) if block.IsA("vtkDataSet")):
        groups = block.GetCellData(), block.GetPointData()
        found = [
            group.GetAbstractArray(k) for group in groups for k in range(group.GetNumberOfArrays())
        ]
        arrays = {array.GetName(): array for array in found if array.GetName()}
        active = [group.GetScalars().GetName() for group in groups[::-1] if group.GetScalars()]
        if (name := named(setting) or usual_scalars(list(arrays), active)) in arrays:
            listed = column(block.GetFieldData(), f"{name}_units")
            unit = arrays[name].GetInformation().Get(vtkDataArray.UNITS_LABEL())
            unit = unit or (listed[0] if listed is not None and len(listed) else "")
            return f"{name}, {unit}" if unit else name
    return "value"
