"""One problem as a matrix, whole or near its seed, and solved as the paper states it.

Each coefficient is split into a positive and a negative part, which makes the l1 norm linear.
I. Obayashi, Volume-optimal cycle (2018), doi:10.1137/17M1159439, Algorithm 2.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..runtime.arrays import Ids, Mask, Values
from ..runtime.compiling import kernel
from . import highs
from .chains import tidy
from .effort import Effort
from .problem import Incidence, Incumbents, Problem, Problems


@dataclass(frozen=True, eq=False)
class Program:
    """Keeping only some constraints, with all their cells, gives a relaxation: its optimum is a
    lower bound, and is the true optimum if it happens to meet the other constraints too."""

    problem: Problems
    cells: Ids  # Ascending, but for the seed, which is last.
    constraints: Ids  # Faces, ascending.
    barred: Ids  # Cells that touch a constraint and may not be used.

    @staticmethod
    def around(problem: Problems, start: Ids, budget: int) -> Program:
        """About `budget` constraints, the nearest to the start cells."""
        seed, last_cell, _ = only = problem.only
        touched = np.zeros(len(problem.faces), np.bool_)
        taken = np.zeros(len(problem.filtration.values[problem.dimension - 1]), np.bool_)
        queue = np.empty(len(touched), np.int32)
        queue[: len(start)] = start
        touched[start] = True
        _mark_nearby(problem.incidence, only, queue, len(start), budget, touched, taken)
        touched[seed] = False
        cells = np.flatnonzero(touched).astype(np.int32)
        usable = np.append(cells[cells <= last_cell], np.int32(seed))
        return Program(problem, usable, np.flatnonzero(taken), cells[cells > last_cell])

    @staticmethod
    def within(problem: Problems, allowed: Ids) -> Program:
        """All constraints, and only the allowed cells."""
        seed, _, last_free = problem.only
        cells = np.append(np.setdiff1d(allowed, seed), seed).astype(np.int32)
        faces = np.unique(problem.faces[cells])
        return Program(problem, cells, faces[faces > last_free], cells[:0])

    @cached_property
    def rows(self) -> Ids:
        """The cells' faces, as constraint numbers from 1; 0 for a face that is none."""
        faces = self.problem.faces[self.cells]
        with self.problem.slots() as slot:
            slot[self.constraints] = np.arange(1, len(self.constraints) + 1)
            rows: Ids = slot[faces]
            slot[self.constraints] = 0
        return rows

    @cached_property
    def matrix(self) -> Any:
        return incidence(self.rows, self.problem.signs, len(self.constraints) + 1)[1:]

    def chain(self, coefficients: Values) -> tuple[Ids, Values]:
        """The cells and coefficients that are not zero, the seed first."""
        coefficients = tidy(coefficients)
        used = np.flatnonzero(coefficients)[::-1]
        return self.cells[used], coefficients[used]


def incidence(rows: Ids, entries: Values, row_count: int) -> Any:
    """The sparse matrix whose column c has the entries in rows[c]."""
    from scipy import sparse

    data, starts = np.broadcast_to(entries, rows.shape), np.arange(len(rows) + 1) * rows.shape[1]
    arrays = data.flatten(), rows.flatten(), starts
    matrix = sparse.csc_matrix(arrays, shape=(row_count, len(rows)))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def solve_program(
    program: Program,
    deadline: float,
    integer: bool,
    birth: tuple[int, int] | None = None,
    thin: bool = False,
    effort: Effort | None = None,
    most_pivots: float = math.inf,
) -> Incumbents:
    """`birth` is a face and a sign: the boundary must hold at least that multiple of the face."""
    from scipy import sparse

    matrix = program.matrix
    floors = ceilings = np.zeros(matrix.shape[0])
    if birth:
        faces = program.problem.faces[program.cells]
        row = sparse.csr_matrix(birth[1] * (faces == birth[0]) @ program.problem.signs)
        matrix = sparse.vstack([matrix, row]).tocsc()
        floors, ceilings = np.append(floors, 1), np.append(ceilings, math.inf)
    seed, others = matrix[:, -1].toarray().ravel(), matrix[:, :-1]
    costs = program.problem.cost(program.cells)
    unit = np.median(costs)  # HiGHS's tolerances are absolute.
    answer = highs.minimise(
        np.tile(costs[:-1] / unit, 2),
        sparse.hstack([others, -others]),
        floors - seed,
        1 if integer else math.inf,
        deadline,
        ceilings=ceilings - seed,
        integer=integer,
        thin=thin,
        effort=effort,
        most_pivots=most_pivots,
    )
    bound = costs[-1] + unit * max(answer.bound, 0)
    if answer.x is None or bound == math.inf:
        return Incumbents.one(False, bound)
    positive, negative = np.split(np.rint(answer.x) if integer else answer.x, 2)
    return Incumbents.one(answer.optimal, bound, program.chain(np.append(positive - negative, 1)))


@kernel
def _mark_nearby(
    cells: Incidence,
    problem: Problem,
    queue: Ids,
    tail: int,
    budget: int,
    touched: Mask,
    taken: Mask,
) -> None:
    """Marks constraints in `taken`, breadth first from the queue, and their cells in `touched`."""
    head = 0
    while head < tail and budget > 0:
        for k in range(len(cells.signs)):
            face = cells.faces[queue[head], k]
            if face <= problem.last_free or taken[face]:
                continue
            taken[face] = True
            budget -= 1
            for at in range(cells.coface_offsets[face], cells.coface_offsets[face + 1]):
                cell = cells.cofaces[at]
                if not touched[cell] and cell <= problem.last_cell:
                    queue[tail] = cell
                    tail += 1
                touched[cell] = True
        head += 1
