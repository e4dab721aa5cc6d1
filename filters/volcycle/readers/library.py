"""The one place where chemfiles parses text."""

import warnings

import numpy as np

from .frame import OPEN, PERIODIC, Arrays, Frame
from .text import BadLine


def read_with_chemfiles(lines: list[str], format: str, line: int = 0) -> Frame:
    """One frame, with the atoms' names but no elements.

    The caller must have checked every count in `lines`: chemfiles allocates what they announce.
    """
    import chemfiles

    # chemfiles reads these bytes in place, so they must outlive the trajectory.
    data = "\n".join([*lines, ""]).encode("ascii", "replace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", chemfiles.misc.ChemfilesWarning)
            with chemfiles.MemoryTrajectory(data, "r", format) as trajectory:
                frame = trajectory.read()
    except chemfiles.ChemfilesError as error:
        cause = str(error)[:200]
        message = f"what starts here is not valid {format} ({cause}). Correct it or save it again."
        raise BadLine(line, message) from None
    arrays: Arrays = {"name": np.array([atom.name for atom in frame.atoms], dtype=str)}
    points = np.array(frame.positions, dtype=np.float64).reshape(-1, 3)
    if not any(frame.cell.lengths):
        return Frame(points, None, None, OPEN, arrays)
    return Frame(points, None, np.array(frame.cell.matrix).T, PERIODIC, arrays)
