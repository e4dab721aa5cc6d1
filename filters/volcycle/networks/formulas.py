"""Chemical formulas, such as Si6O6."""

from __future__ import annotations

import numpy as np

from ..runtime.arrays import Array, Ids, unique_rows

_ANIONS = ["B", "Si", "C", "Sb", "As", "P", "N", "H", "Te", "Se", "S", "O", "I", "Br", "Cl", "F"]


def formulas(elements: Array, owners: Ids, count: int) -> Array:
    """The formula of each of `count` groups, from each atom's element and group."""
    symbols, kinds = np.unique(elements, return_inverse=True)
    tally = np.zeros((count, len(symbols) + 1), np.int64)
    np.add.at(tally, (owners, kinds), 1)
    distinct, formula_of = unique_rows(tally)
    order = sorted(range(len(symbols)), key=lambda k: _place(str(symbols[k])))
    texts = [
        "".join(_term(str(symbols[k]), row[k]) for k in order if row[k])
        for row in distinct.tolist()
    ]
    result: Array = np.array(texts, object)[formula_of]
    return result


def _place(symbol: str) -> tuple[int, str]:
    """The usual anions come last."""
    return (_ANIONS.index(symbol) if symbol in _ANIONS else -1, symbol)


def _term(symbol: str, count: int) -> str:
    name = symbol if symbol.isalpha() else f"({symbol})"
    return name + (str(count) if count > 1 else "")
