"""Points of a mesh that lie on one another, as along a seam or between two blocks."""

from __future__ import annotations

import numpy as np

from ..runtime.arrays import Array, Ids, Mask, Values, largest_coordinates

_ROUNDINGS = 4  # The two sides of a seam are often computed apart, as from sin(0) and sin(2π).
_LEAST_TOLERANCE = 1e-10  # As a part of the coordinates: text files keep fewer digits than 16.
_OF_A_CELL = 1e-3  # Far from the origin, rounding can be as large as the cells are.
_SAMPLE = 1000
_SKEW = np.array([np.pi / 4, np.e / 5, np.sqrt(2) / 7])  # Along no row of any grid.


def used_points(count: int, cells: list[Ids]) -> Mask:
    """Whether each point is in one of these blocks of rows."""
    used = np.zeros(count, np.bool_)
    for rows in cells:
        used[rows] = True
    return used


def first_of_coincident(points: Array, cells: list[Ids]) -> Ids:
    """For each point of these cells, the first that equals it but for the rounding of their
    coordinates. Any other point stands for itself."""
    firsts = np.arange(len(points), dtype=np.int32)
    used = np.flatnonzero(used_points(len(points), cells))
    rounding = _ROUNDINGS * np.finfo(points.dtype if points.dtype.kind == "f" else float).eps
    most = max(cells, key=np.size)
    usual = np.median(_widths(points, most[:: len(most) // _SAMPLE + 1]))
    reach = max(float(rounding), _LEAST_TOLERANCE) * np.maximum(largest_coordinates(points), usual)
    # Few points are near another along a skew line, and only those need a search.
    heights = points @ _SKEW
    order = used[np.argsort(heights[used])]
    is_near = np.diff(heights[order]) <= 2 * reach[order[1:]]
    near = np.sort(order[np.append(is_near, False) | np.append(False, is_near)])
    if len(near):
        firsts[near] = near[_first_within(points, cells, near, reach)]
    return firsts


def _widths(points: Array, rows: Ids) -> Values:
    widths: Values = np.ptp(points[rows], axis=1).max(axis=1)
    return widths


def _first_within(points: Array, cells: list[Ids], near: Ids, reach: Values) -> Ids:
    """As places in `near`."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    # Equal points go first, since thousands can meet at a pole.
    order = np.lexsort(points[near].T)
    is_new = np.diff(points[near[order]], axis=0, prepend=np.inf).any(axis=1)
    distinct = near[order[is_new]]
    tree = KDTree(points[distinct], balanced_tree=False)
    gaps = tree.query(tree.data, 2, p=np.inf, distance_upper_bound=2 * reach[near].max())[0][:, 1]
    close = np.flatnonzero(gaps <= reach[distinct])
    ids = distinct[close]
    radii = np.minimum(reach[ids], _OF_A_CELL * _cell_widths_at(points, cells, ids))
    found = tree.query_ball_point(tree.data[close], radii, p=np.inf)
    links = close.repeat(list(map(len, found))), np.concatenate([close[:0], *found])
    graph = coo_matrix((np.ones(len(links[0])), links), (len(distinct),) * 2)
    groups = np.empty(len(near), np.int64)
    groups[order] = connected_components(graph, directed=False)[1][np.cumsum(is_new) - 1]
    firsts: Ids = np.unique(groups, return_index=True)[1][groups]
    return firsts


def _cell_widths_at(points: Array, cells: list[Ids], ids: Ids) -> Values:
    """Of some cell at each of these points."""
    is_wanted, widths = used_points(len(points), [ids]), np.zeros(len(points))
    for rows in cells if len(ids) else []:
        rows = rows[is_wanted[rows].any(axis=1)]
        widths[rows] = _widths(points, rows)[:, None]
    return widths[ids]
