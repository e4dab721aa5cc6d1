"""The text files of simulation codes. ASE parses them, once their counts are checked."""

import copy
import io
import re
import warnings
from collections import deque
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ..elements import SYMBOLS, symbols
from ..frame import OPEN, Frame, Loader
from ..names import numbers_of_names, unless_all_carbon
from ..numbers import finite_floats, is_count, is_number
from ..rows import filled
from ..text import CUT_OFF, BadLine, Text
from ..units import ANGSTROM, BOHR

# For each extension, ASE's name of the format, and where a file announces its number of atoms.
FORMATS = {
    "cfg": ("cfg", r"Number of particles\s*=\s*(\d+)"),
    "rmc6f": ("rmc6f", r"Number of atoms:\s*(\d+)"),
    "cell": ("castep-cell", None),
    "geom": ("castep-geom", None),
    "pwi": ("espresso-in", r"(?im)^[^!\n]*\bnat\s*=\s*(\d+)"),
    "pwo": ("espresso-out", r"number of atoms/cell\s*=\s*(\d+)"),
    **dict.fromkeys(("xsf", "axsf"), ("xsf", r"PRIMCOORD.*\s+(\d+)")),
}
# Without this, ASE would start CASTEP to ask for its keywords.
_OPTIONS = {"castep-cell": {"calculator_args": {"keyword_tolerance": 3}}}
# How LAMMPS starts a CFG file, with the scale as %g.
_OF_LAMMPS = re.compile(r"A = ([1-9]\d*) Angstrom \(basic length-scale\)\s+H0.*\s+H0\(1,2\) = 0 A")
_UNWRAPPED = 10  # For xsu it gives this scale, and shrinks the atoms into the middle.
_LATTICE_PARAMETER = re.compile(r"(?<![^\s,])A\s*=\s*(\d+\.?\d*(?:[ed][-+]?\d+)?)", re.I)


def frame_of(atoms: Any) -> Frame:
    """An ASE Atoms as a frame."""
    numbers = np.where((atoms.numbers > 0) & (atoms.numbers < len(SYMBOLS)), atoms.numbers, 0)
    points = np.array(atoms.positions, dtype=np.float64)
    if not atoms.cell.array.any():
        return Frame(points, symbols(numbers), None, OPEN, unit=ANGSTROM)
    cell, periodic = np.array(atoms.cell), tuple(atoms.pbc.tolist())
    return Frame(points, symbols(numbers), cell, periodic, unit=ANGSTROM)


def _read(lines: list[str], format: str, **options: Any) -> list[Any]:
    from ase.io.formats import ioformats

    # ase.io.read would wait, under MPI, for the ranks that are not reading.
    reader = ioformats[format]
    which = [] if reader.single else [slice(None)]
    stream = io.StringIO("\n".join(lines))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return list(reader.read(stream, *which, **options))
    except Exception as error:  # ASE's readers fail with whatever their last step raised.
        cause = " ".join(str(error).split())[:300] or type(error).__name__
        raise BadLine(0, f"what starts here is not valid {format} ({cause}). {CUT_OFF}") from None


def _require_count(announced: int, found: int, line: int) -> None:
    if announced != found:
        raise BadLine(line, f"{announced} atoms are announced, but {found} follow. {CUT_OFF}")


def _as_celldm(parameter: re.Match[str]) -> str:
    return f"celldm(1) = {float(parameter[1].lower().replace('d', 'e')) / BOHR}"


def frames(extension: str, path: Path) -> list[Loader]:
    """These files hold one structure or the steps of a relaxation, and are read whole."""
    text = Text(path)
    whole = text.parse(0, text.size, partial(_parse, *FORMATS[extension]))
    return [partial(copy.deepcopy, frame) for frame in whole]


def _parse(format: str, announcement: str | None, lines: list[str]) -> list[Frame]:
    text = "\n".join(lines)
    count = re.search(announcement, text) if announcement else None
    count_line = text.count("\n", 0, count.end()) if count else 0
    if count and int(count[1][:18]) > len(lines):  # ASE would allocate them.
        raise BadLine(count_line, f"fewer atoms follow than this line announces. {CUT_OFF}")
    if format == "rmc6f":
        lines = list(filter(str.strip, lines))
    if format == "espresso-in":  # Before 3.30, ASE overlooks a lattice parameter in ångströms.
        lines = [_LATTICE_PARAMETER.sub(_as_celldm, line) for line in lines]
    images = _read(lines, format, **_OPTIONS.get(format, {}))
    if count and images:
        _require_count(int(count[1]), len(images[-1]), count_line)
    return [_of_cfg(atoms, text) if format == "cfg" else frame_of(atoms) for atoms in images]


def _of_cfg(atoms: Any, text: str) -> Frame:
    of_lammps = _OF_LAMMPS.search(text)
    if of_lammps and int(of_lammps[1]) == _UNWRAPPED:
        middle = atoms.cell.array.sum(axis=0) / 2
        atoms.positions = middle + _UNWRAPPED * (atoms.positions - middle)
    elif unit := re.search(r"(?m)^\s*A\s*=\s*(\S+)", text):
        (scale,) = finite_floats([unit[1]], 1, text.count("\n", 0, unit.end()), "A")
        atoms.set_cell(atoms.cell * scale, scale_atoms=True)  # ASE ignores it.
    frame = frame_of(atoms)
    for name in ("id", "type"):  # As LAMMPS adds them.
        if name in atoms.arrays:
            frame.arrays[name] = atoms.arrays[name].astype(np.int64)
    if not of_lammps:
        return frame
    masses = atoms.get_masses()
    elements = unless_all_carbon(frame.elements, {"mass": masses}, frame.warnings)
    if elements is None:
        frame.arrays.setdefault("type", np.unique(masses, return_inverse=True)[1] + 1)
    return replace(frame, elements=elements, unit="")  # It writes "Angstrom" in any units.


def vasp_frames(path: Path, *, is_xdatcar: bool = False) -> list[Loader]:
    """An XDATCAR is a POSCAR with more blocks of positions, and if the cell varies, headers."""
    text = Text(path)
    blocks = [offset for offset, _ in text.find(rb"(?:direct|cartesian)\s+configuration")]
    if is_xdatcar and not blocks:
        raise text.error(0, "no frame starts with 'Direct configuration'. Put that above each.")
    if len(blocks) < 2:
        return text.frames([0], partial(_parse_poscar, []))
    header = text.parse(0, blocks[0], list)[:-1]
    rows = sum(_species(header)[1])
    found: list[Loader] = []
    with text.open() as stream:
        for block, following in pairwise([*blocks, text.size]):
            stream.seek(block)
            deque(islice(filter(bytes.strip, iter(stream.readline, b"")), rows + 1), maxlen=0)
            stop = min(stream.tell(), following)
            # The cell varies, or the file of a restarted run is joined on here.
            between = text.parse(stop, following, list)[:-1] if stop < following else []
            is_header = bool(_species(between[-len(header) :])[1])
            stop = stop if is_header else following
            found.append(partial(text.parse, block, stop, partial(_parse_poscar, header)))
            if is_header:
                header = between[-len(header) :]
                rows = sum(_species(header)[1])
    return found


def vasp_cell(lines: list[str]) -> Any:
    """Of the structure with which a CHGCAR begins."""
    return _parse_poscar([], lines).lattice


def _species(lines: list[str]) -> tuple[int, list[int]]:
    """The line with the number of atoms of each species, and those numbers."""
    for index, line in enumerate(lines[5:7], 5):
        cells = re.split("[!#]", line)[0].split()
        if cells and all(map(is_count, cells)):
            return index, [int(cell) for cell in cells]
    return 5, []


def _parse_poscar(header: list[str], lines: list[str]) -> Frame:
    lines = header + lines
    line, counts = _species(lines)
    if not counts:
        raise BadLine(line, f"the number of atoms of each species should be here. {CUT_OFF}")
    first = line + 2 + "".join(lines[line + 1 : line + 2]).strip().lower().startswith("s")
    stop = first
    while stop < len(lines) and len(cells := lines[stop].split()[:3]) and is_number(cells[0]):
        finite_floats(cells, 3, stop - len(header), "a position")
        stop += 1
    _require_count(sum(counts), stop - first, max(line - len(header), 0))
    names = lines[5] if line == 6 else lines[0]
    if line == 5 and (len(names.split()) != len(counts) or not set(names.split()) <= {*SYMBOLS}):
        names = "X " * len(counts)  # VASP 4 leaves the elements to the POTCAR, or the title.
    # The potentials' own names, such as H.75, Ga_d and Si/1a2b, start with the element.
    names = re.sub(r"(?<!\S)([A-Z][a-z]?)[\d._/]\S*", r"\1", names)
    if lines[line] in lines[stop:]:
        second = lines.index(lines[line], stop) - len(header)
        raise BadLine(second, "another structure is here. Save one a file, or as an XDATCAR.")
    (atoms,) = _read([*lines[:5], names, lines[line], *lines[first - 1 : stop]], "vasp")
    frame = frame_of(atoms)
    if frame.elements is None:
        frame.arrays["type"] = np.repeat(np.arange(len(counts)) + 1, counts)
    return frame


def dl_poly_frames(path: Path) -> list[Loader]:
    """A HISTORY file is a CONFIG file for each time step."""
    text = Text(path)
    steps = [offset for offset, _ in text.find(rb"timestep\s+\d+\s+\d+\s+\d")]
    return text.frames(steps or [0], _parse_dl_poly)


def _parse_dl_poly(lines: list[str]) -> Frame:
    """The key says whether velocities and forces follow, and what kind of cell there is."""
    first = lines[0].split()
    if first[:1] == ["timestep"] and len(first) > 4:
        key, key_line = [*first[3:5], first[2]], 0
    else:
        key, key_line = "".join(lines[1:2]).split(), 1
    body = [lines[index] for index in filled(lines, key_line + 1)]
    if key_line == 0 and key[1] == "0" and body[:1] and is_number(body[0].split()[0]):
        body = body[3:]  # A HISTORY file has a cell even where there is none.
    names = [line.split()[0] for line in body if line.strip()[0].isalpha()]
    if len(key) > 2 and is_count(key[2]):
        _require_count(int(key[2]), len(names), key_line)
    # ASE knows only the names that are symbols, and would take a hydroxyl's HO for holmium.
    (atoms,) = _read(["", " ".join(key[:2]), *body], "dlp4", symbols=["X"] * len(names))
    frame = frame_of(atoms)
    numbers = numbers_of_names(names, ["?"] * len(names), frame.points, frame.warnings)
    return replace(frame, elements=symbols(numbers), arrays={"name": np.array(names, dtype=str)})
