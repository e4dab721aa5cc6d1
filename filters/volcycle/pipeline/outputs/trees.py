"""Trees as lines over a diagram."""

from __future__ import annotations

import numpy as np

from ...homology.persistence_trees import Tree, persistence_tree
from ...runtime.arrays import Ids
from ..bridge.convert import LINE, VERTEX, Grid
from ..state.pair_set import PairSet
from .diagrams import diagram_grid
from .grids import tree_columns
from .window import in_sight

_MOST_NODES = 20  # More lines would bury the diagram.


def tree_grid(given: PairSet, tree: Tree) -> Grid:
    nodes = diagram_grid(given, tree.pairs, **tree_columns(tree))
    children = np.flatnonzero(tree.parents >= 0)
    lines = np.column_stack([tree.parents[children], children])
    if given.plot_range is not None:
        lines = lines[in_sight(nodes.positions)[lines].all(axis=1)]
    alone = np.setdiff1d(np.arange(len(tree)), lines)
    nodes.blocks = [(VERTEX, alone[:, None]), (LINE, lines)]
    return nodes


def own_tree_grid(given: PairSet) -> Grid:
    tree = _own_tree(given)
    return Grid() if tree is None else tree_grid(given, tree)


def own_branches(given: PairSet) -> Ids:
    """Rows of a parent's id and its child's."""
    if (tree := _own_tree(given)) is None:
        return np.empty((0, 2), np.int64)
    branches: Ids = np.column_stack([tree.parent_id, tree.pair_id])[tree.parents >= 0]
    return branches


def _own_tree(given: PairSet) -> Tree | None:
    """The longest-lived part of the tree below a single pair, if its degree has trees."""
    pairs = given.pairs
    degree = int(pairs.degree[0]) if len(pairs) == 1 and pairs.is_finite[0] else None
    if degree not in given.diagram.pairing.trees:
        return None
    tree = persistence_tree(given.diagram, degree=degree).subtree(pairs)
    return tree.only(np.sort(np.argsort(-tree.pairs.persistence, kind="stable")[:_MOST_NODES]))
