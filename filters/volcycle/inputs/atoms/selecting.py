"""Which atoms a diagram is of."""

from __future__ import annotations

import re

import numpy as np

from ...runtime.arrays import Mask
from ..columns import labels_in, types_in
from ..options import Request
from .atoms import Atoms


def selection_of(atoms: Atoms, request: Request) -> tuple[Mask | None, str]:
    """None for all atoms. Also the choice in words."""
    count, select = len(atoms.points), request.select
    chosen, texts = np.ones(count, np.bool_), []
    if isinstance(select, str) and count:
        words = re.findall(r"[^\s,;]+", select)
        chosen, texts = _named(words, atoms), [", ".join(words)]
    elif select is not None and count:
        chosen, texts = np.array(select), ["by a mask"]
        if chosen.dtype != np.bool_ or chosen.shape != (count,):
            raise ValueError(
                f'`select` must be text such as "Si, O", or a mask of {count} true or false values.'
            )
    if texts and not chosen.any():
        raise ValueError("The selection has no atom: name an element, or leave it out.")
    if atoms.valid is not None and not atoms.valid.all() and request.rules.honours_blanking:
        chosen, texts = chosen & atoms.valid, [*texts, "not blanked"]
        if not chosen.any():
            raise ValueError("All these points are blanked: give an input that holds data.")
    if not texts:
        return None, ""
    text = f"{', '.join(texts)} ({chosen.sum():,} of {count:,} atoms)"
    return None if chosen.all() else chosen, text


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
