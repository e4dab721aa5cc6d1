"""How the releases up to 0.3.0 rounded. They left that to the BLAS, and so to the processor.

A crystal's ties hang on it, and a file does not say which processor saved it. So each way is tried
until one gives the stored pairs.
"""

from __future__ import annotations

from typing import Any, cast

import numpy as np

from ..geometry.arithmetic import Arithmetic
from ..runtime.arrays import Array, Points


class _Fused(Arithmetic):
    """OpenBLAS on a processor with fused multiply-add. What cannot be imitated is left to ours."""

    def coefficients(self, point: Points, vectors: Points) -> Points:
        return cast(Points, np.linalg.lstsq(vectors.T, point, rcond=None)[0])

    def principal_axes(self, rows: Points) -> Points:
        return np.linalg.svd(rows, full_matrices=len(rows) < 3)[2]

    def mean(self, values: Array) -> float:
        return float(values.mean())


class _Unfused(_Fused):
    """OpenBLAS on a processor without."""

    def multiply_add(self, a: Any, b: Any, c: Any) -> Any:
        return a * b + c


class _Native(_Fused):
    """This machine's BLAS, whichever it is."""

    def product(self, rows: Array, matrix: Points) -> Points:
        return rows @ matrix

    def inverse(self, matrix: Points) -> Points:
        return cast(Points, np.linalg.inv(matrix))


ROUNDINGS: dict[str, Arithmetic] = {"": _Fused(), "unfused": _Unfused(), "native": _Native()}
