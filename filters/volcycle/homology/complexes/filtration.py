"""A filtration as flat arrays: what every constructor builds and every algorithm reads."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import cast

import numpy as np

from ...geometry.embedding import Geometry
from ...geometry.precision import Margin
from ...runtime.arrays import Array, Ids, Values
from ...runtime.compiling import kernel
from ...runtime.sorting import stably_sorted
from ...runtime.threads import ArrayPool, in_chunks
from .bonds import Bonds
from .compact import LazyFaces
from .face_shifts import FaceShifts


@dataclass(frozen=True)
class Scale:
    """How the ascending inner values are shown to the user."""

    unit: str = "value"
    show: Callable[[Values], Values] = np.positive
    inner: Callable[[Values], Values] = np.positive
    direction: int = 1  # -1 where shown values fall as the filtration grows.


def _negated(values: Values) -> Values:
    return 0.0 - values


SUPERLEVEL = Scale("value", _negated, _negated, -1)


@dataclass(eq=False, repr=False)
class Filtration:
    """Cells by dimension, each dimension in ascending order of value.

    The total order is (value, dimension, index), so faces come before their cofaces. The
    boundary of cell c of dimension d is the sum of signs[d][k] * faces[d][c, k].
    """

    values: list[Values]  # An image's are `RankedValues`, which no kernel takes.
    faces: Sequence[Ids]
    signs: list[Values]
    geometry: Geometry
    manifold: bool  # Each face has at most two top cells, and they can be oriented alike.
    scale: Scale = field(default_factory=Scale)
    noise: Margin = field(default_factory=Margin)  # Pairs no longer than this do not exist.
    ties: Margin = field(default_factory=Margin)  # Values this close to a birth count as it.
    duplicate_points: Ids = field(default_factory=lambda: np.empty(0, np.int64))
    hidden_points: Ids = field(default_factory=lambda: np.empty(0, np.int64))
    is_selection: bool = False  # Whether some input points were left out on purpose.
    bonds: Bonds | None = None
    elements: Array | None = None  # A name for each input point, for formulas.
    contractible: bool = False  # Known to have no essential class but one component.
    is_infinite: bool = False  # Periodic, and meant as an infinite structure, not as a torus.
    recipe: object = None  # What it was made from, for saving. The core never reads it.
    decisions: dict[str, str] = field(default_factory=dict)  # What the input was taken to mean.
    _cofaces: dict[int, tuple[Ids, Ids]] = field(default_factory=dict)
    pool: ArrayPool = field(default_factory=ArrayPool)

    @property
    def dimension(self) -> int:
        return len(self.values) - 1

    @property
    def unit(self) -> str:
        return self.scale.unit

    def __len__(self) -> int:
        return sum(map(len, self.values))

    @property
    def nbytes(self) -> int:
        """About, with the cofaces, trees and work arrays that results add."""
        return 80 * len(self)

    def __repr__(self) -> str:
        return f"<Filtration of {len(self):,} cells up to dimension {self.dimension}>"

    def faces_for_one_use(self, dimension: int) -> Ids:
        """`faces[dimension]`, but not kept if it has to be built."""
        if isinstance(self.faces, LazyFaces):
            return self.faces.without_keeping(dimension)
        return self.faces[dimension]

    def face_shifts(self, dimension: int) -> FaceShifts:
        """Of a periodic complex."""
        geometry = self.geometry
        kinds = geometry.shift_kinds(dimension).astype(np.int32, copy=False)
        examples = np.zeros(kinds.max() + 1, np.int32)
        examples[kinds] = np.arange(len(kinds), dtype=np.int32)
        shifts = geometry.shifts(dimension, examples)[:, geometry.face_starts(dimension)]
        return FaceShifts(kinds, shifts)

    def twist(self, dimension: int) -> FaceShifts | None:
        """The face shifts, where they matter to the pairing."""
        return self.face_shifts(dimension) if self.is_infinite else None

    def cofaces(self, dimension: int) -> tuple[Ids, Ids]:
        """Offsets and entries: the cofaces of each cell of this dimension, ascending."""
        if dimension not in self._cofaces:
            count = len(self.values[dimension])
            self._cofaces[dimension] = _transposed(self.faces[dimension + 1], count)
        return self._cofaces[dimension]

    def first_coface_values(self, dimension: int, cells: Ids) -> Values:
        """When each cell is first a face; infinite if it never is."""
        offsets, cofaces = self.cofaces(dimension)
        first = cofaces[np.minimum(offsets[cells], len(cofaces) - 1)]
        values = self.values[dimension + 1][first]
        return np.where(offsets[cells] < offsets[cells + 1], values, np.inf)

    def tie_margin(self, dimension: int, cells: Ids, values: Values | None = None) -> Values:
        """How near a value must be to each cell's own, or to `values` there, to count as it."""
        if values is None:
            values = self.values[dimension][cells]
        return self.ties.of_cells(values, self.geometry, dimension, cells)

    def last_at(self, dimension: int, values: Values) -> Ids:
        """The last cell of this dimension that is present at each value; -1 if none is."""
        return cast(Array, np.searchsorted(self.values[dimension], values, "right") - 1)

    @cached_property
    def orientation(self) -> Array:
        """A sign for each top cell, such that neighbours cancel on their common face."""
        return orient(self.faces[-1], self.signs[-1], len(self.values[-2]))


def sort_cells(values: list[Values], faces: list[Ids]) -> list[Ids]:
    """Sort each dimension by value, and return each cell's former index. The lists get their new
    arrays one by one, so that the old ones are freed early."""
    orders = []
    places: Ids = np.empty(0, np.int32)
    for dimension in range(len(values)):
        values[dimension], order = stably_sorted(values[dimension])
        faces[dimension], places = _permuted(faces[dimension], order, places)
        orders.append(order)
    return orders


def _permuted(faces: Ids, order: Ids, face_places: Ids) -> tuple[Ids, Ids]:
    """The cells in this order, with their faces renumbered, and each old cell's new place."""
    moved = np.empty_like(faces)
    places = np.empty_like(order)

    def invert(start: int, stop: int) -> None:
        places[order[start:stop].astype(np.intp)] = np.arange(start, stop, dtype=np.int32)

    in_chunks(invert, len(order))
    in_chunks(lambda a, b: _move(faces[a:b], places[a:b], face_places, moved), len(order))
    return moved, places


@kernel
def _move(faces: Ids, places: Ids, face_places: Ids, moved: Ids) -> None:
    """Write these cells' rows of `moved`. In their old order, their faces are close in memory."""
    for cell in range(len(faces)):
        for k in range(faces.shape[1]):
            moved[places[cell], k] = face_places[faces[cell, k]]


def _transposed(faces: Ids, face_count: int) -> tuple[Ids, Ids]:
    cursors = np.zeros(face_count + 2, np.int32)
    entries = np.empty(faces.size, np.int32)
    _transpose(faces, cursors, entries)
    return cursors[:-1], entries


@kernel
def _transpose(faces: Ids, cursors: Ids, entries: Ids) -> None:
    """A counting sort of the cells by face, into `entries`. `cursors` starts as zeros, and is
    shifted so that it ends as the offsets."""
    for cell in range(len(faces)):
        for k in range(faces.shape[1]):
            cursors[faces[cell, k] + 2] += 1
    for place in range(2, len(cursors)):
        cursors[place] += cursors[place - 1]
    for cell in range(len(faces)):
        for k in range(faces.shape[1]):
            entries[cursors[faces[cell, k] + 1]] = cell
            cursors[faces[cell, k] + 1] += 1


def orient(faces: Ids, signs: Values, face_count: int) -> Array:
    """Coherent signs for the cells; empty if a face has three cells or a strip is twisted."""
    sums = np.zeros(face_count, np.int64)
    counts = np.zeros(face_count, np.int8)
    waiting = np.empty(len(faces), np.int32)
    result = np.zeros(len(faces), np.int8)
    return result if _orient(faces, signs, sums, counts, waiting, result) else result[:0]


@kernel
def _orient(faces: Ids, signs: Values, sums: Ids, counts: Ids, waiting: Ids, result: Array) -> bool:
    """Spread signs into `result` from cell to neighbour, and say whether they agree.

    A face's two places in `faces` are kept as their sum, so that either gives the other.
    """
    width = faces.shape[1]
    for cell in range(len(faces)):
        for k in range(width):
            sums[faces[cell, k]] += cell * width + k
            counts[faces[cell, k]] += 1
            if counts[faces[cell, k]] > 2:
                return False
    head = tail = 0
    for seed in range(len(faces)):
        if result[seed] == 0:
            result[seed] = 1
            waiting[tail] = seed
            tail += 1
        while head < tail:
            cell = waiting[head]
            head += 1
            for k in range(width):
                if counts[faces[cell, k]] < 2:
                    continue
                other, slot = divmod(sums[faces[cell, k]] - cell * width - k, width)
                sign = -result[cell] * signs[k] * signs[slot]
                if result[other] == 0:
                    result[other] = sign
                    waiting[tail] = other
                    tail += 1
                elif result[other] != sign:
                    return False
    return True
