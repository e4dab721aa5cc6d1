"""Where the faces of a periodic complex lie, and what that makes of its boundary.

A periodic complex stores each cell once, so a cell's face may be an image of the stored face. On
the torus, images are the same cell. In the infinite periodic structure they are not: its diagram
per cell is that of the boundary whose entries are multiplied by xᵃyᵇzᶜ, for generic x, y and z,
where (a, b, c) are the image shifts to the face. See docs/explanation/diagram.md.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Ids

# Arbitrary numbers, fixed so that results are repeatable.
_VARIABLES = 1_103_515_271, 1_664_525_903, 747_796_409
_HASHES = np.array([0x1E3779B97F4A7C15, 0x42B2AE3D27D4EB4F, 0x165667B19E3779F9])


class FaceShifts(NamedTuple):
    """For the cells of one dimension. Few cross the cell's boundary, and in few ways."""

    kinds: Ids  # Of each cell.
    shifts: Ids  # By kind and face: the image shifts from the stored face to the cell's own.

    @property
    def shift_codes(self) -> Ids:
        """`shifts` as single numbers, which add up as they do."""
        shift_codes: Ids = self.shifts @ _HASHES[: self.shifts.shape[2]]
        return shift_codes

    def factors(self, prime: int, power: int = 1) -> Ids:
        """By kind and face: xᵃyᵇzᶜ to this power, modulo the prime."""
        result = np.ones(self.shifts.shape[:2], np.int64)
        for variable, shifts in zip(_VARIABLES, np.moveaxis(self.shifts, 2, 0), strict=False):
            distinct, places = np.unique(shifts, return_inverse=True)
            powers = np.array([pow(variable, power * step, prime) for step in distinct.tolist()])
            result = result * powers[places].reshape(shifts.shape) % prime
        return result
