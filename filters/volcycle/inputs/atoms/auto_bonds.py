"""Automatic bonds: those of the network, with cutoffs from the atoms' own distances."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...readers.elements import NONMETALS, SYMBOLS
from ...readers.units import ANGSTROMS
from ...runtime.arrays import Ids, Mask, Points, Values
from ...runtime.pieces import pieces_of
from ..columns import atomic_numbers_in
from .atoms import Atoms
from .bonds import covalent_lengths
from .contacts import Contacts, CrowdedError, is_bridged, with_same_start
from .radii import angstrom_in

# They sit in a network's holes, as sodium does in a silicate glass.
_IONS = "Li", "Na", "K", "Rb", "Cs", "Mg", "Ca", "Sr", "Ba"
# As parts of the usual bond: how far out a first minimum is sought, and how much the distances are
# smoothed. An FCC crystal's second shell is at 1.41.
_FURTHEST, _SMOOTHING = 1.35, 0.02
_STEP = 0.01  # Of a cutoff, in ångströms.
_DEEP = 1 / 3  # A minimum is at most this part of the peak before it.
FEWEST = 0.1  # Contacts per atom. Fewer, with no minimum, are the foot of a further peak.
_NOBLE = "He", "Ne", "Ar", "Kr", "Xe", "Rn"
_RARE_EARTH = 4.4  # In ångströms. Only they and the _IONS have longer covalent bonds.
# As parts of the longest covalent bond: the longest ionic one, and one that is beyond doubt.
_IONIC, _SURE = 1.15, 0.92
_SHELL = 1.1  # An atom's nearest neighbours, as a part of the distance to the very nearest.
_NARROWEST = np.cos(np.radians(68))  # At a shared anion. An epoxide's corner has 62°.
_RAREST = 0.01  # Contacts per atom. Fewer are stray, however short.
_FALSE_COST = 2  # In true bonds. A false one makes three-rings.


Cutoffs = Callable[[Contacts, Ids, list[str], Values], Values]
Sample = tuple[Atoms, Points | None]  # With the vectors that repeat.


class Found(NamedTuple):
    rule: str = ""  # Such as "Si-O=2.05, Na-*=0"; empty if no bonds close a ring.
    rings: int = 0  # Independent ones.
    largest_piece: int = 0  # In atoms.


def network_of(samples: Sequence[Sample], cutoffs_of: Cutoffs | None = None) -> Found:
    """From one or more frames of the same atoms."""
    numbers, unit = atomic_numbers_in(samples[0][0].arrays), samples[0][0].unit
    if numbers is None or unit not in ("", *ANGSTROMS):
        return Found()
    present, kind_of = np.unique(np.tile(numbers, len(samples)), return_inverse=True)
    symbols = [SYMBOLS[number] for number in present.tolist()]
    covalent = covalent_lengths([(symbol, "") for symbol in symbols], lambda _: None)
    angstrom, count = angstrom_in(unit), len(kind_of)
    try:
        near = _contacts(samples, _FURTHEST * covalent.max(initial=0), angstrom)
    except CrowdedError:  # The coordinates are not in ångströms.
        return Found()
    cutoffs = (cutoffs_of or _cutoffs)(near, kind_of, symbols, covalent)
    bonds = near.where(near.lengths <= cutoffs[kind_of[near.first], kind_of[near.second]])
    if not (rings := _ring_count(bonds, count)):
        return Found()
    is_ion = np.isin(symbols, _IONS)
    left_out = []
    if is_ion.any() and _stands_without(is_ion[kind_of], bonds):
        cutoffs[is_ion] = cutoffs[:, is_ion] = 0
        left_out = [f"{symbol}-*=0" for symbol in symbols if symbol in _IONS]
    entries = [
        f"{symbols[one]}-{symbols[other]}={cutoffs[one, other] * angstrom:g}"
        for one, other in np.argwhere(np.tril(cutoffs)).tolist()
    ]
    return Found(", ".join(entries + left_out), rings, np.bincount(_pieces(bonds, count)).max())


def _contacts(samples: Sequence[Sample], reach: float, angstrom: float) -> Contacts:
    """In ångströms, with each frame's atoms numbered after those of the one before."""
    parts = []
    for index, (atoms, lattice) in enumerate(samples):
        cell, start = None if lattice is None else lattice / angstrom, index * len(atoms.points)
        first, second, vectors = Contacts.within(reach, atoms.points / angstrom, cell)
        parts.append((first + start, second + start, vectors))
    return Contacts._make(map(np.concatenate, zip(*parts, strict=True)))


def _cutoffs(near: Contacts, kind_of: Ids, symbols: list[str], covalent: Values) -> Values:
    """Between each two elements; 0 for those that are not bonded."""
    ranks = np.array([NONMETALS.index(s) + 1 if s in NONMETALS else 0 for s in symbols])
    usual = covalent[kind_of[near.first], kind_of[near.second]]
    kept = near.lengths <= _FURTHEST * usual
    near, usual = near.where(kept), usual[kept]
    lengths, ones, others = near.lengths, kind_of[near.first], kind_of[near.second]
    is_metal = (ranks == 0) & ~np.isin(symbols, _NOBLE)
    is_short = (lengths <= usual) | _is_ionic(near, usual, is_metal[kind_of])
    is_false = _share_anion(near, ranks[kind_of], lengths <= _IONIC * usual)
    # Two nonmetals so near are bonded in any case, as in a three-ring Ge2S.
    is_false &= (lengths > _SURE * usual) | (ranks[ones] == 0) | (ranks[others] == 0)
    is_ion = np.isin(symbols, _IONS) | (covalent.diagonal() > _RARE_EARTH)
    is_false |= _are_cations(near, usual, ranks[kind_of], is_ion[kind_of])
    short = near.where(is_short)
    is_false[is_short] |= is_bridged(short.first, short.vectors, ~is_false[is_short])
    cutoffs, atom_counts = np.zeros(covalent.shape), np.bincount(kind_of)
    for one, other in np.argwhere(np.tril(covalent)).tolist():
        of_these = (ones == one) & (others == other)
        bonds = lengths[of_these & is_short & ~is_false]
        if not len(bonds):
            continue
        cutoff = first_minimum(lengths[of_these], float(np.median(bonds)), covalent[one, other])
        atoms, sure = atom_counts[[one, other]].min(), _SURE * covalent[one, other]
        if not cutoff and len(bonds) >= FEWEST * atoms:
            cutoff = max(covalent[one, other], bonds.max() + _STEP)
        elif not cutoff and np.count_nonzero(bonds < sure) >= _RAREST * atoms:
            cutoff = sure
        cutoff = _before_false(lengths[of_these], is_false[of_these], round(cutoff, 2), atoms)
        cutoffs[one, other] = cutoffs[other, one] = cutoff
    return cutoffs


def _nearest(contacts: Contacts, count: int) -> Values:
    """The shortest of each atom."""
    nearest = np.full(count, np.inf)
    np.minimum.at(nearest, contacts.first, contacts.lengths)
    return nearest


def _is_ionic(near: Contacts, usual: Values, is_metal: Mask) -> Mask:
    """A metal atom and its nearest neighbours are bonded even past the covalent length, as in LiH.
    So are an anion and its nearest metal atoms."""
    reach = _SHELL * _nearest(near, len(is_metal))
    longest = np.minimum(np.maximum(reach[near.first], reach[near.second]), _IONIC * usual)
    return np.asarray((near.lengths <= longest) & (is_metal[near.first] | is_metal[near.second]))


def _are_cations(near: Contacts, usual: Values, ranks: Ids, is_ion: Mask) -> Mask:
    """Which contacts join two metal atoms that both have a nearer anion. Only a short one, as in
    Hg2Cl2, is a bond, and none of an ion that has given up its electrons."""
    to_anion = _nearest(near.where(ranks[near.second] > 0), len(ranks)) / _SHELL
    ends, lengths = np.array([near.first, near.second]), near.lengths
    are_cations = ((ranks[ends] == 0) & (to_anion[ends] < lengths)).all(axis=0)
    return np.asarray(are_cations & ((lengths > _SURE * usual) | is_ion[ends].any(axis=0)))


def _share_anion(near: Contacts, ranks: Ids, is_leg: Mask) -> Mask:
    """Which contacts join two atoms that only lie near because one anion holds both: La and Al in
    a perovskite, or a metal and a carboxylate's carbon. `ranks` rise with electronegativity."""
    legs = near.where(is_leg & (ranks[near.second] > ranks[near.first]))
    shared = np.zeros(len(near.first), np.bool_)
    asked = np.flatnonzero(ranks[near.second] < ranks.max(initial=0))
    for contacts, others in with_same_start(near.first, asked, legs.first, len(ranks)):
        vectors, out = near.vectors[contacts], legs.vectors[others]
        whole, one, other = (np.linalg.norm(v, axis=1) for v in (vectors, out, vectors - out))
        is_wide = one**2 + other**2 - whole**2 < 2 * _NARROWEST * one * other
        is_anion = ranks[legs.second[others]] > ranks[near.second[contacts]]
        shared[contacts[is_anion & is_wide & (np.maximum(one, other) < whole)]] = True
    return shared


def _before_false(lengths: Values, is_false: Mask, cutoff: float, atoms: int) -> float:
    """A shorter cutoff if that spares many false bonds, as across shared edges; or 0."""
    within = np.flatnonzero(lengths <= cutoff)
    if not is_false[within].any():
        return cutoff
    steps, step_of = np.unique(np.ceil(lengths[within] / _STEP), return_inverse=True)
    gains = np.bincount(step_of, np.where(is_false[within], -_FALSE_COST, 1)).cumsum()
    if gains[best := int(gains.argmax())] < _RAREST * atoms:
        return 0.0
    if best == len(steps) - 1:
        return cutoff
    return round(float((steps[best] + steps[best + 1] - 1) // 2 * _STEP), 2)


def first_minimum(lengths: Values, usual: float, covalent: float) -> float:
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


def _pieces(bonds: Contacts, count: int) -> Ids:
    return pieces_of(count, bonds.first, bonds.second)


def _ring_count(bonds: Contacts, count: int) -> int:
    """How many more bonds there are than a forest has."""
    return len(bonds.first) // 2 - count + len(np.unique(_pieces(bonds, count)))


def _stands_without(is_ion: Mask, bonds: Contacts) -> bool:
    """Whether the other atoms have rings, and mostly hold together by themselves."""
    others, count = bonds.where(~is_ion[bonds.first] & ~is_ion[bonds.second]), len(is_ion)
    if not _ring_count(others, count):
        return False
    alone, together = (np.bincount(_pieces(b, count)[~is_ion]).max() for b in (others, bonds))
    return bool(2 * alone > together)
