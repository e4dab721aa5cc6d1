"""One configuration of atoms or points, as every reader returns it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Arrays = dict[str, NDArray[Any]]
Periodic = tuple[bool, bool, bool]

OPEN: Periodic = (False, False, False)
PERIODIC: Periodic = (True, True, True)
MOST_ATOMS = 5_000_000  # In one frame: as many as a filtration takes.


@dataclass(frozen=True, eq=False, repr=False)
class Frame:
    """The points of one time step, and what the file says about them.

    Attributes:
        points: Shape (n, 3), or (n, 2) for a table with only x and y.
        elements: Symbols such as "Si", with "" for an atom whose name is no element.
            None if the file names no element at all.
        lattice: One cell vector per row, or None.
        periodic: Which cell vectors the file declares periodic.
        arrays: Further columns, of shape (n,) or (n, 3).
        warnings: What was in doubt in the file, and how it was read.
        is_table: Whether the file is a text table, whose column `weight` is a squared radius.
        unit: Of the lengths, such as "Å" or "nm"; empty if the file does not tell.
        precision: How far the file's rounding may have moved a coordinate; 0 for full float64.
        is_minor: Which atoms of a disordered structure are not in its most occupied form. None
            unless such atoms were kept.
        sites: A disordered crystal's sites as its file lists them, while all its atoms are there.
    """

    points: Floats
    elements: NDArray[np.str_] | None = None
    lattice: Floats | None = None
    periodic: Periodic = OPEN
    arrays: Arrays = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    is_table: bool = False
    unit: str = ""
    precision: float = 0.0
    is_minor: NDArray[np.bool_] | None = None
    sites: Any = None

    def __repr__(self) -> str:
        return f"<Frame of {len(self.points)} points, periodic={self.periodic}>"


Loader = Callable[[], Frame]  # Reads one frame. It must pickle, so it is a partial, not a lambda.
