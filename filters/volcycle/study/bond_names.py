"""A number for each bond that it keeps from frame to frame."""

from __future__ import annotations

import numpy as np

from ..geometry.lattice import Lattice
from ..runtime.arrays import Ids, Points


class BondNames:
    """In a small cell an atom is bonded to several images of another. Atoms are wrapped anew in
    each frame, so those bonds are told apart by their vectors: these differ by whole cells."""

    def __init__(self) -> None:
        self._first_seen: dict[tuple[int, int], list[float]] = {}
        self._numbers: dict[tuple[int, ...], int] = {}

    def of(self, ends: Ids, vectors: Points, lattice: Points | None) -> Ids:
        """From the two atoms' labels. Each is 1 or more, or negative for the bond reversed."""
        cell = np.empty((0, 3)) if lattice is None else lattice
        fractions = Lattice(cell).fractions(vectors[:, : cell.shape[1]])
        leading = np.sign(np.rint(fractions)) @ 3 ** np.arange(len(cell))[::-1]
        turned = np.where(ends[:, 0] == ends[:, 1], leading < 0, ends[:, 0] > ends[:, 1])
        signs = np.where(turned, -1, 1)
        fractions *= signs[:, None]
        atoms = list(zip(ends.min(axis=1).tolist(), ends.max(axis=1).tolist(), strict=True))
        first = list(map(self._first_seen.setdefault, atoms, fractions.tolist()))
        steps = np.rint(fractions - np.reshape(first, fractions.shape)).astype(np.int64).tolist()
        numbers = [
            self._numbers.setdefault((*two, *step), len(self._numbers) + 1)
            for two, step in zip(atoms, steps, strict=True)
        ]
        return signs * np.array(numbers, np.int64)


def ring_name(bonds: list[int]) -> tuple[int, ...]:
    """From its bonds in walking order: the same from any start, and either way round."""
    walks = bonds, [-bond for bond in reversed(bonds)]
    least = min(map(min, walks))
    return min((*w[k:], *w[:k]) for w in walks for k, bond in enumerate(w) if bond == least)
