"""Whether a file's rounding counts as the tolerance."""

from __future__ import annotations

import numpy as np

from ...geometry.lattice import Lattice
from ...runtime.arrays import Mask, Points, Values
from .atoms import Atoms

_SAMPLE, _AROUND = 200, 3000  # Atoms that are compared, and those among which their neighbours are.
_NEIGHBOURS = 12
_COARSEST = 0.01  # Of the distance between atoms. Rounder numbers are taken as exact.
_ORDERED = 0.25  # The least part of the atoms that must show it.
_IN_SHELLS = 0.75  # Of the neighbours. Equal bonds and angles alone, as in a zeolite, give less.
_EXACT = 1e-11  # Relative.


def tolerance_of(atoms: Atoms, lattice: Points | None) -> float:
    """The file's precision if its rounding has broken a crystal's ties, and else 0.

    A glass has no ties to restore, so there a tolerance would only drop short-lived pairs.
    """
    if not atoms.precision or len(atoms.points) == 0:
        return 0.0
    distances = _neighbour_distances(atoms.points, lattice)
    if distances.shape[1] < 2 or atoms.precision > _COARSEST * np.median(distances[:, 0]):
        return 0.0
    # Each of two distances has two ends, which may be off along three axes.
    window, exact = 4 * np.sqrt(3) * atoms.precision, _EXACT * distances.max()
    unlike = np.abs(distances[:, None] - distances).max(axis=2)
    steps = np.diff(distances)

    def has_broken_tie(differences: Values) -> Mask:
        return np.asarray(((differences > exact) & (differences <= window)).any(axis=1))

    # In a crystal, an atom's neighbours lie as another atom's do, or mostly in shells.
    has_shells = (steps <= window).mean(axis=1) > _IN_SHELLS
    shows_it = has_broken_tie(unlike) | (has_shells & has_broken_tie(steps))
    return float(f"{atoms.precision:.3g}") if shows_it.mean() >= _ORDERED else 0.0


def _neighbour_distances(points: Points, lattice: Points | None) -> Values:
    """Ascending, for each of the atoms in the middle."""
    from scipy.spatial import KDTree

    middle = np.median(points, axis=0)
    around = points = points - middle
    if lattice is not None:
        cell = Lattice(lattice)
        around = points = cell.nearest_images(points)
        if len(points) < _AROUND:
            around = (points + cell.adjacent_translations[:, None]).reshape(-1, points.shape[1])
    sample, around = _innermost(points, _SAMPLE), _innermost(around, _AROUND)
    ranks = np.arange(min(_NEIGHBOURS + 1, len(around))) + 1
    return np.asarray(KDTree(around).query(sample, ranks)[0][:, 1:])


def _innermost(points: Points, count: int) -> Points:
    if len(points) <= count:
        return points
    return points[np.argsort((points**2).sum(axis=1), kind="stable")[:count]]
