"""The widest path: through a crystal, or from inside a molecule to the outside.

Its bottleneck is found as a limiting radius is. A probe that is just smaller can then follow the
links of its `Voids`, which run midway between the atoms. Of all ways along them, this is the one
with the least integral of 1/r², so it is short and keeps to the middle of the channel.
"""

from __future__ import annotations

import heapq
from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...geometry.lattice import Lattice
from ...runtime.arrays import Points, Values, offsets_of, ranges
from ...runtime.progress import checkpoint
from ..percolation import percolate
from .crystal import Crystal
from .diameters import passable_radius
from .voids import Voids

_STEP = 0.05  # Between the path's points, in the atoms' spacing.
_SAME = 1e-9  # Relative.
_Shift = tuple[int, ...]
_Stop = tuple[int, _Shift]  # A cell, and which image of it.


class _Way(NamedTuple):
    """Straight pieces."""

    corners: Points
    tightest: Values  # On each piece, as a share of its length.


def widest_way(crystal: Crystal, axis: int | None, start: Points | None) -> Points | None:
    """Close points along it, in the crystal's own coordinates; None if no sphere gets through.

    Args:
        axis: The vector of the given cell along which the path must advance; None for any.
        start: Outside all atoms. A molecule needs one.
    """
    way = _round_trip(crystal, axis) if start is None else _from(crystal, axis, start)
    if way is None:
        return None
    step = _STEP * min(crystal.spacing, 2 * crystal.radii.max() or np.inf)
    firsts, moves = way.corners[:-1], np.diff(way.corners, axis=0)
    knots = np.stack([firsts, firsts + way.tightest[:, None] * moves], axis=1).reshape(-1, 3)
    moves = np.diff(knots, axis=0, append=way.corners[-1:])
    counts = np.ceil(np.linalg.norm(moves, axis=1) / step - _SAME).astype(np.int64)
    shares = ranges(0 * counts, counts) / counts.repeat(counts)
    points = knots.repeat(counts, axis=0) + shares[:, None] * moves.repeat(counts, axis=0)
    return np.vstack([points, way.corners[-1:]])


def _round_trip(crystal: Crystal, axis: int | None) -> _Way | None:
    """From its widest place to an image of that."""

    def bottleneck(voids: Voids) -> int:
        return int(voids.bottlenecks(axis)[0])

    if (radius := passable_radius(crystal, bottleneck)) is None:
        return None
    links = _Links(Voids(crystal, radius))
    cell = int(links.voids.ends[bottleneck(links.voids), 0])
    stops = links.cheapest(links.home(cell), links.is_image_of(links.home(cell), axis))
    if stops is None:
        return None
    period = np.subtract(stops[-1][1], stops[0][1])
    while len(stops) > 3 and stops[1][0] == stops[-2][0]:  # It left a side pocket, and came back.
        if not np.array_equal(np.subtract(stops[-2][1], stops[1][1]), period):
            break
        stops = stops[1:-1]
    widest = int(np.argmax([cell for cell, _ in stops]))
    onwards = [(cell, tuple((shift + period).tolist())) for cell, shift in stops[1 : widest + 1]]
    return links.way(stops[widest:] + onwards)


def _from(crystal: Crystal, axis: int | None, start: Points) -> _Way | None:
    """A start near a wall would limit the whole path. So it first climbs to the pore's middle."""
    hull = None if crystal.is_periodic else _Hull(crystal)
    if hull is not None and hull.excludes(start):
        raise ValueError("The start lies outside the molecule: give a point inside it.")
    near = _Links(Voids(crystal, max(crystal.clearance(start) * (1 - _SAME), 0)))
    climb = _joined(start, near.way(near.uphill(near.stop_at(start))))
    if hull is not None and any(map(hull.excludes, climb.corners)):
        return hull.cut(climb)
    middle = climb.corners[-1]

    def bottleneck(voids: Voids) -> int:
        cell, shifts = voids.cell_at(middle)[0], voids.along(voids.shifts, axis)

        def is_shut_in(face: int) -> bool:
            pieces = percolate(voids.ends[face:], shifts[face:], len(voids.values))
            return not pieces.dimensions[cell]

        return bisect_left(range(len(shifts)), True, key=is_shut_in) - 1

    if (radius := passable_radius(crystal, bottleneck, crystal.clearance(middle))) is None:
        return None
    links = _Links(Voids(crystal, radius))
    first = links.stop_at(middle)
    if hull is None:
        stops = links.cheapest(first, links.is_image_of(first, axis))
    else:
        stops = links.cheapest(first, lambda stop: hull.excludes(links.centres[stop[0]]))
    if stops is None:
        return None
    onwards = links.way(stops)
    if hull is not None:
        return hull.cut(_joined(climb, onwards))
    back = climb.corners[::-1] + onwards.corners[-1] - onwards.corners[0]
    return _joined(_joined(climb, onwards), _Way(back, 1 - climb.tightest[::-1]))


def _joined(first: _Way | Points, second: _Way) -> _Way:
    if not isinstance(first, _Way):
        first = _Way(first[None], np.empty(0))
    corners = np.vstack([first.corners, second.corners])
    return _Way(corners, np.hstack([first.tightest, 0.0, second.tightest]))


class _Links:
    """The links that a probe can follow, in both directions and sorted by their first cell."""

    def __init__(self, voids: Voids) -> None:
        self.voids, faces = voids, np.flatnonzero(voids.face_values > 0)
        self.centres = voids.centres(np.arange(len(voids.values)))
        self._cell = Lattice(np.zeros((3, 3)) if voids.lattice is None else voids.lattice)
        ends = np.vstack([voids.ends[faces], voids.ends[faces, ::-1]])
        order = np.argsort(ends[:, 0], kind="stable")
        self._ends, self._values = ends[order], np.tile(voids.face_values[faces], 2)[order]
        self._shifts = np.vstack([voids.shifts[faces], -voids.shifts[faces]])[order]
        self._starts = offsets_of(np.bincount(ends[:, 0], minlength=len(voids.values)))

    def home(self, cell: int) -> _Stop:
        return cell, (0,) * self._shifts.shape[1]

    def stop_at(self, place: Points) -> _Stop:
        cell, shift = self.voids.cell_at(place)
        return cell, tuple(shift.tolist())

    def is_image_of(self, first: _Stop, axis: int | None) -> Callable[[_Stop], bool]:
        def is_image(stop: _Stop) -> bool:
            if stop[0] != first[0]:
                return False
            return bool(self.voids.along(np.subtract([stop[1]], first[1]), axis).any())

        return is_image

    def _next(self, stop: _Stop) -> list[tuple[int, _Stop]]:
        rows = range(self._starts[stop[0]], self._starts[stop[0] + 1])
        shifts = (self._shifts[rows.start : rows.stop] + stop[1]).tolist()
        return [(k, (int(self._ends[k, 1]), tuple(s))) for k, s in zip(rows, shifts, strict=True)]

    def uphill(self, stop: _Stop) -> list[_Stop]:
        """Along links that only widen, as far as they go. Later cells are roomier."""
        stops = [stop]
        while True:
            least = self.voids.values[stop[0]] * (1 - _SAME)
            wider = [one for row, one in self._next(stop) if self._values[row] >= least]
            if not wider or max(wider)[0] <= stop[0]:
                return stops
            stops.append(stop := max(wider))

    def cheapest(self, first: _Stop, is_goal: Callable[[_Stop], bool]) -> list[_Stop] | None:
        """By Dijkstra's search through the images. None if the first cell's pore has no goal."""
        costs, before = self._costs().tolist(), dict[_Stop, _Stop]()
        waiting = [(0.0, first, first)]
        while waiting:
            checkpoint()
            cost, stop, last = heapq.heappop(waiting)
            if stop in before:
                continue
            before[stop] = last
            if is_goal(stop):
                stops = [stop]
                while stops[-1] != first:
                    stops.append(before[stops[-1]])
                return stops[::-1]
            for row, other in self._next(stop):
                if other not in before:
                    heapq.heappush(waiting, (cost + costs[row], other, stop))
        return None

    def _costs(self) -> Values:
        """The integral of 1/r² along each link, if it passed between atoms of the mean radius."""
        firsts, seconds = self.centres[self._ends.T]
        lengths = np.linalg.norm(seconds + self._cell.cartesian(self._shifts) - firsts, axis=1)
        values = self.voids.values[self._ends]
        shares = _tightest(values[:, 0], values[:, 1], lengths)
        distances = np.sqrt(self._values + self.voids.radii.mean() ** 2)
        radii = self.voids.probe + self._values / (distances + self.voids.radii.mean())
        widths = np.sqrt(radii * distances)  # So far from the tightest place, r² has doubled.
        angles = np.arctan(shares * lengths / widths) + np.arctan((1 - shares) * lengths / widths)
        return np.asarray(angles * widths / radii**2)

    def way(self, stops: list[_Stop]) -> _Way:
        cells, shifts = map(np.array, zip(*stops, strict=True))
        corners, values = (
            self.centres[cells] + self._cell.cartesian(shifts),
            self.voids.values[cells],
        )
        lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
        return _Way(corners, _tightest(values[:-1], values[1:], lengths))


def _tightest(first: Values, second: Values, lengths: Values) -> Values:
    """Along a link, the power is a parabola through the values of its two cells."""
    return np.asarray((0.5 + (first - second) / np.maximum(2 * lengths**2, 1e-300)).clip(0, 1))


class _Hull:
    """The convex hull of a molecule's atoms. From beyond it, any sphere can leave."""

    def __init__(self, crystal: Crystal) -> None:
        from scipy.spatial import ConvexHull, QhullError

        try:
            planes = ConvexHull(crystal.points).equations
        except QhullError:
            raise ValueError("These atoms lie in one plane, so they have no inside.") from None
        self._normals, self._offsets, self._depth = planes[:, :3], planes[:, 3], crystal.radii.max()

    def excludes(self, place: Points) -> bool:
        return bool((self._normals @ place + self._offsets).max() > 0)

    def cut(self, way: _Way) -> _Way:
        """Up to its first corner outside, but at most one atom's radius beyond the hull."""
        count = next(k for k, corner in enumerate(way.corners) if self.excludes(corner))
        corners, tightest = way.corners[: count + 1].copy(), way.tightest[:count].copy()
        inner, outer = corners[-2:] @ self._normals.T + self._offsets - self._depth
        if (beyond := outer > 0).any():
            share = max((inner[beyond] / (inner - outer)[beyond]).min(), _SAME)
            corners[-1] = corners[-2] + share * (corners[-1] - corners[-2])
            tightest[-1] = min(tightest[-1] / share, 1)
        return _Way(corners, tightest)
