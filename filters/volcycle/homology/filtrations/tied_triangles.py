"""The order of the triangles that enter a crystal at one value.

It decides which of them kills a ring, and which others that ring's volume may use. In an order left
to rounding, the first patch to close can run the long way round an atom. So each connected patch of
tied triangles is ordered by the distance from one place in it, as in the shelling of a polytope: a
triangle then closes only what lies right behind it. That place is fixed to one triangle, and
distances follow the patch across the faces of the cell, so neither origin nor axes play a part.
"""

from __future__ import annotations

import heapq

import numpy as np

from ...geometry.lattice import Lattice
from ...runtime.arrays import Ids, Mask, Points
from ...runtime.compiling import kernel
from ..complexes.filtration import Filtration

_LEAST_PATCH = 3  # Two triangles close the same in either order.
# Where a patch starts: weights of a triangle's corners, and a height over it. They are of no
# symmetry, so that no two triangles are equally far.
_START, _HEIGHT = np.array([0.4271, 0.3319, 0.2410]), 0.0613
# A triangle lies at its youngest edges, moved so far towards its centre. Any more, and one at
# another edge could come between two that share theirs.
_INWARDS = 1e-6


def order_tied_triangles(filtration: Filtration) -> None:
    """In place, in a periodic 3D alpha filtration. Those that are swept get one value."""
    values, faces = filtration.values[2], filtration.faces
    cells, runs = _tied_runs(filtration)
    is_critical = ~_is_attached(filtration, 2)[cells] if len(cells) else np.zeros(0, np.bool_)
    patches, turns = _patches(filtration, cells[is_critical], runs[is_critical])
    sizes = np.bincount(patches)[patches]
    keys = np.zeros((3, len(cells)))
    keys[:, is_critical] = turns, patches, sizes
    is_swept = np.isin(runs, runs[is_critical][sizes >= _LEAST_PATCH])
    if not is_swept.any():
        return
    latest = values[cells[np.searchsorted(runs, runs, "right") - 1]]
    tied = np.where(is_critical, latest, values[cells])[is_swept]
    cells, order = cells[is_swept], np.lexsort((*keys[:, is_swept], tied))
    values[cells], faces[2][cells] = tied[order], faces[2][cells[order]]
    places = np.arange(len(values), dtype=np.int32)
    places[cells[order]] = cells
    faces[3][:] = places[faces[3]]


def _tied_runs(filtration: Filtration) -> tuple[Ids, Ids]:
    """The triangles of which several in a row have one value, and the number of each one's run."""
    values, span = filtration.values[2], _LEAST_PATCH - 1
    widths = values[span:] - values[:-span]
    firsts = np.flatnonzero(widths <= filtration.ties.at(values[span:]))
    firsts = firsts[widths[firsts] <= filtration.tie_margin(2, firsts)]
    is_joined = np.zeros(len(values) + 1, np.bool_)  # To the triangle before.
    for step in range(span):
        is_joined[firsts + step + 1] = True
    cells = np.flatnonzero(is_joined[:-1] | is_joined[1:])
    runs = np.cumsum(~is_joined[cells]) - 1
    lows, highs = cells[~is_joined[cells]], cells[~is_joined[cells + 1]]
    # In a glass with a wide margin, values chain up that are no ties.
    is_tie = (values[highs] - values[lows] <= filtration.tie_margin(2, lows))[runs]
    return cells[is_tie], runs[is_tie]


def _is_attached(filtration: Filtration, dimension: int) -> Mask:
    """Which cells enter only with a coface."""
    own, above = filtration.values[dimension : dimension + 2]
    least = above - filtration.ties.at(above)
    is_attached = np.zeros(len(own), np.bool_)
    for faces in filtration.faces[dimension + 1].T:
        is_attached[faces[own[faces] >= least]] = True
    return is_attached


def _patches(filtration: Filtration, cells: Ids, runs: Ids) -> tuple[Ids, Ids]:
    """Each triangle's patch, and its turn.

    An edge that entered with an earlier triangle joins nothing, since no ring has to run along it.
    """
    geometry, edges = filtration.geometry, filtration.faces[2][cells]
    own, ages = filtration.values[2][cells], filtration.values[1][edges]
    margins = filtration.ties.at(own)[:, None]
    joins = ages >= own[:, None] - margins
    if len(cells):
        joins |= ~_is_attached(filtration, 1)[edges]
    corners = geometry.positions(geometry.corners(2, cells).ravel()).reshape(-1, 3, 3)
    corners += Lattice(np.asarray(geometry.lattice)).cartesian(geometry.shifts(2, cells))
    corners -= corners.mean(axis=1, keepdims=True)
    middles = corners / -2  # Of the edges, which are opposite.

    # Triangles that share their youngest edge so follow each other, and close the least patch.
    ages = np.where(joins, ages, -np.inf)
    is_youngest = (ages >= ages.max(axis=1, keepdims=True) - margins)[:, :, None]
    places = (1 - _INWARDS) * (middles * is_youngest).sum(axis=1) / is_youngest.sum(axis=1)
    by_edge = np.argsort(edges, axis=1)[:, :, None]
    a, b, c = np.take_along_axis(corners, by_edge, axis=1).transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    normals /= np.sqrt(np.linalg.norm(normals, axis=1, keepdims=True)).clip(1e-300)
    starts = _START[0] * a + _START[1] * b + _START[2] * c + _HEIGHT * normals

    keys = np.where(joins, (runs[:, None] << 32) + edges, -1 - np.arange(edges.size).reshape(-1, 3))
    order = np.argsort(keys.ravel(), kind="stable")
    firsts = np.flatnonzero(np.diff(keys.ravel()[order], prepend=-1 - keys.size))
    counts, spans = np.diff(firsts, append=keys.size), np.empty((2, keys.size), np.int64)
    spans[:, order] = firsts.repeat(counts), (firsts + counts).repeat(counts)
    patches, turns = np.full((2, len(cells)), -1)
    centres = np.empty((len(cells), 3))
    lows, highs = spans
    _grow(order, lows, highs, middles.reshape(-1, 3), places, starts, centres, patches, turns)
    return patches, turns


@kernel
def _grow(
    order: Ids,
    lows: Ids,
    highs: Ids,
    middles: Points,
    places: Points,
    starts: Points,
    centres: Points,
    patches: Ids,
    turns: Ids,
) -> None:
    """Writes the last three, nearest triangle first. Side k of triangle t is 3t + k, and
    `order[lows[side] : highs[side]]` are the sides on its edge. `centres` are from the patch's
    start, and the other points from their triangle's centre."""
    turn = 0
    for root in range(len(patches)):
        if patches[root] >= 0:
            continue
        waiting = [(0.0, 3 * root, -1)]
        while len(waiting):
            _, side, before = heapq.heappop(waiting)
            cell = side // 3
            if patches[cell] >= 0:
                continue
            patches[cell], turns[cell] = root, turn
            turn += 1
            for axis in range(3):
                centres[cell, axis] = -starts[root, axis]
                if before >= 0:
                    step = middles[before, axis] - middles[side, axis]
                    centres[cell, axis] = centres[before // 3, axis] + step
            for own in range(3 * cell, 3 * cell + 3):
                for at in range(lows[own], highs[own]):
                    other, square = order[at], 0.0
                    for axis in range(3):
                        step = middles[own, axis] - middles[other, axis]
                        along = centres[cell, axis] + step + places[other // 3, axis]
                        square += along * along
                    if patches[other // 3] < 0:
                        heapq.heappush(waiting, (square, other, own))
