"""Which rings are strong: no sum of smaller rings, where bonds that occur twice cancel.

The sum must be finite, so it cannot be sought on the torus: there, one ring of a sheet is the sum
of all the others. Instead, a ring that holds some bond in just one cell expresses that bond, in
every cell, by its other bonds. This is Gaussian elimination, and it is exact. Only the few rings
that are left over, which hold each of their bonds in several cells, are tried cell by cell.
"""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict

import numpy as np

from ..runtime.arrays import Ids, Mask
from ..runtime.progress import checkpoint
from .network import Rings

# A bond in a cell is one number: the bond in the high bits, and the image shifts below.
_BITS = 20
_BOND = 3 * _BITS
_UNITS = 1 << _BITS * np.arange(3, dtype=np.int64)
_HOME = int(_UNITS.sum()) << _BITS - 1
_STEPS = (1 << _BOND) - 1
_MARGIN = 1  # Cells beyond a ring in which the rings that are left over are tried.

_Sum = set[int]
_Ring = list[tuple[int, int]]  # Each bond, and what its steps add to a number.


def are_strong(rings: Rings) -> Mask:
    """Of all primitive rings up to some size, the smallest first. Every cycle is a sum of primitive
    rings that are no larger."""
    edges, _, moves = rings.links
    moves = moves - moves[rings.offsets[rings.owners]]
    bonds = _Bonds(_outside_forest(rings))
    entries = list(zip(edges.tolist(), (moves @ _UNITS).tolist(), strict=True))
    listed = [entries[start:stop] for start, stop in itertools.pairwise(rings.offsets.tolist())]
    strong = np.zeros(len(rings), np.bool_)
    left: list[_Ring] = []
    for size in np.unique(rings.sizes).tolist():
        alike = np.flatnonzero(rings.sizes == size).tolist()
        strong[alike] = _outside_span(bonds.sums([listed[k] for k in alike]), bonds.sums(left))
        left += [listed[k] for k in alike if strong[k]]
        for _ in range(2):  # A later ring may free a bond of an earlier one.
            left = [ring for ring in left if not bonds.eliminate(ring)]
    return strong


def _outside_forest(rings: Rings) -> Ids:
    """The bonds outside a spanning forest, which suffice to tell cycles apart."""
    from scipy import sparse
    from scipy.sparse.csgraph import minimum_spanning_tree

    bonds, firsts = np.unique(rings.links.edges, return_index=True)
    ends = np.sort(np.column_stack([rings.atoms, rings.atoms[rings.following]])[firsts], axis=1)
    ends, once = np.unique(ends, axis=0, return_index=True)
    count = len(rings.network.points)
    # Bonds of small rings come first, so that those rings hold few others.
    graph = sparse.csr_matrix((firsts[once] + 1.0, tuple(ends.T)), (count, count))
    forest = minimum_spanning_tree(graph).data.astype(np.int64) - 1
    return np.setdiff1d(bonds, rings.links.edges[forest])


class _Bonds:
    """Each bond as a sum of those that are not yet eliminated."""

    def __init__(self, free: Ids) -> None:
        self._sums = {bond: {(bond << _BOND) + _HOME} for bond in free.tolist()}
        self._users = defaultdict(set, {bond: {bond} for bond in self._sums})

    def sums(self, rings: list[_Ring]) -> list[_Sum]:
        return [self._sum(ring) for ring in rings]

    def _sum(self, ring: _Ring) -> _Sum:
        checkpoint()
        total: _Sum = set()
        for bond, move in ring:
            if terms := self._sums.get(bond):
                total ^= {term + move for term in terms} if move else terms
        return total

    def eliminate(self, ring: _Ring) -> bool:
        """Make the ring's sum empty, if it can be done."""
        total = self._sum(ring)
        counts = Counter(term >> _BOND for term in total)
        single = [term for term in total if counts[term >> _BOND] == 1]
        if not single:
            return not total
        pivot = min(single, key=lambda term: (len(self._users[term >> _BOND]), term))
        bond = pivot >> _BOND
        users = self._users[bond].copy()
        for user in users:
            terms = self._sums[user]
            for move in [term - pivot for term in terms if term >> _BOND == bond]:
                terms ^= {term + move for term in total} if move else total
        for other in counts:
            self._users[other] |= users  # It does no harm that some may have cancelled.
        del self._users[bond]
        return True


def _outside_span(sums: list[_Sum], others: list[_Sum]) -> list[bool]:
    """Whether each of the first is no sum of translates of the others."""
    bonds = {term >> _BOND for other in others for term in other}
    outside = [bool(total) for total in sums]
    doubtful = {
        k: _centred(total)
        for k, total in enumerate(sums)
        if total and all(term >> _BOND in bonds for term in total)
    }
    if not doubtful:
        return outside
    distinct = {_centred(other) for other in others if other}
    reach = np.abs(_shifts(frozenset().union(*doubtful.values(), *distinct))).max(axis=0)
    shifts = itertools.product(*(range(-r - _MARGIN, r + _MARGIN + 1) if r else [0] for r in reach))
    places: dict[int, int] = defaultdict(itertools.count().__next__)
    basis: dict[int, int] = {}

    def remainder(terms: frozenset[int], move: int) -> int:
        bits = sum(1 << places[term + move] for term in terms)
        while bits.bit_length() in basis:
            bits ^= basis[bits.bit_length()]
        return bits

    for move in (np.array(list(shifts)) @ _UNITS).tolist():
        checkpoint()
        for other in distinct:
            if bits := remainder(other, move):
                basis[bits.bit_length()] = bits
    for k, total in doubtful.items():
        outside[k] = bool(remainder(total, 0))
    return outside


def _shifts(terms: frozenset[int] | _Sum) -> Ids:
    packed = np.array([term & _STEPS for term in terms], np.int64)
    shifts: Ids = packed[:, None] // _UNITS % (1 << _BITS) - (1 << _BITS - 1)
    return shifts


def _centred(terms: _Sum) -> frozenset[int]:
    shifts = _shifts(terms)
    move = int((shifts.min(axis=0) + shifts.max(axis=0)) // 2 @ _UNITS)
    return frozenset(term - move for term in terms)
