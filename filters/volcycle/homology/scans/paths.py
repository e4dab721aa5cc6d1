"""Following a gradient from critical edges down to vertices, and from faces up to top cells."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Ids
from ...runtime.compiling import kernel
from ...runtime.threads import in_chunks
from ..complexes.face_shifts import FaceShifts
from .gradient import ABSENT, CRITICAL, CriticalCells, Gradient, arrow_at, place_of
from .sites import NOWHERE, Sites, axis_of, coordinate, crossing, neighbour, site_of

OUTSIDE = -1
ONE_STEP = FaceShifts(np.empty(0, np.int32), np.eye(3, dtype=np.int64)[None])  # Along each axis.
_CHUNK = 1 << 15


class Ends(NamedTuple):
    """Of the two paths from each cell: the one that starts backwards, and the other."""

    nodes: Ids  # The critical cell that each reaches, or `OUTSIDE`.
    shift_codes: Ids  # Of the image in which it does. It has no rows unless images differ.


def path_ends(
    sites: Sites, gradient: Gradient, cells: Ids, nodes: CriticalCells, up: bool, infinite: bool
) -> Ends:
    """The nodes are counted in the order in which they are listed."""
    found, codes = np.empty((len(cells), 2), np.int32), np.zeros((infinite * len(cells), 2), int)
    steps = np.ascontiguousarray(ONE_STEP.shift_codes[0])

    def follow(a: int, b: int) -> None:
        _follow(sites, gradient, cells[a:b], nodes, up, steps, found[a:b], codes[a:b])

    in_chunks(follow, len(cells), _CHUNK)
    return Ends(found, codes)


@kernel
def _follow(
    sites: Sites,
    gradient: Gradient,
    cells: Ids,
    nodes: CriticalCells,
    up: bool,
    steps: Ids,
    found: Ids,
    codes: Ids,
) -> None:
    """Write the last two. A path goes from a node through its partner to the node beyond."""
    for row in range(len(cells)):
        across = 0
        while sites.counts[across] == 1 or coordinate(sites, cells[row], across) & 1 == up:
            across += 1
        for side in range(2):
            site, code = site_of(sites, cells[row]), 0
            arrow, count = 5 - across if side else across, 1
            while arrow != CRITICAL and arrow != ABSENT:
                for _ in range(count):
                    beside = neighbour(sites, site, arrow)
                    code += crossing(site, beside, arrow) * steps[axis_of(arrow)]
                    site = beside
                arrow, count = arrow_at(sites, gradient, site), 2
            is_outside = site == NOWHERE or arrow == ABSENT
            found[row, side] = OUTSIDE if is_outside else place_of(sites, gradient, nodes, site)
            if len(codes):
                codes[row, side] = code
