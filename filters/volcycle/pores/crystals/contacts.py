"""Which atoms a sphere can touch together with a given one, for all sizes of sphere at once.

These are the neighbours in the Apollonius diagram, with a few to spare. Let a sphere rest on an
atom, with its centre at the distance s in the direction u. Another atom, at the vector d and larger
by δ, is in its way if g(u) = 2 (u·d + δ) / (d² - δ²) exceeds 1/s. As g is linear in u, it is easy
to bound on a patch of directions. An atom matters only if its g may be the largest on some patch.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from ...geometry.neighbours import Neighbours
from ...runtime.arrays import Ids, Points, Values, offsets_of
from ...runtime.compiling import inlined, kernel, subkernel
from ...runtime.threads import in_chunks

# How often a side of the cube of directions is quartered. Short lists pay if many sizes use them.
_DEPTH, _DEPTH_FOR_ONE_SIZE = 5, 1
_GROWTH = 1.5  # Of the distance within which atoms are tried.
_CHUNK = 64
_COINCIDENT = 1e-9  # Of that distance.


class Balls(NamedTuple):
    points: Points  # With three columns.
    radii: Values
    lattice: Points | None
    is_flat: bool  # Whether they are discs in the plane z = 0.


class Contacts(NamedTuple):
    """Of each atom, the rows from `starts[atom]` to the next start. The nearest come first."""

    tops: Values  # For each atom: no larger sphere touches it.
    starts: Ids
    others: Ids
    forms: Values  # The gradient of g, its constant term, and the gradient's length.
    spans: Values  # Only a sphere with a radius between these two touches both atoms.


def contacts_of(balls: Balls, atoms: Ids, least: float, most: float, guess: float) -> Contacts:
    """Of these atoms, for spheres with radii from `least` to `most`.

    Args:
        guess: A radius that suffices for many atoms. It affects only the time.
    """
    tops, widest = np.full(len(balls.radii), -np.inf), balls.radii.max()
    parts = [(atoms[:0], atoms[:0], np.empty((0, 5)), np.empty((0, 2)))]
    radius = min(max(guess, least), most)
    while len(atoms):
        near = Neighbours(balls.points, balls.lattice, 2 * (radius + widest))
        find = partial(_of_some, balls, near, atoms, (least, radius), radius >= most, tops)
        parts += in_chunks(find, len(atoms), _CHUNK)
        atoms = atoms[(tops[atoms] > radius) & (radius < most)]
        radius = min(_GROWTH * (radius + widest) - widest, most)
    owners, others, forms, spans = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((spans[:, 0], owners))
    starts = offsets_of(np.bincount(owners, minlength=len(tops)))
    return Contacts(tops, starts, others[order], forms[order], spans[order])


def _of_some(
    balls: Balls,
    near: Neighbours,
    atoms: Ids,
    limits: tuple[float, float],
    is_last: bool,
    tops: Values,
    start: int,
    stop: int,
) -> tuple[Ids, Ids, Values, Values]:
    """Sets their tops, and returns the rows of those atoms that no larger sphere touches."""
    atoms, radii = atoms[start:stop], balls.radii
    reach = 2 * (limits[1] + radii.max())
    rows, others, vectors = near.within(balls.points[atoms], reach)
    order = np.argsort(rows.astype(np.int16), kind="stable")
    rows, others, vectors = rows[order], others[order], vectors[order]
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    growths = radii[others] - radii[atoms[rows]]
    are_nested = lengths - np.abs(growths) <= _COINCIDENT * reach
    with np.errstate(divide="ignore", invalid="ignore"):
        scales = np.where(are_nested, 0, 2 / (lengths**2 - growths**2))
    forms = np.column_stack([vectors, growths, lengths]) * scales[:, None]
    counts = np.bincount(rows, minlength=len(atoms))
    spans, found = np.tile([np.inf, -np.inf], (len(rows), 1)), np.full(len(atoms), -np.inf)
    depth = _DEPTH if limits[0] < limits[1] else _DEPTH_FOR_ONE_SIZE
    lists = np.empty((depth + 2, counts.max()), np.int64)
    work = _Work(
        lists,
        np.empty(len(lists), np.int64),
        np.empty((lists.shape[1], 2)),
        np.empty((6 + 3 * depth, 4)),
    )
    _bound(forms, offsets_of(counts), radii[atoms], *limits, balls.is_flat, work, spans, found)
    found[rows[are_nested & (growths > _COINCIDENT * reach)]] = -np.inf
    tops[atoms] = found
    kept = np.flatnonzero((spans[:, 0] < np.inf) & (is_last | (found[rows] <= limits[1])))
    return atoms[rows[kept]], others[kept], forms[kept], spans[kept]


class _Work(NamedTuple):
    lists: Ids  # For each depth, the rows that may matter on the patch at hand,
    counts: Ids  # and their number.
    bounds: Values  # On the g of each row in the last list.
    patches: Values  # Those that wait: the depth, the cube's side, and the middle on that side.


class _Patch(NamedTuple):
    """The unit vectors within `width` of this one."""

    x: float
    y: float
    z: float
    width: float


@kernel
def _bound(
    forms: Values,
    starts: Ids,
    radii: Values,
    least: float,
    most: float,
    is_flat: bool,
    work: _Work,
    spans: Values,
    tops: Values,
) -> None:
    """Fill in `spans` and `tops`, by a search through ever smaller patches of directions."""
    lists, counts, bounds, patches = work
    for atom in range(len(radii)):
        own = radii[atom]
        counts[0] = starts[atom + 1] - starts[atom]
        for k in range(counts[0]):
            lists[0, k] = starts[atom] + k
        waiting = 4 if is_flat else 6
        for side in range(waiting):
            _set_patch(patches, side, 0, side, 0.0, 0.0)
        while waiting:
            waiting -= 1
            depth, side = int(patches[waiting, 0]), int(patches[waiting, 1])
            a, b, half = patches[waiting, 2], patches[waiting, 3], 1 / (1 << depth)
            patch = _patch(side, a, 0.0 if is_flat else b, half)
            floor = _narrow(forms, work, depth, patch, 1 / (own + most))
            count = counts[depth + 1]
            is_known = floor * (own + least) > 1 or (count == 1 and floor > 0.8 * bounds[0, 1])
            if count and depth + 2 < len(lists) and not is_known:
                for k in range(2 if is_flat else 4):
                    a_k, b_k = a + half * (k % 2 - 0.5), b + half * (k // 2 - 0.5)
                    _set_patch(patches, waiting, depth + 1, side, a_k, b_k)
                    waiting += 1
                continue
            top = 1 / floor - own if floor > 0 else np.inf
            tops[atom] = max(tops[atom], top)
            for k in range(count):
                row = lists[depth + 1, k]
                if top >= least or bounds[k, 0] >= floor:  # One is enough to bury a patch.
                    spans[row, 0] = min(spans[row, 0], 1 / bounds[k, 1] - own)
                    spans[row, 1] = max(spans[row, 1], top)


@subkernel
def _set_patch(patches: Values, place: int, depth: int, side: int, a: float, b: float) -> None:
    patches[place, 0], patches[place, 1], patches[place, 2], patches[place, 3] = depth, side, a, b


@subkernel
def _patch(side: int, a: float, b: float, half: float) -> _Patch:
    """The directions through a square on the cube."""
    length, diagonal = np.sqrt(1 + a * a + b * b), half * 2**0.5
    width = diagonal / np.sqrt(length * max(1.0, length - diagonal))
    a, b, c = a / length, b / length, (1 - 2 * (side % 2)) / length
    if side < 2:
        return _Patch(c, a, b, width)
    return _Patch(a, c, b, width) if side < 4 else _Patch(a, b, c, width)


@subkernel
def _narrow(forms: Values, work: _Work, depth: int, patch: _Patch, least: float) -> float:
    """List for the next depth those rows whose g may be the largest on a patch, and above `least`.
    Returns a value below the largest g anywhere on it."""
    lists, counts, bounds, _ = work
    floor, leader = -np.inf, 0
    for k in range(counts[depth]):
        row = lists[depth, k]
        low, high = _range(forms[row, 0], forms[row, 1], forms[row, 2], forms[row, 3], patch)
        bounds[k, 0], bounds[k, 1] = low, high
        if low > floor:
            floor, leader = low, row
    count = 0
    for k in range(counts[depth]):
        row = lists[depth, k]
        if bounds[k, 1] >= max(floor, least):
            x, y = forms[row, 0] - forms[leader, 0], forms[row, 1] - forms[leader, 1]
            z, constant = forms[row, 2] - forms[leader, 2], forms[row, 3] - forms[leader, 3]
            if _range(x, y, z, constant, patch)[1] >= 0:
                lists[depth + 1, count] = row
                bounds[count, 0], bounds[count, 1] = bounds[k, 0], bounds[k, 1]
                count += 1
    counts[depth + 1] = count
    return floor


@inlined
def _range(x: float, y: float, z: float, constant: float, patch: _Patch) -> tuple[float, float]:
    """Bounds on a linear form over the patch."""
    along = x * patch.x + y * patch.y + z * patch.z
    across = patch.width * np.sqrt(max(x * x + y * y + z * z - along**2, 0.0))
    at_rim = along * (1 - patch.width**2 / 2)
    return min(along, at_rim) - across + constant, max(along, at_rim) + across + constant
