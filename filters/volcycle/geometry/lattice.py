"""The arithmetic of a lattice: that of a periodic cell, or of an image's pixels.

Ties and digests hang on the last bit of these results. So every product with a lattice, and every
inverse of one, is computed here, by `arithmetic`, which rounds alike on every machine.
"""

from __future__ import annotations

import itertools
import math
from typing import cast

import numpy as np

from ..runtime import limits
from ..runtime.arrays import Array, Ids, Points, Values, ranges
from .arithmetic import PORTABLE, Arithmetic, absolute_determinant


class Lattice:
    """One vector a row. There may be fewer than the space has directions, or rows of zeros.

    A *fraction* is a coordinate along a vector. An *image shift* is a whole number of each vector,
    and its *translation* is the same in space.
    """

    def __init__(self, vectors: Points, arithmetic: Arithmetic = PORTABLE) -> None:
        self.vectors, self._arithmetic = vectors, arithmetic
        self._known_inverse: Points | None = None

    @property
    def inverse(self) -> Points:
        """A row of zeros gets a column of zeros."""
        if self._known_inverse is None:
            inverse, used = np.zeros(self.vectors.shape[::-1]), self.vectors.any(axis=1)
            inverse[:, used] = self._arithmetic.right_inverse(self.vectors[used])
            self._known_inverse = inverse
        return self._known_inverse

    def fractions(self, points: Array) -> Points:
        """Points with fewer columns than the vectors have 0 in the others."""
        return self._arithmetic.product(points, self.inverse[: points.shape[-1]])

    def cartesian(self, fractions: Array) -> Points:
        """The points at these fractions, or the translations of these image shifts."""
        return self._arithmetic.product(fractions, self.vectors)

    def nearest_shifts(self, vectors: Points) -> Ids:
        """The image shifts whose fractions are nearest to those of these vectors."""
        shifts: Ids = np.rint(self.fractions(vectors)).astype(np.int64)
        return shifts

    def nearest_translations(self, vectors: Points) -> Points:
        """Those of `nearest_shifts`."""
        return self.cartesian(np.rint(self.fractions(vectors)))

    def nearest_images(self, vectors: Points) -> Points:
        """With fractions from -1/2 to 1/2. In a skewed cell, see `shortest_images`."""
        return vectors - self.nearest_translations(vectors)

    def shortest_images(self, vectors: Points) -> Points:
        """The minimum image of each vector, if the basis is `reduced`."""
        best = nearest = self.nearest_images(vectors)
        for shift in adjacent_shifts(len(self.vectors)):
            moved = nearest + self.cartesian(shift)
            shorter = (moved**2).sum(axis=1) < (best**2).sum(axis=1)
            best = np.where(shorter[:, None], moved, best)
        return best

    def nearest_distances(self, fractions: Points) -> Values:
        """The length of the nearest image of each vector, which is given in fractions."""
        lengths: Values = np.linalg.norm(self.cartesian(fractions - np.rint(fractions)), axis=-1)
        return lengths

    def wrapped(self, points: Points) -> Points:
        """Moved into the cell."""
        return points - self.cartesian(np.floor(self.fractions(points)))

    @property
    def adjacent_translations(self) -> Points:
        return self.cartesian(adjacent_shifts(len(self.vectors)))

    @property
    def lengths(self) -> Values:
        lengths: Values = np.linalg.norm(self.vectors, axis=1)
        return lengths

    @property
    def diameter(self) -> float:
        """A bound on the distance between two points of the cell."""
        return float(self.lengths.sum())

    @property
    def fractions_per_length(self) -> Values:
        """How far each fraction changes, at most, over a distance of 1."""
        rates: Values = np.linalg.norm(self.inverse, axis=0)
        return rates

    @property
    def thicknesses(self) -> Values:
        """The distances between the cell's opposite faces."""
        return 1 / self.fractions_per_length

    @property
    def metric(self) -> Points:
        """The dot products of the vectors."""
        return self._arithmetic.product(self.vectors, self.vectors.T)

    @property
    def volume(self) -> float:
        """Of the cell; with two vectors its area, and with one its length."""
        if len(self.vectors) == self.vectors.shape[1]:
            return absolute_determinant(self.vectors)
        return math.sqrt(absolute_determinant(self.metric))

    @property
    def spans(self) -> Values:
        """The singular values, descending. A flat cell's last is 0. Their last bits depend on
        the machine, so they serve only to refuse a cell."""
        return cast(Values, np.linalg.svd(self.vectors, compute_uv=False))

    @property
    def frame(self) -> Points:
        """Orthonormal rows: first those that span the lattice, then the open directions."""
        return self._arithmetic.principal_axes(self.vectors)

    @property
    def open_directions(self) -> Points:
        """Those in which a slab or a tube does not repeat."""
        return self.frame[len(self.vectors) :]

    @property
    def voronoi_widths(self) -> Values:
        """Of the Voronoi cell of one vector or two reduced ones, in fractions of each."""
        if len(self.vectors) == 1:
            return np.ones(1)
        products = np.abs(self.metric)  # Those of the acute triangle that they span.
        centre = Lattice(products).fractions(np.diag(products) / 2)
        widths: Values = 2 * np.maximum(centre, 1 - centre)
        return widths


def adjacent_shifts(count: int) -> Ids:
    """To the cell itself and to all that touch it, in a lattice of so many vectors."""
    return np.array(list(itertools.product((-1, 0, 1), repeat=count)))


def reduced(lattice: Points, arithmetic: Arithmetic = PORTABLE) -> Points:
    """A basis of the same lattice in which no vector can be shortened by the others."""
    basis = lattice.copy()
    while len(basis) > 1:
        before = basis.copy()
        for k in range(len(basis)):
            others = np.delete(basis, k, axis=0)
            nearest = np.round(arithmetic.coefficients(basis[k], others))
            steps = nearest + np.array(list(itertools.product((0, -1, 1), repeat=len(others))))
            tries = basis[k] - arithmetic.product(steps, others)
            lengths = (tries**2).sum(axis=1)
            if lengths.min() < (1 - 1e-9) * (basis[k] ** 2).sum():
                basis[k] = tries[lengths.argmin()]
        if np.array_equal(basis, before):
            break
    return basis


def images_within(fractions: Points, margins: Values) -> tuple[Ids, Ids]:
    """The point and the shift of each image within the margins, in lexicographic order."""
    lows = np.ceil(-margins - fractions).astype(np.int64)
    counts = np.floor(1 + margins - fractions).astype(np.int64) - lows + 1
    cure = "The cell is nearly empty or very thin: shorten its vacuum, or use an open box."
    total = counts.astype(np.float64).prod(axis=1).sum()
    limits.require(total, limits.MAX_POINTS, 0, "points and periodic images", cure)
    ids = np.arange(len(fractions))
    shifts = np.empty((len(fractions), 0), np.int64)
    for low, count in zip(lows.T, counts.T, strict=True):
        shifts = np.column_stack([shifts.repeat(count[ids], axis=0), ranges(low[ids], count[ids])])
        ids = ids.repeat(count[ids])
    return ids, shifts
