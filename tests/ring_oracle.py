"""Ring counts by brute force in the infinite periodic structure. A node is (atom, image shift)."""

from collections import Counter
from itertools import combinations


def ring_counts(bonds, rule, largest):
    """Rings per cell, by their number of atoms. `bonds` has a row (i, j, steps of j) for each."""
    around = {}
    for i, j, steps in bonds:
        around.setdefault(i, []).append((j, tuple(steps)))
        around.setdefault(j, []).append((i, tuple(-s for s in steps)))

    def neighbours(node):
        return [
            (j, tuple(a + b for a, b in zip(node[1], steps, strict=True)))
            for j, steps in around[node[0]]
        ]

    def search(start, depth, barred=lambda here, there: False):
        """Each node's distance, and its predecessors on shortest paths."""
        found, level = {start: (0, [])}, [start]
        for distance in range(1, depth + 1):
            following = {}
            for here in level:
                for there in neighbours(here):
                    if there not in found and not barred(here, there):
                        following.setdefault(there, (distance, []))[1].append(here)
            found.update(following)
            level = list(following)
        return found

    def paths(found, end):
        if end not in found:
            return []
        return [[*path, end] for last in found[end][1] for path in paths(found, last)] or [[end]]

    def moved(node, origin):
        return node[0], tuple(a - b for a, b in zip(node[1], origin[1], strict=True))

    def name(ring):
        """The same for every translate, start and direction."""
        origin = min(ring)
        nodes = [moved(node, origin) for node in ring]
        return frozenset(map(frozenset, zip(nodes, nodes[1:] + nodes[:1], strict=True)))

    starts = [(atom, (0, 0, 0)) for atom in around]
    balls = {start[0]: search(start, largest // 2) for start in starts if rule == "primitive"}
    rings = []
    for start in starts:
        if rule == "guttman":  # All the shortest rings through each bond.
            for end in neighbours(start):
                found = search(start, largest - 1, lambda a, b, bond=(start, end): (a, b) == bond)
                rings += paths(found, end)
        elif rule == "king":  # All the shortest through each two bonds that meet in an atom.
            for first, last in combinations(neighbours(start), 2):
                found = search(first, largest - 2, lambda a, b, start=start: b == start)
                rings += [[start, *path] for path in paths(found, last)]
        else:  # No two of a ring's atoms are closer in the network than along the ring.
            ball = balls[start[0]]
            for far, (distance, _) in ball.items():
                halves = paths(ball, far)
                rings += [a + b[-2:0:-1] for a, b in combinations(halves, 2)]
                for other in neighbours(far):
                    if far < other and other in ball and ball[other][0] == distance < largest / 2:
                        rings += [a + b[:0:-1] for a in halves for b in paths(ball, other)]

    def is_primitive(ring):
        size = len(ring)
        return all(
            balls[ring[i][0]][moved(ring[j], ring[i])][0] == min(j - i, size - j + i)
            for i, j in combinations(range(size), 2)
        )

    distinct = {name(ring): ring for ring in rings if len(set(ring)) == len(ring) > 2}
    kept = [ring for ring in distinct.values() if rule != "primitive" or is_primitive(ring)]
    return dict(sorted(Counter(map(len, kept)).items()))


class Span:
    """Sums modulo 2 of sets of anything."""

    def __init__(self):
        self.places, self.basis = {}, {}

    def remainder(self, items):
        bits = sum(1 << self.places.setdefault(item, len(self.places)) for item in items)
        while bits.bit_length() in self.basis:
            bits ^= self.basis[bits.bit_length()]
        return bits

    def add(self, items):
        if bits := self.remainder(items):
            self.basis[bits.bit_length()] = bits


def strong_counts(rings, translations):
    """Of all primitive rings of a cell, each a list of nodes, those that are no sum of smaller ones
    within these translations."""

    def bonds(ring, steps):
        nodes = [(i, *(a + b for a, b in zip(own, steps, strict=True))) for i, own in ring]
        return map(frozenset, zip(nodes, nodes[1:] + nodes[:1], strict=True))

    smaller, counts = Span(), {}
    for size in sorted(set(map(len, rings))):
        alike = [ring for ring in rings if len(ring) == size]
        counts[size] = sum(bool(smaller.remainder(bonds(ring, (0, 0, 0)))) for ring in alike)
        for steps in translations:
            for ring in alike:
                smaller.add(bonds(ring, steps))
    return {size: count for size, count in counts.items() if count}
