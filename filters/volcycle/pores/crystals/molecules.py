"""Whether atoms that do not repeat are a molecule, or may be a crystal that has lost its cell."""

from __future__ import annotations

import numpy as np

from ...geometry.lattice import Lattice
from ...geometry.simplices import in_space
from ...inputs.atoms.atoms import Atoms
from ...inputs.columns import is_polymer
from ...runtime.arrays import Values

GIVE_CELL = (
    "For a crystal give its cell: `lattice`, in a shell --cell, or in ParaView LatticeA, B and C."
)
_SAY_MOLECULE = "give periodic=False, in a shell --no-periodic, or in ParaView set Periodic to No"


def doubt_of_molecule(atoms: Atoms, radii: Values) -> str:
    """The warning that goes with their measures; empty for a protein.

    Raises:
        ValueError: If they have a cell of their own, and would touch their images in it.
    """
    if is_polymer(atoms.arrays):
        return ""
    if atoms.lattice is not None and len(vectors := atoms.lattice[atoms.lattice.any(axis=1)]):
        cell = Lattice(vectors)
        gaps = cell.thicknesses * (1 - np.ptp(cell.fractions(in_space(atoms.points)), axis=0))
        if gaps.min() < 2 * radii.max():
            raise ValueError(
                "The atoms reach across their cell, but it is not declared periodic. If they are "
                "all the atoms of a crystal's cell, give periodic=True, in a shell --periodic, or "
                "in ParaView set Periodic to Yes. If they are only its asymmetric unit, open a CIF "
                f"of it. If they are a molecule, {_SAY_MOLECULE}."
            )
    return (
        "The atoms have no periodic cell, so they are measured as one molecule, which has no "
        f"channels. {GIVE_CELL} If they are a molecule, {_SAY_MOLECULE}."
    )
