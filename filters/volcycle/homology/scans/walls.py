"""Following a gradient down from a square, in 3D.

The square's boundary is reduced by the apparent pairs alone: its last edge is cancelled with that
edge's partner, again and again. The partners make up the square's *wall*. The critical edges that
are left are its boundary in the complex of the critical cells. An edge that is paired with a vertex
is never a pivot, and is left out.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime import limits
from ...runtime.arrays import Ids
from ...runtime.compiling import kernel, unsigned
from ...runtime.progress import checkpoint
from ..complexes.cubes import cube_signs
from .gradient import CRITICAL, CriticalCells, Gradient, arrow_at, arrow_found, place_of
from .key_heap import pop, push
from .paths import ONE_STEP
from .sites import Sites, coordinate, extends, key_at, neighbour, site_of

_FIRST_ROOM = 1 << 16
_NO_ENTRY = 6  # In place of the direction of the edge by which a wall came to a square.


def _table_of_sides() -> Ids:
    """By the axis that a square is normal to, and by its entry: its four edges, the entry last.
    Each is a direction, and below that a bit for a negative sign."""
    table = np.empty((3, _NO_ENTRY + 1, 4), np.int64)
    for normal, entry in np.ndindex(table.shape[:2]):
        directions = np.array([d for axis in range(3) if axis != normal for d in (5 - axis, axis)])
        sides = 2 * directions + (cube_signs(3)[2] < 0)
        table[normal, entry] = sides[np.argsort(directions == entry, kind="stable")]
    return table


_SIDES = _table_of_sides()


class Field(NamedTuple):
    """The numbers modulo a prime."""

    prime: int
    twists: Ids  # By axis: the factor of a face across the image's end,
    inverses: Ids  # and its inverse.

    @staticmethod
    def of(prime: int, infinite: bool) -> Field:
        return Field(prime, *(ONE_STEP.factors(prime, k * infinite)[0] for k in (1, -1)))


class Sums(NamedTuple):
    """One for each square, end to end."""

    sizes: Ids
    cells: Ids
    coefficients: Ids


def traced(
    sites: Sites,
    gradient: Gradient,
    field: Field,
    squares: Ids,
    floor: int = -1,
    walls: bool = False,
) -> Sums:
    """The squares' boundaries or, with `walls`, their walls. Edges up to `floor` are left out."""
    sizes = np.zeros(len(squares), np.int64)
    parts, done, room = [np.empty((0, 2), np.int64)], 0, _FIRST_ROOM
    while done < len(squares):
        checkpoint()
        heap, found = np.empty((2, room, 2), np.int64)
        given = sites, gradient, field, squares[done:], floor, walls
        count = _trace(*given, heap, sizes[done:], found)
        parts.append(found[: sizes[done : done + count].sum()].copy())
        done += count
        if not count:
            room *= 4
            limits.require_output(room // 4)
    return Sums(sizes, *np.concatenate(parts).T)


def places_of(sites: Sites, gradient: Gradient, critical: CriticalCells, cells: Ids) -> Ids:
    """Where some critical cells are listed."""
    places = np.empty(len(cells), np.int32)
    _find_places(sites, gradient, critical, np.ascontiguousarray(cells), places)
    return places


@kernel
def _find_places(
    sites: Sites, gradient: Gradient, critical: CriticalCells, cells: Ids, places: Ids
) -> None:
    for k in range(len(cells)):
        places[k] = place_of(sites, gradient, critical, cells[k])


@kernel
def _trace(
    sites: Sites,
    gradient: Gradient,
    field: Field,
    squares: Ids,
    floor: int,
    walls: bool,
    heap: Ids,
    sizes: Ids,
    found: Ids,
) -> int:
    """Write the last two for as many squares as there is room for, and return how many. The heap
    holds edges, each with its coefficient and, in the four bits below that, its arrow."""
    prime, used, is_stored = field.prime, 0, len(gradient.arrows) > 0
    for index in range(len(squares)):
        square, multiple, entry = site_of(sites, squares[index]), 1, _NO_ENTRY
        start, size = used, 0
        while multiple:
            if size + 5 >= len(heap) or used + size + 5 >= len(found):
                return index
            normal = coordinate(sites, square, 0) & 1
            normal += normal & coordinate(sites, square, 1)
            if entry != _NO_ENTRY and not _SIDES[normal, entry, 3] & 1:
                multiple = prime - multiple  # So that it cancels the edge.
            if walls:
                found[used, 0], found[used, 1] = key_at(sites, square), multiple
                used += 1
            for side in range(3 + (entry == _NO_ENTRY)):
                direction, is_negative = divmod(_SIDES[normal, entry, side], 2)
                edge = neighbour(sites, square, direction)
                arrow = arrow_at(sites, gradient, edge) if is_stored else arrow_found(sites, edge)
                if arrow != CRITICAL and extends(sites, edge, arrow):
                    continue
                key = key_at(sites, edge)
                if key > floor:
                    term = prime - multiple if is_negative else multiple
                    if direction > 2 and edge < square:
                        term = term * field.twists[5 - direction] % prime
                    size += 1
                    push(heap, size, key, term << 4 | arrow)

            multiple = 0
            while size and not multiple:
                key, arrow, total = heap[1, 0], heap[1, 1] & 15, 0
                while size and heap[1, 0] == key:
                    total += heap[1, 1] >> 4
                    total -= prime if total >= prime else 0
                    pop(heap, size)
                    size -= 1
                if total and arrow != CRITICAL:
                    edge = site_of(sites, key)
                    square, entry = neighbour(sites, edge, arrow), unsigned(5 - arrow)
                    multiple = total
                    if entry > 2 and edge < square:
                        multiple = total * field.inverses[arrow] % prime
                elif total and not walls:
                    found[used, 0], found[used, 1] = key, total
                    used += 1
        sizes[index] = used - start
    return len(squares)
