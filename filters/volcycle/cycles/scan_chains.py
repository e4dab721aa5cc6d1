"""Problems and chains of a scan, whose cells are keys, in the numbers of a part of it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..homology.scans.parts import Part
from ..homology.scans.scan import Scan
from ..runtime import limits
from ..runtime.arrays import Ids, Mask, Values
from ..solvers.chains import Chains
from ..solvers.problem import Problems
from .checks import Checked, Condition, checked
from .confined import solved_inside
from .options import Options
from .placement import Unwrapping

_BYTES_PER_CHECKED_CELL = 400


def problems_in(part: Part, problems: Problems) -> Problems:
    """The faces on the part's rim are free."""
    dimension = problems.dimension
    seeds, last_cells = (part.last_up_to(dimension, keys) for keys in problems.columns[:2])
    last_free = part.last_up_to(dimension - 1, problems.last_free)
    costs = problems.costs[part.orders[dimension]] if len(problems.costs) else problems.costs
    return Problems(part.filtration, dimension, seeds, last_cells, last_free, costs)


def in_scan(part: Part, found: Checked) -> Checked:
    return found._replace(
        chains=_keyed(part, found.chains), boundaries=_keyed(part, found.boundaries)
    )


def _keyed(part: Part, chains: Chains) -> Chains:
    return replace(chains, cells=part.keys(chains.dimension, chains.cells))


def with_moves(problems: Problems, chains: Chains) -> Chains:
    """For an infinite periodic structure. Chains that have no moves yet must not wind."""
    if chains.moves is not None:
        return chains
    return replace(
        chains, moves=Unwrapping.of(problems.filtration, chains, problems.last_free).moves
    )


def checked_in_scan(
    problems: Problems,
    status: Ids,
    bounds: Values,
    chains: Chains,
    options: Options,
    condition: Condition | None,
) -> Checked:
    """As `checked`."""

    def check(own: Problems, numbered: Chains, holds: Condition) -> Checked:
        if own.filtration.is_infinite:
            numbered = with_moves(own, numbered)
        return checked(own, status, bounds, numbered, options, holds)

    return _on_own_cells(problems, chains, condition, check)


def inside_scan_volumes(
    problems: Problems, outer: Checked, options: Options, condition: Condition
) -> Checked:
    """As `solved_inside`."""

    def solve(own: Problems, numbered: Chains, holds: Condition) -> Checked:
        return solved_inside(own, outer._replace(chains=numbered), options, holds)

    return _on_own_cells(problems, outer.chains, condition, solve)


def _on_own_cells(
    problems: Problems,
    chains: Chains,
    condition: Condition | None,
    work: Callable[[Problems, Chains, Condition], Checked],
) -> Checked:
    scan, dimension = problems.filtration, problems.dimension
    assert isinstance(scan, Scan)
    limits.require_output(len(chains.cells), _BYTES_PER_CHECKED_CELL)
    part = Part.of_cells(scan, dimension, np.append(chains.cells, problems.seeds))
    numbered = replace(chains, cells=part.last_up_to(dimension, chains.cells).astype(np.int32))

    def holds(boundaries: Chains) -> Mask:
        if condition is None:
            return np.ones(len(problems), np.bool_)
        return condition(_keyed(part, boundaries))

    return in_scan(part, work(problems_in(part, problems), numbered, holds))
