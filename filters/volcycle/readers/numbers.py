"""Numbers as people and programs spell them."""

import math
import re
from collections.abc import Iterable

import numpy as np

from .frame import Floats
from .text import BadLine, quote

_NUMBER = re.compile(
    r"[+-]?(?:(?:\d+(?:[.,' \u2019]\d+)*\.?|[.,]\d+)(?:[ed][+-]?\d+)?|nan|inf|infinity)", re.I
)
# For each decimal mark, a number whose thousands are grouped by something else.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:[,' \u2019]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:[.' \u2019]\d{3})+(?:,\d*)?"),
}
OTHER_MARK = {".": ",", ",": "."}


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell.strip()) is not None


def is_count(cell: str) -> bool:
    return re.fullmatch(r"[0-9]{1,18}", cell) is not None


def to_float(cell: str, decimal: str | None = None) -> float | None:
    """The value of a cell, or None. Without `decimal`, either mark is the decimal one."""
    cell = cell.strip().lower()
    if decimal and _GROUPED[decimal].fullmatch(cell):
        cell = re.sub(f"[^\\d+{decimal}-]", "", cell)
    if "_" in cell or (decimal and OTHER_MARK[decimal] in cell):
        return None
    try:
        return float(cell.replace(",", ".").replace("d", "e"))  # Fortran writes 1.0D+00.
    except ValueError:
        return None


def plain_floats(cells: list[str], decimal: str | None) -> Floats | None:
    """The fast path: all values at once, or None if some cell needs `to_float`."""
    joined = "\0".join(cells)
    if "_" in joined or (decimal and OTHER_MARK[decimal] in joined):
        return None
    if "," in joined:
        cells = joined.replace(",", ".").split("\0")
    try:
        return np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        return None


def finite_floats(cells: Iterable[str], count: int, line: int, what: str) -> list[float]:
    """Exactly `count` finite numbers from a header line."""
    cells = list(cells)
    values = [v for v in map(to_float, cells) if v is not None and math.isfinite(v)]
    if not len(values) == len(cells) == count:
        found = quote(" ".join(cells))
        raise BadLine(line, f"{what} needs {count} number(s), not {found}. Correct the line.")
    return values
