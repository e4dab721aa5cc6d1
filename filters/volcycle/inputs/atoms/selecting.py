"""Which atoms a diagram is of."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ...runtime.arrays import Array, Mask
from ..columns import labels_in, types_in
from ..options import Request
from .atoms import Atoms

_NOT, _WATER = "not", "water"
_WATERS = "HOH", "DOD", "WAT", "H2O", "SOL", "TIP3", "TIP4", "TIP", "SPC"  # As residues.


def selection_of(atoms: Atoms, request: Request) -> tuple[Mask | None, str]:
    """None for all atoms. Also the choice in words."""
    count, select = len(atoms.points), request.select
    chosen, texts = np.ones(count, np.bool_), []
    if isinstance(select, str) and count:
        words = re.findall(r"[^\s,;]+", select)
        chosen, texts = _named(words, atoms), [", ".join(words).replace("not, ", "not ")]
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
    """By element, type or residue. The words after `not` name those to leave out."""
    split = [*map(str.lower, words), _NOT].index(_NOT)
    if split == len(words) - 1:
        raise ValueError('Select: say what to leave out, as in "not water".')
    others = [word for word in words[split:] if word.lower() != _NOT]
    chosen = _any_of(words[:split], atoms) if split or not others else ~_any_of([], atoms)
    return chosen & ~_any_of(others, atoms)


def _any_of(words: list[str], atoms: Atoms) -> Mask:
    """A word names a residue only if no element or type has that name."""
    given = labels_in(atoms.arrays), types_in(atoms.arrays), atoms.arrays.get("residue")
    *kinds, residues = (None if column is None else column.astype(str) for column in given)
    chosen = np.zeros(len(atoms.points), np.bool_)
    for word in words:
        named = _called([word], kinds, len(chosen))
        if not named.any():
            is_water = word.lower() == _WATER and residues is not None
            named = _called(_WATERS if is_water else [word], [residues], len(chosen))
            if not (named.any() or is_water):  # A folder of proteins may have a dry one.
                known = [name for c in (*kinds, residues) if c is not None for name in np.unique(c)]
                raise ValueError(
                    f"Select: no atom is of the element, type or residue {word!r}. "
                    + (f"Choose among {', '.join(known)}." if known else "These points have none.")
                )
        chosen |= named
    return chosen


def _called(names: Sequence[str], columns: Sequence[Array | None], count: int) -> Mask:
    """Whether an atom has one of the names in one of the columns, in any letter case."""
    wanted, found = set(map(str.lower, names)), np.zeros(count, np.bool_)
    for column in (column for column in columns if column is not None):
        found |= np.isin(column, [name for name in np.unique(column) if name.lower() in wanted])
    return found
