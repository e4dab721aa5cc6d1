"""The rings of a network, by the rules that papers count them by.

- Guttman's: all the shortest rings through each bond.
- King's: all the shortest rings through each two bonds that meet in an atom.
- Primitive: no two atoms of the ring are closer in the network than along the ring.
- Strong: the ring is no sum of smaller ones. See `strong_rings.py`.

The search runs in the infinite periodic structure, so the size of the cell does not matter. A node
is one number, with the atom in its high bits and the image shifts below. A bond adds a constant to
it, and a translation keeps the order of nodes.
"""

from __future__ import annotations

import math
import time
from functools import partial
from typing import NamedTuple

import numpy as np

from ..geometry.cloud import along_curve
from ..geometry.lattice import Lattice
from ..runtime import limits
from ..runtime.arrays import Array, Ids, offsets_of
from ..runtime.compiling import inlined, kernel, subkernel
from ..runtime.progress import progress
from ..runtime.threads import ArrayPool, in_threads
from .network import Network, Rings
from .strong_rings import are_strong

# Each rule's name in a chart.
RULES = {
    "primitive": "primitive rings",
    "guttman": "Guttman's rings",
    "king": "King's rings",
    "strong": "strong rings",
}
LARGEST_RING = 100
_BITS = 13  # For the steps along one cell vector.
_ATOM = 3 * _BITS
_UNITS = 1 << _BITS * np.arange(3, dtype=np.int64)[::-1]
_HOME = int(_UNITS.sum()) << _BITS - 1  # No steps.
_FAR = 127  # The distance of a node outside a ball.
_WAYS = 62  # Bits to tell an atom's bonds apart.
_ROOTS_AT_ONCE = 64, 512  # The more that a thread takes, the more of its cached balls serve again.
_CACHED_NODES, _FEWEST_BALLS, _LARGEST_BALL = 1 << 22, 1024, 1 << 17
_FEWER = "Lower the largest size, or give fewer bonds."


class _Graph(NamedTuple):
    offsets: Ids  # Where each atom's bonds start.
    jumps: Ids  # What each adds to a node.


class _Balls(NamedTuple):
    """Breadth-first searches, a row each. Row 0 is the root's, and the others are a cache."""

    nodes: Ids  # A hash table, with 0 for no node.
    depths: Array
    members: Ids  # The places in the table that are filled, in the order of the search.
    counts: Ids
    heads: Ids  # The member at which the last shell starts.
    radii: Ids
    ways: Ids  # By place in row 0: a bit for each of the root's bonds that starts a shortest path.
    touching: Ids  # By such a bit: those of the root's neighbours that are bonded to this one.
    before: Ids  # The ways of one node's nearer neighbours.
    atoms: Ids  # The centre of each row.
    rows: Ids  # The row that each atom last had.
    state: Ids  # The row that was filled last, and whether any has overflowed.

    @staticmethod
    def allocate(atom_count: int, width: int) -> _Balls:
        count = 1 + min(atom_count, max(_CACHED_NODES // width, _FEWEST_BALLS))
        return _Balls(
            np.zeros((count, width), np.int64),
            np.empty((count, width), np.int8),
            np.empty((count, width // 2), np.int32),
            np.zeros(count, np.int64),
            np.zeros(count, np.int64),
            np.zeros(count, np.int64),
            np.zeros(width, np.int64),
            np.zeros(_WAYS, np.int64),
            np.zeros(_WAYS, np.int64),
            np.full(count, -1, np.int64),
            np.zeros(atom_count, np.int64),
            np.zeros(2, np.int64),
        )


class _Walk(NamedTuple):
    ring: Ids
    cursors: Ids  # The next bond to try at each step.
    found: Ids  # Each ring's size and then its nodes. Entry 0 is how far that reaches.


class BallTooLarge(Exception):
    """More atoms lie within a ring's reach than the caller would wait for."""


def check_search(rule: str, largest: int) -> None:
    if rule not in RULES:
        raise ValueError(f"The rule is {rule!r}: choose one of {', '.join(map(repr, RULES))}.")
    if not isinstance(largest, int | np.integer) or not 3 <= largest <= LARGEST_RING:
        raise ValueError(
            f"The largest ring is {largest!r}: give a number of atoms from 3 to {LARGEST_RING}."
        )


def find_rings(network: Network, rule: str, largest: int, deadline: float = math.inf) -> Rings:
    """Of up to `largest` atoms, the smallest first."""
    core = without_dead_ends(network, largest)
    if not len(core.ends):
        return Rings.joined(network, [])
    home = _home_shifts(network)
    atoms = _in_order(core, network.points + Lattice(network.lattice).cartesian(home))
    graph = _graph(core, atoms, home, largest)
    found = _search(graph, len(atoms), rule, int(largest), deadline)
    parts = []
    for rows in _distinct(found):
        ids = atoms[rows.ravel() >> _ATOM]
        shifts = rows.reshape(-1, 1) // _UNITS % (1 << _BITS) - (1 << _BITS - 1)
        parts.append(Rings(network, np.full(len(rows), rows.shape[1]), ids, shifts + home[ids]))
    rings = Rings.joined(network, parts)
    return rings.take(np.flatnonzero(are_strong(rings))) if rule == "strong" else rings


def sizes_through(
    network: Network,
    atoms: Ids,
    rule: str,
    largest: int,
    deadline: float,
    largest_ball: float = math.inf,
) -> Ids:
    """The sizes of the rings that a search from only these bonded atoms finds."""
    order = np.append(atoms, np.setdiff1d(np.flatnonzero(network.degrees), atoms))
    graph = _graph(network, order, _home_shifts(network), largest)
    found = _search(graph, len(atoms), rule, int(largest), deadline, largest_ball)
    return np.unique(found[found <= LARGEST_RING])


def _home_shifts(network: Network) -> Ids:
    return -network.nearest_shifts(network.points - network.lattice.sum(axis=0) / 2)


def without_dead_ends(network: Network, rounds: int) -> Network:
    """This only saves time, so a very long dead end may stay."""
    for _ in range(rounds):
        if (kept := network.degrees[network.ends].min(axis=1) > 1).all():
            break
        network = network.where(kept)
    return network


def _in_order(network: Network, places: Array) -> Ids:
    """The bonded atoms: branching ones first, since a ring is sought from its first atom, and
    neighbours together, for the cache."""
    atoms = np.flatnonzero(network.degrees)
    ordered: Ids = atoms[np.lexsort((along_curve(places[atoms]), network.degrees[atoms] < 3))]
    return ordered


def _graph(network: Network, atoms: Ids, home: Ids, largest: int) -> _Graph:
    numbers = np.empty(len(network.points), np.int64)
    numbers[atoms] = np.arange(len(atoms))
    shifts = network.shifts + home[network.ends[:, 0]] - home[network.ends[:, 1]]
    if np.abs(shifts).max() * (largest + 2) >= 1 << _BITS - 1:
        raise ValueError("The cell is too skewed to search for rings: give a reduced cell.")
    tails, heads = numbers[network.ends].T
    jumps = (heads - tails << _ATOM) + shifts @ _UNITS
    tails, jumps = np.append(tails, heads), np.append(jumps, -jumps)
    return _Graph(offsets_of(np.bincount(tails)), jumps[np.argsort(tails, kind="stable")])


def _search(
    graph: _Graph,
    count: int,
    rule: str,
    largest: int,
    deadline: float,
    largest_ball: float = math.inf,
) -> Ids:
    """From the first `count` atoms: each ring's size and then its nodes. A ring may be listed
    several times."""
    pool = ArrayPool()
    width, total = 256, 0
    at_once = int(np.clip(count // 128, *_ROOTS_AT_ONCE))

    def from_roots(start: int) -> Ids:
        nonlocal width, total
        progress(f"Rings: {start:,} of {count:,} atoms", start / count)
        roots, room = (start, min(start + at_once, count)), 1 << 14
        while True:
            if time.monotonic() >= deadline:
                raise TimeoutError
            ring, cursors = np.empty((2, largest + 2), np.int64)
            walk, tried = _Walk(ring, cursors, np.ones(room, np.int64)), width
            with pool.borrow(
                tried, partial(_Balls.allocate, len(graph.offsets) - 1, tried)
            ) as balls:
                if rule in ("guttman", "king"):
                    _shortest_rings(graph, balls, walk, *roots, largest, rule == "king")
                else:
                    _primitive_rings(graph, balls, walk, *roots, largest)
            if balls.state[1]:
                if tried > largest_ball:
                    raise BallTooLarge
                width = max(width, 2 * tried)
                limits.require(tried, _LARGEST_BALL, 0, "atoms within a ring's reach", _FEWER)
            elif walk.found[0] > room:
                room = 2 * int(walk.found[0])
                limits.require(room, limits.MAX_OUTPUT_CELLS, 8, "atoms in rings", _FEWER)
            else:
                total += int(walk.found[0])
                limits.require(total, limits.MAX_OUTPUT_CELLS, 100, "atoms in rings", _FEWER)
                return walk.found[1 : walk.found[0]].copy()

    return np.concatenate(in_threads(from_roots, range(0, count, at_once)))


def _distinct(found: Ids) -> list[Ids]:
    """For each size, a row of nodes for each ring: from its first node, which is at home, towards
    the earlier of that node's neighbours."""
    starts = np.flatnonzero(found <= LARGEST_RING)  # No node is so small.
    blocks = []
    for size in np.unique(found[starts]).tolist():
        rows = found[starts[found[starts] == size, None] + 1 + np.arange(size)]
        rows = np.take_along_axis(rows, (rows.argmin(axis=1)[:, None] + np.arange(size)) % size, 1)
        rows[:, 1:] = np.where(rows[:, 1:2] < rows[:, -1:], rows[:, 1:], rows[:, :0:-1])
        rows -= rows[:, :1] % (1 << _ATOM) - _HOME
        rows = rows[np.lexsort(rows.T[::-1])]
        blocks.append(rows[np.append(True, (rows[1:] != rows[:-1]).any(axis=1))])
    return blocks


@kernel
def _primitive_rings(
    graph: _Graph, balls: _Balls, walk: _Walk, start: int, stop: int, largest: int
) -> None:
    """Those whose first node is one of these atoms. Each is two shortest paths, through later
    nodes, from that root to a far node."""
    for atom in range(start, stop):
        if not balls.state[1]:
            _rings_from(graph, balls, walk, atom, largest)


@subkernel
def _rings_from(graph: _Graph, balls: _Balls, walk: _Walk, atom: int, largest: int) -> None:
    root = (atom << _ATOM) + _HOME
    _begin(balls, 0, root)
    _grow(graph, balls, 0, 1, 0, root)
    if balls.counts[0] > 2:
        _grow(graph, balls, 0, largest // 2, 0, root)
    for member in range(balls.counts[0]):
        balls.ways[balls.members[0, member]] = 0
    # With more bonds than bits, the ways tell nothing.
    is_crowded = graph.offsets[atom + 1] - graph.offsets[atom] >= _WAYS
    for member in range(1, balls.counts[0]):
        if balls.state[1]:
            return
        place = balls.members[0, member]
        far, half = balls.nodes[0, place], balls.depths[0, place]
        bonds = range(graph.offsets[far >> _ATOM], graph.offsets[(far >> _ATOM) + 1])
        ways, count = 1 << member % _WAYS if half == 1 else 0, 0
        may_be_even, may_be_odd = is_crowded and half > 1, is_crowded or half == 1
        for bond in bonds:
            other = _place(balls, 0, far + graph.jumps[bond])
            if half > 1 and balls.nodes[0, other] and balls.depths[0, other] < half:
                ways |= balls.ways[other]
                for k in range(min(count, _WAYS)):
                    may_be_even = may_be_even or _part(balls, balls.before[k], balls.ways[other])
                may_be_even = may_be_even or count >= _WAYS
                balls.before[count % _WAYS] = balls.ways[other]
                count += 1
        balls.ways[place] = ways
        if half == 1:
            balls.touching[member % _WAYS] = 0
        if half > 1 and 2 * half >= largest:
            bonds = range(0)
        for bond in bonds:
            other = _place(balls, 0, far + graph.jumps[bond])
            if balls.nodes[0, other] and balls.depths[0, other] == half and balls.ways[other]:
                if half == 1:  # Of two that touch, the later notes the earlier.
                    balls.touching[member % _WAYS] |= balls.ways[other]
                else:
                    may_be_odd = may_be_odd or _part(balls, ways, balls.ways[other])
        walk.ring[0], walk.ring[half] = root, far
        if may_be_even:
            _close(graph, balls, walk, 2 * half)
        if may_be_odd and 2 * half < largest:
            _close(graph, balls, walk, 2 * half + 1)


@inlined
def _part(balls: _Balls, ways: int, others: int) -> bool:
    """Whether two nodes can end the two halves of a ring. Each half must leave the root by a bond
    that is no short cut to the other's end, and those two bonds must close no triangle."""
    own, theirs = ways & ~others, others & ~ways
    way = 0
    while own and theirs:
        bit = 1 << way
        apart = theirs if own & bit else own if theirs & bit else 0
        if apart & (bit - 1) & ~balls.touching[way]:
            return True
        way += 1
        if not (own | theirs) >> way:
            break
    return False


@subkernel
def _close(graph: _Graph, balls: _Balls, walk: _Walk, size: int) -> None:
    """Walk from the root to the far node and, by turns, from there back to the root.

    A ring has a short cut exactly if two opposite nodes have one. The two walkers are opposite, so
    a wrong way is seen at once, however many shortest paths there are.
    """
    ring, half = walk.ring, size // 2
    root, far = ring[0], ring[half]
    if _have_short_cut(graph, balls, root, far, half):
        return
    step = 0
    walk.cursors[0] = 0
    while step >= 0:
        out = step // 2 + 1
        place = out + half * (step % 2)
        if place == size or out > half:
            if ring[1] != ring[size - 1]:
                _emit(walk, size)
            step -= 1
            continue
        last = ring[place - 1]
        bond = graph.offsets[last >> _ATOM] + walk.cursors[step]
        if bond == graph.offsets[(last >> _ATOM) + 1]:
            step -= 1
            continue
        walk.cursors[step] += 1
        node = last + graph.jumps[bond]
        if _depth(balls, 0, node) != min(place, size - place):
            continue
        if place == half:
            fits = node == far
        elif place < half:
            left = half - place
            fits = not _branches(graph, node) or _are_within(graph, balls, node, far, left)
        else:
            fits = not _have_short_cut(graph, balls, ring[out], node, half)
            if fits and size % 2:
                fits = not _have_short_cut(graph, balls, ring[out - 1], node, half)
        if fits:
            ring[place] = node
            step += 1
            walk.cursors[step] = 0


@inlined
def _have_short_cut(graph: _Graph, balls: _Balls, node: int, other: int, half: int) -> bool:
    """A short cut starts at a node that branches, so no other node needs a ball."""
    if not _branches(graph, node):
        node, other = other, node
    if not _branches(graph, node):
        return False
    # Asking for the neighbours saves the ball its last and largest shell.
    for bond in range(graph.offsets[other >> _ATOM], graph.offsets[(other >> _ATOM) + 1]):
        if _are_within(graph, balls, node, other + graph.jumps[bond], half - 2):
            return True
    return node == other


@inlined
def _branches(graph: _Graph, node: int) -> bool:
    return bool(graph.offsets[(node >> _ATOM) + 1] - graph.offsets[node >> _ATOM] > 2)


@inlined
def _are_within(graph: _Graph, balls: _Balls, node: int, other: int, distance: int) -> bool:
    atom = node >> _ATOM
    centre, row = (atom << _ATOM) + _HOME, balls.rows[atom]
    if balls.atoms[row] != atom:
        row = balls.state[0] = balls.state[0] % (len(balls.atoms) - 1) + 1
        balls.atoms[row], balls.rows[atom] = atom, row
        _begin(balls, row, centre)
    if balls.radii[row] < distance:
        _grow(graph, balls, row, distance, 0, 0)
    return _depth(balls, row, other - node + centre) <= distance


@kernel
def _shortest_rings(
    graph: _Graph, balls: _Balls, walk: _Walk, start: int, stop: int, largest: int, king: bool
) -> None:
    """From each neighbour of each atom, go round that atom to its other neighbours: for Guttman's
    rule to the nearest, and for King's to all."""
    for atom in range(start, stop):
        root = (atom << _ATOM) + _HOME
        bonds, end = graph.offsets[atom], graph.offsets[atom + 1]
        for first in range(bonds, end):
            if not king and graph.jumps[first] < 0:
                continue  # The bond's other end sees to it.
            _begin(balls, 0, root + graph.jumps[first])
            left, depth = end - first - 1 if king else 1, 0
            while left > 0 and depth < largest - 2:
                depth += 1
                _grow(graph, balls, 0, depth, root, root)
                if balls.state[1]:
                    return
                for last in range(first if king else bonds, end):
                    if _depth(balls, 0, root + graph.jumps[last]) == depth:
                        walk.ring[depth], walk.ring[depth + 1] = root + graph.jumps[last], root
                        _descend(graph, balls, walk, depth)
                        left -= 1


@subkernel
def _descend(graph: _Graph, balls: _Balls, walk: _Walk, top: int) -> None:
    """Each shortest path from the ring's node at `top` to the centre of ball 0 makes a ring."""
    depth = top
    walk.cursors[top] = 0
    while depth <= top:
        here = walk.ring[depth]
        bond = graph.offsets[here >> _ATOM] + walk.cursors[depth]
        if depth == 0:
            _emit(walk, top + 2)
        if depth == 0 or bond == graph.offsets[(here >> _ATOM) + 1]:
            depth += 1
            continue
        walk.cursors[depth] += 1
        if _depth(balls, 0, here + graph.jumps[bond]) == depth - 1:
            depth -= 1
            walk.ring[depth], walk.cursors[depth] = here + graph.jumps[bond], 0


@subkernel
def _emit(walk: _Walk, size: int) -> None:
    """Without room, it only counts."""
    end = walk.found[0]
    walk.found[0] += size + 1
    if walk.found[0] <= len(walk.found):
        walk.found[end] = size
        for place in range(size):
            walk.found[end + 1 + place] = walk.ring[place]


@subkernel
def _begin(balls: _Balls, row: int, centre: int) -> None:
    for member in range(balls.counts[row]):
        balls.nodes[row, balls.members[row, member]] = 0
    place = _place(balls, row, centre)
    balls.nodes[row, place], balls.depths[row, place] = centre, 0
    balls.members[row, 0], balls.counts[row] = place, 1
    balls.heads[row] = balls.radii[row] = 0


@subkernel
def _grow(graph: _Graph, balls: _Balls, row: int, radius: int, low: int, high: int) -> None:
    """Add shells up to a larger radius, without the nodes from `low` to `high`."""
    head, count = balls.heads[row], balls.counts[row]
    while head < count and balls.depths[row, balls.members[row, head]] < radius:
        here = balls.nodes[row, balls.members[row, head]]
        depth = balls.depths[row, balls.members[row, head]] + 1
        head += 1
        for bond in range(graph.offsets[here >> _ATOM], graph.offsets[(here >> _ATOM) + 1]):
            node = here + graph.jumps[bond]
            place = _place(balls, row, node)
            if balls.nodes[row, place] or low <= node <= high:
                continue
            if count == balls.members.shape[1]:
                balls.state[1] = 1
                break
            balls.nodes[row, place], balls.depths[row, place] = node, depth
            balls.members[row, count] = place
            count += 1
    balls.heads[row], balls.counts[row], balls.radii[row] = head, count, radius


@inlined
def _depth(balls: _Balls, row: int, node: int) -> int:
    place = _place(balls, row, node)
    return int(balls.depths[row, place]) if balls.nodes[row, place] else _FAR


@inlined
def _place(balls: _Balls, row: int, node: int) -> int:
    """Where the node is in the row's hash table, or else where it would go."""
    last = balls.nodes.shape[1] - 1
    place: int = node * 0x2545F4914F6CDD1D >> 44 & last
    while balls.nodes[row, place] and balls.nodes[row, place] != node:
        place = place + 1 & last
    return place
