"""The exact Euclidean distance transform of a grid with right angles, a slab at a time.

A squared distance is a sum over the axes, so its minimum is found along one axis after another
(Felzenszwalb and Huttenlocher). Only the first axis needs the whole image, and there a count of
steps takes two bytes. The other two are done in each slab, whose few distinct results are numbered.
"""

from __future__ import annotations

import math

import numpy as np

from ...runtime.arrays import Array, Ids, Mask, Values
from ...runtime.compiling import inlined, kernel
from ...runtime.threads import in_chunks

_VOID, _SOLID, _MASKED = 0, 1, 2
_SLAB = 1 << 17  # Pixels, unless one layer has more.
_COLUMNS = 1 << 12
_SCATTER = 0x2545F4914F6CDD1D  # An odd number without a pattern.

Slab = tuple[slice, Ids, Values]  # Its layers, its pixels' numbers, and what each stands for.


def numbered_squares(
    solid: Mask,
    weights: Values,
    periodic: tuple[bool, ...],
    mask: Mask | None,
    signed: bool,
    own: slice,
) -> tuple[Ids, list[Slab]]:
    """The squared distance to the other phase, where a step along each axis has these weights.

    It is negative in the solid, or 0 unless `signed`, and infinite where masked.

    Returns:
        An array for the layers `own`, and their slabs, whose numbers lie in it wherever they fit.
    """
    shape = solid.shape
    if len(shape) == 2:
        weights, periodic = weights[[0, 0, 1]], (periodic[0], False, periodic[1])
    images = [image.reshape(shape[0], -1) for image in (solid, mask) if image is not None]

    def phases_at(index: tuple[slice, ...]) -> Array:
        phases = np.ascontiguousarray(images[0][index]).view(np.uint8)
        return phases if mask is None else np.where(images[1][index], phases, np.uint8(_MASKED))

    to_solid = np.empty(images[0][own].shape, np.uint16 if shape[0] < 2**16 - 1 else np.uint32)
    never = np.iinfo(to_solid.dtype).max
    steps = {_SOLID: to_solid}
    if signed:  # Only a masked pixel is away from both phases.
        steps[_VOID] = to_solid if mask is None else np.empty_like(to_solid)

    def count(start: int, stop: int) -> None:
        phases = phases_at(np.s_[:, start:stop])
        since, whole = np.empty(stop - start, to_solid.dtype), np.empty_like(phases, to_solid.dtype)
        for phase, counts in steps.items():
            _count_steps(phases, phase, periodic[0], never, since, whole)
            counts[:, start:stop] = whole[own]

    def measure(start: int, stop: int) -> Slab:
        layers = slice(start, stop)
        slab = phases_at(np.s_[own.start + start : own.start + stop,]).ravel()
        signed_squares = np.zeros(len(slab))
        squares = np.empty((stop - start, math.prod(shape[1:-1]), shape[-1]))
        for phase, counts in steps.items():
            _square(slab, phase, counts[layers].ravel(), never, weights[0], squares.ravel())
            for axis in 1, 2:
                spread_squares(squares, axis, weights[axis], periodic[axis], 0.0)
            _put_signed(slab, phase, squares.ravel(), signed_squares)
        numbers, distinct = _numbered(signed_squares)
        numbers = numbers.reshape(stop - start, -1)
        if len(distinct) <= never:
            to_solid[layers] = numbers
            numbers = to_solid[layers]
        return layers, numbers.reshape(-1, *shape[1:]), distinct

    layers, width = len(to_solid), math.prod(shape[1:])
    in_chunks(count, width, _COLUMNS)
    return to_solid.reshape(-1, *shape[1:]), in_chunks(measure, layers, max(_SLAB // width, 1))


def spread_squares(squares: Values, axis: int, weight: float, wraps: bool, floor: float) -> None:
    """Lower each value to the least `v + weight * steps²` along an axis; none is under `floor`."""
    length = squares.shape[axis]
    if length > 1:
        lines = squares.reshape(math.prod(squares.shape[:axis]), length, -1)
        _spread_lines(lines, weight, wraps, floor, np.empty((4, length + 2)))


def _numbered(values: Values) -> tuple[Ids, Values]:
    """Like `np.unique`, by hashing, and in the order of first appearance."""
    bits = len(values).bit_length() + 1
    numbers, distinct = np.empty(len(values), np.int32), np.empty(len(values), np.int64)
    count = _number(values.view(np.int64), bits, np.zeros(1 << bits, np.int32), numbers, distinct)
    return numbers, distinct[:count].view(np.float64).copy()


@kernel
def _count_steps(
    phases: Array, phase: int, wraps: bool, never: int, since: Ids, counts: Ids
) -> None:
    """Along the first axis to the nearest pixel of the phase, for the pixels of other phases."""
    length = len(phases)
    for backwards in range(2):
        for column in range(len(since)):
            since[column] = never
        for step in range(length * (1 + wraps)):
            layer = length - 1 - step % length if backwards else step % length
            row, found = phases[layer], counts[layer]
            for column in range(len(since)):
                is_other = row[column] != phase
                since[column] = (since[column] + (since[column] != never)) * is_other
                nearest = min(found[column], since[column]) if backwards else since[column]
                found[column] = nearest if is_other else found[column]


@kernel
def _square(phases: Array, phase: int, counts: Ids, never: int, weight: float, out: Values) -> None:
    for pixel in range(len(phases)):
        square = np.inf if counts[pixel] == never else weight * float(counts[pixel]) ** 2
        out[pixel] = 0.0 if phases[pixel] == phase else square


@kernel
def _put_signed(phases: Array, phase: int, squares: Values, out: Values) -> None:
    sign = 1.0 if phase == _SOLID else -1.0
    for pixel in range(len(phases)):
        out[pixel] = np.inf if phases[pixel] == _MASKED else out[pixel] + sign * squares[pixel]


@kernel
def _spread_lines(lines: Values, weight: float, wraps: bool, floor: float, work: Values) -> None:
    """Along the middle axis. No parabola from beyond a line's lowest value is lower than that
    value's own. So a line falls into runs at the `floor`, and a ring is cut at its lowest."""
    length, line = lines.shape[1], work[0]
    for i in range(lines.shape[0]):
        for k in range(lines.shape[2]):
            cut = 0
            if wraps:
                for j in range(length):
                    cut = j if lines[i, j, k] < lines[i, cut, k] else cut
            size = length + wraps
            for j in range(size):
                line[j] = lines[i, _round_ring(cut + j, length), k]
            first = 0
            while first < size - 1:
                last = first + 1
                while last < size - 1 and line[last] > floor:
                    last += 1
                if line[first] > floor or line[last] > floor or last > first + 1:
                    _lower_envelope(line, first, last, weight, work[1], work[2], work[3])
                first = last
            for j in range(length):
                lines[i, _round_ring(cut + j, length), k] = line[j]


@inlined
def _round_ring(place: int, length: int) -> int:
    return (place - length if place >= length else place) & 0xFFFFFFFF


@inlined
def _lower_envelope(
    line: Values, first: int, last: int, weight: float, sites: Values, lows: Values, starts: Values
) -> None:
    """Of the parabolas on `line[first : last + 1]`, in place. Each is lowest from its start on."""
    count = 0
    for place in range(first, last + 1):
        low = line[place]
        if low == np.inf:
            continue
        start = -np.inf
        while count:
            top = (count - 1) & 0xFFFFFFFF
            start = (low - lows[top]) / (2 * weight * (place - sites[top]))
            start += (place + sites[top]) / 2
            if start > starts[top]:
                break
            count -= 1
        sites[count], lows[count], starts[count] = place, low, start
        count += 1
    if count:
        starts[count], lowest = np.inf, 0
        for place in range(first, last + 1):
            while starts[lowest + 1] < place:
                lowest += 1
            line[place] = lows[lowest] + weight * (place - sites[lowest]) ** 2


@kernel
def _number(keys: Ids, bits: int, table: Ids, numbers: Ids, distinct: Ids) -> int:
    count, last_slot = 0, len(table) - 1
    for pixel in range(len(keys)):
        key = keys[pixel]
        slot = ((key * _SCATTER) >> (64 - bits)) & last_slot
        while table[slot] and distinct[table[slot] - 1] != key:
            slot = (slot + 1) & last_slot
        if not table[slot]:
            distinct[count] = key
            count += 1
            table[slot] = count
        numbers[pixel] = table[slot] - 1
    return count
