"""Radii by element or type, from text such as `Si=0.375, O=1.275` or `covalent, 2=0.8`."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from ...readers import elements, units
from ...readers.preset_radii import PRESETS
from ...runtime.arrays import Array, Mask
from ..columns import Columns, atomic_numbers_in, types_in
from ..options import Rules

Presets = Mapping[str, Callable[[], Mapping[str, float]]]  # By name, each one's table by symbol.

_FORM = "Write it as Si=0.375, O=1.275, or name the preset covalent, vdw or ionic."
# A comma between digits is a decimal mark unless a numbered type follows, as in 1=2,2=3.
_SEPARATOR = re.compile(r"[;\s]+|(?<!\d),|,(?!\d+(?![\d=]))")


def radii_table(name: str = "vdw") -> elements.RadiiTable:
    """The radii of a preset, in ångströms.

    Args:
        name: "covalent" is the table of Cordero et al. (2008). "vdw" is Bondi's (1964), with the
            main group completed by Mantina et al. (2009) and the other elements by Alvarez (2013).
            "ionic" is Shannon's (1976), for each element's usual ion, which the table names.

    Returns:
        A dictionary by symbol, which prints as a table with each radius's source.

    Example:
        print(radii_table("vdw"))
        sizes = pore_diameters(frame, {**radii_table("vdw"), "H": 1.09})
    """
    return elements.preset_radii(name)


def angstrom_in(unit: str) -> float:
    """One ångström in this unit. Atoms of no declared unit are taken to be in ångströms."""
    if unit and unit not in units.ANGSTROMS:
        raise ValueError(
            f"The coordinates are in {unit}, and tabulated radii in ångströms. Give radii and "
            "bonds in figures, or open the file with the unit that it is really in."
        )
    return 1 / units.ANGSTROMS.get(unit, 1.0)


def presets_in(unit: str, rules: Rules) -> Presets:
    ours: Presets = {name: partial(_preset_in, name, unit) for name in PRESETS}
    return {**ours, **dict(rules.presets)}


def _preset_in(name: str, unit: str) -> dict[str, float]:
    angstrom = angstrom_in(unit)
    return {symbol: radius * angstrom for symbol, radius in radii_table(name).items()}


def entries_of(text: str) -> list[str]:
    """Such as "Si=0.375" and "covalent", however they are spaced and separated."""
    return list(filter(None, _SEPARATOR.split(re.sub(r"\s*[=:]\s*", "=", text))))


def _parsed(text: str, presets: Presets) -> tuple[Mapping[str, float], dict[str, float]]:
    """The radii of the preset, and those given one by one."""
    preset: Mapping[str, float] = {}
    given: dict[str, float] = {}
    for entry in entries_of(text):
        if entry.lower() in presets and not preset:
            preset = presets[entry.lower()]()
            continue
        key, _, number = entry.partition("=")
        try:
            radius = float(number.replace(",", "."))
        except ValueError:
            raise ValueError(f"Radii: {entry!r} is not understood. {_FORM}") from None
        if not key or not 0 <= radius < math.inf:
            raise ValueError(f"Radii: {entry!r} needs a name and a radius from 0. {_FORM}")
        if given.setdefault(key.lower(), radius) != radius:
            raise ValueError(f"Radii gives {key} two radii: keep one.")
    return preset, given


def radii_from_text(text: str, arrays: Columns, presets: Presets, selected: Mask | None) -> Array:
    """A type's radius wins over its element's, and that over the preset's and `*`. Atoms that are
    not selected need none."""
    preset, given = _parsed(text, presets)
    numbers, types = atomic_numbers_in(arrays), types_in(arrays)
    if numbers is None and types is None:
        raise ValueError(
            "Radii is set, but the input has no elements or types (an array AtomicNumber, "
            "element or type). Give those, or an array with each point's radius."
        )
    radii = np.full(len(types if numbers is None else numbers), np.nan)  # type: ignore[arg-type]
    if numbers is not None:
        table = [given.get(s.lower(), preset.get(s, np.nan)) for s in elements.SYMBOLS]
        radii = np.array(table)[numbers]
    known = {"*", *(symbol.lower() for symbol in elements.SYMBOLS)}
    if types is not None:
        kinds, kind_of = np.unique(types, return_inverse=True)
        names = [kind.lower() for kind in kinds.tolist()]
        by_type = np.array([given.get(name, np.nan) for name in names])[kind_of]
        radii, known = np.where(np.isnan(by_type), radii, by_type), known | set(names)
    if strange := [key for key in given if key not in known and not key.isdecimal()]:
        raise ValueError(f"Radii: {strange[0]!r} is no element or type. {_FORM}")
    radii[np.isnan(radii)] = given.get("*", np.nan)
    if selected is not None:
        radii[np.isnan(radii) & ~selected] = 0
    if len(missing := np.flatnonzero(np.isnan(radii))):
        lacking = (
            sorted({elements.SYMBOLS[n] for n in np.unique(numbers[missing])})
            if numbers is not None
            else [""]
        )
        if "" in lacking and types is not None:
            lacking = np.unique(types[missing]).tolist()
        what = ", ".join(name or "atoms of no known element" for name in lacking[:10])
        raise ValueError(
            f"Radii has no radius for {what} ({len(missing):,} points, first point "
            f"{missing[0]}). Add one, as in {lacking[-1] or '*'}=1.0; *=1.0 covers all others."
        )
    return radii
