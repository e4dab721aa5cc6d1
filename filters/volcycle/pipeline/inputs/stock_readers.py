"""ParaView's own readers of atoms give no cell, which would silently change every result."""

from __future__ import annotations

import os
import warnings
from functools import lru_cache
from typing import Any

from vtkmodules.vtkIOChemistry import vtkPDBReader, vtkXYZMolReader, vtkXYZMolReader2

from ...readers import read


def lost_cell(algorithm: Any) -> str:
    """A notice if the algorithm's input comes from such a reader, and its file has a cell."""
    settings = vars(algorithm.settings)
    if "LatticeA" in settings and (any(settings["LatticeA"]) or settings.get("Periodic") == 0):
        return ""  # The user has settled it.
    source = algorithm
    while source.GetTotalNumberOfInputConnections():
        source = source.GetInputAlgorithm()
        if source is None or source.IsA("vtkPythonAlgorithm"):  # That one has said it.
            return ""
    if not isinstance(source, (vtkPDBReader, vtkXYZMolReader, vtkXYZMolReader2)):
        return ""
    file = source.GetFileName() or ""
    if not (os.path.isfile(file) and _is_periodic(file, os.path.getmtime(file))):
        return ""
    return (
        f"{os.path.basename(file)} has a periodic cell, which ParaView's own reader drops. Open it "
        "with volcycle's Coordinate Reader (in a script: CoordinateReader(FileName=...))."
    )


@lru_cache(maxsize=16)
def _is_periodic(file: str, _version: float) -> bool:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return any(read(file, growing=True)[0].periodic)
        except ValueError:
            return False
