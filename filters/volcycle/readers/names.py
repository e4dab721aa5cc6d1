"""Elements from the names that files give their atoms."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from .elements import atomic_number, atomic_numbers, symbols
from .frame import Arrays

_POLYMER_NAMES = """
ALA ARG ASN ASP CYS GLN GLU GLY HIS ILE LEU LYS MET PHE PRO SER THR TRP TYR VAL
HID HIE HIP HSD HSE HSP CYX ASH GLH LYN ACE NME A G U DA DC DG DT
"""
POLYMER_RESIDUES = frozenset(_POLYMER_NAMES.split())
_CHARMM_IONS = {"SOD": "Na", "POT": "K", "CLA": "Cl", "CAL": "Ca", "CES": "Cs"}


def elements_of(names: NDArray[np.str_], arrays: Arrays) -> NDArray[np.str_] | None:
    """The elements of a column of names. What more the names say is added to `arrays`."""
    distinct, inverse = np.unique(names, return_inverse=True)
    if len(names) and all(re.fullmatch("[0-9]{1,9}", name) for name in distinct.tolist()):
        # LAMMPS writes its types here, so a number need not be an atomic number.
        arrays.setdefault("type", distinct.astype(np.int64)[inverse])
        return None
    known = symbols(atomic_numbers(distinct))
    if known is None or (np.char.lower(known) != np.char.lower(distinct)).any():
        arrays.setdefault("name", names)
    return None if known is None else known[inverse]


def _number_in_residue(name: str, residue: str) -> int:
    """`name` keeps its PDB padding, if any: two-letter elements start in the first column."""
    letters = re.sub("^[ 0-9]*([A-Za-z]*).*", r"\1", name)
    residue = residue.strip().upper()
    one, two = atomic_number(letters[:1]), atomic_number(letters[:2])
    if residue in POLYMER_RESIDUES and (residue != "A" or not letters.istitle()):
        return one
    if letters.upper() == residue.rstrip("+-0123456789"):  # An ion, such as calcium, CA.
        return atomic_number(_CHARMM_IONS.get(residue, letters)) or one
    spelt_as_symbol = letters.istitle() or letters.upper() in ("SI", "CL")
    placed_as_symbol = name[:1].isalpha() and name.endswith(" ")
    if spelt_as_symbol or placed_as_symbol or letters[:1].upper() not in "CHNOPS":
        return two or one
    return one


def numbers_in_residues(names: Iterable[str], residues: Iterable[str]) -> NDArray[np.int64]:
    """Atomic numbers from biomolecular names, where "CA" is a carbon and "HG" a hydrogen."""
    atoms = list(zip(names, residues, strict=True))
    numbers = {atom: _number_in_residue(*atom) for atom in set(atoms)}
    return np.array([numbers[atom] for atom in atoms], dtype=np.int64)
