"""Choosing one structure, the most occupied, among a disordered one's alternatives."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.arrays import Mask
from .frame import Arrays, Floats, Frame
from .site_masses import both_formulas, kept_masses

FULL = 0.995  # Of an occupancy.
HALF = 0.495  # An atom is there more often than not.
SHARED = 1.05  # Two atoms whose occupancies add up to more must sometimes both be there.
NO_FORM = "", ".", "?", "0"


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
    if not len(atoms := np.flatnonzero(~np.isin(forms, NO_FORM))):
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
    if "altloc" not in arrays and (not is_measured or (occupancies >= HALF).all()):
        return None
    forms = arrays.get("altloc", np.full(count, ""))
    # The last digit of a long name runs into that column.
    forms = np.where((occupancies < FULL) | np.char.isalpha(forms), forms, "")
    residues = [arrays[name].astype(str) for name in ("chain", "residue_id") if name in arrays]
    if is_measured:
        minor = with_best_forms(occupancies, forms, *residues) < HALF
    else:
        minor = with_best_forms(occupancies.clip(1e-3), forms, *residues) == 0
    return minor if minor.any() else None


def most_occupied(frame: Frame) -> Frame:
    if frame.is_minor is None:
        formulas = both_formulas(frame, np.ones(len(frame.points), np.bool_))
        text = f"some sites are partly occupied. {formulas}"
        return replace(frame, warnings=[*frame.warnings, text]) if formulas else frame
    kept = ~frame.is_minor
    if not kept.any():
        text = "no site is even half occupied, so all are kept. Check the occupancies."
        return replace(
            frame, warnings=[*frame.warnings, f"{text} {both_formulas(frame, ~kept)}".strip()]
        )
    text = (
        f"the structure is disordered, so its most occupied form is read, without "
        f"{np.count_nonzero(~kept):,} of the {len(kept):,} atoms. To keep all, pass "
        f"keep_disorder (in ParaView: KeepDisorder). {both_formulas(frame, kept)}"
    )
    arrays = {name: values[kept] for name, values in frame.arrays.items()}
    return replace(
        frame,
        points=frame.points[kept],
        elements=None if frame.elements is None else frame.elements[kept],
        arrays=arrays | kept_masses(frame, kept),
        warnings=[*frame.warnings, text.strip()],
        is_minor=None,
        sites=None,
    )
