"""Where pieces of the void touch: between basins these are saddles, and between pores throats."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, Ids, Mask
from ...runtime.compiling import kernel
from ...runtime.progress import checkpoint
from .basins import Basins
from .places import Neighbours, lap_of, place_of, stepped
from .void import Void

_FIRST_ROOM = 1 << 12


class Saddles(NamedTuple):
    """One for each two pieces that touch, of which one may be a periodic image of the other."""

    ends: Ids
    shifts: Ids  # The place of the periodic image in which the second touches the first.
    ranks: Ids  # Of the largest sphere that passes; descending.

    def where(self, kept: Array) -> Saddles:
        return Saddles._make(column[kept] for column in self)

    def with_more(self, ends: Ids, ranks: Ids) -> tuple[Saddles, Ids]:
        """Also these, which have no shifts; and where each of them now stands."""
        order = np.argsort(-ranks, kind="stable")
        before = np.searchsorted(-self.ranks, -ranks[order])
        more = Saddles(ends, np.zeros_like(order), ranks).where(order)
        whole = (np.insert(old, before, new, axis=0) for old, new in zip(self, more, strict=True))
        places = np.empty_like(order)
        places[order] = before + np.arange(len(order))
        return Saddles._make(whole), places


class Contacts(NamedTuple):
    """The same while it is collected, with what only throats need."""

    ends: Ids
    shifts: Ids
    ranks: Ids
    places: Ids  # Of the sphere's centre, beside the first piece.
    faces: Ids  # Along each axis: the faces from the first to the second, less those that go back.
    previous: Ids  # The contact that was found before this one with the same first piece; or -1.


def saddles_of(void: Void, basins: Basins) -> Saddles:
    ends, shifts, ranks = contacts_of(void, basins, np.zeros(len(basins.places), np.bool_))[:3]
    order = np.argsort(ranks.astype(void.ranks.dtype), kind="stable")[::-1]
    return Saddles(ends, shifts, ranks).where(order)


def contacts_of(void: Void, pieces: Basins, is_infinite: Mask) -> Contacts:
    """An infinite piece is its own periodic image, so its contacts are not told apart by shifts."""
    steps, leads_to = void.neighbours(void.joins_corners)
    around = Neighbours(steps[[step > [0, 0, 0] for step in steps.tolist()]], leads_to)
    layouts = [(np.int32, 2), (np.int64,), (np.int32,), (np.int64,), (np.int32, 3), (np.int32,)]
    found = Contacts._make(np.empty((_FIRST_ROOM, *rest), kind) for kind, *rest in layouts)
    latest, count = np.full(len(pieces.places), -1, np.int32), 0
    layers, rows, length = void.ranks.shape
    row = 0
    while row < layers * rows:
        checkpoint()
        if len(found.ranks) - count < len(around.steps) * length:
            _resize(found, len(found.ranks) * 5 // 4 + len(around.steps) * length)
        stop = min(row + void.slab * rows, layers * rows)
        arrays = void.ranks, pieces.labels, pieces.laps, is_infinite
        row, count = _collect(*arrays, around, row, stop, latest, found, count)
    _resize(found, count)
    return found


def _resize(found: Contacts, size: int) -> None:
    for column in found:
        column.resize((size, *column.shape[1:]), refcheck=False)


@kernel
def _collect(
    ranks: Ids,
    labels: Ids,
    laps: Ids,
    is_infinite: Mask,
    around: Neighbours,
    start: int,
    stop: int,
    latest: Ids,
    found: Contacts,
    count: int,
) -> tuple[int, int]:
    """From these rows of pixels, while there is room. Returns the next row, and the new count."""
    _, rows, length = labels.shape
    for row in range(start, stop):
        if len(found.ranks) - count < len(around.steps) * length:
            return row, count
        i, j = row // rows, row % rows
        for k in range(length):
            if labels[i, j, k] < 0:
                continue
            for step in range(len(around.steps)):
                x, y, z = stepped(around, step, i, j, k)
                if (x | y | z) < 0 or labels[x, y, z] < 0:
                    continue
                first, second = labels[i, j, k], labels[x, y, z]
                own_lap = shift = 0
                if len(laps):
                    own_lap = laps[i, j, k]
                    shift = lap_of(around, step, i, j, k) + laps[x, y, z] - own_lap
                if first == second and (shift == 0 or is_infinite[first]):
                    continue
                di, dj, dk = around.steps[step, 0], around.steps[step, 1], around.steps[step, 2]
                rank, place = ranks[i, j, k], place_of(i, j, k) - own_lap
                if ranks[x, y, z] < rank:
                    rank, place = ranks[x, y, z], place + place_of(di, dj, dk)
                sign = 1 if abs(di) + abs(dj) + abs(dk) == 1 else 0
                if (is_infinite[first], first, 0) > (is_infinite[second], second, shift):
                    first, second, shift, place, sign = second, first, -shift, place - shift, -sign
                shift = 0 if is_infinite[second] else shift

                at = latest[first]
                while at >= 0 and (found.ends[at, 1] != second or found.shifts[at] != shift):
                    at = found.previous[at]
                if at < 0:
                    at, count = count, count + 1
                    found.previous[at], latest[first] = latest[first], at
                    found.ends[at, 0], found.ends[at, 1], found.shifts[at] = first, second, shift
                    found.ranks[at] = found.faces[at, 0] = found.faces[at, 1] = 0
                    found.faces[at, 2] = 0
                if rank > found.ranks[at] or (rank == found.ranks[at] and place < found.places[at]):
                    found.ranks[at], found.places[at] = rank, place
                for axis in range(3):
                    found.faces[at, axis] += sign * around.steps[step, axis]
    return stop, count
