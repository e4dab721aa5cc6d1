"""What the kinds of input share."""

from __future__ import annotations

from typing import Any

from ...inputs.columns import numbers_in
from ...readers.image import grey
from ...runtime.arrays import Array
from ..bridge.convert import blocks_of, columns_of
from .scalars import usual_scalars
from .settings import named


def single_block(data: Any, kind: str, what: str) -> Any:
    blocks = list(blocks_of(data))
    if len(blocks) > 1:
        raise ValueError(f"The input has {len(blocks)} blocks: extract one, or merge them.")
    if blocks and not blocks[0].IsA(kind):
        raise ValueError(f"The input is a {blocks[0].GetClassName()}: give {what}.")
    return blocks[0] if blocks and blocks[0].GetNumberOfPoints() else None


def chosen_scalars(data: Any, setting: str) -> tuple[bool, Array]:
    """Whether it lies on the cells, and the chosen array, or else the active or only one."""
    groups = data.GetPointData(), data.GetCellData()
    points, cells = (columns_of(group) for group in groups)
    arrays = {name: a for name, a in {**cells, **points}.items() if not name.startswith("vtk")}
    active = [group.GetScalars().GetName() for group in groups if group.GetScalars()]
    name = named(setting) or usual_scalars(list(arrays), active)
    if not name:
        raise ValueError(
            f"Set ScalarArray to one of the input's arrays: {', '.join(arrays) or 'none'}."
        )
    if name in arrays and data.IsA("vtkImageData") and _has_channels(arrays[name]):
        return name not in points, grey(arrays[name], f"ScalarArray: {name!r}")
    return name not in points, numbers_in(arrays, name, "ScalarArray")


def _has_channels(values: Array) -> bool:
    return values.dtype.kind == "u" and values.ndim == 2 and values.shape[1] <= 4
