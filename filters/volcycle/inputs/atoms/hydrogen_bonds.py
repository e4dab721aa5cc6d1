"""Hydrogen bonds, by distance and angle. Each joins its donor to its acceptor, so the size of a
ring in water is its number of molecules."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Mask, Points
from ..columns import atomic_numbers_in
from .atoms import Atoms
from .contacts import Contacts, with_same_start
from .radii import angstrom_in

HYDROGEN, _ANGLE = "hydrogen", "angle"
_LONGEST, _WIDEST = 3.5, 30.0  # In ångströms and degrees, as is usual for water.
_TO_HYDROGEN = 1.3  # In ångströms: the longest covalent bond of a donor.
_DONORS = 7, 8, 9  # N, O and F, which are the acceptors too.
_FORM = "Write it as hydrogen, or as hydrogen=3.5, angle=30."


class HydrogenRule(NamedTuple):
    longest: float  # From the donor to the acceptor.
    widest: float  # The angle at the donor, between its hydrogen and the acceptor.

    @staticmethod
    def split_off(entries: list[str], unit: str) -> tuple[HydrogenRule | None, list[str]]:
        """With the entries that are left."""
        names = [entry.partition("=")[0].lower() for entry in entries]
        own = {n: e for n, e in zip(names, entries, strict=True) if n in (HYDROGEN, _ANGLE)}
        if not own:
            return None, entries
        if HYDROGEN not in own:
            raise ValueError(f"Bonds: an angle is for hydrogen bonds. {_FORM}")
        has_length = "=" in own[HYDROGEN]
        longest = _number(own[HYDROGEN], math.inf) if has_length else _LONGEST * angstrom_in(unit)
        widest = _number(own[_ANGLE], 180) if _ANGLE in own else _WIDEST
        others = [entry for name, entry in zip(names, entries, strict=True) if name not in own]
        return HydrogenRule(longest, widest), others

    def __str__(self) -> str:
        return f"{HYDROGEN}={self.longest:g}, {_ANGLE}={self.widest:g}"

    def bonds(self, atoms: Atoms, lattice: Points | None) -> Contacts:
        """Each from its donor."""
        numbers = atomic_numbers_in(atoms.arrays)
        if numbers is None or 1 not in numbers or not np.isin(numbers, _DONORS).any():
            raise ValueError(
                "Hydrogen bonds need the elements, with hydrogen atoms and with N, O or F. Without "
                "hydrogens, go by distance alone, as in O-O=3.2."
            )
        is_donor = np.isin(numbers, _DONORS)
        near = _among(is_donor, self.longest, atoms, lattice)
        reach = _TO_HYDROGEN * angstrom_in(atoms.unit)
        arms = _among(is_donor | (numbers == 1), reach, atoms, lattice)
        arms = arms.where(is_donor[arms.first] & ~is_donor[arms.second])
        is_bond, every = np.zeros(len(near.first), np.bool_), np.arange(len(near.first))
        lengths, arm_lengths = near.lengths, arms.lengths
        least = math.cos(math.radians(self.widest))
        for contacts, own in with_same_start(near.first, every, arms.first, len(numbers)):
            along = (near.vectors[contacts] * arms.vectors[own]).sum(axis=1)
            is_bond[contacts[along >= least * lengths[contacts] * arm_lengths[own]]] = True
        return near.where(is_bond)


def _among(chosen: Mask, reach: float, atoms: Atoms, lattice: Points | None) -> Contacts:
    ids = np.flatnonzero(chosen)
    first, second, vectors = Contacts.within(reach, atoms.points[ids], lattice)
    return Contacts(ids[first], ids[second], vectors)


def _number(entry: str, most: float) -> float:
    try:
        value = float(entry.partition("=")[2].replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 < value <= most or math.isinf(value):
        what = "a length above 0" if math.isinf(most) else f"degrees above 0, up to {most:g}"
        raise ValueError(f"Bonds: {entry!r} needs {what}. {_FORM}")
    return value
