"""How far a file's rounding may have moved its coordinates, as the numbers themselves show."""

import numpy as np

from ..geometry.lattice import Lattice
from .frame import Floats

_SAMPLE = 3000
_MOST_DIGITS = 12  # More look like those of any float64.


def _of_decimals(values: Floats) -> float:
    """Half the last place. Of the numbers with most digits the largest counts, which suits a fixed
    number of decimals as well as one of significant digits."""
    sizes = np.abs(values.ravel()[:: values.size // _SAMPLE * 3 + 1])
    if not len(sizes := sizes[(sizes > 1e-200) & (sizes < 1e200)]):
        return 0.0
    last_places = 10.0 ** (np.floor(np.log10(sizes)) - np.arange(_MOST_DIGITS)[:, None])
    counts = sizes / last_places
    is_whole = np.abs(counts - np.rint(counts)) <= 1e-14 * counts
    if not is_whole.any(axis=0).all():
        return 0.0
    digits = is_whole.argmax(axis=0)
    return float(last_places[digits.max(), digits == digits.max()].max() / 2)


def of_float32(points: Floats) -> float:
    return float(np.finfo(np.float32).eps * np.abs(points[np.isfinite(points)]).max(initial=0))


def of_fractions(fractions: Floats, lattice: Floats) -> float:
    return _of_decimals(fractions) * float(np.abs(lattice).sum(axis=0).max())


def of_points(points: Floats, lattice: Floats | None) -> float:
    """From their number type, or their decimals, or those of their fractions of the cell."""
    if (points.astype(np.float32) == points).all():
        return of_float32(points)
    precision = _of_decimals(points)
    if lattice is None or not Lattice(lattice).volume > 0:
        return precision
    fractions = Lattice(lattice).fractions(points[:: len(points) // _SAMPLE + 1])
    if precision and (np.abs(fractions - fractions.round(2)) < 1e-12).all():
        return precision  # Such fractions are exact.
    return max(precision, of_fractions(fractions.round(_MOST_DIGITS + 1), lattice))
