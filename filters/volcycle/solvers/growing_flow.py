"""The flow form, solved by the first-order method on a working set that grows.

A flow that is zero outside some set of cells is still a flow, so its bound holds for the whole
problem. The least chain on that set may end at the set's rim, where it breaks constraints. The set
then grows round those places, and the iteration goes on from where it was. Once the chain breaks
no constraint it is feasible, and the flow proves it optimal.

A first-order method ends amid tied optima, and creeps between chains that nearly tie. So once it is
near, its potential is rounded to a whole chain, and the flow is completed to match. Where rounding
does not help, as at a fractional optimum, the simplex method finds the best chain among the few
cells in use.
"""

from __future__ import annotations

import math
import time

import numpy as np

from ..runtime.arrays import Ids, Values, ranges
from ..runtime.progress import checkpoint
from . import pdhg
from .balancing import balanced
from .chains import Chains, broken_constraints
from .completion import complete
from .effort import Effort
from .flow_form import FlowForm
from .matrix_lp import Program, solve_program
from .pdhg import Iteration
from .problem import PROOF_GAP, Incumbents
from .rounding import whole_chain
from .working_set import WorkingSet, working_set_of

# How many steps through the dual graph the set reaches from the first chain, and from a broken
# constraint.
_FIRST_REACH = 5
_BREAK_REACH = 4
# A wide chain's rim has far to go, so a break reaches further: among simplices, and among cubes.
_REACH_PER_WIDTH = 0.05, 0.1

# A boundary counts as a break above this multiple of the error, kept within the two limits.
_BREAK_PER_ERROR = 30
_LEAST_BREAK = 1e-6
_SURE_BREAK = 0.1

_NEAR = 0.03  # The error under which the chain is rounded.
# So it is once its norm has stayed within this share for so many looks. The error, which is that
# of the worst row, can then still be large for thousands of steps.
_SETTLED, _SETTLED_LOOKS = 0.005, 4
_ROUNDING_WAIT = 80  # Steps until it is rounded again.
_IN_USE = 0.2  # The least coefficient of a cell that is then in use.
# A settled chain with at most so many cells for its norm is a mixture of a few whole ones. The
# simplex method then needs few pivots to find the best.
_CLEAN_MIXTURE, _FEW_PIVOTS = 2.0, 300
_LONGER = 1.3  # That and a completion are tried again once the search is so much longer.
_LEAST_TO_BALANCE = 20_000  # Edges. On fewer, it is as quick to iterate.
_CLEAR = 1e-3  # The error under which it is clear which cells are in use:
_IN_USE_PER_ERROR = 3  # those with a coefficient over this multiple of it.
_FALL_TO_COMPLETE = 20  # By so much the error must fall before each is tried again.
_FALL_TO_CHOOSE = 400
_SIMPLEX_WAIT = 600  # Steps on one set before the simplex method. Each wait is twice the last.
_STALL_LOOKS = 10  # It is needed only if so many looks have not halved the error.
_FULL = 0.99  # Of its capacity. A cell with more flow may come into use.

_ABOUT = 1e-4  # Shares of a norm: good enough to go on from,
_TIE = 1e-12  # and equal but for rounding.
_ZERO = 1e-9
_WORK_TO_GROW, _WORK_TO_BALANCE = 30, 400  # In steps.
_MOST_STEPS = 100_000  # Then the problem is left to HiGHS.


def solve_on_working_set(
    form: FlowForm, hint: Chains, deadline: float, effort: Effort | None = None
) -> Incumbents:
    """The set starts round the cells of `hint`. Unsolved, the chain is still feasible."""
    with working_set_of(form) as working_set:
        search = _Search(form, working_set, deadline, effort or Effort())
        search.run(hint)
    return Incumbents.one(search.is_proven(), search.bound, search.best.entries)


def _has_stalled(errors: list[float]) -> bool:
    return 2 * min(errors[-_STALL_LOOKS:]) > min(errors[-2 * _STALL_LOOKS : -_STALL_LOOKS])


def _has_settled(norms: list[float]) -> bool:
    last = norms[-_SETTLED_LOOKS:]
    return len(last) == _SETTLED_LOOKS and max(last) <= (1 + _SETTLED) * min(last)


class _Search:
    """`best` is the least feasible chain so far, with its `norm` and the best lower `bound`."""

    def __init__(
        self, form: FlowForm, working_set: WorkingSet, deadline: float, effort: Effort
    ) -> None:
        self.form = form
        self.problem = form.problem
        self.set = working_set
        self.deadline, self.effort = deadline, effort
        self.best, self.norm = form.start, self._norm(form.start)
        self.bound = 0.0
        self._origin = form.start  # The chain for duals of zero.
        self._next_completion, self._next_choice = _NEAR, _CLEAR  # Errors.
        self._looks = 0
        self._next_mixture = self._latest_completion = 0.0  # Looks.

    def is_proven(self) -> bool:
        return self.norm <= self.bound * (1 + PROOF_GAP)

    def run(self, hint: Chains) -> None:
        self._offer(hint)
        self.set.grow(hint.cells, _FIRST_REACH)
        iteration = self.set.iteration(self._origin)
        tolerance, wait = PROOF_GAP, _SIMPLEX_WAIT
        next_rounding, next_simplex = 0, wait
        errors, norms = [], []  # The latter since the set has grown.
        for steps in range(0, _MOST_STEPS, pdhg.STEPS):
            checkpoint()
            iteration.advance()
            errors.append(error := iteration.error)
            norms.append(iteration.norm)
            self._looks += 1
            self._spend(pdhg.STEPS, iteration)
            if time.monotonic() > self.deadline or self.effort.is_over:
                self._offer(self._chain(whole_chain(iteration)))
                self._prove(iteration.flow)
                return
            if self._grow_round_breaks(iteration):
                iteration = self.set.iteration(self._origin, iteration, keep_duals=True)
                self._spend(_WORK_TO_GROW, iteration)
                next_simplex, norms = steps + wait, []
            elif error < tolerance:
                self._finish(iteration)
                # No set takes in a cell that has the outside on both sides, as under a mask.
                if self.is_proven() or len(
                    self.set.broken_constraints(iteration.chain, _SURE_BREAK)
                ):
                    return
                tolerance = error / 3
            elif (error < _NEAR or _has_settled(norms)) and steps >= next_rounding:
                if self._is_futile(iteration):
                    return
                if error < _NEAR and steps >= next_simplex and _has_stalled(errors):
                    wait *= 2
                    next_simplex = steps + wait
                    self._offer_best_among(self._cells_near_use(iteration))
                if self._find_chain(iteration, _has_settled(norms)):
                    iteration = self._go_on_from_best(iteration)
                if self.is_proven():
                    return
                next_rounding = steps + _ROUNDING_WAIT

    def _spend(self, steps: int, iteration: Iteration) -> None:
        self.effort.spend(steps * (len(iteration.flow) + len(iteration.network.auxiliary_edges)))

    def _is_futile(self, iteration: Iteration) -> bool:
        if self.effort.is_futile:
            self.effort.was_futile = self.effort.is_futile(self._chain(iteration.chain, _IN_USE))
        return self.effort.was_futile

    def _grow_round_breaks(self, iteration: Iteration) -> bool:
        """Returns whether the set has grown."""
        least = min(max(_BREAK_PER_ERROR * iteration.error, _LEAST_BREAK), _SURE_BREAK)
        broken = self.set.broken_constraints(iteration.chain, least)
        if not len(broken):
            return False
        before, size = len(self.set.cells), iteration.norm
        offsets, cofaces = self.problem.filtration.cofaces(self.problem.dimension - 1)
        around = cofaces[ranges(starts := offsets[broken], offsets[broken + 1] - starts)]
        per_width = _REACH_PER_WIDTH[self.problem.filtration.geometry.cubical]
        self.set.grow(around, _BREAK_REACH + int(per_width * size**0.5))
        return len(self.set.cells) > before

    def _cells_near_use(self, iteration: Iteration) -> Ids:
        is_full = np.abs(iteration.flow) > _FULL * iteration.network.capacities
        cells: Ids = self.set.cells[is_full | (np.abs(iteration.chain) > _NEAR)]
        return cells

    def _find_chain(self, iteration: Iteration, has_settled: bool) -> bool:
        """Returns whether the best chain is now about as good as the iteration's."""
        rest = self.set.unit * iteration.norm
        good = (self.problem.cost(self.problem.seeds)[0] + rest) * (1 + _ABOUT)
        if self.norm > good or iteration.error > _CLEAR:
            self._offer(self._chain(whole_chain(iteration)))
        if self.norm > good and iteration.error < self._next_choice:
            self._next_choice = iteration.error / _FALL_TO_CHOOSE
            mixture = self._chain(iteration.chain, _IN_USE_PER_ERROR * iteration.error)
            self._offer_best_among(mixture.cells)
        elif self.norm > good and has_settled and self._looks >= self._next_mixture:
            mixture = self._chain(iteration.chain, _NEAR)
            if len(mixture.cells) <= _CLEAN_MIXTURE * iteration.norm:
                self._next_mixture = _LONGER * self._looks
                self._offer_best_among(mixture.cells, _FEW_PIVOTS)
        return bool(self.norm <= good)

    def _go_on_from_best(self, iteration: Iteration) -> Iteration:
        """Tries to prove that chain. A flow that falls short is still a better start."""
        has_gained = self.best is not self._origin or iteration.error < self._next_completion
        if not has_gained and self._looks < self._latest_completion:
            return iteration
        self._latest_completion = self._looks * _LONGER + _SETTLED_LOOKS
        if has_gained:
            self._next_completion = iteration.error / _FALL_TO_COMPLETE
        chain = self.set.on_edges(self.best)
        found = complete(iteration, chain)
        if found.is_done:
            self._prove(found.flow)
        elif not found.is_stuck and len(chain) >= _LEAST_TO_BALANCE:
            self._spend(_WORK_TO_BALANCE, iteration)
            if (flow := balanced(iteration, chain)) is not None:
                self._prove(flow)
        if self.is_proven() or not has_gained or (found.is_stuck and self.best is self._origin):
            return iteration
        if not found.is_stuck:
            iteration.flow[:] = found.flow
        self._origin = self.best
        renewed = self.set.iteration(self._origin, iteration)
        renewed.steps = iteration.steps  # A slow problem needs its long runs between restarts.
        return renewed

    def _finish(self, iteration: Iteration) -> None:
        """Takes the bound of an iteration that has converged, and a chain to match it."""
        self._prove(iteration.flow)
        self._offer(self._chain(whole_chain(iteration)))
        mixture = self._chain(iteration.chain, _LEAST_BREAK)
        noise = _BREAK_PER_ERROR * iteration.error
        if not self.is_proven() and self.norm > self._norm(mixture) * (1 + noise):
            self._offer_best_among(mixture.cells)

    def _offer_best_among(self, cells: Ids, most_pivots: float = math.inf) -> None:
        program = Program.within(self.problem, cells)
        found = solve_program(
            program,
            self.deadline,
            integer=False,
            thin=True,
            effort=self.effort,
            most_pivots=most_pivots,
        )
        if found.solved[0]:
            self._offer(Chains.of(self.problem, found))

    def _offer(self, chain: Chains) -> None:
        norm = self._norm(chain)
        if norm < self.norm * (1 - _TIE) and not len(broken_constraints(self.problem, chain)):
            self.best, self.norm = chain, norm

    def _prove(self, on_edges: Values) -> None:
        self.bound = max(self.bound, self.form.bound(self.set.cells, on_edges * self.set.unit))

    def _chain(self, coefficients: Values, least: float = _ZERO) -> Chains:
        """From a coefficient for each cell of the set."""
        used = np.flatnonzero(np.abs(coefficients) > least)
        return Chains.seeded(self.problem, self.set.cells[used], coefficients[used])

    def _norm(self, chain: Chains) -> float:
        return float((self.problem.cost(chain.cells) * np.abs(chain.coefficients)).sum())
