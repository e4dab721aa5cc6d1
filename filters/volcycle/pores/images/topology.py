"""The Betti numbers, the Euler characteristic and the surface of one phase of an image.

Pieces and cavities are counted, and the Euler characteristic then gives the loops. The figures of
a periodic image are those of the infinite structure, per cell: an infinite piece counts for none.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import cast

import numpy as np

from ...geometry.lattice import Lattice
from ...homology.filtrations.distances import require_room
from ...runtime.arrays import Mask, Points, Values
from ...runtime.progress import progress
from ..percolation import percolate


@dataclass(frozen=True)
class Topology:
    """Of one phase, in the unit of the spacing. In 2D a volume is an area, and an area a length.

    Attributes:
        fraction: Its part of the sample. For bone that is BV/TV.
        betti: Its numbers of pieces, of independent loops and, in 3D, of enclosed cavities.
        euler_characteristic: Pieces, less loops, plus cavities.
        connectivity_density: Loops per volume of the sample. For bone that is Conn.D.
        specific_surface: The area between the phases per volume of the sample. The faces where
            the sample was cut do not count.
        neighbours: How many a pixel of this phase is joined to.
    """

    fraction: float
    betti: tuple[int, ...]
    euler_characteristic: int
    connectivity_density: float
    specific_surface: float
    neighbours: int

    def columns(self) -> dict[str, float]:
        """As one row of a table."""
        return {
            **{f"Betti{degree}": count for degree, count in enumerate(self.betti)},
            "EulerCharacteristic": self.euler_characteristic,
            "ConnectivityDensity": self.connectivity_density,
        }


def topology_of(
    phase: Mask, known: Mask | None, axes: Points, periodic: tuple[bool, ...], joins_corners: bool
) -> Topology:
    progress("Counting pieces and loops", 0.0)
    require_room(phase, 7)
    euler = _euler_characteristic(_padded(phase, periodic), periodic, joins_corners)
    pieces = _finite_pieces(phase, periodic, joins_corners, outside=False)
    progress("Counting pieces and loops", 0.4)
    if phase.ndim == 2:
        betti: tuple[int, ...] = pieces, pieces - euler
    else:
        cavities = _finite_pieces(~phase, periodic, not joins_corners, outside=True)
        betti = pieces, pieces + cavities - euler, cavities
    progress("Measuring the surface", 0.8)
    count = phase.size if known is None else np.count_nonzero(known)
    return Topology(
        float(np.count_nonzero(phase) / count),
        betti,
        euler,
        float(betti[1] / (count * Lattice(axes).volume)),
        specific_surface(phase, known, axes, periodic),
        3**phase.ndim - 1 if joins_corners else 2 * phase.ndim,
    )


def _padded(image: Mask, periodic: tuple[bool, ...]) -> Mask:
    """With one more layer on each side: the image's other end, or else false."""
    padded = np.pad(image, 1)
    for axis in np.flatnonzero(periodic).tolist():
        layers = np.moveaxis(padded, axis, 0)
        layers[0], layers[-1] = layers[-2], layers[1]
    return padded


def _euler_characteristic(padded: Mask, periodic: tuple[bool, ...], joins_corners: bool) -> int:
    """By one axis after another, a cell lies on a layer of pixels or between two. Closed pixels
    have it if either layer does. Where only faces join, it links two layers that both have it."""
    if not periodic:
        return int(np.count_nonzero(padded))
    layers, rest = np.moveaxis(padded, len(periodic) - 1, 0), periodic[:-1]
    own = layers[1:] if not periodic[-1] else layers[1:-1]
    between = (np.logical_or if joins_corners else np.logical_and)(own, layers[: len(own)])
    on, across = (
        _euler_characteristic(np.moveaxis(cells, 0, len(rest)), rest, joins_corners)
        for cells in (own, between)
    )
    return across - on if joins_corners else on - across


def _finite_pieces(
    phase: Mask, periodic: tuple[bool, ...], joins_corners: bool, outside: bool
) -> int:
    """If the `outside` is of this phase, a piece at the edge is joined to that, and not finite."""
    from scipy.ndimage import label

    if any(periodic):  # The first layer once more, which then links the two ends.
        phase = np.pad(phase, [(0, wraps) for wraps in map(int, periodic)], "wrap")
    labels, count = label(phase, np.ones((3,) * phase.ndim) if joins_corners else None)
    links, at_edge = [np.empty((0, 2 + phase.ndim), np.int64)], [np.zeros(1, labels.dtype)]
    for axis, wraps in enumerate(periodic):
        ends = np.moveaxis(labels, axis, 0)[[-1, 0]].reshape(2, -1)
        if wraps:
            pairs = np.unique(ends[:, ends[0] > 0].T, axis=0)
            links.append(
                np.column_stack([pairs, np.eye(phase.ndim, dtype=int)[[axis] * len(pairs)]])
            )
        elif outside:
            at_edge.append(np.unique(ends))
    rows = np.concatenate(links)
    pieces = percolate(rows[:, :2], rows[:, 2:], count + 1)
    finite = pieces.roots[pieces.dimensions == 0]
    return len(np.setdiff1d(finite, pieces.roots[np.concatenate(at_edge)]))


def specific_surface(
    phase: Mask, known: Mask | None, axes: Points, periodic: tuple[bool, ...]
) -> float:
    """By Crofton's formula, from how often lines along the grid's axes and diagonals change phase.
    A count of the pixels' faces would be half too large for a sphere."""
    steps = np.array(
        [s for s in itertools.product((-1, 0, 1), repeat=phase.ndim) if s > (0,) * len(s)]
    )
    vectors = Lattice(axes).cartesian(steps)
    inside = _padded(np.ones_like(phase) if known is None else known, periodic)
    padded, own = _padded(phase, periodic), (slice(1, -1),) * phase.ndim
    changes, pairs = np.zeros((2, len(steps)))
    for k, step in enumerate(steps):
        others = tuple(map(slice, 1 + step, 1 + step + phase.shape))
        both = inside[own] & inside[others]
        pairs[k] = np.count_nonzero(both)
        both &= padded[own] != padded[others]
        changes[k] = np.count_nonzero(both)
    # A slice of one layer has no lines across it.
    weights = _shares_of_directions(vectors, Lattice(axes).frame[: phase.ndim]) * (pairs > 0)
    per_length = changes / np.maximum(pairs, 1) / np.linalg.norm(vectors, axis=1)
    mean = np.average(per_length, weights=weights) if weights.any() else 0.0
    return float(mean * (2 if phase.ndim == 3 else np.pi / 2))


def _shares_of_directions(vectors: Points, frame: Points) -> Values:
    """Of all directions in the image's own space, those that are nearest to each."""
    from scipy.spatial import SphericalVoronoi

    units = vectors @ frame.T / np.linalg.norm(vectors, axis=1)[:, None]
    areas = SphericalVoronoi(np.vstack([units, -units])).calculate_areas()
    return cast(Values, areas[: len(units)])
