"""The exact bottleneck and Wasserstein distances between two sets of finite pairs.

Both are assignment problems, solved by shortest augmenting paths (Jonker and Volgenant, 1987; for
the bottleneck, Derigs and Zimmermann, 1978). The pairs of one diagram are the rows, and each goes
to a column, which is a pair of the other, or to the diagonal. Costs are never stored: the columns
lie in blocks, and a search passes over each block that is too far to matter. For the Wasserstein
distance, an auction first finds prices under which the paths are short.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Points, Values
from ..runtime.compiling import kernel, subkernel
from ..runtime.progress import checkpoint
from .auction import Side, hold_auction, power, tree_order

_BLOCK = 64
_FEW = 100  # So many rows need no auction.
_WORK = 1 << 24  # Costs that are looked at between two chances to stop.
_TIE = 1e-14  # Of the costs involved. A path must be shorter by more than their rounding.


class _Problem(NamedTuple):
    rows: Points
    columns: Points
    boxes: Points  # Of each block: its lowest birth and death, then its highest.
    order: float  # Or infinity, where a path costs as much as its dearest step.
    scale: float
    leaving: Values  # What it costs each row to go to the diagonal.


class _State(NamedTuple):
    owners: Ids  # Of each column; -1 if it is free.
    partners: Ids  # Of each row; -1 for the diagonal.
    rewards: Values  # For taking each column: what it saves, less its dual price.
    best_rewards: Values  # Bounds for each block.
    level: Values  # One number: the bottleneck so far.
    lengths: Values  # Of the paths to each column, in the present search.
    previous: Ids  # The row before each column on its path.
    reached: Ids  # The columns that have a length: first those whose length is final.


def bottleneck(a: Points, b: Points) -> float:
    """If each side's long-lived pairs can be matched at some level, both can be at once
    (Mendelsohn and Dulmage, 1958)."""
    level, (a, b) = 0.0, (pairs[tree_order(pairs)] for pairs in (a, b))
    for rows, columns in (a, b), (b, a):
        sides = Side.of(rows, _half_lives(rows)), Side.of(columns, np.zeros(len(columns)))
        level = _match(*sides, np.arange(len(rows)), math.inf, level=level)
    return level


def wasserstein(a: Points, b: Points, order: float) -> float:
    """In units of the bottleneck, the sum lies between 1 and the number of pairs."""
    if not (scale := bottleneck(a, b)):
        return 0.0
    a, b = (pairs[tree_order(pairs)] for pairs in sorted([a, b], key=len))
    most = 2.0 * (len(a) + len(b))  # No optimum pays more, and larger costs would drown the others.
    with np.errstate(over="ignore"):
        rows, columns = (
            Side.of(pairs, np.minimum((_half_lives(pairs) / scale) ** order, most))
            for pairs in (a, b)
        )
    if len(a) > _FEW and order > 1:  # At order 1 so many paths tie that prices do not help.
        hold_auction(rows, columns, order, scale)
        rows.partners[:] = columns.partners[:] = -1
        np.minimum(columns.rewards, columns.leaving, out=columns.rewards)
    _match(rows, columns, np.arange(len(a)), order, scale)
    is_matched = rows.partners >= 0
    moves = np.abs(a[is_matched] - b[rows.partners[is_matched]]).max(axis=1)
    # A column that is left over must be worth its way to the diagonal, or else takes a row.
    rows.rewards[:] = rows.leaving
    rows.rewards[is_matched] = (moves / scale) ** order - columns.rewards[rows.partners[is_matched]]
    left = np.flatnonzero((columns.partners < 0) & (columns.rewards < columns.leaving))
    _match(columns, rows, left, order, scale)

    is_matched = rows.partners >= 0
    moves = np.abs(a[is_matched] - b[rows.partners[is_matched]]).max(axis=1)
    alone = np.concatenate([a[~is_matched], b[columns.partners < 0]])
    costs = np.append(moves, _half_lives(alone))
    return float(costs.max() * math.fsum((costs / costs.max()) ** order) ** (1 / order))


def _half_lives(pairs: Points) -> Values:
    return (pairs[:, 1] - pairs[:, 0]) / 2


def _match(
    rows: Side, columns: Side, waiting: Ids, order: float, scale: float = 1.0, level: float = 0.0
) -> float:
    """Assigns these rows, the longest-lived first. Returns the bottleneck, if that is the order."""
    waiting = waiting[np.argsort(-rows.leaving[waiting], kind="stable")]
    count, starts = len(columns.pairs), np.arange(0, len(columns.pairs), _BLOCK)
    boxes = np.hstack([end.reduceat(columns.pairs, starts) for end in (np.minimum, np.maximum)])
    problem = _Problem(rows.pairs, columns.pairs, boxes, float(order), scale, rows.leaving)
    state = _State(
        owners=columns.partners,
        partners=rows.partners,
        rewards=columns.rewards,
        best_rewards=np.full(len(starts), np.inf),
        level=np.array([level]),
        lengths=np.full(count, np.inf),
        previous=np.empty(count, np.int64),
        reached=np.empty(count, np.int64),
    )
    done = 0
    while done < len(waiting):
        checkpoint()
        done = _assign(problem, state, waiting, done)
    return float(state.level[0])


@subkernel
def _cost(problem: _Problem, move: float) -> float:
    return move if problem.order == np.inf else power(move / problem.scale, problem.order)


@subkernel
def _move(problem: _Problem, row: int, column: int) -> float:
    births: float = abs(problem.rows[row, 0] - problem.columns[column, 0])
    deaths: float = abs(problem.rows[row, 1] - problem.columns[column, 1])
    return max(births, deaths)


@subkernel
def _extended(problem: _Problem, length: float, cost: float) -> float:
    return max(length, cost) if problem.order == np.inf else length + cost


@subkernel
def _gap(problem: _Problem, row: int, block: int) -> float:
    gap = 0.0
    for k in range(2):
        value = problem.rows[row, k]
        gap = max(gap, max(problem.boxes[block, k] - value, value - problem.boxes[block, k + 2]))
    return gap


@subkernel
def _search(problem: _Problem, state: _State, first: int) -> tuple[int, int, int]:
    """Dijkstra's search from an unassigned row, and the new prices. Returns the shortest path's
    last row, its last column or -1 for the diagonal, and the work done."""
    is_bottleneck = problem.order == np.inf
    lengths, reached, rewards = state.lengths, state.reached, state.rewards
    # The length up to the present row, and below which no path goes on.
    length = state.level[0] if is_bottleneck else 0.0
    floor = length if is_bottleneck else -np.inf
    row, best, last_row, last_column = first, np.inf, first, -1
    final = count = work = 0
    tie = 0.0
    while True:
        if _extended(problem, length, problem.leaving[row]) < best:
            best, last_row, last_column = _extended(problem, length, problem.leaving[row]), row, -1
        work += len(problem.boxes) + count - final
        for block in range(len(problem.boxes)):
            if best <= floor + tie:
                break
            nearest = _extended(problem, length, _cost(problem, _gap(problem, row, block)))
            if nearest - state.best_rewards[block] >= best:
                continue
            work += _BLOCK
            best_reward = -np.inf
            for column in range(block * _BLOCK, min((block + 1) * _BLOCK, len(rewards))):
                best_reward = max(best_reward, rewards[column])
                cost = _cost(problem, _move(problem, row, column))
                new = max(floor, _extended(problem, length, cost) - rewards[column])
                if new >= best or new >= lengths[column]:
                    continue
                state.previous[column] = row
                if state.owners[column] < 0:
                    best, last_row, last_column = new, row, column
                    continue
                if lengths[column] == np.inf:
                    reached[count] = column
                    count += 1
                lengths[column] = new
            state.best_rewards[block] = best_reward
        place, next_place = final, -1
        while place < count:
            if lengths[reached[place]] >= best:
                lengths[reached[place]] = np.inf
                count -= 1
                reached[place] = reached[count]
                continue
            if next_place < 0 or lengths[reached[place]] < lengths[reached[next_place]]:
                next_place = place
            place += 1
        if next_place < 0:
            break
        column = reached[next_place]
        row, floor = state.owners[column], lengths[column]
        if not is_bottleneck:
            tie = _TIE * (abs(floor) + abs(rewards[column]))
        if best <= floor + tie:
            break
        reached[next_place], reached[final] = reached[final], column
        final += 1
        length = floor
        if not is_bottleneck:
            length += rewards[column] - _cost(problem, _move(problem, row, column))
    for place in range(count):
        if place < final and not is_bottleneck:
            rewards[reached[place]] -= best - lengths[reached[place]]
        lengths[reached[place]] = np.inf
    state.level[0] = best
    return last_row, last_column, work


@kernel
def _assign(problem: _Problem, state: _State, waiting: Ids, start: int) -> int:
    """Assigns some of the waiting rows from `start` on, and returns the place of the next one."""
    work = 0
    for place in range(start, len(waiting)):
        first = waiting[place]
        if problem.order == np.inf and problem.leaving[first] <= state.level[0]:
            break  # The rest are shorter-lived still.
        if work > _WORK:
            return place
        row, column, spent = _search(problem, state, first)
        work += spent
        while True:
            freed, state.partners[row] = state.partners[row], column
            if column >= 0:
                state.owners[column] = row
            if row == first:
                break
            row, column = state.previous[freed], freed
    return len(waiting)
