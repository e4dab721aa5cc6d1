"""Choosing one structure, the most occupied, among a disordered one's alternatives."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..geometry.lattice import Lattice
from .elements import SYMBOLS, preset_radii
from .frame import Arrays, Floats, Frame
from .symmetry import periodic_tree

Mask = NDArray[np.bool_]

FULL = 0.995  # Of an occupancy.
_HALF = 0.495  # An atom is there more often than not.
_SHARED = 1.05  # Two atoms whose occupancies add up to more must sometimes both be there.
# Two atoms exclude each other within this part of their covalent radii. Unlike atoms can have
# shorter bonds, as in uranyl.
_ALIKE, _UNLIKE = 0.75, 0.6


def occupancies_in(arrays: Arrays, count: int) -> Floats:
    """1 where they are not given. Some programs fill the column with zeros."""
    given = arrays.get("occupancy")
    if given is None or given.dtype.kind != "f" or not (given > 0).any():
        return np.ones(count)
    return np.asarray(np.nan_to_num(given, nan=1).clip(0, 1))


def _ranks(*columns: NDArray[Any]) -> NDArray[np.int64]:
    """One number for each distinct row."""
    ranks = np.column_stack([np.unique(c, return_inverse=True)[1].ravel() for c in columns])
    return np.asarray(np.unique(ranks, axis=0, return_inverse=True)[1].ravel())


def with_best_forms(occupancies: Floats, forms: NDArray[np.str_], *parts: NDArray[Any]) -> Floats:
    """The occupancies if each part, such as a residue, were only ever in its most occupied form.

    An atom that is in all forms has none.
    """
    result = occupancies.copy()
    if not len(atoms := np.flatnonzero(~np.isin(forms, ("", ".", "?", "0")))):
        return result
    part_of = _ranks(np.zeros(len(atoms)), *(column[atoms] for column in parts))
    form_of = _ranks(part_of, forms[atoms])
    shares = (np.bincount(form_of, occupancies[atoms]) / np.bincount(form_of)).round(6)
    parts_of_forms = part_of[np.unique(form_of, return_index=True)[1]]
    order = np.lexsort((-shares, parts_of_forms))
    best = order[np.unique(parts_of_forms[order], return_index=True)[1]]
    totals = np.bincount(parts_of_forms, shares).clip(0, 1)
    result[atoms] = np.where(form_of == best[part_of], totals[part_of], 0)
    return result


def minor_in_residues(arrays: Arrays, count: int, is_measured: bool) -> Mask | None:
    """Of a PDB or mmCIF file. A simulation may use its occupancies for anything else."""
    occupancies = occupancies_in(arrays, count)
    if "altloc" not in arrays and (not is_measured or (occupancies >= _HALF).all()):
        return None
    forms = arrays.get("altloc", np.full(count, ""))
    # The last digit of a long name runs into that column.
    forms = np.where((occupancies < FULL) | np.char.isalpha(forms), forms, "")
    residues = [arrays[name].astype(str) for name in ("chain", "residue_id") if name in arrays]
    if is_measured:
        minor = with_best_forms(occupancies, forms, *residues) < _HALF
    else:
        minor = with_best_forms(occupancies.clip(1e-3), forms, *residues) == 0
    return minor if minor.any() else None


def minor_in_crystal(
    occupancies: Floats, numbers: NDArray[np.int64], fractions: Floats, lattice: Floats
) -> Mask:
    """Sites that exclude each other keep as many atoms as they hold on average, the most occupied
    first. So a site by itself stays if it is at least half full."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    minor = occupancies < FULL
    sites = np.flatnonzero(minor & (occupancies > 0))
    if not len(sites):
        return minor
    shares = occupancies[sites]
    one, other = _clashes(shares, numbers[sites], fractions[sites], lattice)
    clashes = sparse.csr_matrix((np.ones(len(one)), (one, other)), (len(sites),) * 2)
    cluster_of = connected_components(clashes)[1]
    room = np.floor(np.bincount(cluster_of, shares) + 1 - _HALF)
    is_excluded = np.zeros(len(sites), np.bool_)
    for site in np.argsort(-shares.round(6), kind="stable").tolist():
        if room[cluster_of[site]] and not is_excluded[site]:
            room[cluster_of[site]] -= 1
            minor[sites[site]] = False
            is_excluded[clashes.indices[clashes.indptr[site] : clashes.indptr[site + 1]]] = True
    return minor


def _clashes(
    shares: Floats, numbers: NDArray[np.int64], fractions: Floats, lattice: Floats
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Each is listed from both its ends."""
    table = preset_radii("covalent")
    radii = np.array([table.get(symbol, table["O"]) for symbol in SYMBOLS])[numbers]
    tree = periodic_tree(fractions, lattice)
    one, other = tree.query_pairs(2 * _ALIKE * radii.max(), np.inf, output_type="ndarray").T
    offsets = fractions[one] - fractions[other]
    distances = Lattice(lattice).nearest_distances(offsets)
    least = np.where(numbers[one] == numbers[other], _ALIKE, _UNLIKE) * (radii[one] + radii[other])
    least[shares[one] + shares[other] > _SHARED] /= 2
    one, other = one[distances < least], other[distances < least]
    return np.append(one, other), np.append(other, one)


def most_occupied(frame: Frame) -> Frame:
    if frame.is_minor is None:
        return frame
    kept = ~frame.is_minor
    if not kept.any():
        text = "no site is even half occupied, so all are kept. Check the occupancies."
        return replace(frame, warnings=[*frame.warnings, text])
    text = (
        f"the structure is disordered, so its most occupied form is read, without "
        f"{np.count_nonzero(~kept):,} of the {len(kept):,} atoms. To keep all, pass "
        "keep_disorder (in ParaView: KeepDisorder)."
    )
    return replace(
        frame,
        points=frame.points[kept],
        elements=None if frame.elements is None else frame.elements[kept],
        arrays={name: values[kept] for name, values in frame.arrays.items()},
        warnings=[*frame.warnings, text],
        is_minor=None,
    )
