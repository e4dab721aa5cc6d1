"""The colours of pictures and plots, as red, green and blue from 0 to 1."""

from __future__ import annotations

from functools import cache

import numpy as np

from ... import names
from ...runtime.arrays import Values
from ...study import plotting


def _from_hex(code: str) -> list[float]:
    return [part / 255 for part in bytes.fromhex(code.lstrip("#"))]


INK, PAPER, GREY = _from_hex(plotting.INK), [1.0, 1.0, 1.0], [0.55, 0.55, 0.55]
CYCLE, PICKED = _from_hex(plotting.DOT), _from_hex(plotting.PICKED)
VOLUME, CHILD = [1.0, 0.65, 0.2], [1.0, 0.55, 0.0]
CHOSEN = [1.0, 0.0, 0.9]
BIRTH, DEATH = [0.1, 0.7, 0.3], [0.5, 0.2, 0.65]
NOTICE, BUTTON = [0.6, 0.3, 0.0], [0.0, 0.4, 0.6]

_HUES = "1f77b4 ff7f0e 2ca02c d62728 9467bd 8c564b e377c2 bcbd22 17becf 000080"
HUES = [_from_hex(code) for code in _HUES.split()]
# For a pick's children. None is like the blue of cycles, the red of a pick or a volume's orange.
_CHILDREN = "1fa187 b14fc5 8fb825 17becf 8c564b f48fc8 e0c000 4a4a8a"
CHILDREN = [_from_hex(code) for code in _CHILDREN.split()]
FIRST_CHILD = names.FIRST_TYPE + names.TYPE_COLOURS  # The `Kind` of the longest-lived child.
_TYPES = "e6cc33 b3b3bf e63333 4dcc66 b366e6 4db3cc e68033 e699cc 998066 667fb3"


@cache
def of_kinds() -> Values:
    """A row for each `Kind`. Elements have Jmol's, as in most viewers, darkened for paper."""
    from ase.data.colors import jmol_colors

    table = np.tile(GREY, (names.FIRST_TYPE + names.TYPE_COLOURS, 1))
    table[: len(jmol_colors)] = 0.92 * jmol_colors
    table[0] = CYCLE
    table[names.FIRST_TYPE :] = [_from_hex(code) for code in _TYPES.split()]
    return np.vstack([table, CHILDREN])
