"""Finding the trajectory that a filter's atoms are a frame of."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...readers import Frame
from .reader import CoordinateReader

_PASSING = {"AlphaPersistence", "DiagramFilter"}  # They leave the atoms as they are.


def trajectory_behind(algorithm: Any) -> Sequence[Frame] | None:
    """The frames of our reader, if it has several and no filter on the way changes them."""
    source = algorithm.GetInputAlgorithm()
    if isinstance(source, CoordinateReader):
        return source.trajectory()
    kinds = {kind.__name__ for kind in type(source).__mro__}
    # ParaView puts a post filter after every other.
    passes = source is not None and (source.IsA("vtkPVPostFilter") or kinds & _PASSING)
    return trajectory_behind(source) if passes else None
