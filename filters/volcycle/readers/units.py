"""Units of length, as files and people spell them."""

import re
import unicodedata

ANGSTROM, NANOMETRE, MICROMETRE = "Å", "nm", "µm"
BOHR = 0.529177210903  # In ångströms.
REDUCED, PIXEL = "reduced units", "px"  # These have no fixed length.

ANGSTROMS = {
    "pm": 0.01,
    "bohr": BOHR,
    ANGSTROM: 1.0,
    NANOMETRE: 10.0,
    MICROMETRE: 1e4,
    "mm": 1e7,
    "cm": 1e8,
    "inch": 2.54e8,
    "m": 1e10,
}
_SPELLINGS = {
    "pm": "picometer",
    "bohr": "a0 atomic_unit",  # But "a.u." may be arbitrary units.
    ANGSTROM: "a aa ang angstrom angstroem ångström",
    NANOMETRE: "nanometer",
    MICROMETRE: "um µ micron micrometer",
    "mm": "millimeter",
    "cm": "centimeter",
    "inch": "in inches",
    "m": "meter",
    REDUCED: "reduced lj sigma \u03c3",
    PIXEL: "pixel voxel",
}
# LAMMPS names a whole system of units.
OF_LAMMPS = {
    "lj": REDUCED,
    "real": ANGSTROM,
    "metal": ANGSTROM,
    "si": "m",
    "cgs": "cm",
    "electron": "bohr",
    "micro": MICROMETRE,
    "nano": NANOMETRE,
}


def _plain(name: str) -> str:
    name = unicodedata.normalize("NFKC", name).strip().lower()
    name = name.replace("metre", "meter")
    return name.removesuffix("s") if len(name) > 3 else name  # But "ms" is a time.


_BY_SPELLING = {
    _plain(name): unit for unit, names in _SPELLINGS.items() for name in (unit, *names.split())
}


def unit_named(name: str) -> str:
    """Such as "µm" for "microns"; empty if it is no unit of length."""
    return _BY_SPELLING.get(_plain(name), "")


def unit_of_column(name: str) -> str:
    """As in "X (nm)", "y [Å]" and "z_um"."""
    last = re.search(r"[\s_/(\[]([^\s_/()\[\]]+)[\s)\]]*$", name.strip(" '\""))
    return unit_named(last[1]) if last else ""


def full_unit(unit: str, length_unit: str) -> str:
    """Such as "squared radius, Å²"."""
    if not length_unit or unit == "value":
        return unit
    return f"{unit}, {length_unit}" + "²" * ("squared" in unit)
