"""Automatic bonds: those of the network, with cutoffs from the atoms' own distances."""

from __future__ import annotations

import numpy as np

from ...readers.elements import SYMBOLS
from ...readers.units import ANGSTROMS
from ...runtime.arrays import Mask, Points, Values
from ..columns import atomic_numbers_in
from .atoms import Atoms
from .bonds import Contacts, CrowdedError, covalent_lengths, is_bridged
from .radii import angstrom_in

# They sit in a network's holes, as sodium does in a silicate glass.
_IONS = "Li", "Na", "K", "Rb", "Cs", "Mg", "Ca", "Sr", "Ba"
# As parts of the usual bond: how far out a first minimum is sought, and how much the distances are
# smoothed. An FCC crystal's second shell is at 1.41.
_FURTHEST, _SMOOTHING = 1.35, 0.02
_STEP = 0.01  # Of a cutoff, in ångströms.
_DEEP = 1 / 3  # A minimum is at most this part of the peak before it.
_FEWEST = 0.1  # Contacts per atom. Fewer, with no minimum, are the foot of a further peak.


def network_rule(atoms: Atoms, lattice: Points | None) -> str:
    """Such as "Si-O=2.05, Na-*=0"; empty if the atoms have no bonds that close a ring."""
    numbers = atomic_numbers_in(atoms.arrays)
    if numbers is None or atoms.unit not in ("", *ANGSTROMS):
        return ""
    present, kind_of = np.unique(numbers, return_inverse=True)
    symbols = [SYMBOLS[number] for number in present.tolist()]
    covalent = covalent_lengths([(symbol, "") for symbol in symbols], lambda _: None)
    angstrom = angstrom_in(atoms.unit)
    points, cell = atoms.points / angstrom, None if lattice is None else lattice / angstrom
    try:
        near = Contacts.within(_FURTHEST * covalent.max(initial=0), points, cell)
    except CrowdedError:  # The coordinates are not in ångströms.
        return ""
    cutoffs = _cutoffs(near, kind_of, covalent)
    bonds = near.where(near.lengths <= cutoffs[kind_of[near.first], kind_of[near.second]])
    is_ion = np.isin(symbols, _IONS)
    left_out = []
    if is_ion.any() and _stands_without(is_ion[kind_of], bonds):
        cutoffs[is_ion] = cutoffs[:, is_ion] = 0
        left_out = [f"{symbol}-*=0" for symbol in symbols if symbol in _IONS]
    elif not _closes_ring(bonds, len(numbers)):
        return ""
    entries = [
        f"{symbols[one]}-{symbols[other]}={cutoffs[one, other] * angstrom:g}"
        for one, other in np.argwhere(np.tril(cutoffs)).tolist()
    ]
    return ", ".join(entries + left_out)


def _cutoffs(near: Contacts, kind_of: np.ndarray, covalent: Values) -> Values:
    """Between each two elements; 0 for those that are not bonded."""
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
        cutoff = _first_minimum(lengths[of_these], float(np.median(bonds)), covalent[one, other])
        if not cutoff and len(bonds) >= _FEWEST * atom_counts[[one, other]].min():
            cutoff = covalent[one, other]
        cutoffs[one, other] = cutoffs[other, one] = round(cutoff, 2)
    return cutoffs


def _first_minimum(lengths: Values, usual: float, covalent: float) -> float:
    """Of the radial distribution, after the peak at the usual bond; 0 if there is none."""
    from scipy.ndimage import gaussian_filter1d, label

    edges = np.arange(_STEP / 2, _FURTHEST * covalent, _STEP)
    radii = edges[:-1] + _STEP / 2
    counts = np.histogram(lengths, edges)[0]
    density = gaussian_filter1d(counts / radii**2, _SMOOTHING * usual / _STEP)
    sought = (radii > usual) & (radii < _FURTHEST * usual)
    lowest, peak = density[sought].min(), density[radii <= usual].max()
    if lowest > _DEEP * peak:
        return 0.0
    # Of a flat bottom take the middle, and of several the nearest to the covalent length.
    bottoms, count = label(sought & (density <= 1.5 * lowest))
    middles = np.array([radii[bottoms == k + 1].mean() for k in range(count)])
    return float(middles[np.abs(middles - covalent).argmin()])


def _pieces(bonds: Contacts, count: int) -> np.ndarray:
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    entries = np.ones(len(bonds.first)), (bonds.first, bonds.second)
    return np.asarray(connected_components(sparse.coo_matrix(entries, (count, count)))[1])


def _closes_ring(bonds: Contacts, count: int) -> bool:
    """If there are more bonds than a forest has."""
    return bool(len(bonds.first) // 2 > count - len(np.unique(_pieces(bonds, count))))


def _stands_without(is_ion: Mask, bonds: Contacts) -> bool:
    """Whether the other atoms have rings, and mostly hold together by themselves."""
    others, count = bonds.where(~is_ion[bonds.first] & ~is_ion[bonds.second]), len(is_ion)
    if not _closes_ring(others, count):
        return False
    alone, together = (np.bincount(_pieces(b, count)[~is_ion]).max() for b in (others, bonds))
    return bool(2 * alone > together)
