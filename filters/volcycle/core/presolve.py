"""Shrinking "minimise the l1 norm of z, given A z = 0 and z[0] = 1" without changing its optimum.

Three rules run until none applies. A row with one column makes it zero. A row with two columns
of equal weight ties them into one, whose cost is their sum. Of two equal columns, the dearer is
zero. On a simplicial complex these peel off free faces, join triangles into sheets, and drop the
larger side of each bubble. Often nothing is left to solve.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arrays import Array, kernel


class Rows(NamedTuple):
    """A sparse integer matrix, row by row."""

    offsets: Array
    columns: Array
    entries: Array


@kernel
def presolve(
    offsets: Array, columns: Array, entries: Array, count: int, bounded: bool
) -> tuple[Array, Array, Array, Array, Array, Array]:
    """Returns the smaller rows and their costs, then `group` and `sign`: z = sign * x[group].

    Column 0 stays first; sign[0] is 0 if the problem is infeasible. Changes its arguments. If
    coefficients are `bounded`, equal columns may both be needed, so both are kept.
    """
    group, sign = np.arange(count, dtype=np.int32), np.ones(count, np.int32)
    cost, place = np.ones(count, np.int32), np.full(count, -1, np.int32)
    row_count, changes = len(offsets) - 1, 1
    while changes and cost[0]:
        row_count, changes = _sweep(offsets, columns, entries, row_count, group, sign, cost, place)
        if not changes and not bounded:
            changes = _drop_twins(offsets, columns, entries, row_count, cost, place)
    if not cost[0]:
        row_count = 0
    row_count, costs = _keep_connected(offsets, columns, entries, row_count, cost, place)
    for column in range(count):  # A group's leader is its first column, so is settled earlier.
        leader = group[column]
        if leader == column:
            sign[column] = place[column] >= 0 and cost[column] > 0
            group[column] = max(place[column], 0)
        else:
            sign[column] *= sign[leader]
            group[column] = group[leader]
    end = offsets[row_count]
    return offsets[: row_count + 1], columns[:end], entries[:end], costs, group, sign


@kernel
def _sweep(
    offsets: Array,
    columns: Array,
    entries: Array,
    row_count: int,
    group: Array,
    sign: Array,
    cost: Array,
    place: Array,
) -> tuple[int, int]:
    """Rewrite each row in terms of groups, and use up those of one or two. Cost 0 marks a zero."""
    kept, end, changes, stop = 0, 0, 0, 0
    for row in range(row_count):
        start, stop, begin = stop, offsets[row + 1], end
        for at in range(start, stop):
            column, entry = columns[at], entries[at]
            while group[column] != column:
                above = group[column]
                sign[column] *= sign[above]
                group[column] = group[above]
                entry *= sign[column]
                column = group[column]
            if not cost[column]:
                continue
            if place[column] >= 0:
                entries[place[column]] += entry
            else:
                place[column], columns[end], entries[end] = end, column, entry
                end += 1
        last, end = end, begin
        for at in range(begin, last):
            place[columns[at]] = -1
            if entries[at]:
                columns[end], entries[end] = columns[at], entries[at]
                end += 1
        if end - begin == 1:
            cost[columns[begin]] = 0
        elif end - begin == 2 and abs(entries[begin]) == abs(entries[begin + 1]):
            a, b = columns[begin], columns[begin + 1]
            leader, other = min(a, b), max(a, b)
            group[other], sign[other] = leader, -1 if entries[begin] == entries[begin + 1] else 1
            cost[leader] += cost[other]
        elif end > begin:
            kept += 1
            offsets[kept] = end
            continue
        changes += end > begin
        end = begin
    return kept, changes


@kernel
def _by_column(
    offsets: Array, columns: Array, entries: Array, row_count: int, count: int
) -> tuple[Array, Array, Array]:
    starts = np.zeros(count + 2, np.int32)
    for at in range(offsets[row_count]):
        starts[columns[at] + 2] += 1
    for column in range(count):
        starts[column + 2] += starts[column + 1]
    rows, values = np.empty(starts[-1], np.int32), np.empty(starts[-1], np.int32)
    for row in range(row_count):
        for at in range(offsets[row], offsets[row + 1]):
            place = starts[columns[at] + 1]
            rows[place], values[place] = row, entries[at]
            starts[columns[at] + 1] += 1
    return starts, rows, values


@kernel
def _drop_twins(
    offsets: Array, columns: Array, entries: Array, row_count: int, cost: Array, place: Array
) -> int:
    starts, rows, values = _by_column(offsets, columns, entries, row_count, len(cost))
    dropped = 0
    for row in range(row_count):
        # Twins meet in their first row. Long rows are rare, and compared only nearby.
        for i in range(offsets[row], offsets[row + 1]):
            a = columns[i]
            if a == 0 or not cost[a] or rows[starts[a]] != row:
                continue
            length = starts[a + 1] - starts[a]
            for j in range(i + 1, min(i + 32, offsets[row + 1])):
                b = columns[j]
                if b == 0 or not cost[b] or starts[b + 1] - starts[b] != length:
                    continue
                turn, k = 1 if entries[i] == entries[j] else -1, 0
                while (
                    k < length
                    and rows[starts[a] + k] == rows[starts[b] + k]
                    and values[starts[a] + k] == turn * values[starts[b] + k]
                ):
                    k += 1
                if k == length:
                    cost[a if cost[a] > cost[b] else b] = 0
                    dropped += 1
                    if not cost[a]:
                        break
    return dropped


@kernel
def _keep_connected(
    offsets: Array, columns: Array, entries: Array, row_count: int, cost: Array, place: Array
) -> tuple[int, Array]:
    """Keep what rows connect to column 0, renumbered through `place`. The rest is zero."""
    starts, rows, _ = _by_column(offsets, columns, entries, row_count, len(cost))
    reached, found = np.zeros(row_count, np.bool_), np.zeros(len(cost), np.int32)
    place[0], head, tail = 0, 0, 1
    while head < tail:
        for k in range(starts[found[head]], starts[found[head] + 1]):
            if not reached[rows[k]]:
                reached[rows[k]] = True
                for at in range(offsets[rows[k]], offsets[rows[k] + 1]):
                    if place[columns[at]] < 0:
                        place[columns[at]], found[tail] = tail, columns[at]
                        tail += 1
        head += 1
    kept, end, stop = 0, 0, 0
    for row in range(row_count):
        start, stop = stop, offsets[row + 1]
        if reached[row]:
            for at in range(start, stop):
                columns[end], entries[end] = place[columns[at]], entries[at]
                end += 1
            kept += 1
            offsets[kept] = end
    costs = np.empty(tail)
    for column in range(tail):
        costs[column] = cost[found[column]]
    return kept, costs
