"""What the comment line of an XYZ frame says: the keys of extended XYZ, and the cell."""

import math
import re
from itertools import takewhile
from pathlib import Path

import numpy as np

from ..cell import cell_vectors, lattice_of
from ..frame import OPEN, PERIODIC, Floats, Periodic
from ..numbers import finite_floats, is_count, is_number
from ..rows import words
from ..text import BadLine, Text, quote
from ..units import ANGSTROMS, unit_named

TRUTH = {"t": True, "true": True, "1": True, "f": False, "false": False, "0": False}
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_BARE = r"(?:(?![,;]?(?<![\w-])[\w-]+\s*=)\S)*"  # It ends where the next key starts.
# Read from left to right, so that what stands inside quotes is never taken for a key.
_PAIR = re.compile(
    rf"""({_QUOTED}|(?<![\w-])[\w-]+)\s*=\s*({_QUOTED}|'[^']*'|\{{[^}}]*\}}|\[[^=]*\]|{_BARE})"""
    f"|{_QUOTED}"
)
_KEYS = {"lattice": "Lattice", "properties": "Properties", "pbc": "pbc"}
_IPI_CELL = re.compile(r"CELL[({\[](abcABC|H|GENH)[)}\]]:", re.I)
_IPI_UNITS = {"ase": "angstrom", "automatic": "bohr"}
# pyMolDyn and SOVA name the lattice system. For each of a, b, c, alpha, beta and gamma: which of
# the numbers it is, or None for a right angle.
_SYSTEMS = {
    "CUB": (0, 0, 0, None, None, None),
    "TET": (0, 0, 1, None, None, None),
    "HEX": (0, 0, 1, None, None, None),
    "ORT": (0, 1, 2, None, None, None),
    "RHO": (0, 0, 0, 1, 1, 1),
    "MON": (0, 1, 2, None, 3, None),
    "TRI": (0, 1, 2, 3, 4, 5),
}


def _is_prose(key: str, value: str) -> bool:
    """As in "relaxed with lattice=5.43": neither a list of numbers nor one of columns."""
    if key.lower() == "properties":
        return ":" not in value
    is_list = len(re.findall(r"\d[\d.e+-]*", value, re.I)) >= 3
    is_quoted = key == "Lattice" and value.startswith(tuple("\"'[{"))
    return key.lower() == "lattice" and not (is_list or is_quoted)


def keys_of(comment: str, line: int) -> dict[str, str]:
    """The values of Lattice, Properties and pbc."""
    if re.search(r'=""[^\s"]', comment):  # A spreadsheet has quoted the line, and doubled quotes.
        comment = re.sub('"("?)', r"\1", comment)
    elif re.fullmatch(r'\s*"[^"]*"[\s,;]*', comment):
        comment = comment.replace('"', "")
    pairs = [(key.strip('"'), value) for key, value in _PAIR.findall(comment)]
    keys = {}
    for lower, proper in _KEYS.items():
        named = [(k, value) for k, value in pairs if k.lower() == lower and not _is_prose(k, value)]
        # Another spelling counts only failing the proper one.
        values = {value for key, value in named if key == proper} or {value for _, value in named}
        if len(values) > 1:
            raise BadLine(line, f"{proper} is given twice, with different values. Remove one.")
        if values:
            keys[proper] = values.pop()
    return keys


def cell_of(comment: str, keys: dict[str, str], line: int) -> tuple[Floats | None, Periodic]:
    if "Lattice" not in keys:
        lattice = (_ipi_cell if _IPI_CELL.search(comment) else _named_cell)(comment, line)
        return lattice, OPEN if lattice is None else PERIODIC
    cells = re.sub(r"""["'{}]""", " ", keys["Lattice"])
    cells = re.sub(r"[][,]", " ", cells) if "[" in cells else cells
    numbers = finite_floats(words(cells), 3 if len(words(cells)) == 3 else 9, line, "Lattice")
    lattice = np.diag(numbers) if len(numbers) == 3 else np.reshape(numbers, (3, 3))
    if not lattice.any():
        return None, OPEN
    flags = re.findall(r"\w+", keys.get("pbc", "T").lower())
    if len(flags) not in (1, 3) or not set(flags) <= set(TRUTH):
        raise BadLine(line, f'pbc is {quote(keys["pbc"])}. Write three flags, as in pbc="T T F".')
    x, y, z = (TRUTH[flag] for flag in (flags * 3)[:3])
    return lattice, (x, y, z)


def _named_cell(comment: str, line: int) -> Floats | None:
    """Such as "CUB 27.35". Angles are in radians, and HEX gives the side of a hexagonal prism."""
    name, *rest = [*words(comment), ""]
    cells = list(takewhile(is_number, rest))
    if not cells or not (places := _SYSTEMS.get(name.upper())):
        return None
    count = 9 if len(cells) == 9 else len(set(places) - {None})
    if not name.isupper() and (len(cells) != count or any(rest[count:])):  # Prose: "rho 2.2".
        return None
    numbers = finite_floats(cells, count, line, f"the cell {name}")
    if count == 9:
        return np.reshape(numbers, (3, 3))
    sides = [numbers[place or 0] for place in places[:3]]
    angles = [90.0 if place is None else numbers[place] for place in places[3:]]
    angles = [math.degrees(angle) if angle < math.pi else angle for angle in angles]
    if name.upper() == "HEX":
        sides[:2], angles[2] = [math.sqrt(3) * sides[0]] * 2, 60
    return cell_vectors(sides + angles, line)


def _ipi_units(comment: str, line: int) -> tuple[str, str]:
    """Of the positions and of the cell."""
    named = dict(re.findall(r"\b(\w+)\{(\w+)\}(?!:)", comment.lower()))
    of_cell = named.pop("cell", "bohr")
    names = next(iter(named.values()), "bohr"), of_cell
    unit, cell_unit = (unit_named(_IPI_UNITS.get(name, name)) for name in names)
    if not {unit, cell_unit} <= set(ANGSTROMS):
        raise BadLine(line, "a unit on this line is no known length. Give positions in angstrom.")
    return unit, cell_unit


def unit_of(comment: str, line: int) -> str:
    """Only i-PI names one. Without its braces, the input file of the run decides."""
    is_named = _IPI_CELL.search(comment) and re.search(r"\b(?!cell)\w+\{\w+\}(?!:)", comment, re.I)
    return _ipi_units(comment, line)[0] if is_named else ""


def _ipi_cell(comment: str, line: int) -> Floats | None:
    """In the unit of the positions, which need not be the cell's own."""
    _, kind, rest = _IPI_CELL.split(comment, maxsplit=1)
    count = 6 if kind.upper() == "ABCABC" else 9
    numbers = finite_floats(words(rest)[:count], count, line, "CELL")
    if min(numbers[:3]) < 0 and count == 6:  # i-PI's mark for no cell.
        return None
    lattice = lattice_of(numbers, line) if count == 6 else np.reshape(numbers, (3, 3))
    if lattice is None:
        return None
    unit, cell_unit = _ipi_units(comment, line)
    # H has the vectors in its columns, and GENH in its rows.
    return (lattice.T if kind.upper() == "H" else lattice) * (
        ANGSTROMS[cell_unit] / ANGSTROMS[unit]
    )


def cp2k_cell_file(path: Path) -> Path | None:
    """NAME-1.cell for NAME-pos-1.xyz, whether or not it exists."""
    match = re.fullmatch(r"(.*)-pos(-\d+)\..*", path.name)
    return path.with_name(f"{match[1]}{match[2]}.cell") if match else None


def cp2k_cells(path: Path) -> dict[int, Floats] | None:
    """The cell of each step, if a file beside this one gives them."""
    beside = cp2k_cell_file(path)
    if not (beside and beside.is_file() and beside.stat().st_size):
        return None
    text = Text(beside)
    return text.parse(0, text.size, _parse_cp2k_cells)


def _parse_cp2k_cells(lines: list[str]) -> dict[int, Floats]:
    """A row holds the step, the time, nine components and the volume, unless it is unfinished."""
    return {
        int(row[0]): np.reshape(finite_floats(row[2:11], 9, index, "the cell"), (3, 3))
        for index, row in enumerate(map(words, lines))
        if len(row) == 12 and is_count(row[0])
    }


def cp2k_cell(comment: str, cells: dict[int, Floats], warnings: list[str]) -> Floats | None:
    step = re.search(r"\bi\s*=\s*(\d{1,18})", comment, re.I)
    if step and int(step[1]) in cells:
        return cells[int(step[1])].copy()
    if len(cells) > 1 and len({cell.tobytes() for cell in cells.values()}) == 1:
        return cells[min(cells)].copy()  # It is fixed, and was printed less often.
    warnings.append("the .cell file beside it lacks this frame's step, so the frame has no cell.")
    return None
