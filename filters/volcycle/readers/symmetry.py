"""Filling a crystal's cell from its asymmetric unit."""

import re

import numpy as np
from numpy.typing import NDArray

from .frame import Floats
from .library import read_with_chemfiles
from .text import BadLine, quote

_TERM = re.compile(r"([+-]?)(?:(\d{1,9}\.?\d{0,20}|\.\d{1,20})(?:/([1-9]\d?))?\*?)?([xyz]?)")
# Copies of a site that are closer than this, in ångströms, are one atom on a special position.
_SAME_ATOM = 0.2
MOST_OPERATORS = 1536  # Eight times those of the largest space group, to allow for supercells.


def parse_operator(text: str, line: int) -> Floats:
    """The 3 by 4 affine matrix of an operator such as "-y+1/2, x-y, z"."""
    matrix = np.zeros((3, 4))
    parts = "".join(text.lower().split()).split(",")
    is_valid = len(parts) == 3
    for row, part in zip(matrix, parts, strict=False):
        for term in filter(None, re.split("(?=[+-])", part)):
            if (match := _TERM.fullmatch(term)) and (match[2] or match[4]):
                sign, number, divisor, axis = match.groups()
                value = float(sign + (number or "1")) / int(divisor or 1)
                row["xyz".index(axis) if axis else 3] += value
            else:
                is_valid = False
    if not is_valid or abs(abs(np.linalg.det(matrix[:, :3])) - 1) > 1e-6:
        raise BadLine(line, f"{quote(text)} is no symmetry operator. Write it like '-x,y+1/2,z'.")
    return matrix


def operators_of_group(name: str, parameters: list[float], line: int) -> Floats:
    """The operators of a Hermann-Mauguin symbol, from the tables in chemfiles."""
    if "".join(name.lower().split()) == "p1":
        return np.eye(3, 4)[None]
    if re.match("(?i)r[^:]*$", name):
        name += ":H" if parameters[5] == 120 else ":R"
    operators = _look_up(name, line)
    if len(operators) == 1:
        raise BadLine(
            line,
            f"the space group {quote(name)} is not known. "
            "List its operators under _symmetry_equiv_pos_as_xyz.",
        )
    if ":" not in name and len(_look_up(f"{name}:2", line)) > 1:
        raise BadLine(
            line,
            f"the space group {quote(name)} has two choices of origin. "
            "End its name with :1 or :2, or list its operators.",
        )
    return operators


def _look_up(name: str, line: int) -> Floats:
    """Only the identity, if the name is unknown."""
    # chemfiles only gives copies of atoms. Those of one general point, moved along each axis
    # in turn, reveal the operators. The cell is huge so that no copies are merged.
    point, step, side = np.array([0.0317, 0.1129, 0.2741]), 1e-3, 1e4
    probes = np.vstack([point, point + step * np.eye(3)])
    symbol = re.sub(r"[^A-Za-z0-9 /:-]", "", name)[:30]
    cif = [f"data_probe\n_symmetry_space_group_name_H-M '{symbol}'"]
    cif += [f"_cell_length_{axis} {side}" for axis in "abc"]
    cif += [f"_cell_angle_{angle} 90" for angle in ("alpha", "beta", "gamma")]
    cif += ["loop_ _atom_site_label _atom_site_type_symbol"]
    cif += [f"_atom_site_fract_{axis}" for axis in "xyz"]
    cif += [f"C{i} C {x} {y} {z}" for i, (x, y, z) in enumerate(probes.tolist())]
    copies = read_with_chemfiles(cif, "CIF", line).points.reshape(4, -1, 3) / side
    moves = copies[1:] - copies[0]
    rotations = np.round((moves - np.round(moves)) / step).transpose(1, 2, 0)
    shifts = np.round((copies[0] - rotations @ point) * 24) / 24
    return np.concatenate([rotations, shifts[..., None]], axis=2)


def _coincide(offsets: Floats, lattice: Floats) -> NDArray[np.bool_]:
    distances = np.linalg.norm((offsets - np.round(offsets)) @ lattice, axis=-1)
    return np.asarray(distances < _SAME_ATOM)


def fill_cell(
    sites: Floats, kinds: NDArray[np.int64], operators: Floats, lattice: Floats
) -> tuple[Floats, NDArray[np.int64]]:
    """The fractional coordinates of every atom of the cell, and the site that each copies."""
    if len(operators) == 1:
        return sites, np.arange(len(sites), dtype=np.int64)
    orbits = []
    placed = {kind: np.empty((0, 3)) for kind in kinds.tolist()}
    for site, kind in zip(sites, kinds.tolist(), strict=True):
        # Some programs list the whole cell, and its operators too.
        if _coincide(placed[kind] - site, lattice).any():
            orbits.append(np.empty((0, 3)))
            continue
        copies = operators[:, :, :3] @ site + operators[:, :, 3]
        offsets = copies[:, None] - copies
        offsets -= np.round(offsets)
        same = _coincide(offsets, lattice)
        # The mean puts a site that was rounded to 0.3333 back on its exact position.
        copies -= (offsets * same[..., None]).sum(axis=1) / same.sum(axis=1)[:, None]
        orbit = copies[same.argmax(axis=1) == np.arange(len(copies))]
        orbits.append(orbit - np.floor(orbit + 1e-12))
        placed[kind] = np.concatenate([placed[kind], orbit])
    counts = [len(orbit) for orbit in orbits]
    return np.concatenate(orbits), np.repeat(np.arange(len(sites), dtype=np.int64), counts)
