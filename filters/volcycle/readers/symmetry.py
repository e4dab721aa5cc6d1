"""Filling a crystal's cell from its asymmetric unit."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..geometry.lattice import Lattice
from .frame import MOST_ATOMS, Floats
from .text import TOO_LARGE, BadLine, quote

_TERM = re.compile(r"([+-]?)(?:(\d{1,9}\.?\d{0,20}|\.\d{1,20})(?:/([1-9]\d?))?\*?)?([xyz]?)")
# Copies of a site that are closer than this, in ångströms, are one atom on a special position.
_SAME_ATOM = 0.2
_SAME_PLACE = 0.02  # The same, for counting the copies that a partly occupied site really has.
_ORIGINS = {"S": ":1", "Z": ":2"}  # As the ICSD names them.
MOST_OPERATORS = 1536  # Eight times those of the largest space group, to allow for supercells.
_LARGEST_CROWD = 2 * MOST_OPERATORS  # More copies on one spot would exhaust the memory.
LARGEST_MISFIT = 0.01  # About 0.3 degrees, or 0.5% of a side.


def parse_operator(text: str, line: int) -> Floats:
    """The 3 by 4 affine matrix of an operator such as "-y+1/2, x-y, z".

    gemmi's operators shift by 24ths, which leaves out supercells.
    """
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


def misfit(operators: Floats, lattice: Floats) -> float:
    """How much the operators distort the cell, relative to its sides: 0 for its own symmetries."""
    metric = Lattice(lattice).metric
    rotations = operators[:, :, :3]
    sides = np.sqrt(metric.diagonal())
    change = rotations.transpose(0, 2, 1) @ metric @ rotations - metric
    return float(np.abs(change / np.outer(sides, sides)).max())


def _matrices(operations: Any) -> Floats:
    return np.array([operation.float_seitz()[:3] for operation in operations])


def operators_of_hall(symbol: str) -> Floats | None:
    import gemmi

    try:
        return _matrices(gemmi.symops_from_hall(symbol))
    except (RuntimeError, ValueError):
        return None


def _shortened(full: str) -> str:
    """A short symbol keeps only the mirror of 2/m, but for a tetragonal or hexagonal main axis."""
    centring, *axes = full.split()
    is_cubic = axes[1:2] in (["3"], ["-3"])
    kept = int(bool(axes) and axes[0][0] in "46" and not is_cubic)
    return " ".join([centring, *axes[:kept], *(axis.rpartition("/")[2] for axis in axes[kept:])])


def operators_of_group(name: str, origin: str, lattice: Floats, line: int) -> Floats:
    """The operators of a Hermann-Mauguin symbol, in the setting that fits the cell."""
    import gemmi

    cure = "List its operators under _symmetry_equiv_pos_as_xyz."
    bare = re.sub(r"[^A-Za-z0-9 /:-]", "", name).strip()  # As in P2(1)/c and P 2_1/c.
    bare = re.sub(r"\s+([SZ])$", lambda origin: _ORIGINS[origin[1].upper()], bare, flags=re.I)
    if bare[:1].isalpha() and not gemmi.find_spacegroup_by_name(bare):
        bare = _shortened(bare)
    group = gemmi.find_spacegroup_by_name(bare) if bare[:1].isalpha() else None
    if group is None:
        raise BadLine(line, f"the space group {quote(name)} is not known. {cure}")
    if group.ext == "1" and not re.search(r":\s*1", bare):
        if origin and ":" not in bare:
            return operators_of_group(f"{bare}:{origin}", "", lattice, line)
        raise BadLine(
            line,
            f"the space group {quote(name)} has two choices of origin. "
            "End its name with :1 or :2, or list its operators.",
        )
    # A short name leaves open which axis is unique, or whether the axes are rhombohedral.
    centring, axis = bare[0], bare[1:].strip()
    others = [f"{centring} 1 1 {axis}", f"{centring} {axis} 1 1", f"{bare}:R"]
    settings = [group, *filter(None, map(gemmi.find_spacegroup_by_name, others))]
    choices = [_matrices(g.operations()) for g in settings if g.number == group.number]
    best = min(choices, key=lambda operators: round(misfit(operators, lattice), 4))
    if misfit(best, lattice) > LARGEST_MISFIT:
        raise BadLine(line, f"the cell does not have the symmetry of {quote(name)}. {cure}")
    return best


def _coincide(offsets: Floats, lattice: Floats, within: float = _SAME_ATOM) -> NDArray[np.bool_]:
    return np.asarray(Lattice(lattice).nearest_distances(offsets) < within)


def periodic_tree(fractions: Floats, lattice: Floats) -> Any:
    """In units of the distances between the cell's faces, no step along an axis is too long."""
    from scipy.spatial import KDTree

    heights = Lattice(lattice).thicknesses
    return KDTree(fractions % 1 * heights % heights, boxsize=heights, balanced_tree=False)


def _repeats(
    sites: Floats, kinds: NDArray[np.int64], operators: Floats, lattice: Floats
) -> NDArray[np.int64]:
    """The sites that lie on a copy of an earlier one of their kind."""
    copies = sites @ operators[:, :, :3].transpose(0, 2, 1) + operators[:, None, :, 3]
    copies = copies.reshape(-1, 3)
    every = periodic_tree(copies, lattice)
    some = every.data[:: 1 + len(copies) // 100]
    if every.query_ball_point(some, _SAME_ATOM, np.inf, return_length=True).max() > _LARGEST_CROWD:
        raise BadLine(0, "thousands of sites lie on one spot. Correct them, or the cell.")
    if len(operators) == 1:  # The same as below, in a third of the time.
        copy, site = every.query_pairs(_SAME_ATOM, np.inf, output_type="ndarray").T
    else:
        near = periodic_tree(sites, lattice)
        pairs = near.sparse_distance_matrix(every, _SAME_ATOM, np.inf, "ndarray")
        site, copy = pairs["i"], pairs["j"]
    original = copy % len(sites)
    same = (original < site) & (kinds[original] == kinds[site])
    return np.asarray(site[same][_coincide(sites[site[same]] - copies[copy[same]], lattice)])


def fill_cell(
    sites: Floats, kinds: NDArray[np.int64], operators: Floats, lattice: Floats
) -> tuple[Floats, NDArray[np.int64]]:
    """The fractional coordinates of every atom of the cell, and the site that each copies."""
    if len(sites) * len(operators) > 2 * MOST_ATOMS:
        raise BadLine(0, TOO_LARGE)
    # Some programs list the whole cell and its operators too, or an atom on both of two faces.
    kept = np.delete(np.arange(len(sites)), _repeats(sites, kinds, operators, lattice))
    if len(operators) == 1:
        return sites[kept], kept
    orbits = _orbits(sites[kept], operators, lattice, _SAME_ATOM)
    return np.concatenate(orbits), np.repeat(kept, [len(orbit) for orbit in orbits])


def _orbits(sites: Floats, operators: Floats, lattice: Floats, within: float) -> list[Floats]:
    orbits = []
    for site in sites:
        copies = operators[:, :, :3] @ site + operators[:, :, 3]
        offsets = copies[:, None] - copies
        offsets -= np.round(offsets)
        same = _coincide(offsets, lattice, within)
        # The mean puts a site that was rounded to 0.3333 back on its exact position.
        copies -= (offsets * same[..., None]).sum(axis=1) / same.sum(axis=1)[:, None]
        orbit = copies[same.argmax(axis=1) == np.arange(len(copies))]
        orbits.append(orbit - np.floor(orbit + 1e-12))
    return orbits


def merged_occupancies(
    sites: Floats,
    kinds: NDArray[np.int64],
    occupancies: Floats,
    operators: Floats,
    lattice: Floats,
) -> Floats:
    """Of each site, with those of all the sites and copies that `fill_cell` makes one with it."""
    merged = occupancies.copy()
    for kind in np.unique(kinds[occupancies < 1]).tolist():
        partial = np.flatnonzero((kinds == kind) & (occupancies < 1))
        orbits = _orbits(sites[partial], operators, lattice, _SAME_PLACE)
        copies = np.concatenate(orbits)
        shares = np.repeat(occupancies[partial], [len(orbit) for orbit in orbits])
        pairs = periodic_tree(sites[partial], lattice).sparse_distance_matrix(
            periodic_tree(copies, lattice), _SAME_ATOM, np.inf, "ndarray"
        )
        site, copy = pairs["i"], pairs["j"]
        same = _coincide(sites[partial[site]] - copies[copy], lattice)
        merged[partial] = np.bincount(site[same], shares[copy[same]], len(partial))
    return merged.clip(0, 1)
