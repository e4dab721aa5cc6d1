"""Which atoms a diagram is of."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import ArrayLike

from ...runtime.arrays import Mask
from ..columns import labels_in, types_in
from .atoms import Atoms


def selection_of(atoms: Atoms, select: ArrayLike | str | None) -> tuple[Mask | None, str]:
    """None for all atoms. Also the choice in words."""
    count = len(atoms.points)
    if select is None or not count:
        return None, ""
    if isinstance(select, str):
        words = re.findall(r"[^\s,;]+", select)
        chosen, text = _named(words, atoms), ", ".join(words)
    else:
        chosen, text = np.array(select), "by a mask"
        if chosen.dtype != np.bool_ or chosen.shape != (count,):
            raise ValueError(
                f'`select` must be text such as "Si, O", or a mask of {count} true or false values.'
            )
    if not chosen.any():
        raise ValueError("The selection has no atom: name an element, or leave it out.")
    return None if chosen.all() else chosen, f"{text} ({chosen.sum():,} of {count:,} atoms)"


def _named(words: list[str], atoms: Atoms) -> Mask:
    """By element or by type."""
    columns = [
        c.astype(str) for c in (labels_in(atoms.arrays), types_in(atoms.arrays)) if c is not None
    ]
    known = sorted({name for column in columns for name in np.unique(column).tolist()})
    if unknown := [word for word in words if word.lower() not in map(str.lower, known)]:
        raise ValueError(
            f"Select: no atom is of the element or type {unknown[0]!r}. "
            + (f"Choose among {', '.join(known)}." if known else "These points have neither.")
        )
    wanted = [name for name in known if name.lower() in map(str.lower, words)]
    chosen = np.zeros(len(atoms.points), np.bool_)
    for column in columns:
        chosen |= np.isin(column, wanted)
    return chosen
