"""What the bonds "auto" were up to format 3: each frame's own, and blind to shared anions."""

from __future__ import annotations

import numpy as np

from ..inputs.atoms.atoms import Atoms
from ..inputs.atoms.auto_bonds import FEWEST, first_minimum, network_of
from ..inputs.atoms.contacts import Contacts, is_bridged
from ..runtime.arrays import Ids, Points, Values


def auto_rule_then(atoms: Atoms, lattice: Points | None) -> str:
    return network_of([(atoms, lattice)], _cutoffs).rule


def _cutoffs(near: Contacts, kind_of: Ids, _symbols: list[str], covalent: Values) -> Values:
    lengths, ones, others = near.lengths, kind_of[near.first], kind_of[near.second]
    is_short = lengths <= covalent[ones, others]
    is_bond = is_short.copy()
    short = near.where(is_short)
    is_bond[is_short] = ~is_bridged(short.first, short.vectors, np.ones(len(short.first), np.bool_))
    cutoffs, atom_counts = np.zeros(covalent.shape), np.bincount(kind_of)
    for one, other in np.argwhere(np.tril(covalent)).tolist():
        of_these = (ones == one) & (others == other)
        bonds = lengths[of_these & is_bond]
        if 2 * len(bonds) <= np.count_nonzero(of_these & is_short):
            continue
        cutoff = first_minimum(lengths[of_these], float(np.median(bonds)), covalent[one, other])
        if not cutoff and len(bonds) >= FEWEST * atom_counts[[one, other]].min():
            cutoff = covalent[one, other]
        cutoffs[one, other] = cutoffs[other, one] = round(cutoff, 2)
    return cutoffs
