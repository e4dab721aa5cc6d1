"""Named arrays with a row per point, and what their names say about the atoms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ..names import ATOMIC_NUMBER
from ..readers import elements
from ..readers.names import POLYMER_RESIDUES
from ..runtime.arrays import Array, Ids

Columns = dict[str, Array]

# Ours, a molecule's and the stock PDB reader's.
_NUMBER_ARRAYS = (ATOMIC_NUMBER, "Atomic Numbers", "atom_type")
_FEWEST_RESIDUES = 20


def rows(columns: Mapping[str, Array], indices: Array) -> Columns:
    return {name: values[indices] for name, values in columns.items()}


def copied(columns: Mapping[str, Array]) -> Columns:
    """So that a recipe stays true when the caller's arrays change."""
    return {name: np.array(values) for name, values in columns.items()}


def stacked(parts: Sequence[Columns]) -> Columns:
    """The columns that all parts have, end to end."""
    if len(parts) < 2:
        return dict(*parts)

    def alike(a: Array, b: Array | None) -> bool:
        return (
            b is not None
            and a.shape[1:] == b.shape[1:]
            and (a.dtype.kind == "U") == (b.dtype.kind == "U")
        )

    names = [name for name, a in parts[0].items() if all(alike(a, p.get(name)) for p in parts)]
    return {name: np.concatenate([part[name] for part in parts]) for name in names}


def plain_name(name: str) -> str:
    return name.strip('\ufeff" \t').lower()


def numbers_in(arrays: Columns, name: str, setting: str) -> Array:
    """One number per point."""
    if name not in arrays:
        known = ", ".join(map(repr, arrays)) or "none"
        raise ValueError(
            f"{setting}: the input has no array {name!r}. Choose one of its own: {known}."
        )
    values = arrays[name]
    if values.dtype.kind == "U":
        try:
            values = values.astype(np.float64)
        except ValueError as error:
            raise ValueError(
                f"{setting}: {name!r} is not all numbers ({error}). Mend it."
            ) from None
    # The stock PDB reader repeats each radius three times.
    if values.ndim > 1 and (values != values[:, :1]).any():
        raise ValueError(
            f"{setting}: {name!r} has {values.shape[1]} components. Give one number per point, "
            "such as with the Calculator."
        )
    return values[:, 0] if values.ndim > 1 else values


def array_called(arrays: Columns, *names: str) -> str | None:
    """The first array with one of these names, in any letter case."""
    return next((n for wanted in names for n in arrays if plain_name(n) == wanted.lower()), None)


def atomic_numbers_in(arrays: Columns) -> Ids | None:
    name = array_called(arrays, *_NUMBER_ARRAYS[:2], "element", "symbol", "species")
    if name is None and "atom_types" in arrays:  # Elsewhere, `atom_type` is no element.
        name = array_called(arrays, _NUMBER_ARRAYS[2])
    if name is None or arrays[name].ndim > 1:
        return None
    values = arrays[name]
    if values.dtype.kind == "U":
        return elements.atomic_numbers(values)
    known = np.isin(values, np.arange(len(elements.SYMBOLS)))
    return np.where(known, values, 0).astype(np.int64) if name in _NUMBER_ARRAYS else None


def types_in(arrays: Columns) -> Array | None:
    """LAMMPS types, as text."""
    name = array_called(arrays, "type", "atom_type", "species")
    if name is None or arrays[name].ndim > 1:
        return None
    kinds, kind_of = np.unique(arrays[name], return_inverse=True)
    texts = [kind.strip() if isinstance(kind, str) else f"{kind:.15g}" for kind in kinds.tolist()]
    return np.array(texts, str)[kind_of]


def labels_in(arrays: Columns) -> Array | None:
    """What a composition counts: elements, or else types."""
    numbers = atomic_numbers_in(arrays)
    return types_in(arrays) if numbers is None else np.array(("X", *elements.SYMBOLS[1:]))[numbers]


def is_polymer(arrays: Columns) -> bool:
    """Whether the atoms have many residues of a protein or a nucleic acid."""
    if not {"residue", "residue_id"} <= arrays.keys():
        return False
    names, name_of = np.unique(arrays["residue"].astype(str), return_inverse=True)
    in_chain = np.isin(np.char.upper(np.char.strip(names)), list(POLYMER_RESIDUES))[name_of]
    return len(np.unique(arrays["residue_id"][in_chain])) > _FEWEST_RESIDUES
