"""Finding bonds: by rules such as `Si-O=2.0`, from covalent radii, or from a list.

A bond is a row of two point ids and, in a periodic cell, the image shifts of the second.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.lattice import Lattice, reduced
from ...geometry.simplices import in_space
from ...homology.complexes.bonds import undirected
from ...readers import elements
from ...runtime.arrays import Ids, Mask, Points, Values, unique_rows
from ..columns import atomic_numbers_in, types_in
from .atoms import Atoms, Warn
from .contacts import Contacts, is_bridged
from .hydrogen_bonds import HydrogenRule
from .radii import Presets, entries_of

COVALENT = "covalent"
_STRETCH = 1.2  # A covalent bond is at most this many times the sum of the two radii.
_FORM = "Write it as Si-O=2.0, 1-2=2.4, covalent or hydrogen."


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


def bonds_by_rules(
    text: str, atoms: Atoms, lattice: Points | None, presets: Presets, warn: Warn
) -> tuple[Ids, str]:
    """The bonds, and the rules with every cutoff in figures. `lattice` has the vectors that
    repeat."""
    entries = entries_of(re.sub(r"(?<=[\w*])\s*[-\u2013]\s*(?=[\w*]+\s*[=:])", "-", text))
    hydrogen, others = HydrogenRule.split_off(entries, atoms.unit)
    parts, words = [], text.strip()
    if hydrogen:
        parts.append(hydrogen.bonds(atoms, lattice))
        words = ", ".join([*others, str(hydrogen)])
        if not len(parts[0].first):
            warn(f"Bonds: {str(hydrogen)!r} matches no two atoms. Check its length and the unit.")
    if others or not hydrogen:
        found, figures = _by_length(others, atoms, lattice, presets, warn)
        parts, words = [*parts, found], words + figures
    first, second, vectors = map(np.concatenate, zip(*parts, strict=True))
    return _rows(np.column_stack([first, second]), vectors, in_space(atoms.points), lattice), words


def _by_length(
    entries: list[str], atoms: Atoms, lattice: Points | None, presets: Presets, warn: Warn
) -> tuple[Contacts, str]:
    """With the covalent cutoffs that were used, in brackets."""
    kinds, kind_of = _kinds(atoms)
    longest, is_given, rules = _longest_lengths(entries, kinds, presets, warn)
    near = Contacts.within(float(longest.max(initial=0)), atoms.points, lattice)
    near = near.where(near.lengths <= longest[kind_of[near.first], kind_of[near.second]])
    guessed = ~is_given[kind_of[near.first], kind_of[near.second]]
    bonds = near.where(~is_bridged(near.first, near.vectors, guessed))
    found = np.zeros(longest.shape, np.bool_)
    found[kind_of[bonds.first], kind_of[bonds.second]] = True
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
    return bonds, f" ({', '.join(covalent)})" * bool(covalent)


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
    entries: list[str], kinds: list[tuple[str, str]], presets: Presets, warn: Warn
) -> tuple[Values, Mask, dict[str, Mask]]:
    """Between each two kinds: the length, and whether it was given in figures. Also the kinds that
    each entry applies to. A later entry wins."""
    longest, rules = np.zeros((len(kinds), len(kinds))), {}
    is_given = np.zeros(longest.shape, np.bool_)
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
