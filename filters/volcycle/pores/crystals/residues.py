"""The residues of a protein or another polymer, by name."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ...inputs.columns import Columns
from ...runtime.arrays import Array, Ids


def has_residues(arrays: Columns) -> bool:
    """Files of materials put all their atoms into one."""
    return {"residue", "residue_id"} <= set(arrays) and len(np.unique(arrays["residue_id"])) > 1


def residues_of(arrays: Columns, atoms: Ids) -> list[str]:
    """Of each of these atoms, such as "HIS58/A" for histidine 58 of chain A."""
    names, numbers = arrays["residue"][atoms].tolist(), arrays["residue_id"][atoms].tolist()
    chains = arrays["chain"][atoms].tolist() if "chain" in arrays else [""] * len(atoms)
    return [
        f"{name}{number if isinstance(number, str) else format(number, '.0f')}"
        + f"/{chain}" * bool(chain)
        for name, number, chain in zip(names, numbers, chains, strict=True)
    ]


def linings(arrays: Columns, atoms: Ids, owners: Ids, count: int) -> Array:
    """For each owner, the residues of its atoms as one text. Those with most atoms come first."""
    found: list[Counter[str]] = [Counter() for _ in range(count)]
    for owner, residue in zip(owners.tolist(), residues_of(arrays, atoms), strict=True):
        found[owner][residue] += 1
    return np.array([" ".join(name for name, _ in one.most_common()) for one in found], object)
