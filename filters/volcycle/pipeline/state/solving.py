"""Solving chosen pairs across ranks, and saying what is not proven."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...cycles.results import ResultSet
from ...homology.diagram import Diagram
from ...inputs.atoms.atoms import Warn
from ...solvers.solutions import Status
from ..bridge.ranks import Ranks

MORE_TIME = "Raise TimeLimit, or set it to 0 for no limit."
_CAUSES = {
    Status.OPTIMAL_IN_RADIUS: "optimal only inside the radius. Set Radius to 0 for a proof",
    Status.BIRTH_FORCED: "the birth cell had to be forced onto the cycle. Set Field to 0",
    Status.TIME_LIMIT: "ran out of time, so missing or not proven optimal. Raise TimeLimit",
    Status.INFEASIBLE: "infeasible, and missing. Use the linear method, and set Field to 0",
    Status.BEYOND_LIFETIME: "living no longer than Epsilon, and so missing. Lower Epsilon",
    Status.TOO_LARGE: "reaching too far, so missing or not proven optimal. Raise Epsilon",
    Status.FAILED: "the check failed, so missing. Please report this",
}


def solve_by_degree(
    pairs: Diagram, solve: Callable[[Diagram], ResultSet], ranks: Ranks
) -> list[ResultSet]:
    """`solve` takes pairs of one degree. Each rank takes every n-th, so all get some hard ones."""
    result_sets = []
    for degree in np.unique(pairs.degree).tolist():
        some = pairs.in_degree(degree)
        if ranks.size == 1:
            result_sets.append(solve(some))
            continue

        def solve_share(share: Diagram = some[ranks.rank :: ranks.size]) -> ResultSet | None:
            return solve(share).detached() if len(share) else None

        parts = [part.attached(pairs) for part in ranks.gather(solve_share) if part]
        result_sets.append(ResultSet.joined(parts).of_pairs(some))
    return result_sets


def warn_of_statuses(result_sets: list[ResultSet], warn: Warn) -> None:
    total = sum(len(result_set.pairs) for result_set in result_sets)
    for status, cause in _CAUSES.items():
        ids = [
            pair
            for result_set in result_sets
            for pair in result_set.pairs.pair_id[result_set.status == status]
        ]
        if ids:
            some = f"{len(ids):,} of {total:,} pairs, such as pair" if len(ids) > 1 else "Pair"
            warn(f"{some} {ids[0]}: {cause}.")
