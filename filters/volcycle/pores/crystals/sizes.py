"""The pore size distribution of Gelb and Gubbins (1999).

A place's pore size is the diameter of the largest empty sphere that covers it. Whether a sphere of
a given size does is decided exactly, and bisection finds the last such size of a list. So the only
error is that of counting places.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.cloud import numbers
from ...geometry.simplices import in_space
from ...runtime.arrays import Ids, Points, Values
from ...runtime.progress import progress
from ...runtime.tables import Table
from .contacts import Contacts, contacts_of
from .covering import NONE, covering_pores
from .crystal import Crystal
from .sampling import SETS, spread, with_error

_PLACES = 2048  # In each set.
_USUAL_RADIUS = 3  # Of a pore, in the atoms' spacing. Few atoms touch a larger sphere.
_MOST_STEPS = 160  # Of a list of diameters that we choose.


def size_distribution(crystal: Crystal, diameters: ArrayLike | None) -> Table:
    """In the input's unit."""
    given = None if diameters is None else _checked(diameters)
    # No empty sphere is wider than the cell's diagonal.
    widest = float(np.linalg.norm(crystal.lattice, axis=1).sum())
    most = widest if given is None else min(given.max() / 2 / crystal.unit, widest)
    atoms = np.arange(len(crystal.radii))
    places = in_space(
        spread(1, _PLACES, crystal.dimension).reshape(SETS * _PLACES, -1) @ crystal.lattice
    )
    contacts = contacts_of(crystal.balls, atoms, 0.0, most, _likely_radius(crystal, places))
    bound = 2 * crystal.unit * min(contacts.tops.max(), widest)
    sizes = _round_steps(bound) if given is None else np.unique(given)
    radii = sizes / 2 / crystal.unit
    counts = _counts(crystal, contacts, places, radii[sizes <= bound])
    tallies = np.array([np.bincount(row, minlength=len(sizes) + 1) for row in counts])
    fractions, errors = with_error(tallies[:, :0:-1].cumsum(axis=1)[:, ::-1].T / _PLACES)
    # A share that no place has shown may still be there.
    errors = np.where(sizes <= bound, np.maximum(errors, 5 / counts.size), 0)
    densities = np.append(-np.diff(fractions) / np.diff(sizes), np.nan if fractions[-1] else 0) + 0
    rows = np.arange(len(sizes))[: np.count_nonzero(fractions) + 1]
    rows = rows if given is None else np.searchsorted(sizes, given)
    columns = {"Diameter": sizes, "Fraction": fractions, "Error": errors, "Density": densities}
    return Table({name: values[rows] for name, values in columns.items()})


def _checked(diameters: ArrayLike) -> Values:
    given = np.atleast_1d(numbers(diameters, "diameters")).astype(np.float64)
    if given.ndim > 1 or not len(given) or not (np.isfinite(given) & (given >= 0)).all():
        raise ValueError("The diameters must be a list of lengths from 0, such as [2.4, 4, 8].")
    return given


def _round_steps(bound: float) -> Values:
    """From 0 to beyond the bound, in steps such as 0.1, 0.2 or 0.5."""
    if not bound > 0:
        return np.zeros(1)
    exponent = math.floor(math.log10(bound / _MOST_STEPS))
    factor = next(k for k in (1, 2, 5, 10) if k * 10.0**exponent * _MOST_STEPS >= bound)
    steps = factor * np.arange(int(bound / (factor * 10.0**exponent)) + 2)
    return np.asarray(steps / 10.0**-exponent)


def _likely_radius(crystal: Crystal, places: Points) -> float:
    """A guess at the largest sphere that touches a typical atom."""
    most = _USUAL_RADIUS * crystal.spacing
    gaps = crystal.neighbours(most).clearance(places[:_PLACES], crystal.radii)
    return float(np.clip(1.1 * gaps.max(), 0.1 * most, most))


def _counts(crystal: Crystal, contacts: Contacts, places: Points, radii: Values) -> Ids:
    """For each place of each set, how many of these ascending radii cover it."""
    balls, counts, done = crystal.balls, np.zeros(len(places), np.int64), 0
    is_void, _ = covering_pores(balls, contacts, 0.0, places)
    waiting = [(np.flatnonzero(is_void), 0, len(radii))]  # Places, and the bounds of their counts.
    while waiting:
        ids, low, high = waiting.pop()
        if low == high or not len(ids):
            counts[ids], done = low, done + high - low + 1
            continue
        progress("Fitting spheres", done / (len(radii) + 1))
        # The largest cage often holds most places, and one try from the top settles them all.
        middle = (low + high) // 2 if counts.any() else high - 1
        is_free, pores = covering_pores(balls, contacts, radii[middle], places[ids])
        is_covered = is_free | (pores != NONE)
        waiting += [(ids[~is_covered], low, middle), (ids[is_covered], middle + 1, high)]
    return counts.reshape(SETS, -1)
