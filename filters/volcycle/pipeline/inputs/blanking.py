"""Which points and cells of a dataset hold data. VTK keeps the others, and marks them."""

from __future__ import annotations

from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

from ...runtime.arrays import Mask
from ..bridge.convert import column

GHOSTS = "vtkGhostType"
_VALID = "vtkValidPointMask"  # From filters that probe, such as Resample To Image.
_NOT_A_CELL = vtkDataSetAttributes.HIDDENCELL | vtkDataSetAttributes.REFINEDCELL


def valid_points(block: Any) -> Mask | None:
    """None if nothing is said of them."""
    return _valid(block.GetPointData(), vtkDataSetAttributes.HIDDENPOINT)


def valid_cells(block: Any) -> Mask | None:
    """By their own marks. A cell with a hidden point is hidden too, which this leaves out."""
    return _valid(block.GetCellData(), _NOT_A_CELL)


def _valid(attributes: Any, hiding: int) -> Mask | None:
    ghosts, probed = column(attributes, GHOSTS), column(attributes, _VALID)
    marks = [] if ghosts is None else [ghosts & hiding == 0]
    marks += [] if probed is None else [probed != 0]
    return marks[0] & marks[-1] if marks else None
