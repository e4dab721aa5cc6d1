"""Which atoms of a disordered crystal were read up to format 3.

Groups without an assembly all competed, and only sites that overlap excluded each other.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..geometry.lattice import Lattice
from ..readers.disorder import FULL, HALF, SHARED, with_best_forms
from ..readers.elements import SYMBOLS, preset_radii
from ..readers.frame import Floats, Frame
from ..readers.site_masses import SITE_MASS
from ..readers.symmetry import periodic_tree
from ..runtime.arrays import Ids, Mask
from ..runtime.pieces import pieces_of

_ALIKE, _UNLIKE = 0.75, 0.6


def disorder_then(frame: Frame, version: int) -> Frame:
    """Of a frame that still has all its atoms."""
    if (sites := frame.sites) is None or not 0 < version <= 3:
        return frame
    has_none = (sites.occupancies >= FULL) | np.char.startswith(sites.groups, "-")
    groups = np.where(has_none, "", sites.groups)
    shares = sites.of_atoms(with_best_forms(sites.occupancies, groups, sites.assemblies))
    minor = _minor_in_crystal(shares, sites.numbers[sites.copied], sites.in_cell, sites.lattice)
    arrays = {name: values for name, values in frame.arrays.items() if name != SITE_MASS}
    return replace(frame, arrays=arrays, is_minor=minor if minor.any() else None)


def _minor_in_crystal(
    occupancies: Floats, numbers: Ids, fractions: Floats, lattice: Floats
) -> Mask:
    from scipy import sparse

    minor = occupancies < FULL
    sites = np.flatnonzero(minor & (occupancies > 0))
    if not len(sites):
        return minor
    shares = occupancies[sites]
    one, other = _clashes(shares, numbers[sites], fractions[sites], lattice)
    clashes = sparse.csr_matrix((np.ones(len(one)), (one, other)), (len(sites),) * 2)
    cluster_of = pieces_of(len(sites), one, other)
    room = np.floor(np.bincount(cluster_of, shares) + 1 - HALF)
    is_excluded = np.zeros(len(sites), np.bool_)
    for site in np.argsort(-shares.round(6), kind="stable").tolist():
        if room[cluster_of[site]] and not is_excluded[site]:
            room[cluster_of[site]] -= 1
            minor[sites[site]] = False
            is_excluded[clashes.indices[clashes.indptr[site] : clashes.indptr[site + 1]]] = True
    return minor


def _clashes(shares: Floats, numbers: Ids, fractions: Floats, lattice: Floats) -> tuple[Ids, Ids]:
    """Each is listed from both its ends."""
    table = preset_radii("covalent")
    radii = np.array([table.get(symbol, table["O"]) for symbol in SYMBOLS])[numbers]
    tree = periodic_tree(fractions, lattice)
    one, other = tree.query_pairs(2 * _ALIKE * radii.max(), np.inf, output_type="ndarray").T
    offsets = fractions[one] - fractions[other]
    distances = Lattice(lattice).nearest_distances(offsets)
    least = np.where(numbers[one] == numbers[other], _ALIKE, _UNLIKE) * (radii[one] + radii[other])
    least[shares[one] + shares[other] > SHARED] /= 2
    one, other = one[distances < least], other[distances < least]
    return np.append(one, other), np.append(other, one)
