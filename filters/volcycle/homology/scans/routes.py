"""Paths of the fewest edges in a whole scan, which need no stored cells."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...runtime import limits
from ...runtime.arrays import Ids, Mask
from ...runtime.progress import checkpoint
from .scan import Scan

_STEPS = np.vstack([-np.eye(3, dtype=np.int64), np.eye(3, dtype=np.int64)[::-1]])  # By direction.
_BYTES_PER_VERTEX = 4

Entries = tuple[Ids, Ids, Ids]  # Keys, coefficients, and image shifts along each axis.


def route(scan: Scan, seed: int, last_edge: int, last_free: int) -> Entries:
    """The seed and edges up to `last_edge`: a path between two vertices up to `last_free` or, if
    that is -1, a ring. Only the seed if there is none."""
    search = _Search(scan, seed, last_edge)
    along = search.seed & 1
    near, far = search.seed - along, search.seed + along
    if last_free < 0:
        legs = [search.walk(far, lambda at: search.names(at) == search.names(near))]
    else:
        legs = [search.walk(end, lambda at: search.keys(at) <= last_free) for end in (far, near)]
    places, coefficients = [search.seed[None]], [np.ones(1, np.int64)]
    for vertices, sign in zip(legs, (1, -1), strict=False):
        places.append((vertices[:-1] + vertices[1:]) // 2)
        coefficients.append(sign * np.diff(vertices, axis=0).sum(axis=1) // 2)
    edges = np.vstack(places)
    return search.keys(edges), np.concatenate(coefficients), edges // scan.sites.counts


class _Search:
    """Places are rows of coordinates, which go on beyond a periodic image's ends."""

    def __init__(self, scan: Scan, seed: int, last_edge: int) -> None:
        self.sites, self.last_edge = scan.sites, last_edge
        self.seed = np.column_stack(scan.sites.coordinates(np.array([seed])))[0]
        self.is_torus = not scan.is_infinite

    def names(self, places: Ids) -> Ids:
        """One number for each. In an infinite structure, a cell's images have their own."""
        places = places % self.sites.counts if self.is_torus else places
        shifts = 42, 21 + 10 * (self.sites.counts[0] == 1), 0  # A flat image can be long.
        names: Ids = (places << shifts).sum(axis=-1)
        return names

    def keys(self, places: Ids) -> Ids:
        return self._beside(places, np.array([-1]))[:, 0]

    def _beside(self, places: Ids, directions: Ids) -> Ids:
        sites = (places % self.sites.counts << self.sites.shifts).sum(axis=1)
        return self.sites.keys_beside(sites, np.tile(directions.astype(np.int8), (len(sites), 1)))

    def walk(self, start: Ids, is_goal: Callable[[Ids], Mask]) -> Ids:
        """The vertices from the start to the nearest goal, breadth first."""
        front, before, seen = start[None], start[None], 0
        origins: list[Ids] = []  # By round: each vertex's row in the last front, and its direction.
        while len(front) and not (are_goals := is_goal(front)).any():
            checkpoint()
            seen += len(front)
            limits.require(
                seen, limits.MAX_VOXELS, _BYTES_PER_VERTEX, "vertices", "Crop the image."
            )
            rows, directions = np.nonzero(self._beside(front, np.arange(6)) <= self.last_edge)
            edges = front[rows] + _STEPS[directions]
            others = np.flatnonzero(self.names(edges) != self.names(self.seed))
            beyond = edges[others] + _STEPS[directions[others]]
            names, firsts = np.unique(self.names(beyond), return_index=True)
            # A neighbour that is not new is of this round or the last.
            new = firsts[~np.isin(names, self.names(np.vstack([before, front])))]
            origins.append((6 * rows + directions)[others[new]].astype(np.int32))
            before, front = front, beyond[new]
        if not len(front):
            return start[None]
        row = int(are_goals.argmax())
        path = [front[row]]
        for origin in reversed(origins):
            row, direction = divmod(origin[row], 6)
            path.append(path[-1] - 2 * _STEPS[direction])
        return np.array(path[::-1])
