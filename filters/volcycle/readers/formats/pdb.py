"""PDB files, of the Protein Data Bank and of simulations.

gemmi is not used: it regroups atoms by residue, and reads the damaged number 2.?00 as 2.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from operator import itemgetter
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from ...geometry.lattice import Lattice
from ..cell import lattice_of
from ..disorder import minor_in_residues
from ..elements import atomic_numbers, symbols
from ..file import Unfinished
from ..frame import OPEN, PERIODIC, Arrays, Floats, Frame, Loader
from ..names import POLYMER_RESIDUES, numbers_of_names
from ..numbers import finite_floats, to_float
from ..rows import Rows
from ..text import CUT_OFF, BadLine, Text, keywords
from ..units import ANGSTROM

_DECIMAL = r"-?\d{1,9}[.,]\d{3,}"
_ATOM = re.compile(r"\s*(?:ATOM(?![A-Z])|HETATM)", re.I)
_ALIGNED = re.compile(r"(?:ATOM|HETA).{25} (?:[ \d-]{4}[.,]\d{3}){3}", re.I)
_DAMAGED_ATOM = re.compile(r"(?!REMARK|SIGATM|TITLE|COMPND|#).{25,40}(?:[ \d-]{4}\.\d{3}){3}", re.I)
_LOOSE = re.compile(r"\s" + rf"({_DECIMAL})(?![\d.,])\s*" * 3 + "(.*)")
# Name, alternate location, residue, chain, its number, x, y, z, occupancy, B factor, element.
_COLUMNS = (12, 16, 17, 21, 22, 26), (30, 38, 46, 54, 60, 66), (76, 78)
_FIELDS = [slice(a, b) for edges in _COLUMNS for a, b in pairwise(edges)]
_cut_fields: Callable[[str], Sequence[str]] = itemgetter(*_FIELDS)
_RECORDS = rb"CRYST1|SCALE[123]|EXPDTA|MODEL\b|END(?:MDL)?\b"
_SCALE_PRECISION = 0.005


class Cell(NamedTuple):
    lattice: Floats | None = None
    is_p1: bool = False  # Only then can the atoms fill it.


def frames(path: Path) -> list[Loader]:
    """A frame runs to the first END, ENDMDL or MODEL after its atoms."""
    text = Text(path)
    spans: list[tuple[int, int]] = []
    cells: dict[int, Cell] = {}  # By the number of frames above it.
    scale: list[list[float]] = []
    start = searched = 0
    has_atoms = experimental = False
    records = [*text.find(_RECORDS, unless=b"ATOM"), (text.size, "END")]
    with text.open() as stream:
        for offset, line in records:
            record = line.strip().upper()
            has_atoms, searched = has_atoms or _has_atom(stream, searched, offset), offset
            try:
                if record.startswith("CRYST1"):
                    cells[len(spans)], scale = _cell(record), []
                elif record.startswith("SCALE"):
                    scale.append([to_float(cell) or 0.0 for cell in record.split()[1:4]])
                    if len(scale) == 3 and len(spans) in cells:
                        cells[len(spans)] = _turned(cells[len(spans)], scale)
                elif record.startswith("EXPDTA"):
                    experimental = True
                elif has_atoms:
                    spans.append((start, offset))
                    start, has_atoms = offset, False
            except BadLine as bad:
                raise text.error(offset, bad.message) from None
    # A cell holds from then on, unless the program writes each cell after its frame.
    shift = int(0 not in cells and len(spans) in cells)
    found: list[Loader] = []
    cell = cells.get(min(cells, default=0), Cell()) if shift else Cell()
    for index, span in enumerate(spans):
        cell = cells.get(index + shift, cell)
        parse = partial(_parse, cell, experimental, span[1] == text.size)
        found.append(partial(text.parse, *span, parse))
    if spans and start < text.size and records[-2][1].strip().upper().startswith("MODEL"):
        raise Unfinished(text.error(records[-2][0], f"this model has no atoms. {CUT_OFF}"), found)
    if start == text.size and len(spans) > 1:
        before, last = (len(text.parse(*span, _atoms)) for span in spans[-2:])
        if last < before:
            error = text.error(text.size, f"the last frame lacks atoms and its END. {CUT_OFF}")
            raise Unfinished(error, found[:-1])
    return found


def _has_atom(stream: IO[bytes], start: int, stop: int) -> bool:
    stream.seek(start)
    while stream.tell() < stop and (line := stream.readline()):
        if _ATOM.match(keywords(line)):
            return True
    return False


def _cell(record: str) -> Cell:
    cells = record[6:].split()
    if re.match(r"CRYST1(?:[ \d]{5}\.\d{3}){3}(?:[ \d]{4}\.\d{2}){3}", record):
        cells = [record[a:b] for a, b in pairwise((6, 15, 24, 33, 40, 47, 54))]
        cells += record[54:].split()
    lattice = lattice_of(finite_floats(cells[:6], 6, 0, "CRYST1"), 0)
    return Cell(lattice, re.fullmatch(r"(P ?1)?( ?\d+)?", " ".join(cells[6:])) is not None)


def _turned(cell: Cell, scale: list[list[float]]) -> Cell:
    """SCALE1 to SCALE3 give fractional coordinates, and so the orientation, in few digits."""
    if cell.lattice is None or not cell.is_p1 or {len(row) for row in scale} != {3}:
        return cell
    rotation = Lattice(cell.lattice).cartesian(np.transpose(scale))
    is_rotation = np.allclose(rotation @ rotation.T, np.eye(3), atol=_SCALE_PRECISION)
    if not is_rotation or np.allclose(rotation, np.eye(3), atol=_SCALE_PRECISION):
        return cell
    for _ in range(4):  # Newton's method leads to the nearest exact rotation.
        rotation = (rotation + Lattice(rotation).inverse.T) / 2
    return Cell(Lattice(rotation.T).cartesian(cell.lattice), cell.is_p1)


def _fields(line: str, index: int) -> Sequence[str]:
    if _ALIGNED.match(aligned := line.expandtabs().lstrip()):
        return _cut_fields(aligned)
    # An editor or a script has moved the columns.
    if not (match := _LOOSE.search(line[:200])):
        raise BadLine(index, f"this atom has no x, y and z in columns 31 to 54. {CUT_OFF}")
    record, *labels = line[: match.start()].split()
    name, residue, *place = [*labels[record.isalpha() :], "", ""]
    chain, number = ["", "", *filter(None, place)][-2:]
    *point, rest = match.groups()
    tail = rest.split()
    element = tail.pop() if tail and tail[-1].isalpha() and len(tail[-1]) <= 2 else ""
    occupancy, b_factor = [*tail, "", ""][:2]
    return [name, "", residue, chain, number, *point, occupancy, b_factor, element]


def _atoms(lines: list[str]) -> list[int]:
    return [index for index, line in enumerate(lines) if _ATOM.match(line)]


def _parse(cell: Cell, experimental: bool, lacks_end: bool, lines: list[str]) -> Frame:
    if not (atoms := _atoms(lines)):
        raise BadLine(0, "this frame has no atoms. Save the file with ordinary line breaks.")
    for index in sorted(set(range(len(lines))) - set(atoms)):
        if _DAMAGED_ATOM.match(lines[index]):
            raise BadLine(index, "this line has coordinates but no ATOM or HETATM. Correct it.")
    rows = Rows([field for i in atoms for field in _fields(lines[i], i)], len(_FIELDS), atoms)
    points = rows.points((5, 6, 7))
    warnings = []
    if lacks_end:
        # What is left of a cut line may have lost its element, or the S of its Si.
        if atoms[-1] == len(lines) - 1 and all(
            len(lines[-1].rstrip()) < len(lines[index].rstrip()) for index in atoms[:-1] or [-1]
        ):
            raise BadLine(atoms[-1], f"the file stops inside this line, without END. {CUT_OFF}")
        warnings.append("the file stops without END. Check that it is not cut off.")
    numbers = atomic_numbers(rows.strings(10))
    if not numbers.all():
        by_name = numbers_of_names(rows.column(0), rows.column(2), points, warnings)
        numbers = np.where(numbers, numbers, by_name)
    texts = {"name": 0, "altloc": 1, "residue": 2, "chain": 3}
    values = {"residue_id": 4, "occupancy": 8, "b_factor": 9}
    arrays: Arrays = {
        name: (rows.strings if name in texts else rows.values)(column)
        for name, column in (texts | values).items()
        if any(map(str.strip, rows.column(column)))
    }
    # A protein without hydrogens comes from a crystal, even if its header has been removed.
    is_polymer = bool(POLYMER_RESIDUES & {name.strip().upper() for name in set(rows.column(2))})
    is_crystal = experimental or not cell.is_p1 or (is_polymer and 1 not in numbers)
    periodic = OPEN if cell.lattice is None or is_crystal else PERIODIC
    frame = Frame(points, symbols(numbers), cell.lattice, periodic, arrays, warnings, unit=ANGSTROM)
    return replace(frame, is_minor=minor_in_residues(arrays, len(points), experimental))
