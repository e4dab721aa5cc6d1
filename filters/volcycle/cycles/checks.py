"""The last word on every result: its boundary is computed afresh, whatever solver found it."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Mask, Values
from ..solvers.chains import Chains, boundary, satisfy
from ..solvers.problem import Problems
from ..solvers.solutions import Solutions, Status
from .options import Options

_PROMISE_A_CHAIN = (Status.OPTIMAL, Status.OPTIMAL_IN_RADIUS, Status.BIRTH_FORCED)

Condition = Callable[[Chains], Mask]  # A further test of boundaries.


class Checked(NamedTuple):
    """A row for each problem. A chain that is not valid is empty."""

    status: Ids
    bounds: Values
    chains: Chains
    boundaries: Chains


def checked_solutions(
    solutions: Solutions, options: Options, condition: Condition | None = None
) -> Checked:
    problems = solutions.problems
    chains = solutions.chains(np.arange(len(problems)))
    return checked(problems, solutions.status.copy(), solutions.bounds, chains, options, condition)


def checked(
    problems: Problems,
    status: Ids,
    bounds: Values,
    chains: Chains,
    options: Options,
    condition: Condition | None = None,
) -> Checked:
    boundaries = boundary(problems, chains)
    valid = satisfy(problems, chains, boundaries)
    if condition:
        valid &= condition(boundaries)
    if options.integer:
        valid &= ~chains.fractional
    if valid.all() and (status == Status.OPTIMAL).all():
        return Checked(status, bounds, chains, boundaries)

    promised = np.isin(status, _PROMISE_A_CHAIN)
    status[promised & ~valid] = Status.FAILED
    if time.monotonic() < options.deadline:  # With time left, nothing may be unfinished.
        status[status == Status.TIME_LIMIT] = Status.FAILED
    shown = valid & (promised | np.isin(status, (Status.TIME_LIMIT, Status.TOO_LARGE)))
    boundaries = boundaries.where(shown[boundaries.owners])
    return Checked(status, bounds, chains.where(shown[chains.owners]), boundaries)
