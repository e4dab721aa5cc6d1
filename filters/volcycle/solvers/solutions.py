"""What is known so far about each of many problems, and running a solver on some of them."""

from __future__ import annotations

import enum
import time
from collections.abc import Callable

import numpy as np

from ..runtime import limits
from ..runtime.arrays import Ids
from ..runtime.progress import progress
from ..runtime.threads import in_threads
from .chains import Chains
from .deadline import run_until
from .effort import Effort, unlimited
from .problem import Incumbents, Problems

GRACE_SECONDS = 0.75  # After the deadline, for a solver to hand in its best chain.


class Status(enum.IntEnum):
    """The numbers are saved in files, so they never change."""

    OPTIMAL = 0
    OPTIMAL_IN_RADIUS = 1
    BIRTH_FORCED = 2
    TIME_LIMIT = 3
    INFEASIBLE = 4
    BEYOND_LIFETIME = 5
    FAILED = 6
    FOLLOWED = 7  # Not solved for: a picked ring of bonds, carried into another frame.
    TOO_LARGE = 8  # In an infinite periodic structure, it reaches further than we can prove.


class Solutions:
    """The latest chain, the status and the best lower bound of each problem."""

    def __init__(
        self, problems: Problems, deadline: float, effort: Callable[[int], Effort] = unlimited
    ) -> None:
        self.problems = problems
        self.deadline = deadline
        self.effort = effort  # Of the problem at each index.
        self.status = np.full(len(problems), Status.TIME_LIMIT, np.int32)
        self.bounds = problems.cost(problems.seeds)
        self._parts = [Incumbents.unsolved(1)]
        self._places = np.zeros(len(problems), np.int64)  # Among the parts' chains.

    def give_up(self, indices: Ids) -> None:
        """Those of these problems that are unfinished and whose effort is over are too large."""
        left = self.unfinished(indices)
        self.status[[index for index in left if self.effort(index).is_over]] = Status.TOO_LARGE

    def record(self, indices: Ids, found: Incumbents, status: Status = Status.OPTIMAL) -> None:
        """`status` is for the problems that are solved."""
        self._places[indices] = sum(len(p.sizes) for p in self._parts) + np.arange(len(indices))
        self._parts.append(found)
        self.bounds[indices] = np.maximum(self.bounds[indices], found.bounds)
        unsolved = np.where(np.isinf(found.bounds), Status.INFEASIBLE, Status.TIME_LIMIT)
        self.status[indices] = np.where(found.solved, status, unsolved)

    def record_unproven(self, indices: Ids, chains: Chains) -> None:
        solved = np.zeros(len(indices), np.bool_)
        self.record(indices, Incumbents(solved, np.zeros(len(indices)), *chains.columns))

    def chains(self, indices: Ids) -> Chains:
        found = Incumbents.joined(self._parts)
        self._parts = [found]
        return Chains.of(self.problems, found).take(self._places[indices])

    def unfinished(self, indices: Ids) -> Ids:
        left: Ids = indices[self.status[indices] == Status.TIME_LIMIT]
        return left

    def begun(self, indices: Ids) -> Ids:
        some: Ids = indices[self._places[indices] > 0]
        return some

    def run(
        self,
        solve: Callable[[Ids], Incumbents],
        indices: Ids,
        text: str,
        chunk: int = 1,
        status: Status = Status.OPTIMAL,
        inline: bool = False,
    ) -> None:
        """Solve chunks on all threads until the deadline. `inline` is for a brief job."""
        if not len(indices) or time.monotonic() >= self.deadline:
            return
        starts = range(0, len(indices), chunk)
        results: list[Incumbents | None] = [None] * len(starts)
        cells = 0

        def work(start: int) -> None:
            nonlocal cells
            if time.monotonic() >= self.deadline:
                return
            progress(f"{text}: {start:,} of {len(indices):,}", start / len(indices))
            results[start // chunk] = found = solve(indices[start : start + chunk])
            cells += len(found.cells)
            limits.require_output(cells)

        if inline and len(starts) == 1:
            work(0)
        else:
            run_until(self.deadline + GRACE_SECONDS, text, lambda: in_threads(work, starts))
        parts = results.copy()
        done = np.repeat([part is not None for part in parts], chunk)[: len(indices)]
        if done.any():
            self.record(indices[done], Incumbents.joined([part for part in parts if part]), status)

    def run_each(
        self,
        solve: Callable[[int, Chains], Incumbents],
        indices: Ids,
        text: str,
        status: Status = Status.OPTIMAL,
    ) -> None:
        """The same for a solver that takes one problem's index and its latest chain."""
        latest = self.chains(indices)
        places = {index: place for place, index in enumerate(indices.tolist())}

        def one(some: Ids) -> Incumbents:
            return solve(some.item(), latest.take(np.array([places[some.item()]])))

        self.run(one, indices, text, status=status)
