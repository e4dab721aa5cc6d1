"""Many chains of one dimension, end to end, and their boundaries."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..runtime.arrays import Ids, Mask, Values, offsets_of, ranges, unique_rows
from ..runtime.compiling import kernel
from .problem import Incumbents, Problems

_ROUNDING = 1e-7


@dataclass(frozen=True)
class Chains:
    dimension: int
    sizes: Ids
    cells: Ids
    coefficients: Values
    moves: Ids | None = None  # In an infinite periodic structure: each entry's image shift.

    @cached_property
    def offsets(self) -> Ids:
        return offsets_of(self.sizes)

    @cached_property
    def owners(self) -> Ids:
        """The chain of each entry."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    @property
    def fractional(self) -> Mask:
        """Whether each chain has a coefficient that the integer method does not allow."""
        return self.any(np.abs(self.coefficients) != 1)

    @staticmethod
    def of(problems: Problems, found: Incumbents) -> Chains:
        return Chains(problems.dimension, found.sizes, found.cells, tidy(found.coefficients))

    @staticmethod
    def seeded(problem: Problems, cells: Ids, coefficients: Values) -> Chains:
        """One chain: the problem's seed, and then those of these cells that are not the seed."""
        others = cells != problem.only.seed
        cells = np.append(problem.seeds, cells[others]).astype(np.int32)
        coefficients = np.append(1.0, coefficients[others])
        return Chains(problem.dimension, np.array([len(cells)]), cells, coefficients)

    @staticmethod
    def joined(parts: Sequence[Chains]) -> Chains:
        columns = zip(*(part.columns for part in parts), strict=True)
        sizes, cells, coefficients = map(np.concatenate, columns)
        moves = None
        if axes := max(0 if part.moves is None else part.moves.shape[1] for part in parts):
            moves = np.concatenate([part.moves_along(axes) for part in parts])
        return Chains(parts[0].dimension, sizes, cells, coefficients, moves)

    def moves_along(self, axes: int) -> Ids:
        return np.zeros((len(self.cells), axes), np.int64) if self.moves is None else self.moves

    @property
    def entries(self) -> tuple[Ids, Values]:
        return self.cells, self.coefficients

    @property
    def columns(self) -> tuple[Ids, Ids, Values]:
        return self.sizes, self.cells, self.coefficients

    def norms(self, problems: Problems) -> Values:
        terms = problems.cost(self.cells) * np.abs(self.coefficients)
        return np.bincount(self.owners, terms, len(self.sizes)).astype(float)

    def span(self, index: int) -> slice:
        return slice(self.offsets[index], self.offsets[index + 1])

    def take(self, indices: Ids) -> Chains:
        sizes = self.sizes[indices]
        return self.of_entries(sizes, ranges(self.offsets[indices], sizes))

    def where(self, kept: Mask) -> Chains:
        """Only the entries that the mask keeps."""
        return self.of_entries(np.bincount(self.owners[kept], minlength=len(self.sizes)), kept)

    def of_entries(self, sizes: Ids, entries: Ids | Mask) -> Chains:
        moves = None if self.moves is None else self.moves[entries]
        return Chains(self.dimension, sizes, self.cells[entries], self.coefficients[entries], moves)

    def any(self, entries: Mask) -> Mask:
        """Whether the mask holds for some entry of each chain."""
        result = np.zeros(len(self.sizes), np.bool_)
        result[self.owners[entries]] = True
        return result


def tidy(coefficients: Values) -> Values:
    """Whole numbers as such, not as a solver rounds them."""
    whole = np.rint(coefficients)
    return np.where(np.abs(coefficients - whole) < _ROUNDING, whole, coefficients)


def _face_shifts(problems: Problems, chains: Chains) -> Ids:
    """By entry and face, the image shifts to that face's own image."""
    assert chains.moves is not None
    geometry = problems.filtration.geometry
    shifts = geometry.shifts(chains.dimension, chains.cells)
    moves: Ids = shifts.take(geometry.face_starts(chains.dimension), axis=1)
    moves += chains.moves[:, None]
    return moves


def faces_in_space(problems: Problems, chains: Chains) -> tuple[Ids, Ids]:
    """The chains' distinct faces, as ascending rows of a chain, a face and any image shifts, and
    the rows that each entry has."""
    faces = problems.faces[chains.cells]
    columns = [chains.owners.repeat(faces.shape[1]), faces.ravel()]
    if chains.moves is not None:
        shifts = _face_shifts(problems, chains)
        columns.extend(shifts.reshape(-1, shifts.shape[2]).T)
    rows, places = unique_rows(np.column_stack(columns))
    return rows, places.reshape(faces.shape)


def _boundary_in_space(problems: Problems, chains: Chains) -> Chains:
    """Each chain's faces ascend."""
    width, shifts = len(problems.signs), _face_shifts(problems, chains)
    faces = problems.faces.take(chains.cells, axis=0).ravel()
    shifts = shifts.reshape(len(faces), shifts.shape[2])
    sums = np.outer(chains.coefficients, problems.signs).ravel()
    with problems.slots() as slot:
        earlier = np.empty(len(faces), np.int32)
        _gather_images(faces, shifts, width * chains.offsets, slot, earlier, sums)
    kept = np.flatnonzero(np.abs(sums) >= _ROUNDING)
    owners = chains.owners[kept // width]
    kept = kept[np.lexsort((*shifts[kept].T[::-1], (owners << 32) + faces[kept]))]
    sizes = np.bincount(owners, minlength=len(chains.sizes))
    return Chains(chains.dimension - 1, sizes, faces[kept], tidy(sums[kept]), shifts[kept])


def boundary(problems: Problems, chains: Chains) -> Chains:
    if chains.moves is not None:
        return _boundary_in_space(problems, chains)
    cells = chains.cells.astype(np.int32, copy=False)
    sizes = np.zeros(len(chains.sizes), np.int64)
    faces = np.empty(len(cells) * len(problems.signs), np.int32)
    sums = np.empty(len(faces))
    given = chains.offsets, cells, chains.coefficients
    with problems.slots() as slot:
        _boundary(problems.faces, problems.signs, *given, slot, sizes, faces, sums)
    end = sizes.sum()
    return Chains(problems.dimension - 1, sizes, faces[:end].copy(), tidy(sums[:end]))


def broken_constraints(problem: Problems, chain: Chains, least: float = 0.0) -> Ids:
    """The constraints on which one chain has a boundary of more than `least`."""
    faces = boundary(problem, chain)
    return faces.cells[(faces.cells > problem.only.last_free) & (abs(faces.coefficients) > least)]


def satisfy(problems: Problems, chains: Chains, boundaries: Chains) -> Mask:
    """Whether each chain meets the three conditions of `problem.py`."""
    is_seed = chains.cells == problems.seeds[chains.owners]
    if chains.moves is not None:
        is_seed &= ~chains.moves.any(axis=1)
    at_seed = np.bincount(chains.owners[is_seed], chains.coefficients[is_seed], len(problems))
    late_cell = chains.any(chains.cells > problems.last_cells[chains.owners])
    late_face = boundaries.any(boundaries.cells > problems.last_free[boundaries.owners])
    result: Mask = (at_seed == 1) & ~late_cell & ~late_face
    return result


@kernel
def _boundary(
    faces: Ids,
    signs: Values,
    offsets: Ids,
    cells: Ids,
    coefficients: Values,
    slot: Ids,
    sizes: Ids,
    found: Ids,
    sums: Values,
) -> None:
    """Writes the boundaries into the last three, and leaves `slot` zeroed."""
    start = 0
    for chain in range(len(sizes)):
        count = 0
        for entry in range(offsets[chain], offsets[chain + 1]):
            for k in range(len(signs)):
                face = faces[cells[entry], k]
                if not slot[face]:
                    found[start + count] = face
                    sums[start + count] = 0.0
                    count += 1
                    slot[face] = count
                sums[start + slot[face] - 1] += signs[k] * coefficients[entry]
        for at in range(start, start + count):
            slot[found[at]] = 0
            if abs(sums[at]) > _ROUNDING:
                found[start + sizes[chain]] = found[at]
                sums[start + sizes[chain]] = sums[at]
                sizes[chain] += 1
        start += sizes[chain]


@kernel
def _gather_images(
    faces: Ids, shifts: Ids, offsets: Ids, slot: Ids, earlier: Ids, sums: Values
) -> None:
    """Within each chain, moves all terms of one image of a face into the first. A face's images
    are a list that starts in `slot`, which is left zeroed, and goes on in `earlier`."""
    for chain in range(len(offsets) - 1):
        for at in range(offsets[chain], offsets[chain + 1]):
            other = slot[faces[at]] - 1
            while other >= 0:
                is_same = True
                for axis in range(shifts.shape[1]):
                    is_same &= shifts[other, axis] == shifts[at, axis]
                if is_same:
                    sums[other] += sums[at]
                    sums[at] = 0.0
                    break
                other = earlier[other]
            if other < 0:
                earlier[at] = slot[faces[at]] - 1
                slot[faces[at]] = at + 1
        for at in range(offsets[chain], offsets[chain + 1]):
            slot[faces[at]] = 0
