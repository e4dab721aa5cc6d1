"""Which rings of a diagram have a ring of bonds.

Whether a triangle kills a ring depends on the earlier triangles alone, not on the order of the
edges. So let the bonds come first. A triangle then kills a ring of bonds exactly if some chain of
it and earlier triangles has its whole boundary on bonds: if its column vanishes once the bonds'
rows are struck out, though it did not before. That is a birth in homology relative to the bonds.
"""

from __future__ import annotations

import numpy as np

from ..runtime.arrays import Ids, Mask
from .complexes.filtration import Filtration
from .merge_tree import MergeTree, edge_shift_codes, merge
from .reduction import reduce


def close_on_bonds(
    filtration: Filtration, trees: dict[int, MergeTree], prime: int, deaths: Ids
) -> Mask:
    """For triangles that each kill a ring, whether that can be a ring of bonds."""
    if filtration.bonds is None or not len(deaths):
        return np.zeros(len(deaths), np.bool_)
    edges, triangles = filtration.faces[1:3]
    is_bond = filtration.bonds.mask(len(edges))
    # The edges of a spanning forest are never pivots, and triangles that open a cavity have none.
    order = np.argsort(~is_bond, kind="stable")
    shift_codes = edge_shift_codes(filtration.twist(1))[order] if filtration.is_infinite else None
    forest = merge(edges[order], len(filtration.faces[0]), False, shift_codes).link
    rows = ~is_bond
    rows[order[forest[forest >= 0]]] = False
    columns = np.arange(len(triangles)) <= deaths.max()
    if 2 in trees:
        columns[trees[2].link[trees[2].link >= 0]] = False
    killers = reduce(triangles, filtration.signs[2], filtration.twist(2), columns, rows, prime)
    return ~np.isin(deaths, killers)
