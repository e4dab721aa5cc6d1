"""Trees as grids: lines over a diagram, a dendrogram, and nodes in space."""

from __future__ import annotations

import numpy as np

from ...cycles.placement import placed_corners
from ...homology.persistence_trees import Tree, persistence_tree
from ...inputs.columns import rows
from ...picks.families import Family
from ...study.dendrogram import Dendrogram
from ..bridge.convert import LINE, VERTEX, Grid
from ..state.pair_set import PairSet
from .diagrams import diagram_grid, stored_columns
from .grids import tree_columns
from .window import in_sight

_MOST_NODES = 20  # More lines would bury the diagram.


def dendrogram_grid(given: PairSet, family: Family, drawn: Dendrogram) -> Grid:
    """Each pair owns its points, so that any part of it that is selected stands for that pair."""
    paths, count = drawn.placed, len(family.pairs)
    places = np.column_stack([paths.reshape(-1, 2), np.zeros(4 * count)])
    starts = np.flatnonzero((paths[:, 1:] != paths[:, :-1]).any(axis=2).ravel())
    starts += starts // 3
    columns = {**stored_columns(given, family.pairs), **tree_columns(family)}
    lines = np.column_stack([starts, starts + 1])
    columns = rows(columns, np.arange(count).repeat(4))
    return Grid(places, [(LINE, lines)], columns | {"FiltrationValue": drawn.paths[..., 0].ravel()})


def node_grid(given: PairSet, family: Family) -> Grid:
    pairs, filtration = family.pairs, given.filtration
    dimensions = pairs.degree + pairs.is_finite
    cells = np.where(pairs.is_finite, pairs.death_index, pairs.birth_index)
    places = np.empty((len(pairs), 3))
    for dimension in np.unique(dimensions).tolist():
        some = dimensions == dimension
        places[some] = placed_corners(filtration, dimension, cells[some])[1].mean(axis=1)
    children = np.flatnonzero(family.parents >= 0)
    lines = np.column_stack([family.parents[children], children])
    nodes = Grid.of_vertices(places, {**stored_columns(given, pairs), **tree_columns(family)})
    nodes.blocks.append((LINE, lines))
    return nodes


def tree_grid(given: PairSet, tree: Tree | Family) -> Grid:
    nodes = diagram_grid(given, tree.pairs, **tree_columns(tree))
    children = np.flatnonzero(tree.parents >= 0)
    lines = np.column_stack([tree.parents[children], children])
    if given.plot_range is not None:
        lines = lines[in_sight(nodes.positions)[lines].all(axis=1)]
    alone = np.setdiff1d(np.arange(len(tree.pairs)), lines)
    nodes.blocks = [(VERTEX, alone[:, None]), (LINE, lines)]
    return nodes


def own_tree_grid(given: PairSet) -> Grid:
    """The longest-lived part of the tree below a single pair, if its degree has trees."""
    pairs = given.pairs
    degree = int(pairs.degree[0]) if len(pairs) == 1 and pairs.is_finite[0] else None
    if degree not in given.diagram.pairing.trees:
        return Grid()
    tree = persistence_tree(given.diagram, degree=degree).subtree(pairs)
    longest = np.argsort(-tree.pairs.persistence, kind="stable")[:_MOST_NODES]
    return tree_grid(given, tree.only(np.sort(longest)))
