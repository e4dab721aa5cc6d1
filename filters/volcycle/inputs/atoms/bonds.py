"""Finding bonds: by rules such as `Si-O=2.0`, from covalent radii, or from a list.

A bond is a row of two point ids and, in a periodic cell, the image shifts of the second.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.lattice import Lattice, reduced
from ...geometry.neighbours import Neighbours
from ...geometry.simplices import in_space
from ...homology.complexes.bonds import undirected
from ...readers import elements
from ...runtime.arrays import Ids, Mask, Points, Values, offsets_of, ranges, unique_rows
from ..columns import atomic_numbers_in, types_in
from .atoms import Atoms, Warn
from .radii import Presets, entries_of

COVALENT = "covalent"
_STRETCH = 1.2  # A covalent bond is at most this many times the sum of the two radii.
_BRIDGE = 0.8  # It is none if another atom is within this part of its length from both ends.
_MOST_NEIGHBOURS = 200  # Within the longest length, per atom. No structure has so many bonds.
_SAMPLE = 16  # Atoms whose neighbours are counted first.
_CHUNK = 1 << 14  # Bonds that are compared with their neighbours at once.
_FORM = "Write it as Si-O=2.0, 1-2=2.4, or covalent."


class CrowdedError(ValueError):
    """The lengths do not fit the coordinates."""


def bonds_from_list(given: ArrayLike, points: Points, lattice: Points | None) -> Ids:
    """In a periodic cell, each bond goes to the nearest image."""
    ends = np.asarray(given)
    ends = ends if ends.size else np.empty((0, 2), np.int64)
    if ends.ndim != 2 or ends.shape[1] != 2 or ends.dtype.kind not in "iu":
        raise ValueError("`bonds` must be text, or whole numbers of shape (m, 2): two points each.")
    ends = ends.astype(np.int64)
    wrong = ((ends < 0) | (ends >= len(points))).any(axis=1) | (ends[:, 0] == ends[:, 1])
    if wrong.any():
        raise ValueError(
            f"Bond {np.argmax(wrong)} joins the points {ends[wrong][0].tolist()}: give two "
            f"different ones from 0 to {len(points) - 1}."
        )
    places = in_space(points)
    vectors = places[ends[:, 1]] - places[ends[:, 0]]
    if lattice is not None:
        vectors = Lattice(reduced(in_space(lattice))).shortest_images(vectors)
    return _rows(ends, vectors, places, lattice)


def bond_vectors(bonds: Ids, points: Points, lattice: Points | None) -> Points:
    places = in_space(points)
    vectors: Points = places[bonds[:, 1]] - places[bonds[:, 0]]
    if lattice is None:
        return vectors
    return vectors + Lattice(in_space(lattice)).cartesian(bonds[:, 2:])


def _rows(ends: Ids, vectors: Points, places: Points, lattice: Points | None) -> Ids:
    """Each bond once, in an order that does not depend on how it was found."""
    basis = np.empty((0, 3)) if lattice is None else in_space(lattice)
    shifts = Lattice(basis).nearest_shifts(vectors - (places[ends[:, 1]] - places[ends[:, 0]]))
    return unique_rows(undirected(ends, shifts))[0]


class Contacts(NamedTuple):
    """Atoms that lie near each other. Each contact is listed from both its ends."""

    first: Ids
    second: Ids
    vectors: Points

    @staticmethod
    def within(reach: float, points: Points, lattice: Points | None) -> Contacts:
        places = in_space(points)
        basis = None if lattice is None else reduced(in_space(lattice))
        _refuse_if_crowded(places, basis, reach)
        found = Contacts(*Neighbours(places, basis, reach).within(places, reach))
        return found.where(found.lengths > 1e-6 * reach)  # Not an atom with a copy of itself.

    @property
    def lengths(self) -> Values:
        lengths: Values = np.linalg.norm(self.vectors, axis=1)
        return lengths

    def where(self, kept: Mask) -> Contacts:
        return Contacts._make(column[kept] for column in self)


def bonds_by_rules(
    text: str, atoms: Atoms, lattice: Points | None, presets: Presets, warn: Warn
) -> tuple[Ids, str]:
    """The bonds, and the rules with every cutoff in figures. `lattice` has the vectors that
    repeat."""
    kinds, kind_of = _kinds(atoms)
    longest, is_given, rules = _longest_lengths(text, kinds, presets, warn)
    near = Contacts.within(float(longest.max(initial=0)), atoms.points, lattice)
    near = near.where(near.lengths <= longest[kind_of[near.first], kind_of[near.second]])
    guessed = ~is_given[kind_of[near.first], kind_of[near.second]]
    first, second, vectors = near.where(~is_bridged(near.first, near.vectors, guessed))
    found = np.zeros(longest.shape, np.bool_)
    found[kind_of[first], kind_of[second]] = True
    for entry, applies in rules.items():
        # In a trajectory, a rare bond is in some frames only.
        may_come = atoms.trajectory is not None and found.any() and applies.any()
        if not (found & applies).any() and not may_come:
            warn(
                f"Bonds: {entry!r} matches no two atoms. Check its names, its length and the unit."
            )
    covalent = {
        f"{kinds[one][0]}-{kinds[other][0]}={longest[one, other]:.3g}": None
        for one, other in np.argwhere(np.tril(found & ~is_given)).tolist()
    }
    bonds = _rows(np.column_stack([first, second]), vectors, in_space(atoms.points), lattice)
    return bonds, text.strip() + f" ({', '.join(covalent)})" * bool(covalent)


def is_bridged(starts: Ids, vectors: Points, asked: Mask) -> Mask:
    """Which of the asked bonds pass a third atom that is much nearer to both ends, as Si-Si does
    where two tetrahedra share an edge. Each bond is listed from both its ends."""
    bridged, squares = np.zeros(len(starts), np.bool_), (vectors**2).sum(axis=1)
    count = int(starts.max(initial=-1)) + 1
    for bonds, others in with_same_start(starts, np.flatnonzero(asked), starts, count):
        shorter = squares[others] < _BRIDGE**2 * squares[bonds]
        bonds, others = bonds[shorter], others[shorter]
        across = ((vectors[bonds] - vectors[others]) ** 2).sum(axis=1)
        bridged[bonds[across < _BRIDGE**2 * squares[bonds]]] = True
    return bridged


def with_same_start(starts: Ids, asked: Ids, others: Ids, count: int) -> Iterator[tuple[Ids, Ids]]:
    """Each asked index of `starts` with each index of `others` that has its atom, in chunks."""
    order, counts = np.argsort(others, kind="stable"), np.bincount(others, minlength=count)
    firsts = offsets_of(counts)
    for some in np.split(asked, range(_CHUNK, len(asked), _CHUNK)):
        atoms = starts[some]
        yield some.repeat(counts[atoms]), order[ranges(firsts[atoms], counts[atoms])]


def _refuse_if_crowded(places: Points, basis: Points | None, reach: float) -> None:
    """From a sample, before the search takes all memory. A cell's mean density misses a cluster
    in a vacuum, and the nearest images miss a cell that is small beside the reach."""
    counts, cell = [0], None if basis is None else Lattice(basis)
    if len(places) > _MOST_NEIGHBOURS:
        counts = []
        for place in places[:: len(places) // _SAMPLE]:
            vectors = places - place
            if cell is not None:
                vectors -= cell.nearest_translations(vectors)
            counts.append((np.einsum("ij,ij->i", vectors, vectors) <= reach**2).sum())
    crowded = np.mean(counts) > _MOST_NEIGHBOURS
    if cell is not None:
        volume, across = cell.volume, cell.open_directions
        widths = np.ptp(places @ across.T, axis=0) if len(places) else np.zeros(len(across))
        volume *= np.maximum(widths, reach).prod()
        crowded |= len(places) * np.pi * reach**3 > _MOST_NEIGHBOURS * volume
    if crowded:
        raise CrowdedError(
            f"Bonds: over {_MOST_NEIGHBOURS} atoms lie within {reach:.3g} of each atom. Give "
            "lengths in the unit of the coordinates. If the file is not in ångströms and does not "
            "say so, open it with its unit."
        )


def _kinds(atoms: Atoms) -> tuple[list[tuple[str, str]], Ids]:
    """Each element and type that occur together, either perhaps "", and each atom's kind."""
    numbers, types = atomic_numbers_in(atoms.arrays), types_in(atoms.arrays)
    if numbers is None and types is None and len(atoms.points):
        raise ValueError(
            "Bonds by element or type need atoms that have one (an array AtomicNumber, element or "
            "type). Give the elements, or a list of bonds."
        )
    count = len(atoms.points)
    names, type_of = np.unique(np.full(count, "") if types is None else types, return_inverse=True)
    numbers = np.zeros(count, np.int64) if numbers is None else numbers
    pairs, kind_of = unique_rows(np.column_stack([numbers, type_of]))
    return [(elements.SYMBOLS[number], str(names[k])) for number, k in pairs.tolist()], kind_of


def _longest_lengths(
    text: str, kinds: list[tuple[str, str]], presets: Presets, warn: Warn
) -> tuple[Values, Mask, dict[str, Mask]]:
    """Between each two kinds: the length, and whether it was given in figures. Also the kinds that
    each entry applies to. A later entry wins."""
    longest, rules = np.zeros((len(kinds), len(kinds))), {}
    is_given = np.zeros(longest.shape, np.bool_)
    entries = entries_of(re.sub(r"(?<=[\w*])\s*[-\u2013]\s*(?=[\w*]+\s*[=:])", "-", text))
    covalent = [name for name in presets if name.startswith(COVALENT)]
    for entry in sorted(entries, key=lambda entry: entry.lower() not in covalent):
        if entry.lower() in covalent:
            longest = covalent_lengths(kinds, warn, presets[entry.lower()]())
            rules[entry] = longest > 0
            continue
        names, _, number = entry.partition("=")
        try:
            one, other = names.split("-")
            length = float(number.replace(",", "."))
        except ValueError:
            raise ValueError(f"Bonds: {entry!r} is not understood. {_FORM}") from None
        if not 0 <= length < math.inf:
            raise ValueError(f"Bonds: {entry!r} needs a length from 0. {_FORM}")
        applies = np.outer(_named(one, kinds), _named(other, kinds))
        longest[applies | applies.T] = length
        is_given |= applies | applies.T
        if length:
            rules[entry] = applies
    return longest, is_given, rules


def covalent_lengths(
    kinds: list[tuple[str, str]], warn: Warn, table: Mapping[str, float] | None = None
) -> Values:
    """By default in ångströms."""
    table = table or elements.preset_radii(COVALENT)
    radii = np.array([table.get(symbol, np.nan) for symbol, _ in kinds])
    lacking = {
        symbol or f"type {name}" if symbol or name else "unnamed"
        for symbol, name in kinds
        if symbol not in table
    }
    if lacking:
        warn(
            f"Bonds: no covalent radius is known for {', '.join(sorted(lacking))} atoms, so they "
            "have no bonds. Add lengths for them, as in covalent, 1-2=2.0."
        )
    lengths: Values = np.nan_to_num(_STRETCH * (radii[:, None] + radii))
    return lengths


def _named(name: str, kinds: list[tuple[str, str]]) -> Mask:
    wanted = name.lower()
    chosen = np.array(
        [wanted in ("*", symbol.lower(), kind.lower()) for symbol, kind in kinds], bool
    )
    is_name = name.isdecimal() or name.capitalize() in elements.SYMBOLS or name == "*"
    if not name or not (is_name or chosen.any()):
        raise ValueError(f"Bonds: {name!r} is no element or type. {_FORM}")
    return chosen
