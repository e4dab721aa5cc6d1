"""Chains of the top dimension of a manifold, where there is nothing to choose.

A constraint has two top cells, and their coefficients must cancel on it. So a feasible chain holds
every cell that constraints join to the seed, all oriented alike, and needs no other. These cells
are one slice of the merge tree.

I. Obayashi, Volume-optimal cycle (2018), doi:10.1137/17M1159439, Algorithm 3.
"""

from __future__ import annotations

import numpy as np

from ..homology.merge_tree import MergeTree, cavity_tree
from ..runtime import limits
from ..runtime.arrays import ranges
from .chains import Chains
from .problem import Incumbents, Problems


def is_top_of_manifold(problems: Problems) -> bool:
    filtration = problems.filtration
    return filtration.manifold and problems.dimension == filtration.dimension > 1


def solve_by_tree(problems: Problems, tree: MergeTree | None = None) -> Incumbents:
    """Each seed must be the last of its cells, as a death cell and an essential birth cell are.

    `tree` is the filtration's cavity tree, if that is at hand.
    """
    tree = tree or cavity_tree(problems.filtration)
    seeds, _, last_free = problems.columns
    starts, sizes = tree.slices(seeds, last_free)
    limits.require_output(sizes.sum())
    cells = tree.layout[1][ranges(starts, sizes)]
    orientation = problems.filtration.orientation
    coefficients = orientation[cells] * np.repeat(orientation[seeds], sizes).astype(float)
    norms = Chains(problems.dimension, sizes, cells, coefficients).norms(problems)
    return Incumbents(np.ones(len(sizes), np.bool_), norms, sizes, cells, coefficients)
