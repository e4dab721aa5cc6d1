"""The exact bottleneck and Wasserstein distances between two sets of finite pairs.

Both are assignment problems, solved by shortest augmenting paths (Jonker and Volgenant, 1987; for
the bottleneck, Derigs and Zimmermann, 1978). The pairs of one diagram are the rows, and each goes
to a column, which is a pair of the other, or to the diagonal. Costs are never stored: the columns
lie in blocks, and a search passes over each block that is too far to matter.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Points, Values
from ..runtime.compiling import kernel, subkernel
from ..runtime.progress import checkpoint

_BLOCK = 64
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
    level = 0.0
    for rows, columns in (a, b), (b, a):
        level = float(_solve(rows, columns, math.inf, 1.0, level)[1].level[0])
    return level


def wasserstein(a: Points, b: Points, order: float) -> float:
    """In units of the bottleneck, the sum lies between 1 and the number of pairs."""
    if not (scale := bottleneck(a, b)):
        return 0.0
    fewer, more = sorted([a, b], key=len)
    problem, state = _solve(fewer, more, order, scale, 0.0)
    is_matched = state.partners >= 0
    moves = np.abs(problem.rows[is_matched] - problem.columns[state.partners[is_matched]])
    alone = np.concatenate([problem.rows[~is_matched], problem.columns[state.owners < 0]])
    costs = np.append(moves.max(axis=1), _half_lives(alone))
    return float(costs.max() * math.fsum((costs / costs.max()) ** order) ** (1 / order))


def _half_lives(pairs: Points) -> Values:
    return (pairs[:, 1] - pairs[:, 0]) / 2


def _solve(
    rows: Points, columns: Points, order: float, scale: float, level: float
) -> tuple[_Problem, _State]:
    from scipy.spatial import cKDTree

    rows = rows[np.argsort(-_half_lives(rows), kind="stable")]
    starts = np.arange(0, len(columns), _BLOCK)
    boxes = np.empty((0, 4))
    if len(columns):
        columns = columns[cKDTree(columns).indices]
        boxes = np.hstack([end.reduceat(columns, starts) for end in (np.minimum, np.maximum)])
    leaving, rewards = _half_lives(rows), np.zeros(len(columns))
    if order < math.inf:
        # No optimum pays more than this, and larger costs would drown the others.
        most = 2.0 * (len(rows) + len(columns))
        with np.errstate(over="ignore"):
            leaving = np.minimum((leaving / scale) ** order, most)
            rewards = np.minimum((_half_lives(columns) / scale) ** order, most)
    problem = _Problem(rows, columns, boxes, float(order), scale, leaving)
    state = _State(
        owners=np.full(len(columns), -1, np.int64),
        partners=np.full(len(rows), -1, np.int64),
        rewards=rewards,
        best_rewards=np.full(len(starts), np.inf),
        level=np.array([level]),
        lengths=np.full(len(columns), np.inf),
        previous=np.empty(len(columns), np.int64),
        reached=np.empty(len(columns), np.int64),
    )
    done = 0
    while done < len(rows):
        checkpoint()
        done = _assign(problem, state, done)
    return problem, state


@subkernel
def _cost(problem: _Problem, move: float) -> float:
    ratio = move / problem.scale
    if problem.order == 1 or problem.order == np.inf:
        return ratio
    return ratio * ratio if problem.order == 2 else ratio**problem.order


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
def _assign(problem: _Problem, state: _State, start: int) -> int:
    """Assigns some rows from `start` on, and returns the next one."""
    work = 0
    for first in range(start, len(problem.rows)):
        if problem.order == np.inf and problem.leaving[first] <= state.level[0]:
            break  # The rest are shorter-lived still.
        if work > _WORK:
            return first
        row, column, spent = _search(problem, state, first)
        work += spent
        while True:
            freed, state.partners[row] = state.partners[row], column
            if column >= 0:
                state.owners[column] = row
            if row == first:
                break
            row, column = state.previous[freed], freed
    return len(problem.rows)
