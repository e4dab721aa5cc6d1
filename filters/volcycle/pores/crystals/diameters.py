"""The largest spheres that fit into a periodic structure, and that travel through it.

A probe fits if the last top cell of its `Voids` has a value above 0. It travels in k directions if
the k-th bottleneck has. Each of these values falls as the probe grows, and the radius sought is
where it is 0. That is exact for any mix of radii.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...cycles.free_radius import power_spheres, tangent_spheres
from ...runtime.arrays import Ids, Points, Values
from ...runtime.progress import progress
from .crystal import Crystal
from .voids import Voids
from .windows import Bottleneck

_PRECISION = 1e-9  # Of a radius, relative to the atoms' spacing.
_PLAY = 1e-7  # Alike. A sphere so much smaller than the limiting one is sure to travel.


class Diameters(NamedTuple):
    """In the input's unit."""

    sizes: Values  # Of the largest sphere, then of those that travel in 1, 2 and 3 directions.
    centres: Points  # Of the first, then where the others jam.
    along_path: float
    along_axes: Values  # Of the largest that advances along each vector of the given cell.
    bottleneck: Bottleneck  # Where the sphere that travels in one direction jams.


class _Limit(NamedTuple):
    """What the probes so far show of one of the radii. The rest is from the most telling probe."""

    low: float
    high: float
    doubt: float  # How far that probe alone left the two apart.
    guess: float  # Exact if the same cell still decides at that radius.
    centre: Points
    voids: Voids

    def joined(self, other: _Limit) -> _Limit:
        best = other if other.doubt < self.doubt else self
        return best._replace(low=max(self.low, other.low), high=min(self.high, other.high))

    @property
    def radius(self) -> float:
        return (self.low + self.high) / 2 if self.high > 0 else 0.0


def diameters_of(crystal: Crystal) -> Diameters:
    width = crystal.dimension

    def look(probe: float) -> list[_Limit]:
        voids = Voids(crystal, probe)
        faces = np.hstack([voids.bottlenecks(axis) for axis in (None, *range(width))]).tolist()
        return [_of_cell(voids, len(voids.values) - 1)] + [_of_face(voids, k) for k in faces]

    largest, limiting, *_ = limits = _search(look, look(0.0), crystal)
    along_path = _along_path(crystal, largest, limiting.radius) if limiting.radius else 0.0
    sizes = 2 * crystal.unit * np.array([limit.radius for limit in limits])
    return Diameters(
        sizes[:-width],
        crystal.to_space(np.array([limit.centre for limit in limits[:-width]])),
        2 * crystal.unit * along_path,
        sizes[-width:],
        Bottleneck(limiting.voids, limiting.centre, limiting.radius),
    )


def passable_radius(
    crystal: Crystal, bottleneck: Callable[[Voids], int], most: float = np.inf
) -> float | None:
    """Of a probe that is sure to pass this face of its voids, and only just; None if none does."""

    def look(probe: float) -> list[_Limit]:
        voids = Voids(crystal, probe)
        limit = _of_face(voids, bottleneck(voids))
        return [limit._replace(high=min(limit.high, most))]

    radius = min(_search(look, look(0.0), crystal)[0].low, most) - _PLAY * crystal.spacing
    return radius if radius > 0 else None


def _along_path(crystal: Crystal, largest: _Limit, limiting: float) -> float:
    """The radius of the largest sphere in the channels that the limiting sphere travels."""
    start = max(limiting - _PLAY * crystal.spacing, 0.0)
    passed = Voids(crystal, start)
    if not passed.pores.dimensions.any():
        return limiting

    def is_passed(places: Points) -> Ids:
        return np.asarray(passed.pores.dimensions[passed.pores_at(places)] > 0)

    if is_passed(largest.centre[None])[0]:
        return largest.radius

    def look(probe: float) -> list[_Limit]:
        voids = Voids(crystal, probe) if probe > start else passed
        # From this value on, a cell's centre is sure to have room for the limiting sphere.
        least = passed.radii.min() ** 2 - voids.radii.min() ** 2
        cells = np.flatnonzero(voids.values > least)
        if len(cells := cells[is_passed(voids.centres(cells))]):
            return [_of_cell(voids, cells[-1])]
        return [largest._replace(low=start, high=probe, doubt=np.inf)]

    return max(_search(look, look(start), crystal)[0].radius, limiting)


def _search(
    look: Callable[[float], list[_Limit]], limits: list[_Limit], crystal: Crystal
) -> list[_Limit]:
    """Close in on each radius in turn. A probe for one also tells of the others."""
    for which in range(len(limits)):
        width = np.inf
        while True:
            low, high, _, guess, *_ = limits[which]
            if high - low <= _PRECISION * crystal.spacing:
                break
            # Halving ensures an end where guesses do not close in.
            is_useful = low <= guess <= high and high - low < 0.75 * width
            width = high - low
            progress("Fitting spheres", which / len(limits))
            found = look(guess if is_useful else (low + high) / 2)
            limits = list(map(_Limit.joined, limits, found))
    return limits


def _of_cell(voids: Voids, cell: int) -> _Limit:
    return _limit(voids, voids.values[cell], *voids.corners(np.array([cell])))


def _of_face(voids: Voids, face: int) -> _Limit:
    return _limit(voids, voids.face_values[face], *voids.narrows(face))


def _limit(voids: Voids, value: float, ids: Ids, corners: Points) -> _Limit:
    # At the value t, a ball of radius r has grown by √(t + r²) - r.
    ends = np.array([voids.radii.min(), voids.radii.max()])
    growth = np.sqrt(np.maximum(value + ends**2, 0)) - ends
    low = growth.min() if value + ends[0] ** 2 >= 0 else -np.sqrt(-value)
    high = growth.max() if value > 0 else growth[1]
    guess = tangent_spheres(corners, voids.radii[ids])[1][0]
    (centre,), _ = power_spheres(corners, voids.radii[ids] ** 2)
    probe = voids.probe
    return _Limit(max(probe + low, 0), probe + high, high - low, probe + guess, centre, voids)
