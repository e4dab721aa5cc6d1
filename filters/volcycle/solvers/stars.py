"""The edges of a growing network, laid out for the two inner loops of the first-order method.

To fetch a fixed number of flows for each node takes half the time of adding each flow to its two
ends. They are read from a *signed* array: two zeros, and then each flow with its negative. The
loops are bound by their loads, so each load fetches two indices.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..runtime.arrays import Array, Ids
from ..runtime.compiling import inlined, kernel, subkernel

_HALF, _LOW_HALF = np.uint64(32), np.uint64(0xFFFFFFFF)


class Stars(NamedTuple):
    """All but the last hold two indices in each word. The place 0 fills a gap."""

    ends: Ids  # Of each edge.
    fours: Ids  # Four places in the signed array for each node,
    twos: Ids  # and among cubes two more.
    further: Ids  # A region has more, again in fours,
    owners: Ids  # each of which belongs to this node.


class GrowingStars:
    def __init__(self, cubical: bool) -> None:
        self._cubical = cubical
        self._ground = -1

    def of(self, tails: Ids, heads: Ids, nodes: int, ground: int) -> Stars:
        """The edges must begin with those of the last call. The ground gets none."""
        if ground != self._ground:
            none: Ids = np.empty(0, np.uint64)
            self._ground, self._degrees, self._latest = ground, none, none
            self._stars = Stars(none, none, none, none, none)
        old = self._stars
        if new_ends := 2 * (len(tails) - len(old.ends)):
            room = len(old.owners) + new_ends // 4 + min(nodes, new_ends)  # A last four has gaps.
            sizes = len(tails), 2 * nodes, self._cubical * nodes, 2 * room, room
            stars = Stars._make(map(_padded, old, sizes))
            self._degrees = _padded(self._degrees, nodes)
            self._latest = _padded(self._latest, nodes)
            done = len(old.ends), len(old.owners), self._degrees, self._latest
            count = _add_edges(tails, heads, ground, stars, *done)
            self._stars = Stars(*stars[:3], stars.further[: 2 * count], stars.owners[:count])
        return self._stars


def _padded(array: Ids, size: int) -> Ids:
    longer = np.zeros(size, np.uint64)
    longer[: len(array)] = array
    return longer


@kernel
def _add_edges(
    tails: Ids,
    heads: Ids,
    ground: int,
    stars: Stars,
    first: int,
    count: int,
    degrees: Ids,
    latest: Ids,
) -> int:
    """Returns the new `count` of further fours. `latest` has each node's last one."""
    width = 6 if len(stars.twos) else 4
    for edge in range(first, len(tails)):
        tail, head = int(np.int64(tails[edge])), int(np.int64(heads[edge]))
        stars.ends[edge] = tail | head << 32
        for node, place in (tail, 2 * edge + 2), (head, 2 * edge + 3):
            if node == ground or tail == head:
                continue
            degree = int(np.int64(degrees[node]))
            degrees[node] = degree + 1
            if degree < 4:
                _put(stars.fours, 4 * node + degree, place)
            elif degree < width:
                _put(stars.twos, 2 * node + degree - 4, place)
            else:
                if (degree - width) % 4 == 0:
                    latest[node], stars.owners[count] = count, node
                    count += 1
                _put(stars.further, 4 * int(np.int64(latest[node])) + (degree - width) % 4, place)
    return count


@inlined
def _put(words: Ids, half: int, index: int) -> None:
    words[half >> 1] |= np.uint64(index << 32 * (half & 1))


@subkernel
def differences(stars: Stars, potential: Array, per_edge: Array) -> None:
    """Writes the potential at each edge's tail, less that at its head."""
    for edge in range(len(per_edge)):
        ends = stars.ends[edge]
        per_edge[edge] = potential[ends & _LOW_HALF] - potential[ends >> _HALF]


@subkernel
def sum_at_nodes(stars: Stars, flow: Array, signed: Array, sums: Array) -> None:
    """Writes what leaves each node into `sums`."""
    _, fours, twos, further, owners = stars
    for edge in range(len(flow)):
        value = flow[edge]
        signed[2 * edge + 2] = value
        signed[2 * edge + 3] = -value
    for node in range(len(fours) // 2):
        sums[node] = _both(signed, fours[2 * node]) + _both(signed, fours[2 * node + 1])
    for node in range(len(twos)):
        sums[node] += _both(signed, twos[node])
    for at in range(len(owners)):
        sums[owners[at]] += _both(signed, further[2 * at]) + _both(signed, further[2 * at + 1])


@inlined
def _both(signed: Array, places: Any) -> Any:
    return signed[places & _LOW_HALF] + signed[places >> _HALF]
