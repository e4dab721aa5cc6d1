"""Which pairs a drawing of a tree shows: the longest-lived, or a ring with its children."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..cycles.results import ResultSet
from ..homology.diagram import Diagram
from ..homology.persistence_trees import Tree, tree_among
from ..runtime.arrays import Ids

MOST_COLOURED = 8  # Of a pick's children, so many can be told apart by their colours.


@dataclass(frozen=True)
class Family:
    """A forest of pairs that is small enough to draw, each parent before its children."""

    pairs: Diagram
    parents: Ids  # As indices; -1 at a root.
    degree: int
    among: int  # The number of pairs before pruning.

    @property
    def parent_id(self) -> Ids:
        return np.where(self.parents < 0, -1, self.pairs.pair_id[self.parents])

    @property
    def depth(self) -> Ids:
        depths = np.zeros(len(self.parents), np.int64)
        for node in np.flatnonzero(self.parents >= 0).tolist():
            depths[node] = depths[self.parents[node]] + 1
        return depths

    @property
    def is_of_cavities(self) -> bool:
        """A cavity splits off its parent as it is born. Any other pair joins it as it dies."""
        return self.degree > 0 and has_tree(self.pairs, self.degree)


def has_tree(pairs: Diagram, degree: int) -> bool:
    """Whether the volumes of this degree are always nested or disjoint."""
    filtration = pairs.filtration
    return degree == 0 or (degree == filtration.dimension - 1 and filtration.manifold)


def by_lifetime(pairs: Diagram) -> Diagram:
    """The longest-lived first, and of equals the first in the diagram."""
    return pairs[np.lexsort((pairs.pair_id, -pairs.persistence))]


def children_of(result: ResultSet, diagram: Diagram) -> Diagram:
    """The pairs of the diagram within a single result, the longest-lived first."""
    if result.degree == 0:  # Its volume is only a path through the component.
        return by_lifetime(tree_among(diagram, 0).subtree(result.pairs).pairs[1:])
    if result.volumes is None:
        return diagram[:0]
    return by_lifetime(Diagram(diagram.pairing, result.children(result.volumes).cells))


def longest_branches(tree: Tree, count: int, wanted: Ids) -> Family:
    """The longest-lived pairs, and the `wanted` pair ids with their ancestors."""
    kept = np.isin(tree.pair_id, by_lifetime(tree.pairs).pair_id[:count])
    for node in np.flatnonzero(np.isin(tree.pair_id, wanted)).tolist():
        while node >= 0 and not kept[node]:
            kept[node], node = True, tree.parents[node]
    shown = tree.only(kept)
    return Family(shown.pairs, shown.parents, tree.degree, len(tree))


def with_children(
    root: Diagram, children: Diagram, count: int, solve: Callable[[Diagram], ResultSet]
) -> Family:
    """One pair with its longest-lived children.

    In a degree that has no tree their volumes may overlap. There each hangs on the first to die
    of those whose volume holds its death cell.
    """
    shown, degree = by_lifetime(children)[: count - 1], int(root.degree[0])
    if has_tree(root, degree):
        tree = tree_among(Diagram(root.pairing, np.append(root.pair_id, shown.pair_id)), degree)
        return Family(tree.pairs, tree.parents, degree, 1 + len(children))
    shown = shown[np.argsort(-shown.death_index)]
    parents = np.zeros(len(shown), np.int64)
    if len(shown) > 1 and (results := solve(shown)).volumes is not None:
        inner = results.children(results.volumes)
        for row, pair in enumerate(shown.pair_id.tolist()):
            holders = inner.owners[inner.cells == pair]
            parents[row] = 1 + holders[holders < row].max(initial=-1)
    pairs = Diagram(root.pairing, np.append(root.pair_id, shown.pair_id))
    return Family(pairs, np.append(-1, parents), degree, 1 + len(children))
