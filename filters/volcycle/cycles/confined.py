"""Volumes that may use only some cells: those in a ball, or those of the optimal volume."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..geometry.lattice import Lattice
from ..geometry.simplices import no_faces
from ..homology.complexes.filtration import Filtration
from ..runtime.arrays import Ids
from ..solvers.chains import Chains, faces_in_space
from ..solvers.matrix_lp import Program, solve_program
from ..solvers.problem import Incumbents, Problems
from ..solvers.schedule import fall_back, solve, solve_on_complex
from ..solvers.solutions import Solutions, Status
from .checks import Checked, Condition, checked, checked_solutions
from .options import Options
from .placement import placed_corners

_SECONDS_INSIDE = 1e-4  # To check one volume, and to find a usual sub-volume in it.


def solve_in_radius(solutions: Solutions, indices: Ids, options: Options) -> None:
    """The unconfined optimum is quick to find, and is the answer if it keeps within the ball.

    Out of time, a problem keeps that chain, which is valid though it may reach out.
    """
    radius = options.radius
    assert radius is not None
    solve_on_complex(solutions, indices)
    proven = solutions.status == Status.OPTIMAL
    solutions.status[proven] = Status.TIME_LIMIT
    whole = np.zeros(len(solutions.problems), np.bool_)

    def one(index: int, unconfined: Chains) -> Incumbents:
        problem = solutions.problems[np.array([index])]
        optimal = proven[index] and not (options.integer and unconfined.fractional[0])
        for cells, whole[index] in _cells_in_balls(problem, radius):
            if optimal and np.isin(unconfined.cells, cells).all():
                return Incumbents.one(True, solutions.bounds[index], unconfined.entries)
            found = solve_program(Program.within(problem, cells), options.deadline, options.integer)
            if found.bounds[0] < math.inf:
                break
        if found.sizes[0] or found.bounds[0] == math.inf:
            return found
        return Incumbents.one(False, 0, unconfined.entries)

    solutions.run_each(one, solutions.unfinished(indices), "Volumes", Status.OPTIMAL_IN_RADIUS)
    solutions.status[whole & (solutions.status == Status.OPTIMAL_IN_RADIUS)] = Status.OPTIMAL
    fall_back(solutions, indices, options.integer)


def _cells_in_balls(problem: Problems, radius: float) -> Iterator[tuple[Ids, bool]]:
    """The usable cells within the radius of the seed's centroid, then within twice that, and so
    on, each time with whether they are all."""
    seed, _, last_free = problem.only
    cells = np.append(np.flatnonzero(problem.faces[:seed].max(axis=1) > last_free), seed)
    corners = placed_corners(problem.filtration, problem.dimension, cells)[1]
    images = np.zeros((1, 3))
    if (lattice := problem.filtration.geometry.lattice) is not None:
        away = corners.mean(axis=1) - corners[-1].mean(axis=0)
        corners -= Lattice(lattice).nearest_translations(away)[:, None]
        images = Lattice(lattice).adjacent_translations
    corners = corners - corners[-1].mean(axis=0)
    reach = np.min([((corners + image) ** 2).sum(axis=2).max(axis=1) for image in images], axis=0)
    reach, count = np.sqrt(reach), -1
    while count < len(cells):
        if len(inside := cells[reach <= radius]) > count:
            count = len(inside)
            yield inside, count == len(cells)
        radius *= 2


def leaving_time(options: Options, count: int) -> Options:
    """For the volumes round so many sub-volumes, whose few hard ones would take all the time."""
    needed = min(count * _SECONDS_INSIDE, (options.deadline - time.monotonic()) / 2)
    return replace(options, deadline=options.deadline - max(needed, 0.0))


def solved_inside(
    problems: Problems, outer: Checked, options: Options, condition: Condition
) -> Checked:
    """Within each problem's volume in `outer`. Out of time, that volume is a valid answer."""
    volumes = _without_free_cells(problems, outer.chains)
    rows = np.flatnonzero((outer.chains.sizes > 0) & (outer.status != Status.TIME_LIMIT))
    status, bounds = outer.status.copy(), problems.cost(problems.seeds)
    # Volumes that ran out of their own time have not failed.
    at_end = replace(options, deadline=0.0) if Status.TIME_LIMIT in status else options
    if not len(rows) or time.monotonic() >= options.deadline:
        status[status == Status.OPTIMAL] = Status.TIME_LIMIT
        return checked(problems, status, bounds, volumes, at_end, condition)
    apart, entries = _apart(problems[rows], chosen := volumes.take(rows))
    solutions = Solutions(apart, options.deadline)
    solve(solutions, np.arange(len(rows)), options.integer)
    found = checked_solutions(solutions, options)
    inner = chosen.of_entries(found.chains.sizes, entries[found.chains.cells])
    inner = replace(inner, coefficients=found.chains.coefficients)

    # A sub-volume is no better proven than the volume round it.
    is_proven = status[rows] == Status.OPTIMAL
    status[rows[is_proven]], bounds[rows[is_proven]] = (
        found.status[is_proven],
        found.bounds[is_proven],
    )
    places = np.arange(len(problems))
    places[rows[inner.sizes > 0]] = len(problems) + np.flatnonzero(inner.sizes)
    chains = Chains.joined([volumes, inner]).take(places)
    return checked(problems, status, bounds, chains, at_end, condition)


def _without_free_cells(problems: Problems, chains: Chains) -> Chains:
    """A cell with only free faces meets no constraint, so a chain is as valid without it."""
    is_needed = problems.faces[chains.cells].max(axis=1) > problems.last_free[chains.owners]
    return chains.where(is_needed | (chains.cells == problems.seeds[chains.owners]))


def _apart(problems: Problems, volumes: Chains) -> tuple[Problems, Ids]:
    """The problems on a complex of these volumes alone, each apart from the others, and which of
    the volumes' entries each cell of it is."""
    rows, faces = faces_in_space(problems, volumes)
    # Each volume's faces and cells keep their order, with the seed after its own images.
    free_counts = np.bincount(rows[:, 0], rows[:, 1] <= problems.last_free[rows[:, 0]])
    last_free = np.searchsorted(rows[:, 0], np.arange(len(problems))) + free_counts.astype(int) - 1
    entries = np.lexsort((-np.arange(len(volumes.cells)), volumes.cells, volumes.owners))
    seeds, dimension, whole = volumes.offsets[1:] - 1, problems.dimension, problems.filtration
    counts = [0] * (dimension - 1) + [len(rows), len(entries)]
    apart = Filtration(
        [np.broadcast_to(np.nan, count) for count in counts],
        [*map(no_faces, counts[:-1]), faces[entries].astype(np.int32)],
        whole.signs,
        whole.geometry,  # No solver reads it, or the values.
        manifold=False,
    )
    costs = problems.costs[volumes.cells[entries]] if len(problems.costs) else problems.costs
    return Problems(apart, dimension, seeds, seeds, last_free, costs), entries
