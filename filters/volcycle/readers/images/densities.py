"""The grids of quantum codes: Gaussian cube files, and VASP's CHGCAR and its kin.

numpy reads the numbers. ASE's readers take a cube file's as Python objects, fail on one in
ångströms or of several orbitals, and divide a LOCPOT by the cell's volume.
"""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry.lattice import Lattice
from ..file import CHUNK
from ..formats.codes import vasp_cell
from ..text import Text, decoded
from ..units import ANGSTROM, BOHR
from .layers import CHANNEL, SPACE, TIME, Array, Layers, Reading, placed, require_few

# VASP stores these times the cell's volume.
CHARGES = "CHGCAR", "CHG", "PARCHG", "AECCAR0", "AECCAR1", "AECCAR2", "CHGDIFF"
VASP_NAMES = (*CHARGES, "LOCPOT", "ELFCAR")
_VASP_NAME = re.compile(rf"(?<![a-z])({'|'.join(VASP_NAMES)})(?![a-z])", re.I)
_GRID = rb"[1-9]\d*[ \t]+[1-9]\d*[ \t]+[1-9]\d*[ \t\r]*(?=\n)"


def vasp_name(path: Path) -> str:
    """Such as CHGCAR for Si.chgcar and CHGCAR_sum; empty for any other file."""
    found = _VASP_NAME.findall(path.name)
    return str(found[-1]).upper() if found else ""


def read_cube(path: Path, _: Reading) -> Layers:
    with Text(path).open() as stream:
        title = decoded(stream.readline() + stream.readline())
        first, *rows = (_words(stream) for _ in range(4))
        atoms, channels = int(first[0]), int(first[4]) if first[4:] else 1
        sizes = [int(row[0]) for row in rows]
        for _atom in range(abs(atoms)):
            _words(stream)
        if atoms < 0:  # The count of the orbitals follows, and their numbers.
            orbitals = _words(stream)
            while len(orbitals) <= (channels := int(orbitals[0])):
                orbitals += _words(stream)
        require_few(shape := (*map(abs, sizes), channels), SPACE + CHANNEL)
        values = np.empty(shape)
        if _fill(values, stream) or stream.read(CHUNK).strip(b" \t\r\n\x1a"):
            raise ValueError("it has more values than its header announces")
    values = values.transpose(2, 1, 0, 3)
    scale = 1 if sizes[0] < 0 else BOHR  # A negative count stands for ångströms.
    origin, *steps = scale * np.array([row[1:4] for row in (first, *rows)], float)
    is_castep = "castep2cube" in title  # It repeats the first layers on the far sides.
    values = values[:-1, :-1, :-1] if is_castep else values
    layers = placed(values, SPACE + CHANNEL, np.array(steps), origin, ANGSTROM)
    return replace(layers, periodic=is_castep)


def read_vasp(path: Path, reading: Reading) -> Layers:
    """Each step has a structure, and then a grid for each component of the spin."""
    text, is_charge = Text(path), vasp_name(path) in CHARGES
    found = text.find(rb"direct|cart|" + _GRID, unless=rb" ?-?\d?\.")
    marks = [(offset, line.split()) for offset, line in found if offset]  # Not the title.
    is_grid = [words[0].isdigit() for _, words in marks]
    # Three counts of atoms look like a grid's sizes, but come before the word Direct.
    first = next((k for k in range(1, len(marks)) if is_grid[k] and not is_grid[k - 1]), 0)
    if not first:
        raise ValueError("no grid follows its atoms")
    start, sizes = marks[first]
    cell = text.parse(0, start, vasp_cell)
    steps: list[list[int]] = []
    for k in range(first, len(marks)):
        if marks[k][1] == sizes:
            steps += [] if is_grid[k - 1] else [[]]
            steps[-1].append(marks[k][0])
    # A charge's first grid is the total, and the others are the magnetisation.
    channels = 1 if is_charge and reading.channel is None else len(steps[0])
    shape, axes = (len(steps), channels, *map(int, sizes[::-1])), TIME + CHANNEL + SPACE
    require_few(shape, axes)
    values = np.empty(shape)
    with text.open() as stream:
        for grids, offsets in zip(values, steps, strict=True):
            for grid, offset in zip(grids, offsets[:channels], strict=True):
                stream.seek(offset)
                stream.readline()
                _fill(grid, stream)
    if is_charge:
        values /= Lattice(cell).volume
    layers = placed(values, axes, cell / np.array(shape[:1:-1])[:, None], np.zeros(3), ANGSTROM)
    return replace(layers, periodic=True)


def _words(stream: Any) -> list[str]:
    for line in iter(stream.readline, b""):
        if words := decoded(line).split():
            return words
    raise ValueError("it ends in its header")


def _fill(values: Array, stream: Any) -> bool:
    """With the next numbers of a text. Returns whether it has read words beyond them."""
    flat, done, left = values.reshape(-1), 0, 0
    while done < len(flat):
        if not (chunk := stream.read(CHUNK) + stream.readline()):
            raise ValueError(f"it has {done:,} of its {math.prod(values.shape):,} values")
        try:
            numbers = np.array((words := chunk.split())[: len(flat) - done], float)
        except ValueError:
            numbers = np.array((words := _mended(chunk).split())[: len(flat) - done], float)
        flat[done : done + len(numbers)] = numbers
        done, left = done + len(numbers), len(words) - len(numbers)
    if not (left or chunk[-1:].isspace()) and _is_cut(words):
        raise ValueError("it stops inside a number")
    return left > 0


def _mended(text: bytes) -> bytes:
    """Fortran writes 1D-3 and 0.1-100, and lets a minus sign touch the number before it."""
    text = re.sub(rb"(?<=\d)[dD](?=[-+\d])", b"E", text.replace(b"\x1a", b""))
    text = re.sub(rb"(?<=\d)([-+]\d{3})(?![\d.])", rb"E\1", text)
    return re.sub(rb"(?<=\d)-", b" -", text)


def _is_cut(words: list[bytes]) -> bool:
    """Whether the last has fewer digits than those before it, which all have as many."""
    *above, last = (len(word.partition(b".")[2]) for word in words[-9:])
    return len(set(above)) == 1 and last < above[0]
