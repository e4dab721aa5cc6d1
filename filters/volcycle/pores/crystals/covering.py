"""Which places a probe covers while it touches no atom, exactly.

Grow each atom by the probe's radius. A place outside all grown atoms is covered. For any other,
take the nearest place that the probe's centre can have. There the probe rests on one atom, on two
or on three (Connolly, 1983), so that centre is on a sphere, on a circle or at a corner. All of
those that are near the place are tried.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...geometry.lattice import Lattice
from ...runtime.arrays import Array, Ids, Mask, Points, Values, offsets_of
from ...runtime.compiling import inlined, kernel, subkernel
from .contacts import Balls, Contacts

NONE = 2**62  # In place of a pore.
_TOUCHING = 1e-9  # Of a grown atom's radius.
_PLACES_PER_BIN = 3
_Vector = tuple[float, float, float]


class Rooms(NamedTuple):
    """For each atom, the corners of its power cell that have room, and their pores. A centre on
    the grown atom is in the pore of the corner that is furthest in its direction."""

    starts: Ids
    vectors: Points  # From the atom.
    pores: Ids


_ONE_PORE = Rooms(np.empty(0, np.int64), np.empty((0, 3)), np.empty(0, np.int64))


class _Bins(NamedTuple):
    """Places, sorted into a grid over the cell, or in an open direction over their extent."""

    places: Points
    starts: Ids
    sides: Ids
    vectors: Points  # Of the whole grid; 0 for one that does not repeat.
    indexing: Values  # For each axis: a place's index as a linear form, and the gradient's length.


def covering_pores(
    balls: Balls, contacts: Contacts, probe: float, places: Points, rooms: Rooms = _ONE_PORE
) -> tuple[Mask, Ids]:
    """Whether the probe's centre can be at each place. And the first pore from which it covers the
    place while it rests on an atom, or `NONE`."""
    is_free, pores = np.ones(len(places), np.bool_), np.full(len(places), NONE)
    if len(places):
        bins, order = _binned(places, balls.lattice)
        planes = np.empty((np.diff(contacts.starts).max() + 1, 4))
        work = _Work(planes, np.empty((len(planes), 2), np.int64), is_free.copy(), pores.copy())
        _cover(balls.points, balls.radii, balls.is_flat, contacts, float(probe), bins, rooms, work)
        is_free[order], pores[order] = work.is_free, work.pores
    return is_free, pores


def _binned(places: Points, lattice: Points | None) -> tuple[_Bins, Ids]:
    frame, count = np.eye(3), 0
    if lattice is not None:
        cell, count = Lattice(lattice), len(lattice)
        places, frame = cell.wrapped(places), np.vstack([lattice, cell.open_directions])
    inverse = np.linalg.inv(frame)
    fractions = places @ inverse
    lows, extents = np.zeros(3), np.ones(3)
    lows[count:], extents[count:] = fractions[:, count:].min(0), np.ptp(fractions[:, count:], 0)
    widths = extents / np.linalg.norm(inverse, axis=0)
    is_wide = widths > 1e-3 * widths.max()
    share = widths[is_wide].prod() * _PLACES_PER_BIN / len(places)
    sides = np.rint(widths / share ** (1 / max(is_wide.sum(), 1))).clip(1).astype(np.int64)
    rates = sides / np.where(extents > 0, extents, 1)
    indices = ((fractions - lows) * rates).astype(np.int64).clip(0, sides - 1)
    keys = (indices[:, 0] * sides[1] + indices[:, 1]) * sides[2] + indices[:, 2]
    order = np.argsort(keys.astype(np.min_scalar_type(sides.prod())), kind="stable")
    gradients = (inverse * rates).T
    indexing = np.column_stack([gradients, -lows * rates, np.linalg.norm(gradients, axis=1)])
    frame[count:] = 0
    starts = offsets_of(np.bincount(keys, minlength=sides.prod()))
    return _Bins(places[order], starts, sides, frame, np.ascontiguousarray(indexing)), order


class _Work(NamedTuple):
    planes: Values  # A unit normal and a height. Beyond it, another grown atom buries this one.
    marks: Ids  # For each plane: the other atom, or -1 if no probe touches both; whether one does.
    is_free: Array
    pores: Ids


class _Circle(NamedTuple):
    """Centres of the probe, measured from an atom. With no axis a sphere, and with no radius a
    corner."""

    middle: _Vector
    axis: _Vector
    radius: float


@kernel
def _cover(
    points: Points,
    radii: Values,
    is_flat: bool,
    contacts: Contacts,
    probe: float,
    bins: _Bins,
    rooms: Rooms,
    work: _Work,
) -> None:
    planes, marks, zero = work.planes, work.marks, (0.0, 0.0, 0.0)
    for atom in range(len(points)):
        grown, origin = radii[atom] + probe, _row(points, atom)
        count = _set_planes(contacts, atom, grown, probe, work) if probe > 0 else -1
        is_touched = count == 0
        for k in range(3):
            planes[max(count, 0), k] = k == 2
        planes[max(count, 0), 3] = 0
        for first in range(count):
            if marks[first, 0] < 0:
                continue
            axis, height = _row(planes, first), planes[first, 3]
            circle = _Circle(_moved(zero, height, axis), axis, np.sqrt(grown**2 - height**2))
            # Discs have their corners in the plane z = 0, which is listed last.
            for second in range(count if is_flat else first + 1, count + is_flat):
                other = atom if is_flat else marks[second, 0]
                for sign in range(-1, 2 if other >= 0 else -1, 2):
                    corner = _crossing(circle, _row(planes, second), planes[second, 3], sign)
                    if _is_exposed(corner, planes, count, grown):
                        marks[first, 1] = marks[second, 1] = 1
                        if min(marks[first, 0], other) >= atom:  # Else another atom has it.
                            spot = _Circle(corner, zero, 0.0)
                            _sweep(spot, atom, origin, probe, probe, 0, bins, rooms, work)
            if not is_flat and not marks[first, 1]:  # A circle with no corner may be whole.
                across = (
                    (axis[1], -axis[0], 0.0) if abs(axis[2]) < 0.9 else (0.0, axis[2], -axis[1])
                )
                length = circle.radius / np.sqrt(_dot(across, across))
                anywhere = _moved(circle.middle, length, across)
                marks[first, 1] = _is_exposed(anywhere, planes, count, grown)
            if marks[first, 1]:
                is_touched = True
                if not is_flat and marks[first, 0] >= atom:
                    reach = np.sqrt(circle.radius**2 + probe**2)
                    _sweep(circle, atom, origin, probe, reach, count, bins, rooms, work)
        sphere, rests = _Circle(zero, zero, grown), probe if is_touched else 0.0
        _sweep(sphere, atom, origin, rests, grown, max(count, 0), bins, rooms, work)


@subkernel
def _set_planes(contacts: Contacts, atom: int, grown: float, probe: float, work: _Work) -> int:
    """Returns their number, or -1 if the atom is surely buried."""
    if probe > contacts.tops[atom]:
        return -1
    count, forms = 0, contacts.forms
    for row in range(contacts.starts[atom], contacts.starts[atom + 1]):
        if contacts.spans[row, 0] > probe:
            break
        height = (1 - grown * forms[row, 3]) / forms[row, 4]
        if height <= -grown:
            return -1
        if height < grown:
            for k in range(3):
                work.planes[count, k] = forms[row, k] / forms[row, 4]
            work.planes[count, 3] = height
            work.marks[count, 0] = contacts.others[row] if probe <= contacts.spans[row, 1] else -1
            work.marks[count, 1] = 0
            count += 1
    return count


@inlined
def _crossing(circle: _Circle, normal: _Vector, height: float, sign: int) -> _Vector:
    """One of the two places where a circle meets a plane; NaN if there are none."""
    a = circle.axis
    b = _moved(normal, -_dot(normal, a), a)
    squared = _dot(b, b)
    along = (height - _dot(normal, circle.middle)) / squared
    aside = sign * np.sqrt(circle.radius**2 / squared - along**2)
    across = a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    return _moved(_moved(circle.middle, along, b), aside, across)


@inlined
def _is_exposed(centre: _Vector, planes: Values, count: int, scale: float) -> bool:
    for k in range(count):
        if not _dot(centre, _row(planes, k)) <= planes[k, 3] + _TOUCHING * scale:
            return False
    return True


@subkernel
def _sweep(
    circle: _Circle,
    atom: int,
    origin: _Vector,
    probe: float,
    reach: float,
    count: int,
    bins: _Bins,
    rooms: Rooms,
    work: _Work,
) -> None:
    """Give each place within reach of the circle's middle to the probe on it that is nearest, if
    that is exposed and covers it."""
    middle, sides = _moved(origin, 1.0, circle.middle), bins.sides
    is_sphere = circle.radius > 0 and _dot(circle.axis, circle.axis) == 0
    (i0, i1), (j0, j1) = _indices(bins, 0, middle, reach), _indices(bins, 1, middle, reach)
    k0, k1 = _indices(bins, 2, middle, reach)
    for i in range(i0, i1):
        in_layer = _moved(middle, -(i // sides[0]), _row(bins.vectors, 0))
        for j in range(j0, j1):
            in_row = _moved(in_layer, -(j // sides[1]), _row(bins.vectors, 1))
            row = (i % sides[0] * sides[1] + j % sides[1]) * sides[2]
            for image in range(k0 // sides[2], (k1 - 1) // sides[2] + 1):
                near = _moved(in_row, -image, _row(bins.vectors, 2))
                first, stop = max(k0 - image * sides[2], 0), min(k1 - image * sides[2], sides[2])
                for place in range(bins.starts[row + first], bins.starts[row + stop]):
                    away = _moved(_row(bins.places, place), -1.0, near)
                    if _dot(away, away) > reach**2:
                        continue
                    work.is_free[place] &= not is_sphere
                    if work.pores[place] == 0:
                        continue
                    centre = circle.middle
                    if circle.radius > 0:
                        height = _dot(away, circle.axis)
                        away = _moved(away, -height, circle.axis)
                        length = np.sqrt(_dot(away, away))
                        if height**2 + (circle.radius - length) ** 2 >= probe**2:
                            continue
                        centre = _moved(centre, circle.radius / length, away)
                    if _is_exposed(centre, work.planes, count, reach):
                        work.pores[place] = min(work.pores[place], _pore_of(centre, atom, rooms))


@subkernel
def _indices(bins: _Bins, axis: int, middle: _Vector, reach: float) -> tuple[int, int]:
    """The range of the bins that a ball meets. Beyond the grid's sides are their images."""
    index = _dot(_row(bins.indexing, axis), middle) + bins.indexing[axis, 3]
    low, high = index - reach * bins.indexing[axis, 4], index + reach * bins.indexing[axis, 4]
    vector = _row(bins.vectors, axis)
    if _dot(vector, vector) == 0:
        low, high = min(max(low, 0.0), bins.sides[axis]), max(min(high, bins.sides[axis] - 1), -1.0)
    return int(np.floor(low)), int(np.floor(high)) + 1


@inlined
def _pore_of(centre: _Vector, atom: int, rooms: Rooms) -> int:
    if len(rooms.starts) == 0:
        return 0
    pore, furthest = NONE, -np.inf
    for row in range(rooms.starts[atom], rooms.starts[atom + 1]):
        distance = _dot(centre, _row(rooms.vectors, row))
        if distance > furthest:
            pore, furthest = rooms.pores[row], distance
    return pore


@inlined
def _row(rows: Points, row: int) -> _Vector:
    return rows[row, 0], rows[row, 1], rows[row, 2]


@inlined
def _dot(a: _Vector, b: _Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _moved(start: _Vector, length: float, step: _Vector) -> _Vector:
    return start[0] + length * step[0], start[1] + length * step[1], start[2] + length * step[2]
