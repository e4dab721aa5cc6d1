"""A sparser basis for the auxiliary chains.

Fillings nest, so the auxiliary chains of a problem share large pieces. Each shared cell costs time
in every step of the first-order method, and shortens that step too. So each chain, smallest first,
has smaller ones subtracted from it for as long as that shortens it. The span stays the same, and
whole multiples of the new chains are whole multiples of the old.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Values
from ..runtime.compiling import kernel, subkernel

_ZERO = 1e-9
_NONE = -1


class Entries(NamedTuple):
    """Of a sparse matrix."""

    rows: Ids
    columns: Ids
    values: Values

    def first(self, count: int) -> Entries:
        return Entries(self.rows[:count], self.columns[:count], self.values[:count])


class SparseBasis(NamedTuple):
    rows: Ids  # Of each chain, in the matrix that it came from.
    offsets: Ids  # Of each chain in the next two.
    edges: Ids
    values: Values
    subtractions: Entries  # In order: from which row, which row, and how many times.

    @staticmethod
    def of(matrix: Entries, row_count: int, edge_count: int) -> SparseBasis:
        sizes = np.bincount(matrix.rows, minlength=row_count)
        rows = np.flatnonzero(sizes)
        rows = rows[np.argsort(sizes[rows], kind="stable")].astype(np.uint32)
        room = 2 * len(matrix.rows) + edge_count
        basis = SparseBasis(
            rows,
            np.zeros(len(rows) + 1, np.uint32),
            np.empty(room, np.uint32),
            np.empty(room),
            Entries(np.empty(room, np.uint32), np.empty(room, np.uint32), np.empty(room)),
        )
        work = _Work(
            first_in_row=np.full(row_count, _NONE, np.int32),
            next_in_row=np.empty(len(matrix.rows), np.int32),
            first_on_edge=np.full(edge_count, _NONE, np.int32),
            next_on_edge=np.empty(room, np.int32),
            chain_of=np.empty(room, np.int32),
            squares=np.zeros(len(rows)),
            products=np.zeros(len(rows)),
            values=np.zeros(edge_count),
            support=np.empty(room, np.int32),
        )
        count = _sparsify(matrix, basis, work)
        return basis._replace(subtractions=basis.subtractions.first(count))

    def converted(self, multiples: Values, back: bool = False) -> Values:
        """Multiples of the old rows as multiples of the new, or `back`."""
        result = multiples.copy()
        _convert(self.subtractions, result, back)
        return result


class _Work(NamedTuple):
    first_in_row: Ids  # Linked lists of the matrix's entries,
    next_in_row: Ids
    first_on_edge: Ids  # and of the basis's.
    next_on_edge: Ids
    chain_of: Ids
    squares: Values  # Each finished chain's product with itself,
    products: Values  # and with the chain at hand.
    values: Values  # The chain at hand, by edge.
    support: Ids  # Lists its edges, some of them twice.


@kernel
def _sparsify(matrix: Entries, basis: SparseBasis, work: _Work) -> int:
    """Fills in the basis, and returns the number of subtractions."""
    for at in range(len(matrix.rows) - 1, -1, -1):
        work.next_in_row[at] = work.first_in_row[matrix.rows[at]]
        work.first_in_row[matrix.rows[at]] = at
    spare = len(basis.edges) - len(matrix.rows)  # Room for more entries than the matrix has.
    count = 0
    end = 0
    for chain in range(len(basis.rows)):
        size = 0
        at = work.first_in_row[basis.rows[chain]]
        while at != _NONE:
            size = _add(basis, work, size, matrix.columns[at], matrix.values[at])
            at = work.next_in_row[at]
        spare += size
        while count < len(basis.edges):
            other = _most_shortening(work, chain)
            if other == _NONE or size + basis.offsets[other + 1] - basis.offsets[other] > spare:
                break
            multiple = 1.0 if work.products[other] > 0 else -1.0
            for entry in range(basis.offsets[other], basis.offsets[other + 1]):
                size = _add(basis, work, size, basis.edges[entry], -multiple * basis.values[entry])
            basis.subtractions.rows[count] = basis.rows[chain]
            basis.subtractions.columns[count] = basis.rows[other]
            basis.subtractions.values[count] = multiple
            count += 1

        for place in range(size):
            edge = work.support[place]
            if abs(work.values[edge]) > _ZERO:
                basis.edges[end] = edge
                basis.values[end] = work.values[edge]
                work.squares[chain] += work.values[edge] * work.values[edge]
                work.chain_of[end] = chain
                work.next_on_edge[end] = work.first_on_edge[edge]
                work.first_on_edge[edge] = end
                end += 1
                spare -= 1
            work.values[edge] = 0.0
        basis.offsets[chain + 1] = end
        for other in range(chain):
            work.products[other] = 0.0
    return count


@subkernel
def _add(basis: SparseBasis, work: _Work, size: int, edge: int, amount: float) -> int:
    """Adds to the chain at hand, and returns the new size of its support."""
    if work.values[edge] == 0:
        work.support[size] = edge
        size += 1
    work.values[edge] += amount
    at = work.first_on_edge[edge]
    while at != _NONE:
        work.products[work.chain_of[at]] += amount * basis.values[at]
        at = work.next_on_edge[at]
    return size


@subkernel
def _most_shortening(work: _Work, finished: int) -> int:
    best = _NONE
    best_gain = _ZERO
    for chain in range(finished):
        gain = 2 * abs(work.products[chain]) - work.squares[chain]
        if gain > best_gain:
            best = chain
            best_gain = gain
    return best


@kernel
def _convert(subtractions: Entries, multiples: Values, back: bool) -> None:
    count = len(subtractions.rows)
    for step in range(count):
        at = count - 1 - step if back else step
        amount = subtractions.values[at] * multiples[subtractions.rows[at]]
        multiples[subtractions.columns[at]] += -amount if back else amount
