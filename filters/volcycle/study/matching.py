"""Recognising atoms, bonds and cycles in another frame."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..cycles.results import ResultSet
from ..runtime.arrays import Array, Ids, Values, offsets_of

LEAST_OVERLAP = 0.5  # A match has more.


def labelled(points: Ids, ids: Ids | None) -> Ids:
    """What these points are known by in every frame: their ids, or else their places."""
    return points.astype(np.int64) if ids is None else ids[points]


def bond_keys(ends: Ids) -> Ids:
    """One number for each row of two points, whichever comes first."""
    keys: Ids = (ends.min(axis=1) << 32) + ends.max(axis=1)
    return keys


def atoms_of_cycles(result_set: ResultSet, ids: Ids | None) -> list[Ids]:
    owners, points = result_set.visits()
    ends = np.bincount(owners, minlength=len(result_set.pairs)).cumsum()
    return np.split(labelled(points, ids), ends)[:-1]


class Overlap(NamedTuple):
    earlier: int
    later: int
    share: float  # The atoms that both cycles have, as a part of those that either has.


def overlaps(earlier: Sequence[Ids], later: Sequence[Ids], least: float = 0.0) -> list[Overlap]:
    """Each two cycles whose share is over `least`, the largest first."""
    from scipy import sparse

    if not earlier or not later:
        return []
    cycles = [*earlier, *later]
    sizes = np.array([len(cycle) for cycle in cycles])
    atoms = np.unique(np.concatenate(cycles), return_inverse=True)[1]
    # An atom's second image on a cycle is another atom. Its images are listed together.
    entries = np.arange(len(atoms))
    is_first = np.diff(atoms + len(atoms) * np.arange(len(sizes)).repeat(sizes), prepend=-1) != 0
    atoms += (entries - np.maximum.accumulate(entries * is_first)) * (atoms.max(initial=0) + 1)
    shape = len(cycles), atoms.max(initial=0) + 1
    visits = sparse.csr_matrix((np.ones(len(atoms)), atoms, offsets_of(sizes)), shape)
    shared = (visits[: len(earlier)] @ visits[len(earlier) :].T).tocoo()
    shares: Values = shared.data / (
        sizes[shared.row] + sizes[len(earlier) + shared.col] - shared.data
    )
    order = np.lexsort((shared.row, shared.col, -shares))
    order = order[shares[order] > least]
    columns: list[Array] = [shared.row[order], shared.col[order], shares[order]]
    return list(map(Overlap, *(column.tolist() for column in columns)))


def one_to_one(best_first: list[Overlap]) -> list[Overlap]:
    earlier, later, kept = set(), set(), []
    for overlap in best_first:
        if overlap.earlier not in earlier and overlap.later not in later:
            earlier.add(overlap.earlier)
            later.add(overlap.later)
            kept.append(overlap)
    return kept
