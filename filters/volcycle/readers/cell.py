"""Cells: their vectors from lengths and angles, and their dimension."""

import math
from collections.abc import Sequence

import numpy as np

from ..geometry.lattice import Lattice
from .frame import Floats
from .text import BadLine


def lattice_of(parameters: Sequence[float], line: int) -> Floats | None:
    """From a, b, c, alpha, beta, gamma, with a along x and b in the xy plane.

    None for the sides of 0 or 1 that programs write when there is no cell.
    """
    a, b, c = parameters[:3]
    return None if a == b == c and a in (0, 1) else cell_vectors(parameters, line)


def cell_vectors(parameters: Sequence[float], line: int) -> Floats:
    """Not ASE's, whose last digits differ: stored picks and batches know a cell by its digits."""
    a, b, c, *angles = parameters
    # The cosine of 90 degrees is not quite 0 in floating point.
    cos_alpha, cos_beta, cos_gamma = (0.0 if x == 90 else math.cos(math.radians(x)) for x in angles)
    sin_gamma = math.sqrt(1 - cos_gamma**2)
    if min(a, b, c, sin_gamma) > 0:
        tilt = (cos_alpha - cos_beta * cos_gamma) / sin_gamma
        if (height_squared := 1 - cos_beta**2 - tilt**2) > 1e-12:
            directions = [
                [1, 0, 0],
                [cos_gamma, sin_gamma, 0],
                [cos_beta, tilt, math.sqrt(height_squared)],
            ]
            return np.array(directions, dtype=np.float64) * [[a], [b], [c]]
    raise BadLine(line, "these lengths and angles give a cell with no volume. Correct them.")


def is_two_dimensional(points: Floats, origin: Floats, lattice: Floats) -> bool:
    """Whether a LAMMPS run is 2D, which its files do not say: flat at z = 0, in a thin box."""
    thickness = lattice[2, 2]
    if len(points) < 3 or not origin[2] < 0 < origin[2] + thickness:
        return False
    spacing = math.sqrt(Lattice(lattice[:2, :2]).volume / len(points))
    is_thin = thickness <= max(2 * spacing, 1)  # The default is 1.
    return bool(is_thin and np.abs(points[:, 2]).max() <= 1e-6 * thickness)
