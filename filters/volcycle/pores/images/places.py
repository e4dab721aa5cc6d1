"""Steps between pixels, also across a periodic end.

A *place* is a pixel's three indices packed into one number. Places add up as vectors do, and
their order is that of the indices, wherever a periodic image was cut.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Ids
from ...runtime.compiling import inlined

_BITS = 21  # For each axis, in a place.
LONGEST_SIDE = 1 << _BITS - 2


class Neighbours(NamedTuple):
    """For kernels: the steps to a pixel's neighbours, and where they lead."""

    steps: Ids  # Those through faces first, then through edges, then through corners.
    leads_to: Ids  # By axis, at an index + 1: the index within the image, or -1 beyond its edge.


@inlined
def place_of(i: int, j: int, k: int) -> int:
    return (((i << _BITS) + j) << _BITS) + k


def places_of(indices: Ids) -> Ids:
    places: Ids = indices.astype(np.int64) @ (1 << _BITS * np.arange(3, dtype=np.int64)[::-1])
    return places


def indices_of(places: Ids) -> Ids:
    """They may be negative."""
    half, indices = 1 << _BITS - 1, np.empty((len(places), 3), np.int64)
    for axis in 2, 1, 0:
        indices[:, axis] = ((places + half) & (2 * half - 1)) - half
        places = (places + half) >> _BITS
    return indices


@inlined
def stepped(around: Neighbours, step: int, i: int, j: int, k: int) -> tuple[int, int, int]:
    """A pixel's neighbour. Beyond the image's edge, one of its indices is -1."""
    return (
        around.leads_to[0, (i + 1 + around.steps[step, 0]) & 0xFFFFFFFF],
        around.leads_to[1, (j + 1 + around.steps[step, 1]) & 0xFFFFFFFF],
        around.leads_to[2, (k + 1 + around.steps[step, 2]) & 0xFFFFFFFF],
    )


@inlined
def lap_of(around: Neighbours, step: int, i: int, j: int, k: int) -> int:
    """The place of the periodic image in which that neighbour touches the pixel; mostly 0."""
    x, y, z = stepped(around, step, i, j, k)
    steps = around.steps
    return place_of(i + steps[step, 0] - x, j + steps[step, 1] - y, k + steps[step, 2] - z)
