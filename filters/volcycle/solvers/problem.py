"""The one optimisation problem behind optimal volumes, stable volumes and optimal cycles.

Cells and faces are numbered in the order of the filtration. Among the chains x that

1. hold the cell `seed` with the coefficient 1,
2. otherwise hold only cells up to `last_cell`, and
3. have no boundary on any face after `last_free`,

find one of least norm: the sum of each cell's cost times its absolute coefficient. The cost is 1,
which gives the l1 norm, or the cell's size. The faces after `last_free` are the constraints, and
the others are free. For a volume the seed is the death cell, and the faces present at birth are
free. For a cycle the seed is the birth cell, and no face is free.

The dual problem puts a value y on each constraint, such that |y·∂c| ≤ cost(c) for each usable
cell c. Since y·∂x = 0, every such y proves that no chain has a norm under cost(seed) + |y·∂seed|.

I. Obayashi, Volume-optimal cycle (2018), doi:10.1137/17M1159439, Algorithms 1 and 2.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..homology.complexes.filtration import Filtration
from ..runtime.arrays import Ids, Mask, Values
from ..runtime.compiling import subkernel

# A chain is proven optimal once a lower bound is within this share of its norm.
PROOF_GAP = 1e-7


class Incidence(NamedTuple):
    """The cells of one dimension and their faces, as kernels take them."""

    faces: Ids  # A row per cell.
    signs: Values  # Of each column of `faces` in a cell's boundary.
    coface_offsets: Ids  # Where each face's run in `cofaces` starts.
    cofaces: Ids  # Ascending within a run.
    costs: Values


class Problem(NamedTuple):
    seed: int
    last_cell: int
    last_free: int


@dataclass(frozen=True, eq=False)
class Problems:
    """Many problems on the same cells, with an entry for each in the three arrays."""

    filtration: Filtration
    dimension: int  # Of the chain's cells.
    seeds: Ids
    last_cells: Ids
    last_free: Ids
    costs: Values = field(default_factory=lambda: np.empty(0))  # Of every cell; empty if all are 1.

    def __len__(self) -> int:
        return len(self.seeds)

    def __getitem__(self, selection: Ids | Mask) -> Problems:
        seeds, last_cells, last_free = (column[selection] for column in self.columns)
        return replace(self, seeds=seeds, last_cells=last_cells, last_free=last_free)

    @property
    def columns(self) -> tuple[Ids, Ids, Ids]:
        """Seeds, last cells and last free faces, in the one type that kernels are compiled for."""
        columns = self.seeds, self.last_cells, self.last_free
        seeds, last_cells, last_free = (np.ascontiguousarray(c, np.int64) for c in columns)
        return seeds, last_cells, last_free

    @cached_property
    def only(self) -> Problem:
        """The problem of a selection of one."""
        return Problem(self.seeds.item(), self.last_cells.item(), self.last_free.item())

    @property
    def faces(self) -> Ids:
        return self.filtration.faces[self.dimension]

    @property
    def signs(self) -> Values:
        return self.filtration.signs[self.dimension]

    @property
    def incidence(self) -> Incidence:
        cofaces = self.filtration.cofaces(self.dimension - 1)
        return Incidence(self.faces, self.signs, *cofaces, self.costs)

    def cost(self, cells: Ids) -> Values:
        return self.costs[cells] if len(self.costs) else np.ones(len(cells))

    def slots(self) -> AbstractContextManager[Ids]:
        """A zero for each face, in which to number the faces in play. Leave it zeroed."""
        count = len(self.filtration.values[self.dimension - 1])
        return self.filtration.pool.borrow(self.dimension, lambda: np.zeros(count, np.int32))


@subkernel
def cost_of(costs: Values, cell: int) -> float:
    return float(costs[cell]) if len(costs) else 1.0


@subkernel
def last_face(faces: Ids, cell: int) -> int:
    """If it is free, all the cell's faces are, and no optimum holds the cell."""
    last = -1
    for k in range(faces.shape[1]):
        last = max(last, faces[cell, k])
    return last


class Incumbents(NamedTuple):
    """A solver's best chain for each problem, end to end, each with its seed first.

    A chain that is not solved may be empty, or break constraints.
    """

    solved: Mask
    bounds: Values  # Proven lower bounds; infinite where no chain exists.
    sizes: Ids
    cells: Ids
    coefficients: Values

    @staticmethod
    def one(solved: bool, bound: float, chain: tuple[Ids, Values] | None = None) -> Incumbents:
        cells, coefficients = chain or (np.empty(0, np.int32), np.empty(0))
        return Incumbents(
            solved=np.array([solved]),
            bounds=np.array([bound], float),
            sizes=np.array([len(cells)]),
            cells=cells.astype(np.int32),
            coefficients=coefficients,
        )

    @staticmethod
    def unsolved(count: int) -> Incumbents:
        return Incumbents(
            solved=np.zeros(count, np.bool_),
            bounds=np.zeros(count),
            sizes=np.zeros(count, np.int64),
            cells=np.empty(0, np.int32),
            coefficients=np.empty(0),
        )

    @staticmethod
    def joined(parts: Sequence[Incumbents]) -> Incumbents:
        if len(parts) == 1:
            return parts[0]
        return Incumbents(*map(np.concatenate, zip(*parts, strict=True)))
