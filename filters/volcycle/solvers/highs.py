"""Linear and integer programs. The only module that calls HiGHS.

A linear optimum rests on HiGHS's dual simplex method, and an integer one on its branch and bound,
run to a gap of 0. See Q. Huangfu and J. A. J. Hall, Parallelizing the dual revised simplex method
(2018), doi:10.1007/s12532-017-0130-5.
"""

from __future__ import annotations

import math
import time
from typing import Any, NamedTuple

import numpy as np

from ..runtime.arrays import Values
from ..runtime.progress import Cancelled, checkpoint
from .effort import Effort

_PIVOTS_BETWEEN_CHECKS = 2000
_WORK_PER_ROW = 8  # Of one pivot.
_PIVOTS_PER_NODE = 200  # In branch and bound.


class Answer(NamedTuple):
    optimal: bool
    bound: float  # On the objective; infinite if the program is infeasible.
    x: Values | None


def minimise(
    cost: Values,
    matrix: Any,
    targets: Values,
    upper: float,
    deadline: float,
    *,
    ceilings: Values | None = None,
    integer: bool = False,
    thin: bool = False,
    effort: Effort | None = None,
    most_pivots: float = math.inf,
) -> Answer:
    """Minimise cost·x with matrix·x = targets (or from targets to ceilings), 0 ≤ x ≤ upper.

    A `thin` program has mostly rows of one or two entries, which presolving removes. Only such a
    one takes `most_pivots`.
    """
    import highspy

    ceilings = targets if ceilings is None else ceilings
    if len(cost) == 0:
        feasible = bool((targets <= 0).all() and (ceilings >= 0).all())
        return Answer(feasible, 0.0 if feasible else math.inf, cost)
    solver, effort = highspy.Highs(), effort or Effort()
    per_pivot = _WORK_PER_ROW * (len(targets) + 1)
    affordable = max(effort.left, 0) / per_pivot
    options = {
        "output_flag": False,
        "threads": 1,
        "presolve": "on" if integer or thin else "off",
        "simplex_scale_strategy": 0,
        "mip_rel_gap": 0.0,
        "time_limit": max(deadline - time.monotonic(), 0.0),
    }
    if (pivots := min(affordable, most_pivots)) < 2**31 - 1:
        options["simplex_iteration_limit"] = int(pivots) + 1
        options["mip_max_nodes"] = int(pivots) // _PIVOTS_PER_NODE + 1
    for name, value in options.items():
        solver.setOptionValue(name, value)
    matrix, count = matrix.tocsc(), len(cost)
    solver.passModel(
        *(count, len(targets), matrix.nnz),
        *(highspy.MatrixFormat.kColwise, highspy.ObjSense.kMinimize, 0.0),
        *(cost, np.zeros(count), np.full(count, upper), targets, ceilings),
        *(matrix.indptr, matrix.indices, matrix.data, np.full(count, integer, np.int32)),
    )
    status = _run_at_once(solver) if integer or thin else _run_in_slices(solver, effort, per_pivot)
    checkpoint()
    info, solution, statuses = solver.getInfo(), solver.getSolution(), highspy.HighsModelStatus
    effort.spend(per_pivot * max(info.simplex_iteration_count, 0))
    if status in (statuses.kIterationLimit, statuses.kSolutionLimit) and affordable < most_pivots:
        effort.left = 0
    if status == statuses.kOptimal:
        return Answer(True, info.objective_function_value, np.array(solution.col_value))
    if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
        return Answer(False, math.inf, None)
    if not integer:
        return Answer(False, -math.inf, None)
    incumbent = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return Answer(False, info.mip_dual_bound, np.array(solution.col_value) if incumbent else None)


def _run_in_slices(solver: Any, effort: Effort, per_pivot: float) -> Any:
    """In slices of iterations, not of time, so that the answer is the same on any machine load."""
    solver.setOptionValue("simplex_iteration_limit", _PIVOTS_BETWEEN_CHECKS)
    while True:
        solver.run()
        status = solver.getModelStatus()
        if status.name != "kIterationLimit" or effort.is_over:
            return status
        effort.spend(per_pivot * _PIVOTS_BETWEEN_CHECKS)
        checkpoint()


def _run_at_once(solver: Any) -> Any:
    def interrupt_if_cancelled(event: Any) -> None:
        try:
            checkpoint()
        except Cancelled:
            event.interrupt()

    solver.cbMipInterrupt.subscribe(interrupt_if_cancelled)
    solver.run()
    return solver.getModelStatus()
