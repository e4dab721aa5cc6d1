"""Rings of bonds, each with the smallest surface that spans it.

An optimal volume may end on any edge that is present at the pair's birth, and so cuts corners. Here
it may end on bonds alone. With the bonds numbered first, that is the same problem with another last
free face, so the same solvers prove it optimal. `homology.bonded` says which pairs have a solution.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..cycles.optimal_volumes import volumes_within
from ..cycles.options import Options
from ..cycles.results import Results, ResultSet, Volume
from ..homology.complexes.filtration import Filtration
from ..homology.diagram import Diagram, checked_diagram
from ..runtime.arrays import Ids
from ..runtime.threads import ArrayPool


def bond_rings(
    pairs: Diagram, *, cost: str = "count", method: str = "linear", time_limit: float | None = None
) -> Results[Volume]:
    """For each pair, the smallest volume that is bounded by bonds alone. Its cycle is the ring.

    Args:
        pairs: Those of a diagram that are `is_bonded`.
        cost, method, time_limit: As for `optimal_volumes`.

    Example:
        rings = bond_rings(diagram[diagram.is_bonded])
    """
    if checked_diagram(pairs).filtration.bonds is None:
        raise ValueError('There are no bonds: give them to alpha_filtration, as bonds="covalent".')
    if len(others := pairs[~pairs.is_bonded]):
        raise ValueError(
            f"Pair {others.pair_id[0]} has no ring of bonds. Keep those that have: "
            "pairs[pairs.is_bonded]."
        )
    options = Options.checked(method, time_limit, cost=cost)
    return Results(Volume, pairs, [bond_rings_of(pairs, options)] if len(pairs) else [])


def bond_rings_of(pairs: Diagram, options: Options) -> ResultSet:
    """Of at least one pair, all of which are bonded."""
    reordered, former_edges, bond_count = _bonds_first(pairs.filtration)
    last_bond = np.full(len(pairs), bond_count - 1)
    result_set = volumes_within(pairs, reordered, pairs.death_index, last_bond, options)
    cycles = replace(result_set.cycles, cells=former_edges[result_set.cycles.cells])
    # In the filtration's own order, no edge is free for being early.
    return replace(result_set, cycles=cycles, last_free=np.full(len(pairs), -1))


class _BondsFirst(NamedTuple):
    filtration: Filtration
    former_edges: Ids
    bond_count: int


_reordered: WeakKeyDictionary[Filtration, _BondsFirst] = WeakKeyDictionary()


def _bonds_first(filtration: Filtration) -> _BondsFirst:
    if filtration not in _reordered:
        assert filtration.bonds is not None
        faces, values = list(filtration.faces), list(filtration.values)
        is_bond = filtration.bonds.mask(len(faces[1]))
        order = np.argsort(~is_bond, kind="stable").astype(np.int32)
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        faces[1], values[1], faces[2] = faces[1][order], values[1][order], places[faces[2]]
        copy = replace(filtration, faces=faces, values=values, _cofaces={}, pool=ArrayPool())
        _reordered[filtration] = _BondsFirst(copy, order, int(is_bond.sum()))
    return _reordered[filtration]
