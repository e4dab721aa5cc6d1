"""The shape of a ring or cavity, from how its points spread about their centre.

With a ≥ b ≥ c the spreads along the principal axes, which are the roots of the eigenvalues of the
gyration tensor:

- Roundness is b / a: 1 for a regular polygon, and 0 for a line.
- Planarity is 1 - c / b: 1 for a flat ring.
- Asphericity is ((a² - b²)² + (b² - c²)² + (a² - c²)²) / 2 (a² + b² + c²)²: 0 for a sphere or a
  cube, 1/4 for a disc, and 1 for a rod.
"""

from __future__ import annotations

import numpy as np

from ..runtime.arrays import Ids, Points, Values
from .network import means

_ROUNDING = 1e-14  # Of the largest eigenvalue.


def shape_columns(positions: Points, owners: Ids, count: int, degree: int) -> dict[str, Values]:
    """NaN where a measure is not for this degree, or there are no points."""
    columns = {name: np.full(count, np.nan) for name in ("Roundness", "Planarity", "Asphericity")}
    if degree not in (1, 2):
        return columns
    away = positions - means(positions, owners, count)[owners]
    tensors = np.zeros((count, 3, 3))
    for i, j in zip(*np.tril_indices(3), strict=True):
        tensors[:, i, j] = np.bincount(owners, away[:, i] * away[:, j], count)
    squares = np.linalg.eigvalsh(tensors)
    with np.errstate(invalid="ignore"):
        squares /= squares[:, 2:]
        c, b, a = np.where(squares < _ROUNDING, 0, squares).T
        if degree == 1:
            columns["Roundness"] = np.sqrt(b)
            columns["Planarity"] = 1 - np.sqrt(c / np.maximum(b, _ROUNDING))
        else:
            gaps = (a - b) ** 2 + (b - c) ** 2 + (a - c) ** 2
            columns["Asphericity"] = gaps / (2 * (a + b + c) ** 2)
    # The eigenvalues' last digits depend on LAPACK's threads, and a result must not.
    return {name: values.round(9) for name, values in columns.items()}
