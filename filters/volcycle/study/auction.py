"""Nearly optimal prices for the Wasserstein distance, from which exact paths are short.

Each pair of either diagram has a *reward*: what it saves to match it. Two rewards sum to at most
the cost of matching the two, and to just that if they are matched. A pair that goes to the diagonal
has the cost of that as its reward. An auction keeps these rules to within a step, which shrinks
from round to round. The rows bid for columns, and then the columns that are left over bid for rows.

D. Bertsekas and D. Castañon, A forward/reverse auction algorithm for asymmetric assignment problems
(1992). The search by a weighted k-d tree follows M. Kerber, D. Morozov and A. Nigmetov, Geometry
helps to compare persistence diagrams (2017).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Points, Values
from ..runtime.compiling import inlined, kernel, subkernel
from ..runtime.progress import checkpoint

_LEAF = 16
_DEPTH = 64  # More than any tree has.
_CANDIDATES = 8  # A bidder remembers so many, and searches again once they have become dear.
_SHRINK = 6.0
_LAST_STEP = 1e-3  # Of a pair's mean cost.
_ROUNDING = 1e-13  # A much smaller step would not change a large reward.
_BIDS = 1 << 17  # Between two chances to stop.


class Side(NamedTuple):
    """One diagram, in the order of its tree."""

    pairs: Points
    leaving: Values  # What it costs each to go to the diagonal.
    rewards: Values
    partners: Ids  # -1 for the diagonal.
    boxes: Points  # Node k has the children 2k and 2k + 1, and the later half are the leaves.
    best_rewards: Values  # A bound for each node.

    @staticmethod
    def of(pairs: Points, leaving: Values) -> Side:
        """The pairs must be in `tree_order`."""
        leaves, starts = _leaf_count(len(pairs)), np.arange(0, len(pairs), _LEAF)
        lows, highs = (_over_nodes(end, pairs, starts, leaves) for end in (np.minimum, np.maximum))
        free, boxes = np.full(len(pairs), -1), np.hstack([lows, highs])
        return Side(pairs, leaving, leaving.copy(), free, boxes, np.empty(2 * leaves))

    def renew_bounds(self) -> None:
        starts, leaves = np.arange(0, len(self.pairs), _LEAF), len(self.boxes) // 2
        self.best_rewards[:] = _over_nodes(np.maximum, self.rewards, starts, leaves)


class _Memory(NamedTuple):
    """Each bidder's candidates, with their costs. No other was worth less than its `rest`."""

    candidates: Ids
    costs: Points
    rest: Values
    worths: Values  # Work space.
    stack: Ids
    bounds: Values


def tree_order(pairs: Points) -> Ids:
    """Each node's pairs are split across the longer side of their box."""
    order, size = np.arange(len(pairs)), _LEAF * _leaf_count(len(pairs))
    while size > _LEAF:
        places, starts = np.arange(len(pairs)), np.arange(0, len(pairs), size)
        own, nodes = pairs[order], places // size
        axes = (np.maximum.reduceat(own, starts) - np.minimum.reduceat(own, starts)).argmax(axis=1)
        order = order[np.lexsort((own[places, axes[nodes]], nodes))]
        size //= 2
    return order


def _leaf_count(count: int) -> int:
    return 1 << (max(count - 1, 0) // _LEAF).bit_length()


def _over_nodes(end: np.ufunc, values: Points, starts: Ids, leaves: int) -> Points:
    nodes = np.full((2 * leaves, *values.shape[1:]), np.inf if end is np.minimum else -np.inf)
    nodes[leaves : leaves + len(starts)] = end.reduceat(values, starts)
    while leaves := leaves // 2:
        children = nodes[2 * leaves : 4 * leaves]
        nodes[leaves : 2 * leaves] = end(children[::2], children[1::2])
    return nodes


def hold_auction(rows: Side, columns: Side, order: float, scale: float) -> None:
    """Writes the rewards of both sides. Neither may be empty. A move of `scale` costs 1, and no
    matching costs less."""
    rows, columns = (
        side._replace(pairs=side.pairs / scale, boxes=side.boxes / scale)
        for side in (rows, columns)
    )
    step = largest = max(rows.leaving.max(), columns.leaving.max())
    while True:
        step /= _SHRINK
        rows.partners[:] = columns.partners[:] = -1
        _let_bid(rows, columns, np.arange(len(rows.pairs)), order, step)
        left = np.flatnonzero((columns.partners < 0) & (columns.rewards < columns.leaving))
        _let_bid(columns, rows, left, order, step)
        total = max(rows.rewards.sum() + columns.rewards.sum(), 1)
        if step * len(rows.pairs) <= _LAST_STEP * total or step <= _ROUNDING * largest:
            return


def _let_bid(bidders: Side, goods: Side, waiting: Ids, order: float, step: float) -> None:
    goods.renew_bounds()
    shape = len(bidders.pairs), _CANDIDATES
    rest = np.full(shape[0], -np.inf)
    work = np.empty(_CANDIDATES), np.empty(_DEPTH, np.int64), np.empty(_DEPTH)
    memory, count = _Memory(np.full(shape, -1), np.empty(shape), rest, *work), len(waiting)
    while count:
        checkpoint()
        count = _bid(bidders, goods, memory, waiting, count, order, step)


@kernel
def _bid(
    bidders: Side, goods: Side, memory: _Memory, waiting: Ids, count: int, order: float, step: float
) -> int:
    """The last of the first `count` that are waiting bids, for a while. Returns the new count."""
    for _ in range(_BIDS):
        if not count:
            break
        bidder = waiting[count - 1]
        slot, best, second = _two_best(bidders, goods, memory, bidder)
        if best > memory.rest[bidder]:
            _search(bidders, goods, memory, bidder, order)
            continue
        count -= 1
        if slot < 0:
            bidders.rewards[bidder] = best
            continue
        good = memory.candidates[bidder, slot]
        bidders.rewards[bidder] = min(second, memory.rest[bidder]) + step
        goods.rewards[good] = memory.costs[bidder, slot] - bidders.rewards[bidder]
        outbid = goods.partners[good]
        if outbid >= 0:
            bidders.partners[outbid] = -1
            waiting[count] = outbid
            count += 1
        bidders.partners[bidder], goods.partners[good] = good, bidder
    return count


@subkernel
def _two_best(bidders: Side, goods: Side, memory: _Memory, bidder: int) -> tuple[int, float, float]:
    """The best candidate or -1 for the diagonal, and the two least costs less rewards."""
    slot, best, second = -1, bidders.leaving[bidder], np.inf
    for k in range(_CANDIDATES):
        good = memory.candidates[bidder, k]
        if good < 0:
            break
        worth = memory.costs[bidder, k] - goods.rewards[good]
        second = min(second, max(worth, best))
        if worth < best:
            slot, best = k, worth
    return slot, best, second


@subkernel
def _search(bidders: Side, goods: Side, memory: _Memory, bidder: int, order: float) -> None:
    """Renews the bidder's memory. Rewards only fall while one side bids, so it stays a bound."""
    birth, death = bidders.pairs[bidder, 0], bidders.pairs[bidder, 1]
    worths, stack, bounds = memory.worths, memory.stack, memory.bounds
    leaves = len(goods.boxes) // 2
    for k in range(_CANDIDATES):
        worths[k] = bidders.leaving[bidder]
        memory.candidates[bidder, k] = -1
    stack[0] = depth = 1
    bounds[0] = -np.inf
    while depth:
        depth -= 1
        node = stack[depth]
        if bounds[depth] >= worths[_CANDIDATES - 1]:
            continue
        if node >= leaves:
            _search_leaf(goods, memory, bidder, node, birth, death, order)
            continue
        left = _least(goods, 2 * node, birth, death, order)
        right = _least(goods, 2 * node + 1, birth, death, order)
        stack[depth] = 2 * node + (left <= right)
        stack[depth + 1] = stack[depth] ^ 1
        bounds[depth] = max(left, right)
        bounds[depth + 1] = min(left, right)
        depth += 2
    memory.rest[bidder] = worths[_CANDIDATES - 1]


@inlined
def _search_leaf(
    goods: Side, memory: _Memory, bidder: int, leaf: int, birth: float, death: float, order: float
) -> None:
    """Also renews the bounds above it."""
    first, worths = (leaf - len(goods.boxes) // 2) * _LEAF, memory.worths
    best_reward = -np.inf
    for good in range(first, min(first + _LEAF, len(goods.pairs))):
        best_reward = max(best_reward, goods.rewards[good])
        move = max(abs(birth - goods.pairs[good, 0]), abs(death - goods.pairs[good, 1]))
        cost = power(move, order)
        worth = cost - goods.rewards[good]
        if worth < worths[_CANDIDATES - 1]:
            k = _CANDIDATES - 1
            while k > 0 and worth < worths[k - 1]:
                worths[k] = worths[k - 1]
                memory.costs[bidder, k] = memory.costs[bidder, k - 1]
                memory.candidates[bidder, k] = memory.candidates[bidder, k - 1]
                k -= 1
            worths[k] = worth
            memory.costs[bidder, k] = cost
            memory.candidates[bidder, k] = good
    node = leaf
    while node > 0 and best_reward < goods.best_rewards[node]:
        goods.best_rewards[node] = best_reward
        best_reward = max(best_reward, goods.best_rewards[node ^ 1])
        node >>= 1


@inlined
def _least(goods: Side, node: int, birth: float, death: float, order: float) -> float:
    """No pair of the node is worth less."""
    across = max(goods.boxes[node, 0] - birth, birth - goods.boxes[node, 2])
    up = max(goods.boxes[node, 1] - death, death - goods.boxes[node, 3])
    least: float = power(max(max(across, up), 0.0), order) - goods.best_rewards[node]
    return least


@subkernel
def power(move: float, order: float) -> float:
    return move * move if order == 2 else move if order == 1 else move**order
