"""Optima in an infinite periodic structure, from solvers that know only finite complexes.

A chain in space projects to a chain on any torus that is no larger, and meets the same conditions
there. So if the optimum on a torus can be laid out in space, it is optimal in space. Nearly all are
on the cell's own torus. One that closes only by winding is solved again in a repeated cell.

A chain holds no image of its seed, unless it must: a few pairs are filled only by several images of
their death cell together. The nearest images are then let in, as many as a chain needs. Such a
chain can outgrow any torus that we could solve. It is then the best in an open block of cells.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..geometry.lattice import Lattice
from ..homology.complexes.cover import cover_of, cut_open
from ..homology.complexes.filtration import Filtration
from ..homology.merge_tree import cavity_tree
from ..homology.reduction import LARGE_PRIME, OutOfSteps, reduce
from ..runtime.arrays import Ids, Mask, Points
from ..solvers.chains import Chains
from ..solvers.effort import Effort
from ..solvers.problem import Problems
from ..solvers.solutions import Solutions, Status
from .checks import Checked, Condition, checked, checked_solutions
from .options import Options
from .placement import Unwrapping

Solve = Callable[[Solutions, Ids], None]  # Records what it finds for the problems at these indices.

_MOST_TRIES = 12  # With one set of images.
_FEW_COPIES = 8
_MOST_CELLS = 20_000_000  # In a repeated cell of more than a few copies.
_BLOCK_CELLS = 500_000  # In an open block, unless it is then under `_NARROWEST_BLOCK` cells wide.
_NARROWEST_BLOCK = 4
_CHEAP_BLOCK = 4_000_000  # Cells. Such a block is asked before a torus is tried with images.
_BLOCK_STEPS = 6e7  # Of its reduction.
_WIDEST_IMAGES = 4  # In cells along each vector.
# The most work on one chain beyond the cell's own torus, in the unit of `Effort`: some seconds, or
# more in a large complex. Each try pays in full for its repeated cell, even if others share that.
_EFFORT, _EFFORT_PER_CELL = 3e9, 4e4
_WORK_PER_CELL = 60
_SPREAD = 0.9  # A chain is thinly spread if most of its coefficients are smaller.


class _Try(NamedTuple):
    """Tries are made in this order, so that all problems that need one torus share it."""

    repeats: tuple[int, ...]
    images: int = 0  # Of the seed, that a chain may hold beside it.
    number: int = 0  # Of the tries with these images.
    is_sure: bool = False  # That space has a chain with these images.


def solved(
    problems: Problems, solve: Solve, options: Options, condition: Condition | None = None
) -> Checked:
    """In an infinite periodic structure, the chains have `moves`."""
    if not problems.filtration.is_infinite:
        solutions = Solutions(problems, options.deadline)
        solve(solutions, np.arange(len(problems)))
        return checked_solutions(solutions, options, condition)
    search = _Search(problems, solve, options)
    search.run()
    chains = Chains.joined(search.parts).take(search.places)
    return checked(problems, search.status, search.bounds, chains, options, condition)


class _Search:
    def __init__(self, problems: Problems, solve: Solve, options: Options) -> None:
        self.problems, self.solve, self.options = problems, solve, options
        self.lattice: Points = np.asarray(problems.filtration.geometry.lattice)
        self.shifts = _shifts_by_length(self.lattice)
        self.status = np.full(len(problems), Status.TIME_LIMIT, np.int32)
        self.bounds = problems.cost(problems.seeds)
        none = np.empty(0, np.int32), np.empty(0), np.empty((0, len(self.lattice)), np.int64)
        self.parts = [Chains(problems.dimension, np.zeros(1, np.int64), *none)]
        self.places = np.zeros(len(problems), np.int64)  # Among the parts' chains.
        self.cell_count = len(problems.filtration)
        self.most_copies = max(_FEW_COPIES, _MOST_CELLS / self.cell_count)
        self.work_left = np.full(len(problems), max(_EFFORT, _EFFORT_PER_CELL * self.cell_count))
        self._has_cheap_block = (
            _NARROWEST_BLOCK ** len(self.lattice) * self.cell_count <= _CHEAP_BLOCK
        )
        self._cover: tuple[tuple[int, ...], Filtration] | None = None  # The last, by its repeats.
        self._asked: set[int] = set()  # The rows whose open block has been reduced.

    def run(self) -> None:
        waiting = {_Try((1,) * len(self.lattice)): list(range(len(self.problems)))}
        left = []
        while waiting and time.monotonic() < self.options.deadline:
            rows = np.array(waiting.pop(this := min(waiting)), np.int64)
            problems, copies = self._on_torus(rows, this), math.prod(this.repeats)
            found, windings, is_spread = self._laid_out(rows, problems, copies, this=this)
            has_none, gave_up = found.status == Status.INFEASIBLE, found.status == Status.TOO_LARGE
            done = ~(windings.any(axis=1) | has_none | gave_up)
            self._keep(rows[done], found.chains.take(np.flatnonzero(done)), found.status[done])
            self.bounds[rows] = np.where(has_none, 0, found.bounds)
            for k in np.flatnonzero(~done).tolist():
                if following := self._next(rows[k], this, windings[k], is_spread[k]):
                    waiting.setdefault(following, []).append(rows[k])
                else:
                    left.append(rows[k])
        self._cover = None
        for row in left:
            if time.monotonic() < self.options.deadline:
                self._settle_in_block(row)

    def _keep(self, rows: Ids, chains: Chains, status: Ids | Status) -> None:
        self.places[rows] = sum(len(part.sizes) for part in self.parts) + np.arange(len(rows))
        self.parts.append(chains)
        self.status[rows] = status

    def _on_torus(self, rows: Ids, this: _Try) -> Problems:
        problems, copies = self.problems[rows], math.prod(this.repeats)
        if copies == 1:
            return problems
        seeds, last_cells, last_free = (column * copies for column in problems.columns)
        seeds += this.images
        last_cells = np.where(problems.last_cells > problems.seeds, last_cells + copies - 1, seeds)
        if self._cover is None or self._cover[0] != this.repeats:
            self._cover = None  # Its memory is free for the next.
            firsts = self.shifts[(self.shifts < this.repeats).all(axis=1)]
            self._cover = this.repeats, cover_of(problems.filtration, this.repeats, firsts)
        cover = self._cover[1]
        self.work_left[rows] -= _WORK_PER_CELL * len(cover)
        costs = problems.costs.repeat(copies)
        return Problems(cover, problems.dimension, seeds, last_cells, last_free + copies - 1, costs)

    def _laid_out(
        self,
        rows: Ids,
        problems: Problems,
        copies: int,
        cells: Ids | None = None,
        this: _Try | None = None,
    ) -> tuple[Checked, Mask, Mask]:
        """Solves on a torus, or on a block with these of its cells. Returns the chains in the cells
        and moves of the crystal, along which axes each winds, and whether it is thinly spread.

        In `this` try, a solve ends as soon as its chain is seen to wind, if another try can follow.
        """
        efforts: dict[int, Effort] = {}
        seen: dict[int, tuple[Mask, bool]] = {}

        def winds(index: int, chain: Chains) -> bool:
            axes = Unwrapping.of(problems.filtration, chain, problems.last_free[[index]]).windings
            assert axes is not None and this is not None
            is_spread = bool(np.median(np.abs(chain.coefficients)) < _SPREAD)
            if axes.any() and (self._wider(this, axes[0]) or (is_spread and not this.is_sure)):
                seen[index] = axes[0], is_spread
            return index in seen

        def effort(index: int) -> Effort:
            left = float(self.work_left[rows[index]]) if copies > 1 else math.inf
            return efforts.setdefault(index, Effort(left, partial(winds, index) if this else None))

        solutions = Solutions(problems, self.options.deadline, effort)
        self.solve(solutions, np.arange(len(problems)))
        found = checked_solutions(solutions, self.options)
        unwrapping = Unwrapping.of(problems.filtration, found.chains, problems.last_free)
        windings, is_spread = unwrapping.windings, found.chains.fractional
        assert windings is not None
        for index, spent in list(efforts.items()):
            self.work_left[rows[index]] = min(self.work_left[rows[index]], spent.left)
            if spent.was_futile:
                windings[index], is_spread[index] = seen[index]
        own = (found.chains.cells if cells is None else cells[found.chains.cells]) // copies
        chains = replace(found.chains, cells=own.astype(np.int32), moves=unwrapping.moves)
        return found._replace(chains=chains), windings, is_spread

    def _next(self, row: int, this: _Try, windings: Mask, is_spread: bool) -> _Try | None:
        """After a chain that winds, or after none at all."""
        if self.work_left[row] <= 0:
            return None
        if not this.is_sure and row not in self._asked and self._doubts(this, windings, is_spread):
            self._asked.add(row)
            if block := self._in_block(row):
                if block.images > this.images:
                    return self._with_images(block.images, True)
                this = this._replace(is_sure=True)
        if windings.any() and (wider := self._wider(this, windings)):
            return wider
        if this.is_sure or this.images + 1 == len(self.shifts):
            return None
        return self._with_images(this.images + 1, False)

    def _doubts(self, this: _Try, windings: Mask, is_spread: bool) -> bool:
        """Whether to ask an open block how many images the chain needs. Where space has no chain,
        each wider torus may still have one, ever more thinly spread, and slow to prove."""
        if self._has_cheap_block:
            return not windings.any() or math.prod(this.repeats) >= _FEW_COPIES
        return is_spread and math.prod(this.repeats) >= _FEW_COPIES

    def _wider(self, this: _Try, windings: Mask) -> _Try | None:
        """The way round may be the only one until the torus is wider too, so from the second time
        its narrowest sides grow as well. If that is too large, they stay, or else give up room."""
        repeats = np.array(this.repeats)
        widths, grown = repeats * Lattice(self.lattice).lengths, repeats + (repeats // 2).clip(1)
        least = np.minimum(repeats, (self.shifts[: this.images + 1].max(axis=0) + 1).clip(2))
        is_narrow = (widths < 1.2 * widths.min()) & (this.number > 0)
        for others in np.where(is_narrow, grown, repeats), repeats, least:
            wider = np.where(windings, grown, others)
            if this.number < _MOST_TRIES and wider.prod() <= self.most_copies:
                return this._replace(number=this.number + 1, repeats=tuple(wider.tolist()))
        return None

    def _with_images(self, images: int, is_sure: bool) -> _Try | None:
        """On a torus where they are different cells, with room between them if it can be had. A
        chain can span several small cells, so these get that room along every vector."""
        spans = self.shifts[: images + 1].max(axis=0) + 1
        if self._has_cheap_block:
            spans[:] = spans.max()
        for repeats in spans + 1, spans.clip(2):
            if repeats.prod() <= self.most_copies:
                return _Try(tuple(repeats.tolist()), images, 0, is_sure)
        return None

    def _settle_in_block(self, row: int) -> None:
        """With work of its own to spend, so that there is a valid chain to show."""
        self.status[row], self.work_left[row] = Status.TOO_LARGE, _EFFORT
        if block := self._in_block(row):
            found, *_ = self._laid_out(np.array([row]), block.problem, block.copies, block.cells)
            self._keep(np.array([row]), found.chains, Status.TOO_LARGE)
        self.bounds[row] = self.problems.cost(self.problems.seeds[[row]])[0]

    def _in_block(self, row: int) -> _Block | None:
        """Its seed is the first image whose column reduces to free faces. None if none does, or
        if that is too much work to tell."""
        problem, axes = self.problems[np.array([row])], len(self.lattice)
        filtration, dimension, (seed, _, last_free) = (
            problem.filtration,
            problem.dimension,
            problem.only,
        )
        side = int(np.clip((_BLOCK_CELLS / len(filtration)) ** (1 / axes), _NARROWEST_BLOCK, 16))
        shifts, copies = self.shifts[self.shifts.max(axis=1) <= side // 2], side**axes
        if copies * len(filtration) > _MOST_CELLS:
            return None
        block, cells = cut_open(filtration, (side,) * axes, shifts, dimension, seed)
        images = np.flatnonzero((cells >= seed * copies) & (cells < seed * copies + len(shifts)))
        columns = cells < seed * copies
        if block.manifold:  # These close a cavity, so they add nothing.
            links = cavity_tree(block).link
            columns[links[links >= 0]] = False
        columns[images] = True
        last_free = (last_free + 1) * copies - 1
        rows = np.arange(len(block.values[dimension - 1])) > last_free
        try:
            matrix = block.faces[dimension], problem.signs, None, columns, rows
            killers = reduce(*matrix, LARGE_PRIME, _BLOCK_STEPS)
        except OutOfSteps:
            return None
        if not len(first := images[~np.isin(images, killers)][:1]):
            return None
        costs = problem.costs[cells // copies] if len(problem.costs) else problem.costs
        within = Problems(block, dimension, first, first, np.array([last_free]), costs)
        return _Block(within, cells, copies, int(cells[first[0]] % copies))


class _Block(NamedTuple):
    problem: Problems
    cells: Ids  # Among those of the repeated cell.
    copies: int
    images: int


def _shifts_by_length(lattice: Points) -> Ids:
    """Those within a block of 2 cells a side, the shortest first; then of 3, and so on."""
    shifts = np.indices((_WIDEST_IMAGES,) * len(lattice)).reshape(len(lattice), -1).T
    translations = Lattice(lattice).cartesian(shifts)
    lengths = np.linalg.norm(translations / np.abs(lattice).max(), axis=1).round(9)
    nearest: Ids = shifts[np.lexsort((lengths, shifts.max(axis=1)))]
    return nearest
