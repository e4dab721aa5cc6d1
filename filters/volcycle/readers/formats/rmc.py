"""The configurations of RMCA, RMC++ and RMC_POT, which share `.cfg` with AtomEye."""

import re
from pathlib import Path

import numpy as np

from ...geometry.lattice import Lattice
from ..frame import PERIODIC, Frame, Loader
from ..numbers import finite_floats
from ..rows import filled, split_rows, words
from ..text import CUT_OFF, BadLine, Text
from ..units import ANGSTROM

SIGNATURE = r"\(?Version \d+ format configuration file"


def frames(path: Path) -> list[Loader]:
    return Text(path).frames([0], _parse)


def _parse(lines: list[str]) -> Frame:
    indices = filled(lines)
    header = [lines[index].lower() for index in indices[:1000]]

    def counts(label: str) -> dict[int, int]:
        """The numbers that have this label, by their place among the filled lines."""
        matches = (re.match(rf"\s*(\d{{1,18}})\s+{label}", line) for line in header)
        return {place: int(match[1]) for place, match in enumerate(matches) if match}

    of_types, sites = counts(r"\w+ of type"), counts("atomic sites")
    cell = next((k for k, line in enumerate(header) if "defining vectors" in line), None)
    if cell is None or not of_types or not sites or cell + 3 >= len(indices):
        raise BadLine(0, f"the header lacks the cell or the types of atoms. {CUT_OFF}")
    if max(sites.values()) > 1:
        raise BadLine(indices[min(sites)], "rigid molecules are not read. Save the atoms as XYZ.")
    rows = indices[cell + 1 : cell + 4]
    halves = np.array([finite_floats(words(lines[k]), 3, k, "a cell vector") for k in rows])
    atoms = indices[max(sites) + 2 :]
    if len(atoms) != (count := sum(of_types.values())):
        raise BadLine(0, f"{count} atoms are announced, but {len(atoms)} follow. {CUT_OFF}")
    # Coordinates run from -1 to 1, in vectors that are half the cell's.
    points = Lattice(halves).cartesian(split_rows(lines, atoms, 3).points(range(3)))
    lattice = 2 * halves
    if re.match(r"\s*\.?t", header[cell - 1]):  # A truncated octahedron: body-centred.
        lattice[2] = halves.sum(axis=0)
    types = np.repeat(np.arange(len(of_types)) + 1, list(of_types.values()))
    return Frame(points, None, lattice, PERIODIC, {"type": types}, unit=ANGSTROM)
