"""Which solver gets which problem. All problems get each step before any gets the next, so that
under a time limit a few hard ones hold back no other."""

from __future__ import annotations

import math
import time

import numpy as np

from ..runtime.arrays import Ids
from ..runtime.threads import in_background
from .chains import Chains, boundary, broken_constraints, satisfy
from .deadline import run_until
from .dual_simplex import MOST_FACES, solve_locally
from .fillings import Fillings
from .flow_form import FlowForms, has_flow_form
from .growing_flow import solve_on_working_set
from .matrix_lp import Program, solve_program
from .problem import Incumbents, Problems
from .push_relabel import solve_by_push_relabel, suits_push_relabel
from .shortest_paths import solve_by_paths
from .solutions import GRACE_SECONDS, Solutions, Status

FEW_FACES = 256  # Nearly all problems need no more. Past that, the flow form is the faster,
_LEAST_CELLS_FOR_FLOW = 20_000  # but in a smaller complex not by enough to be worth compiling.
_PLAIN_BUDGET = 2_000  # Constraints in the first relaxation for HiGHS,
_GROWTH = 3  # and the factor to the next.
_FALL_BACK_SECONDS = 0.15  # Enough to write out fillings, once the reduction is made.
_MANY_PROBLEMS = 100  # Of so many that are not easy, some will be hard.


def solve(solutions: Solutions, indices: Ids, integer: bool) -> None:
    """Find the global optima."""
    solve_on_complex(solutions, indices)
    _solve_as_matrices(solutions, solutions.unfinished(indices), integer=False)
    if integer:
        fractional = solutions.chains(indices).fractional
        left = indices[fractional & (solutions.status[indices] == Status.OPTIMAL)]
        solutions.status[left] = Status.TIME_LIMIT
        _solve_as_matrices(solutions, left, integer=True)
    fall_back(solutions, indices, integer)


def solve_on_complex(solutions: Solutions, indices: Ids) -> None:
    """The quick steps, which build no matrix. In a manifold they finish every linear program."""
    problems = solutions.problems
    if problems.dimension == 1:
        solutions.run(lambda some: solve_by_paths(problems[some]), indices, "Paths", 64)
        return

    def solve_by_simplex(some: Ids, faces: int, chunk: int) -> Ids:
        solutions.run(
            lambda part: solve_locally(problems[part], faces),
            some,
            "Easy pairs",
            chunk,
            inline=True,
        )
        return solutions.unfinished(some)

    left = solve_by_simplex(indices, FEW_FACES, 128)
    if not len(left):
        return
    as_flow = has_flow_form(problems)
    if as_flow and solutions.deadline < math.inf and len(left) > _MANY_PROBLEMS:
        _flow_forms(solutions, left[:1])  # So that `fall_back` will be quick.
    if not as_flow or len(problems.faces) < _LEAST_CELLS_FOR_FLOW:
        left = solve_by_simplex(left, MOST_FACES, 1)
    if as_flow and len(left):
        _solve_as_flows(solutions, left)


def _in_order(solutions: Solutions, indices: Ids) -> Ids:
    """Hardest first keeps the threads busy to the end; under a deadline, finish what can be."""
    hardness = solutions.bounds[indices] * (-1 if solutions.deadline == math.inf else 1)
    return indices[np.argsort(hardness, kind="stable")]


def _flow_forms(solutions: Solutions, indices: Ids) -> FlowForms | None:
    """None if they are not ready in time."""
    problems, deadline = solutions.problems[indices], solutions.deadline
    is_limited = solutions.effort(indices[0]).is_limited
    if time.monotonic() >= deadline:
        return None
    ready: list[FlowForms] = []
    run_until(
        deadline + GRACE_SECONDS,
        "Hard pairs",
        lambda: ready.append(in_background(lambda: FlowForms(problems, is_limited))),
    )
    return ready[0] if ready else None


def _solve_as_flows(solutions: Solutions, indices: Ids) -> None:
    deadline = solutions.deadline
    if (forms := _flow_forms(solutions, indices)) is None:
        return

    def one(index: int, hint: Chains) -> Incumbents:
        effort = solutions.effort(index)
        if (form := forms.of(solutions.problems[np.array([index])], effort)) is None:
            return Incumbents.one(False, 0 if effort.is_over else math.inf)
        if not effort.is_limited and suits_push_relabel(form):  # It does not count its work.
            # Its chain shrinks most in its last moments, so it gets some of the grace.
            found = solve_by_push_relabel(form, deadline + GRACE_SECONDS / 3)
            if found.solved[0] or time.monotonic() > deadline:
                return found
            hint = Chains.of(form.problem, found)
        return solve_on_working_set(form, hint, deadline, effort)

    solutions.run_each(one, _in_order(solutions, indices), "Hard pairs")
    solutions.give_up(indices)


def _solve_as_matrices(solutions: Solutions, indices: Ids, integer: bool) -> None:
    """Constrain ever more faces round each last answer, until it breaks none of the others."""
    budget = _PLAIN_BUDGET
    while len(indices):
        indices = _relax(solutions, _in_order(solutions, indices), budget, integer)
        budget *= _GROWTH


def _relax(solutions: Solutions, indices: Ids, budget: int, integer: bool) -> Ids:
    """Returns the problems that need more constraints."""
    again = np.zeros(len(solutions.problems), np.bool_)

    def one(index: int, hint: Chains) -> Incumbents:
        problem = solutions.problems[np.array([index])]
        program = Program.around(problem, hint.cells, budget)
        found = solve_program(program, solutions.deadline, integer, effort=solutions.effort(index))
        if not len(broken_constraints(problem, Chains.of(problem, found))):
            return found
        again[index] = len(program.constraints) >= budget
        return found._replace(solved=np.array([False]))

    solutions.run_each(one, indices, "Integer programs" if integer else "Hard pairs")
    solutions.give_up(indices)
    return solutions.unfinished(np.flatnonzero(again))


def fall_back(solutions: Solutions, indices: Ids, integer: bool) -> None:
    """Give the seed's filling to each problem that was begun and has no valid chain."""
    indices = solutions.begun(solutions.unfinished(indices))
    if not len(indices):
        return
    chains = solutions.chains(indices)
    problems = solutions.problems[indices]
    valid = satisfy(problems, chains, boundary(problems, chains))
    indices = indices[~valid | (integer & chains.fractional)]
    if not len(indices):
        return
    ready: list[Chains] = []
    is_limited = solutions.effort(indices[0]).is_limited
    run_until(
        max(solutions.deadline + GRACE_SECONDS, time.monotonic() + _FALL_BACK_SECONDS),
        "Valid volumes",
        lambda: ready.append(_first_chains(solutions.problems[indices], is_limited)),
    )
    if ready:
        solutions.record_unproven(indices, ready[0])


def _first_chains(problems: Problems, is_limited: bool) -> Chains:
    if has_flow_form(problems):
        return FlowForms(problems, is_limited).first_chains(problems)
    skipped = np.zeros(problems.seeds.max() + 1, np.bool_)
    return Fillings(problems, skipped).chains(problems.seeds, problems.last_free)
