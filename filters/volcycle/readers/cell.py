"""Cell vectors from lengths and angles."""

import math
from collections.abc import Sequence

import numpy as np

from .frame import Floats
from .text import BadLine


def lattice_of(parameters: Sequence[float], line: int) -> Floats | None:
    """From a, b, c, alpha, beta, gamma, with a along x and b in the xy plane.

    None for the sides of 0 or 1 that programs write when there is no cell.
    """
    a, b, c, *angles = parameters
    if a == b == c and a in (0, 1):
        return None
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
