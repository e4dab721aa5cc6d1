"""Linear algebra in up to three dimensions that rounds alike on every machine.

A BLAS rounds by the kernel that it picks for the processor, and the last bit of a coordinate breaks
a crystal's ties. So all that leads to a triangulation or a digest is spelled out here, in single
operations whose results IEEE 754 fixes. Products and inverses round as OpenBLAS does on a processor
with fused multiply-add, so that most digests of earlier releases still hold.
"""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np

from ..runtime.arrays import Array, Points

_SPLITTER = 2.0**27 + 1
_CHUNK = 4096  # So many rows, with their temporaries, fit the processor's cache.
_EPSILON = 2.0**-53
_MOST_SWEEPS = 20


class Arithmetic:
    """A diagram that an earlier release saved gets a subclass, which rounds as that release did."""

    def multiply_add(self, a: Any, b: Any, c: Any) -> Any:
        """a·b + c of numbers or arrays, without rounding the product (after Dekker and Knuth)."""
        (a_high, a_low), (b_high, b_low), product = _halves(a), _halves(b), a * b
        lost = a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low
        total = product + c
        from_c = total - product
        return total + ((product - (total - from_c)) + (c - from_c) + lost)

    def product(self, rows: Array, matrix: Points) -> Points:
        """`rows @ matrix`, for a small matrix."""
        rows, matrix = np.asarray(rows, np.float64), np.asarray(matrix, np.float64)
        if (np.count_nonzero(matrix, axis=0) <= 1).all():
            return rows @ matrix  # With one term in each sum, there is one way to round.
        flat = rows.reshape(-1, rows.shape[-1])
        result = np.empty((len(flat), matrix.shape[1]))
        with np.errstate(all="ignore"):  # What is not finite is refused later, by name.
            for start in range(0, len(flat), _CHUNK):
                columns = flat[start : start + _CHUNK].T.copy()
                total = columns[0] * matrix[0, :, None] + 0.0
                for column, factors in zip(columns[1:], matrix[1:], strict=True):
                    total = self.multiply_add(column, factors[:, None], total)
                result[start : start + _CHUNK] = total.T
        return result.reshape(*rows.shape[:-1], matrix.shape[1])

    def inverse(self, matrix: Points) -> Points:
        """Of a square matrix with independent rows."""
        factors, order = _eliminated(matrix)
        columns = np.eye(len(matrix))[order].T.tolist()
        for column in columns:
            for i, row in enumerate(factors):
                total = 0.0
                for k in range(i):
                    total = self.multiply_add(row[k], column[k], total)
                column[i] -= total
            for i, row in reversed(list(enumerate(factors))):
                for k in range(len(row) - 1, i, -1):
                    column[i] -= row[k] * column[k]
                column[i] *= 1 / row[i]
        return np.array(columns).reshape(matrix.shape).T

    def right_inverse(self, vectors: Points) -> Points:
        """Of independent rows. It takes a point to the coefficients of its projection on them."""
        if len(vectors) == vectors.shape[1]:
            return self.inverse(vectors)
        return self.product(vectors.T, self.inverse(self.product(vectors, vectors.T)))

    def coefficients(self, point: Points, vectors: Points) -> Points:
        """Of the point's projection on these independent rows."""
        return self.product(point, self.right_inverse(vectors))

    def mean(self, values: Array) -> float:
        return _sum_in_order(values) / values.size

    def principal_axes(self, rows: Points) -> Points:
        """Orthonormal rows, from that along which these spread most to that along which they spread
        least. Jacobi's method turns two columns at a time until all are orthogonal."""
        columns, axes = np.array(rows.T, np.float64, order="C"), np.eye(rows.shape[1])
        noise = _EPSILON**2 * _sum_in_order(columns**2)
        for _ in range(_MOST_SWEEPS):
            has_turned = False
            for i, j in itertools.combinations(range(len(axes)), 2):
                a, b, both = (
                    _sum_in_order(columns[p] * columns[q]) for p, q in ((i, i), (j, j), (i, j))
                )
                if abs(both) <= max(4 * _EPSILON * math.sqrt(a) * math.sqrt(b), noise):
                    continue
                ratio = (b - a) / (2 * both)
                tangent = math.copysign(1, ratio) / (abs(ratio) + math.sqrt(1 + ratio * ratio))
                cosine = 1 / math.sqrt(1 + tangent * tangent)
                for turned in columns, axes:
                    p, q = turned[i], turned[j]
                    turned[i], turned[j] = cosine * (p - tangent * q), cosine * (q + tangent * p)
                has_turned = True
            if not has_turned:
                break
        return axes[np.argsort([-_sum_in_order(column**2) for column in columns], kind="stable")]


PORTABLE = Arithmetic()


def _sum_in_order(values: Array) -> float:
    """How `np.sum` groups its terms is up to numpy's version."""
    return float(np.cumsum(values)[-1]) if values.size else 0.0


def absolute_determinant(matrix: Points) -> float:
    """For a diagonal matrix it is just the product of the entries."""
    return abs(math.prod((row[k] for k, row in enumerate(_eliminated(matrix)[0])), start=1.0))


def _halves(values: Any) -> tuple[Any, Any]:
    """Of 26 bits each, so that their products are exact."""
    spread = _SPLITTER * values
    high = spread - (spread - values)
    return high, values - high


def _eliminated(matrix: Points) -> tuple[list[list[float]], list[int]]:
    """The triangular factors L and U in one, of the matrix with its rows in the returned order."""
    rows, order = np.asarray(matrix, np.float64).tolist(), list(range(len(matrix)))
    for j in range(len(rows)):
        for i, row in enumerate(rows):
            total = 0.0
            for k in range(min(i, j)):
                total += row[k] * rows[k][j]
            row[j] -= total
        pivot = j + int(np.argmax([abs(row[j]) for row in rows[j:]]))
        for swapped in rows, order:
            swapped[j], swapped[pivot] = swapped[pivot], swapped[j]
        if rows[j][j]:
            for row in rows[j + 1 :]:
                row[j] *= 1 / rows[j][j]
    return rows, order
