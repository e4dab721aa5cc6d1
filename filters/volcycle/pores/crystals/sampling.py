"""Evenly spread places, in several sets whose differences tell the error of a count."""

from __future__ import annotations

import numpy as np

from ...runtime.arrays import Points, Values

SETS = 16
_STANDARD_ERRORS = 3  # With 16 sets, the true value is within so many in 99 of 100 cases.
# In d directions, the steps are powers of the root of x^(d + 1) = x + 1.
_ROOTS = {2: 1.324717957244746, 3: 1.2207440846057596}


def spread(regions: int, count: int, dimension: int, seed: int = 0) -> Points:
    """Fractions of the shape (regions, SETS, count, dimension). Each set is the same Kronecker
    sequence with a shift of its own, so each gives an independent estimate without bias."""
    steps = _ROOTS[dimension] ** -np.arange(1.0, dimension + 1)
    shifts = np.random.RandomState(seed).random_sample((regions, SETS, 1, dimension))
    places = shifts + np.arange(count)[:, None] * steps
    return np.asarray(places - np.floor(places))


def with_error(estimates: Values) -> tuple[Values, Values]:
    """The mean over the last axis, which has the sets, and its error."""
    return estimates.mean(-1), _STANDARD_ERRORS * estimates.std(-1, ddof=1) / SETS**0.5
