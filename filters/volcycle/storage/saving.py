"""Diagrams in the plugin's own file format, for plain Python."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path

from numpy.typing import ArrayLike

from ..homology.diagram import Diagram, checked_diagram
from ..runtime.optional import require


def save(
    path: str | os.PathLike[str], diagram: Diagram, arrays: Mapping[str, ArrayLike] | None = None
) -> None:
    """Writes a diagram as a file from which ParaView finds cycles.

    Args:
        path: It must end in .vtu.
        diagram: Or a part of one.
        arrays: Further numbers by name, one for each pair.

    Example:
        save("scored.vtu", pairs, {"Score": scores})
    """
    require("vtkmodules", "vtk", "Saving a diagram")
    from ..pipeline.outputs.diagram_files import write_diagram

    write_diagram(Path(path).expanduser(), checked_diagram(diagram), arrays or {})


def load(path: str | os.PathLike[str]) -> Diagram:
    """The pairs of a saved diagram. Its filtration is computed again.

    Args:
        path: A .vtu file from `save`, from ParaView or from a batch.

    Example:
        volumes = optimal_volumes(load("diagram.vtu").most_persistent(3))
    """
    require("vtkmodules", "vtk", "Loading a diagram")
    from ..pipeline.outputs.diagram_files import read_diagram

    return read_diagram(Path(path).expanduser())
