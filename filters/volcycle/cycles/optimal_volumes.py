"""Optimal volumes (Algorithm 2) and stable volumes.

A persistent volume of a pair is a chain that (1) holds the death cell once and otherwise only
cells between birth and death, whose boundary (2) has no face later than the birth and (3) holds
the birth cell. An optimal volume is a smallest one, and its boundary is the volume-optimal cycle.
A stable volume is the same with the birth raised by epsilon.

I. Obayashi, Volume-optimal cycle (2018), doi:10.1137/17M1159439, and Stable volumes for
persistent homology (2023), doi:10.1007/s41468-023-00119-8.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ..homology.complexes.filtration import Filtration
from ..homology.diagram import Diagram, checked_diagram
from ..homology.merge_tree import MergeTree
from ..homology.persistence_trees import last_free_faces
from ..homology.reduction import LARGE_PRIME
from ..homology.scans.pairing import ScanPairing
from ..runtime import limits
from ..runtime.arrays import Array, Ids, Mask, Values
from ..solvers.chains import Chains
from ..solvers.matrix_lp import Program, solve_program
from ..solvers.problem import Incumbents, Problems
from ..solvers.schedule import solve
from ..solvers.solutions import Solutions, Status
from ..solvers.trees import is_top_of_manifold, solve_by_tree
from .checks import Checked, checked_solutions
from .confined import leaving_time, solve_in_radius, solved_inside
from .costs import costs_of
from .in_space import solved
from .in_windows import solved_in_windows
from .options import Options
from .results import Representative, Results, ResultSet, Volume
from .scan_chains import inside_scan_volumes


def optimal_volumes(
    pairs: Diagram,
    *,
    cost: str | None = None,
    method: str = "linear",
    radius: float | None = None,
    time_limit: float | None = None,
) -> Results[Volume]:
    """The optimal volume of each pair. Its boundary is the volume-optimal cycle.

    Args:
        pairs: Finite pairs of a diagram.
        cost: "count" for the fewest cells, or "size" for the least length, area or volume. By
            default it is "size" on a mesh, and "count" elsewhere.
        method: "linear", or "integer" to allow only the coefficients 0 and ±1.
        radius: Confines the search to a ball round the death cell, doubled until a volume fits. It
            is never needed.
        time_limit: Seconds for the whole call.

    Returns:
        A volume for each pair, in their order. Its `status` says whether it is proven optimal.

    Example:
        volume = optimal_volumes(diagram.in_degree(1).most_persistent(1))[0]
        print(volume.status, volume.cycle.cells)
    """
    return volumes_of(pairs, np.zeros(()), False, Options.checked(method, time_limit, radius, cost))


def stable_volumes(
    pairs: Diagram,
    epsilon: float | Values,
    *,
    sub_volume: bool = False,
    cost: str | None = None,
    method: str = "linear",
    time_limit: float | None = None,
) -> Results[Volume]:
    """What noise leaves of each pair's volume.

    Args:
        pairs: Finite pairs of a diagram.
        epsilon: The size of the noise, in the diagram's unit: one for all pairs, or one for each.
        sub_volume: Use only cells of the optimal volume.
        cost, method, time_limit: As for `optimal_volumes`.

    Example:
        cores = stable_volumes(pairs, pairs.persistence / 2)
    """
    return volumes_of(
        pairs, np.asarray(epsilon), sub_volume, Options.checked(method, time_limit, cost=cost)
    )


def stable_volume_curve(
    pairs: Diagram, *, steps: int = 40, cost: str | None = None, time_limit: float | None = None
) -> tuple[Array, Array]:
    """How each pair's stable volume shrinks as epsilon grows. A plateau is a good epsilon.

    Args:
        pairs: Finite pairs of a diagram.
        steps: How many epsilons to try, from 0 to each pair's lifetime.
        cost, time_limit: As for `optimal_volumes`.

    Returns:
        The epsilons, and the number of cells at each or, with the cost "size", their size. Both
        have a row per pair. A size that is not proven is NaN.

    Example:
        epsilons, sizes = stable_volume_curve(diagram.most_persistent(3))
    """
    if steps < 1:
        raise ValueError(f"There are {steps} steps: ask for at least one.")
    limits.require_output(len(checked_diagram(pairs)) * steps)
    refuse_essential(pairs)
    epsilons = pairs.persistence[:, None] * (np.arange(steps) / steps)
    repeated = pairs[np.repeat(np.arange(len(pairs)), steps)]
    options = Options.checked("linear", time_limit, cost=cost)
    results = volumes_of(repeated, epsilons.ravel(), False, options)
    sizes = np.empty(len(repeated))
    for result_set in results.result_sets:
        volumes = result_set.volumes
        assert volumes is not None
        costs = costs_of(result_set.filtration, volumes.dimension, options)
        totals = np.bincount(
            volumes.owners, costs[volumes.cells] if len(costs) else None, len(volumes.sizes)
        )
        proven = np.where(result_set.status == Status.OPTIMAL, totals, np.nan)
        sizes[repeated.degree == result_set.degree] = proven
    return epsilons, sizes.reshape(epsilons.shape)


def refuse_essential(pairs: Diagram) -> None:
    if len(essential := pairs[~pairs.is_finite]):
        raise ValueError(
            f"Pair {essential.pair_id[0]} (degree {essential.degree[0]}) is essential: it never "
            "dies, so no volume fills it. Keep the finite pairs, or ask for its optimal cycle."
        )


@limits.within_memory("A volume", "Ask for stable volumes, or use a part of the input.")
def volumes_of(pairs: Diagram, epsilon: Values, sub: bool, options: Options) -> Results[Volume]:
    refuse_essential(checked_diagram(pairs))
    if epsilon.dtype.kind not in "iuf" or not (epsilon >= 0).all():
        raise ValueError(f"Epsilon is {epsilon}: give 0 or more, in the diagram's unit.")
    epsilons, degrees = np.broadcast_to(epsilon, len(pairs)), pairs.degree
    result_sets = [
        _result_set(pairs[degrees == degree], degree, epsilons[degrees == degree], sub, options)
        for degree in np.unique(degrees).tolist()
    ]
    return Results(Volume, pairs, result_sets)


def volumes_within(
    pairs: Diagram, filtration: Filtration, deaths: Ids, last_free: Ids, options: Options
) -> ResultSet:
    """For each of some pairs of one degree, the least chain that holds its death cell and otherwise
    only earlier cells, and has no boundary after its last free face.

    `filtration` may be the pairs' own with the faces in another order. The faces of the result's
    cycles are numbered in that order. A chain need not hold any particular face in its boundary,
    and the faces' values are not read.
    """
    degree = int(pairs.degree[0])
    costs = costs_of(pairs.pairing.filtration, degree + 1, options)
    problems = Problems(filtration, degree + 1, deaths, deaths, last_free, costs)
    found = solved(problems, partial(_solve, options=options), options)
    kinds, epsilons = np.full(len(pairs), Representative.RING_OF_BONDS), np.zeros(len(pairs))
    status, bounds, volumes, cycles = found
    return ResultSet(pairs, degree, status, bounds, last_free, cycles, volumes, kinds, epsilons)


def _solve(
    solutions: Solutions, indices: Ids, options: Options, tree: MergeTree | None = None
) -> None:
    if is_top_of_manifold(solutions.problems):
        solutions.record(indices, solve_by_tree(solutions.problems[indices], tree))
    elif options.radius is not None:
        solve_in_radius(solutions, indices, options)
    else:
        solve(solutions, indices, options.integer)


def _result_set(
    pairs: Diagram, degree: int, epsilons: Values, sub: bool, options: Options
) -> ResultSet:
    pairing, deaths = pairs.pairing, pairs.death_index
    alive = epsilons < pairs.persistence
    births = pairs.birth_index[alive]
    last_free = last_free_faces(pairs, degree, np.where(alive, epsilons, 0))
    costs = costs_of(pairing.filtration, degree + 1, options)
    problems = Problems(pairing.filtration, degree + 1, deaths, deaths, last_free, costs)

    def holds_birth(cycles: Chains) -> Mask:
        return cycles.any(cycles.cells >= births[cycles.owners])

    def solve_all(solutions: Solutions, indices: Ids) -> None:
        _solve(solutions, indices, options, pairing.trees.get(degree))
        if pairing.field != LARGE_PRIME:  # Only this can leave the birth cell off the optimum.
            status = checked_solutions(solutions, options, holds_birth).status
            solutions.run(
                lambda one: _force_birth(solutions.problems[one], births[one[0]], options),
                np.flatnonzero(status == Status.FAILED),
                "Retrying with the birth cell",
                status=Status.BIRTH_FORCED,
            )

    def optima(some: Problems, options: Options) -> Checked:
        if isinstance(pairing, ScanPairing):
            return solved_in_windows(pairing, some, _solve, options, holds_birth)
        return solved(some, solve_all, options, holds_birth)

    if sub and not is_top_of_manifold(problems):
        optimal = replace(problems, last_free=last_free_faces(pairs, degree))[alive]
        outer = optima(optimal, leaving_time(options, len(optimal)))
        inside = inside_scan_volumes if isinstance(pairing, ScanPairing) else solved_inside
        found = inside(problems[alive], outer, options, holds_birth)
    else:
        found = optima(problems[alive], options)
    status, bounds = np.full(len(pairs), Status.BEYOND_LIFETIME, np.int32), problems.cost(deaths)
    status[alive], bounds[alive] = found.status, found.bounds
    cycles, volumes = (_spread(chains, alive) for chains in (found.boundaries, found.chains))
    stable = Representative.STABLE_SUB_VOLUME if sub else Representative.STABLE_VOLUME
    kinds = np.where(epsilons > 0, stable, Representative.OPTIMAL_VOLUME)
    return ResultSet(
        pairs, degree, status, bounds, last_free, cycles, volumes, kinds, 1.0 * epsilons
    )


def _spread(chains: Chains, rows: Mask) -> Chains:
    """With empty chains in the other rows."""
    sizes = np.zeros(len(rows), np.int64)
    sizes[rows] = chains.sizes
    return replace(chains, sizes=sizes)


def _force_birth(problem: Problems, birth: int, options: Options) -> Incumbents:
    """Algorithm 2's retry: solve with the birth cell's coefficient at least 1, then at most -1."""
    program = Program.within(problem, np.arange(problem.only.seed))
    up, down = (
        solve_program(program, options.deadline, options.integer, (birth, s)) for s in (1, -1)
    )
    return up if up.bounds[0] <= down.bounds[0] else down
