"""The bonds "auto" beside pymatgen's CrystalNN, on the crystals that come with pymatgen."""

import warnings
from pathlib import Path

import numpy as np
from harness import row, table

from volcycle.inputs.atoms.balls import bonds_of
from volcycle.inputs.constructors import atoms_of
from volcycle.inputs.options import Request

_ANIONS = {"H", "N", "O", "S", "Se", "F", "Cl", "Br", "I"}
_MOST_ATOMS = 40


def crystals():
    import pymatgen.core
    from monty.serialization import loadfn

    folder = Path(pymatgen.core.__file__).parents[1]
    found = [entry["snl"].structure for entry in loadfn(next(folder.rglob("aflow_prototypes.*")))]
    found += map(loadfn, sorted(folder.glob("util/structures/*.json")))
    for crystal in found:
        # CrystalNN has no radius for californium.
        if crystal.is_ordered and len(crystal) <= _MOST_ATOMS and "Cf" not in crystal.symbol_set:
            yield crystal.copy().remove_oxidation_states()


def agreement(crystal):
    """Whether the bonds are the same, and the pairs of elements; and the share in common."""
    from pymatgen.analysis.local_env import CrystalNN

    symbols = [element.symbol for element in crystal.species]
    atoms = atoms_of(crystal.cart_coords, symbols)
    rows, rule = bonds_of(atoms, Request(bonds="auto"), crystal.lattice.matrix, None, print)
    listed = [
        (atom, int(near["site_index"]), *map(int, near["image"]))
        for atom, shell in enumerate(CrystalNN().get_all_nn_info(crystal))
        for near in shell
    ]
    # The ions in a network's holes are left out on purpose.
    listed = [bond for bond in listed if not any(f"{symbols[k]}-*=0" in rule for k in bond[:2])]
    ours, theirs = (
        {max((i, j, a, b, c), (j, i, -a, -b, -c)) for i, j, a, b, c in bonds}
        for bonds in ([] if rows is None else rows.tolist(), listed)
    )
    pairs = [{frozenset(symbols[k] for k in bond[:2]) for bond in some} for some in (ours, theirs)]
    return ours == theirs, pairs[0] == pairs[1], len(ours & theirs) / max(len(ours | theirs), 1)


def main():
    warnings.simplefilter("ignore")
    found = list(crystals())
    figures = np.array(list(map(agreement, found)))
    has_anion = [len(c.symbol_set) > 1 and bool(_ANIONS & set(c.symbol_set)) for c in found]
    table("Crystals", "Count", "Same bonds", "Same pairs of elements", "Mean share in common")
    for name, some in ("All", figures), ("With an anion", figures[has_anion]):
        row(name, len(some), *some[:, :2].sum(axis=0).astype(int), f"{some[:, 2].mean():.3f}")


if __name__ == "__main__":
    main()
