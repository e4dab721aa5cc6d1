"""Optimal cycles (Algorithm 1).

The paper adds to a pair's cycle any boundary, and any cycle of an older living pair, of the
complex at birth. Those span all cycles that precede the birth cell, so the optimal cycle is the
smallest one that holds the birth cell once, and no persistence cycles need be kept.

In an image many cells tie with the birth cell, and which of them is called so is an accident of
their order. The pair's volume-optimal cycle is born at the same value, so where that is the smaller
one, it is the result.

I. Obayashi, Volume-optimal cycle (2018), doi:10.1137/17M1159439.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..homology.diagram import Diagram, checked_diagram
from ..homology.persistence_trees import last_free_faces
from ..homology.scans.pairing import ScanPairing
from ..runtime import limits
from ..runtime.arrays import Ids, Mask
from ..solvers.chains import Chains
from ..solvers.problem import PROOF_GAP, Problems
from ..solvers.schedule import solve
from ..solvers.solutions import Solutions, Status
from ..solvers.trees import is_top_of_manifold, solve_by_tree
from .costs import costs_of
from .in_space import solved
from .in_windows import solved_in_windows
from .loops import KNOWN_CYCLES, known_results
from .optimal_volumes import volumes_of
from .options import Options
from .results import Cycle, Representative, Results, ResultSet

_LONGEST_COMPARED = 200  # Edges.


def optimal_cycles(
    pairs: Diagram,
    *,
    cost: str | None = None,
    method: str = "linear",
    time_limit: float | None = None,
) -> Results[Cycle]:
    """The smallest cycle that is born with each pair.

    It runs through the pair's birth cell. In an image, where cells tie, it is the volume-optimal
    cycle if that is smaller. Only rings of over 200 edges, in a 3D image whose values are not whole
    numbers, are spared that comparison, since their volumes can take hours.

    Args:
        pairs: Of degree 1 or more, essential pairs included.
        cost, method, time_limit: As for `optimal_volumes`.

    Example:
        cycle = optimal_cycles(diagram.in_degree(1).most_persistent(1))[0]
    """
    return cycles_of(checked_diagram(pairs), Options.checked(method, time_limit, cost=cost))


@limits.within_memory("A cycle", "Ask for fewer pairs, or use a part of the input.")
def cycles_of(pairs: Diagram, options: Options) -> Results[Cycle]:
    if len(components := pairs.in_degree(0)):
        raise ValueError(
            f"Pair {components.pair_id[0]} has degree 0, where a cycle is just a point. "
            "Choose degree 1 or more, or ask for its volume and component."
        )
    result_sets = [
        _result_set(pairs.in_degree(q), q, options) for q in np.unique(pairs.degree).tolist()
    ]
    return Results(Cycle, pairs, result_sets)


def _result_set(pairs: Diagram, degree: int, options: Options) -> ResultSet:
    if pairs.pairing in KNOWN_CYCLES:
        return known_results(pairs)
    births = pairs.pairing.birth_cell[pairs.pair_id]
    none = np.full(len(pairs), -1)  # No face is free.
    last_cells = _last_cells(pairs, degree, births)
    costs = costs_of(pairs.pairing.filtration, degree, options)
    problems = Problems(pairs.pairing.filtration, degree, births, last_cells, none, costs)

    def solve_all(solutions: Solutions, indices: Ids) -> None:
        if is_top_of_manifold(problems):
            solutions.record(indices, solve_by_tree(problems, pairs.pairing.trees.get(degree - 1)))
        else:
            solve(solutions, indices, options.integer)

    if isinstance(pairs.pairing, ScanPairing):
        status, bounds, cycles, _ = solved_in_windows(pairs.pairing, problems, _solve, options)
    else:
        status, bounds, cycles, _ = solved(problems, solve_all, options)
    found = ResultSet.of_cycles(pairs, status, bounds, cycles, Representative.OPTIMAL_CYCLE)
    rows = np.flatnonzero(_may_gain_from_volumes(found, problems))
    return _or_cycles_of_volumes(found, rows, problems, options) if len(rows) else found


def _may_gain_from_volumes(found: ResultSet, problems: Problems) -> Mask:
    pairs, filtration, degree = found.pairs, found.filtration, found.degree
    if not filtration.geometry.cubical or degree == filtration.dimension:
        return np.zeros(len(pairs), np.bool_)
    is_least = found.cycles.sizes == 2 * (degree + 1)  # The faces of one cube.
    is_missing = (found.cycles.sizes == 0) & (degree == filtration.dimension - 1)
    gains: Mask = pairs.is_finite & ~is_least & ((found.status == Status.OPTIMAL) | is_missing)
    if degree < filtration.dimension - 1 and (pairs.pairing.birth % 1).any():
        gains &= found.cycles.sizes <= _LONGEST_COMPARED
    return gains


def _or_cycles_of_volumes(
    found: ResultSet, rows: Ids, problems: Problems, options: Options
) -> ResultSet:
    """With the volume-optimal cycle in those of these rows where it is smaller, or the only one."""
    (volumes,) = volumes_of(found.pairs[rows], np.zeros(()), False, options).result_sets
    norms = volumes.cycles.norms(problems)
    own = found.cycles.norms(problems)[rows]
    is_smaller = (norms > 0) & ((norms < own * (1 - PROOF_GAP)) | (own == 0))
    is_smaller &= ~volumes.cycles.fractional
    places, bounds, status = np.arange(len(found.pairs)), found.bounds.copy(), found.status.copy()
    places[rows[is_smaller]] = len(places) + np.flatnonzero(is_smaller)
    bounds[rows[is_smaller]] = np.minimum(bounds[rows], norms)[is_smaller]
    status[rows[volumes.status == Status.TIME_LIMIT]] = Status.TIME_LIMIT
    cycles = Chains.joined([found.cycles, volumes.cycles]).take(places)
    return replace(found, status=status, bounds=bounds, cycles=cycles)


def _solve(solutions: Solutions, indices: Ids, options: Options) -> None:
    solve(solutions, indices, options.integer)


def _last_cells(pairs: Diagram, degree: int, births: Ids) -> Ids:
    """Cells tied with the birth may be used too, where that cannot yield a mere boundary or trade
    an essential class for a finite one."""
    filtration = pairs.pairing.filtration
    if degree == filtration.dimension:
        return births
    born = filtration.values[degree][births]
    tied = born + filtration.tie_margin(degree, births)
    unfilled = filtration.first_coface_values(degree, births) > tied
    return np.where(unfilled & pairs.is_finite, last_free_faces(pairs, degree), births)
