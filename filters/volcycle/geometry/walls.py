"""Whether a mesh's cells meet face to face.

Where they overlap, or touch at nodes that do not match, a part of the mesh's wall has cells on both
its sides. A point's winding number says how many cells hold it. That needs the wall alone, so the
thin and warped cells of a boundary layer do not disturb it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Array, Ids, Points, Values
from ..runtime.compiling import kernel

_MOST_TRIED = 5000  # Faces.
_STEP = 0.01  # From a face to either side, as a part of its width.
_ROUNDING = 1e-6  # As a part of the mesh's size. A narrower face may be folded by rounding alone.
_FLATTEST = 0.85  # The cosine of a triangle's widest angle, negated. A flatter one may be folded.
_SKEW = np.sqrt([[2, 3, 5], [13, 7, 11], [19, 23, 17]]) * [[1], [-1], [1]]


class Wall(NamedTuple):
    """The faces that have fewer than two cells."""

    corners: Ids
    pieces: Ids  # Of connected cells, for each face.
    signs: Ids  # They turn the faces of a piece alike. 0 for a face with no cell.


def buried_faces(wall: Wall, points: Array) -> tuple[float, Points]:
    """The share of the wall that lies among cells, and the centres of some such faces. A curved
    surface has no inside, and so has none."""
    places = points[wall.corners].astype(np.float64)
    if not len(places):
        return 0.0, np.empty((0, 3))
    rounding = _ROUNDING * np.ptp(places, axis=(0, 1)).max()
    rounding += 4 * np.spacing(np.abs(points[wall.corners]).max())
    if (corners := _in_own_space(places, rounding)) is None:
        return 0.0, np.empty((0, 3))
    volumes = np.bincount(wall.pieces, wall.signs * np.linalg.det(corners))
    outwards = (wall.signs * np.sign(volumes)[wall.pieces]).astype(np.int64)

    tried = np.random.default_rng(0).permutation(len(corners))[:_MOST_TRIED]
    steps = _steps_across(corners[tried])
    is_wide = np.linalg.norm(steps, axis=1) > rounding
    tried, steps = tried[is_wide], steps[is_wide]
    probes = np.concatenate([corners[tried].mean(axis=1) + side * steps for side in (1, -1)])
    order, windings = np.argsort(probes[:, 0]), np.zeros(len(probes), np.int64)
    spans = np.searchsorted(probes[order, 0], np.sort(corners[:, :, 0])[:, [0, -1]])
    _count_crossings(corners, outwards, np.ascontiguousarray(spans), probes[order], windings)
    sides_inside = (windings[np.argsort(order)] > 0).reshape(2, -1).sum(axis=0)
    buried = tried[sides_inside > np.abs(wall.signs[tried])]
    return len(buried) / max(len(tried), 1), places[buried].mean(axis=1)


def _in_own_space(places: Array, rounding: float) -> Array | None:
    """Turned so that no row of a grid runs along an axis. None for a surface that is not flat."""
    width, arms = places.shape[1], (places - places.mean(axis=(0, 1))).reshape(-1, 3)
    if width == 2:
        axes = np.linalg.eigh(arms.T @ arms)[1]
        if np.abs(arms @ axes[:, 0]).max() > rounding:
            return None
        arms = arms @ axes[:, 1:]
    turned: Array = arms @ np.linalg.qr(_SKEW[:width, :width])[0]
    return turned.reshape(-1, width, width)


def _steps_across(corners: Array) -> Values:
    """0 for three points nearly in a line, as a polygon with hanging nodes gives them."""
    sides = corners - np.roll(corners, 1, axis=1)
    if corners.shape[1] == 2:
        turned: Values = _STEP * sides[:, 0, ::-1] * [1, -1]
        return turned
    short, middle, long = np.sort(np.linalg.norm(sides, axis=2)).T
    is_plump = long**2 < short**2 + middle**2 + 2 * _FLATTEST * short * middle
    scales = np.divide(_STEP, long, out=np.zeros_like(long), where=is_plump)
    steps: Values = np.cross(sides[:, 0], sides[:, 1]) * scales[:, None]
    return steps


@kernel
def _count_crossings(corners: Array, signs: Ids, spans: Ids, probes: Array, windings: Ids) -> None:
    """Add to `windings` the faces that a ray from each probe meets along the last axis. A face's
    span holds the probes within its range along the first."""
    for face in range(len(corners)):
        for probe in range(spans[face, 0], spans[face, 1]):
            ax, ay = corners[face, 0, 0] - probes[probe, 0], corners[face, 0, 1] - probes[probe, 1]
            bx, by = corners[face, 1, 0] - probes[probe, 0], corners[face, 1, 1] - probes[probe, 1]
            volume, shadow = ax * by - ay * bx, ax - bx
            if corners.shape[1] == 3:
                cx = corners[face, 2, 0] - probes[probe, 0]
                cy = corners[face, 2, 1] - probes[probe, 1]
                a, b, c = bx * cy - by * cx, cx * ay - cy * ax, volume
                if a * b <= 0 or b * c <= 0:
                    continue
                shadow = a + b + c
                volume = a * corners[face, 0, 2] + b * corners[face, 1, 2] + c * corners[face, 2, 2]
                volume -= shadow * probes[probe, 2]
            if volume * shadow > 0:
                windings[probe] += signs[face] if volume > 0 else -signs[face]
