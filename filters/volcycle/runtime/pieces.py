"""The connected pieces of a graph."""

from __future__ import annotations

import numpy as np

from .arrays import Ids


def pieces_of(count: int, ones: Ids, others: Ids) -> Ids:
    """The piece of each of `count` nodes, numbered from 0, given the two ends of each edge."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    graph = sparse.coo_matrix((np.ones(len(ones)), (ones, others)), (count, count))
    return np.asarray(connected_components(graph, directed=False)[1], np.int64)
