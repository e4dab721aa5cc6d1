"""Persistence trees: the pairs of the top degree, or of degree 0, ordered by inclusion.

Two optimal volumes of the top degree are disjoint or nested, and each is a subtree of the merge
tree (Obayashi 2018, section 5). In depth-first order a subtree is a slice, so inclusion of volumes
is inclusion of slices.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..runtime.arrays import Ids, Mask, Values
from ..runtime.compiling import kernel
from .diagram import Diagram, checked_diagram
from .merge_tree import MergeTree
from .scans.trees import ScanTree


def last_free_faces(pairs: Diagram, degree: int, epsilon: Values | float = 0.0) -> Ids:
    """The last cell of this degree that is present at each pair's birth plus epsilon.

    Values tied with that level count as present, unless the death is among them.
    """
    filtration, pairing = pairs.pairing.filtration, pairs.pairing
    scale = filtration.scale
    level = pairing.birth[pairs.pair_id]
    if np.any(epsilon):
        level = np.maximum(level, scale.inner(scale.show(level) + scale.direction * epsilon))
    tied = level.copy()
    degrees = pairs.degree
    for dimension in np.flatnonzero(np.bincount(degrees)).tolist():
        rows = degrees == dimension
        tied[rows] += filtration.tie_margin(dimension, pairs.birth_index[rows], level[rows])
    return filtration.last_at(degree, np.where(tied < pairing.death[pairs.pair_id], tied, level))


def last_edges(pairs: Diagram) -> Ids:
    """The last edge that is present just before each component dies."""
    filtration, pairing = pairs.pairing.filtration, pairs.pairing
    finite = pairs.is_finite
    last = np.full(len(pairs), np.iinfo(np.int64).max)
    if finite.any():
        deaths = pairing.death[pairs.pair_id[finite]]
        margin = filtration.tie_margin(1, pairs.death_index[finite])
        before = np.nextafter(deaths - margin, -np.inf)
        last[finite] = filtration.last_at(1, before)
    return last


def _components(pairs: Diagram) -> tuple[Ids, Ids]:
    return pairs.pairing.trees[0].slices(pairs.birth_index, last_edges(pairs))


def component_points(pairs: Diagram) -> tuple[Ids, Ids]:
    """How many points each component has, and their ids."""
    sizes, vertices = pairs.pairing.trees[0].cells(pairs.birth_index, last_edges(pairs))
    return sizes, pairs.pairing.filtration.geometry.corners(0, vertices)[:, 0]


def _cavities(pairs: Diagram, degree: int) -> tuple[Ids, Ids]:
    pairing, tree = pairs.pairing, pairs.pairing.trees[degree]
    finite = pairs.is_finite
    nodes = np.where(finite, pairing.death_cell[pairs.pair_id], pairing.birth_cell[pairs.pair_id])
    last_free = np.full(len(pairs), -1)
    last_free[finite] = last_free_faces(pairs[finite], degree)
    return tree.slices(nodes, last_free)


def _largest_cavity_walls(diagram: Diagram, degree: int) -> int:
    """The last face that bounds an essential top class as a cavity: it is shown as it is before it
    joins its longest-lived rival or one of its own periodic images."""
    everything = Diagram(diagram.pairing, np.flatnonzero(diagram.pairing.degree == degree))
    rivals = everything[~everything.is_finite], everything.most_persistent(1)
    return int(max(last_free_faces(pairs, degree).max(initial=-1) for pairs in rivals))


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """A forest of pairs, each parent before its descendants."""

    pairs: Diagram
    degree: int
    starts: Ids  # Each pair's cells, as a slice of the merge tree's depth-first order.
    sizes: Ids

    @cached_property
    def _nesting(self) -> tuple[Ids, Ids]:
        parents = np.empty(len(self), np.int64)
        depths = np.empty(len(self), np.int64)
        _nest(self.starts, self.sizes, parents, depths)
        return parents, depths

    @property
    def merge_tree(self) -> MergeTree:
        return self.pairs.pairing.trees[self.degree]

    @property
    def pair_id(self) -> Ids:
        return self.pairs.pair_id

    @property
    def parents(self) -> Ids:
        """As indices into this tree."""
        return self._nesting[0]

    @property
    def parent_id(self) -> Ids:
        """-1 at a root."""
        return np.where(self.parents < 0, -1, self.pair_id[self.parents])

    @property
    def depth(self) -> Ids:
        return self._nesting[1]

    def __len__(self) -> int:
        return len(self.pairs)

    def __repr__(self) -> str:
        return f"<Tree of {len(self):,} pairs in degree {self.degree}>"

    def only(self, kept: Mask | Ids) -> Tree:
        return Tree(self.pairs[kept], self.degree, self.starts[kept], self.sizes[kept])

    def pruned(self, min_persistence: float) -> Tree:
        """Without shorter-lived pairs. A survivor's parent is its nearest surviving ancestor."""
        if not min_persistence >= 0:
            raise ValueError(f"The least persistence is {min_persistence}: give 0 or more.")
        return self.only(self.pairs.persistence >= min_persistence)

    def subtree(self, pairs: Diagram | Ids | list[int] | int) -> Tree:
        """The given pairs, or pair ids, with all their descendants."""
        ids = np.ravel(pairs.pair_id if isinstance(pairs, Diagram) else pairs)
        if len(missing := np.setdiff1d(ids, self.pair_id)):
            raise ValueError(
                f"Pair {missing[0]} is not in this tree: choose pairs of degree {self.degree}."
            )
        ends = np.where(np.isin(self.pair_id, ids), self.starts + self.sizes, 0)
        return self.only(self.starts < np.maximum.accumulate(ends))

    def last_free(self) -> Ids:
        """The last face that can bound each pair's cells."""
        walls = last_free_faces(self.pairs, self.degree)
        if (roots := self.pairs.degree > self.degree).any():
            walls[roots] = _largest_cavity_walls(self.pairs, self.degree)
        return walls

    def regions(self) -> tuple[Ids, Ids]:
        """Each cell inside a pair, once, and the index of the innermost such pair."""
        if not len(self):
            return self.starts, self.starts
        if isinstance(self.merge_tree, ScanTree):
            return self._flooded(self.merge_tree)
        order = self.merge_tree.layout[1]
        owners = np.empty(len(order), np.int64)
        _fill_innermost(self.starts, self.sizes, self.parents, owners)
        for root in np.flatnonzero(self.pairs.degree > self.degree):
            node = self.pairs.pairing.birth_cell[self.pair_id[[root]]]
            (start,), (size,) = self.merge_tree.slices(node, self.last_free()[[root]])
            beyond = owners[start + size : start + self.sizes[root]]
            beyond[beyond == root] = -1
        return order[owners >= 0], owners[owners >= 0]

    def _flooded(self, tree: ScanTree) -> tuple[Ids, Ids]:
        """The same in a scan, whose slices hold only the critical cells."""
        pairs = self.pairs
        is_root = pairs.degree > self.degree  # It need not hold all its descendants.
        seeds = np.where(is_root | (self.degree == 0), pairs.birth_index, pairs.death_index)
        last = self.last_free() if self.degree else last_edges(pairs)
        inner = np.flatnonzero(~is_root)
        ends = np.searchsorted(self.starts[inner], (self.starts + self.sizes)[inner])
        cells, owners = tree.innermost(seeds[inner], last[inner], ends)
        owners = inner[owners]
        for root in np.flatnonzero(is_root):
            own = np.setdiff1d(tree.cells(seeds[[root]], last[[root]])[1], cells)
            cells, owners = np.append(own, cells), np.append(np.full(len(own), root), owners)
        return cells, owners


def persistence_tree(diagram: Diagram, *, degree: int | None = None) -> Tree:
    """The pairs of one degree, ordered by inclusion.

    A cavity's descendants are the cavities inside its optimal volume; on a torus the essential top
    class is the root. A component's descendants are those that it has absorbed.

    Args:
        diagram: Or a part of one.
        degree: 0, or by default the top degree.

    Example:
        tree = persistence_tree(diagram).pruned(0.1)
    """
    tree = tree_among(checked_diagram(diagram), degree)
    pairing = diagram.pairing
    if pairing.degrees and tree.degree not in pairing.degrees:
        raise ValueError(
            f"This diagram was computed without degree {tree.degree}: add that to its degrees, or "
            "choose another for the tree."
        )
    # A whole diagram may well have no cavity, but a choice of other pairs is a mistake.
    if not len(tree) and 0 < len(diagram) < len(pairing.degree):
        raise ValueError(
            f"None of these pairs is in the tree of degree {tree.degree}. Trees exist in degree 0 "
            "and in the top degree: set the degree, or for any other use the volumes' children."
        )
    return tree


def tree_among(diagram: Diagram, degree: int | None) -> Tree:
    """The same for whatever pairs a plot shows, of which it may well hold none."""
    pairing = diagram.pairing
    top = max(pairing.filtration.dimension - 1, 0)
    degree = top if degree is None else degree
    if degree not in (0, top if pairing.filtration.manifold else 0):
        raise ValueError(
            f"There is no tree in degree {degree}: trees exist in degree 0 and, where the top "
            f"cells form an orientable manifold, in degree {top}. Use the volumes' children."
        )
    given = Diagram(pairing, np.unique(diagram.pair_id))
    if degree:
        pairs = given[given.degree == np.where(given.is_finite, degree, degree + 1)]
    else:
        pairs = given.in_degree(0)
    if not len(pairs):
        return Tree(pairs, degree, np.empty(0, np.int64), np.empty(0, np.int64))
    starts, sizes = _cavities(pairs, degree) if degree else _components(pairs)
    return Tree(pairs, degree, starts, sizes).only(np.argsort(starts))


@kernel
def _nest(starts: Ids, sizes: Ids, parents: Ids, depths: Ids) -> None:
    """Write `parents` and `depths`. A parent is the slice before, or one of its ancestors."""
    for node in range(len(starts)):
        parent = node - 1
        while parent >= 0 and starts[parent] + sizes[parent] <= starts[node]:
            parent = parents[parent]
        parents[node] = parent
        depths[node] = depths[parent] + 1 if parent >= 0 else 0


@kernel
def _fill_innermost(starts: Ids, sizes: Ids, parents: Ids, owners: Ids) -> None:
    """Write into `owners` the innermost slice that holds each place, or -1."""
    node = -1
    upcoming = 0
    for place in range(len(owners)):
        while node >= 0 and starts[node] + sizes[node] <= place:
            node = parents[node]
        if upcoming < len(starts) and starts[upcoming] == place:
            node = upcoming
            upcoming += 1
        owners[place] = node
