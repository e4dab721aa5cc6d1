"""A generated sample for a first try."""

from __future__ import annotations

import itertools
from pathlib import Path

import numpy as np

from ..runtime.arrays import Points

_CELLS, _SIDE, _BOND = 3, 8.6, 1.65  # Cells along each axis, and lengths in ångströms.
_APART = 2.5  # Far enough from one oxygen to the next.


def write_sample(path: Path) -> None:
    """A warm silica framework of sodalite cages, in which three lost atoms join some cages."""
    from scipy.spatial import cKDTree

    random, box = np.random.default_rng(1), _SIDE * _CELLS
    sites = {site for x in (0.25, 0.75) for site in itertools.permutations((0, 0.5, x))}
    cells = np.array(list(itertools.product(range(_CELLS), repeat=3)))
    silicon = (cells[:, None] + np.array(sorted(sites))).reshape(-1, 3) * _SIDE
    lost = cKDTree(silicon).query(box * np.array([[3, 3, 5], [7, 4, 4], [4, 7, 6]]) / 10)[1]
    silicon = np.delete(silicon, lost, axis=0)
    first, second = np.array(sorted(cKDTree(silicon, boxsize=box).query_pairs(0.4 * _SIDE))).T
    silicon += random.uniform(-0.06, 0.06, silicon.shape)
    # Each oxygen lies at one bond's length from both its silicons, bent away from the others.
    halves = ((silicon[second] - silicon[first] + box / 2) % box - box / 2) / 2
    across = np.cross(halves, random.normal(size=halves.shape))
    across *= np.sqrt((_BOND**2 - (halves**2).sum(axis=1)) / (across**2).sum(axis=1))[:, None]
    aside = np.cross(across, halves) / np.linalg.norm(halves, axis=1)[:, None]
    angles = 2 * np.pi * np.arange(24)[:, None, None] / 24
    choices = silicon[first] + halves + np.cos(angles) * across + np.sin(angles) * aside
    atoms = {"Si": silicon, "O": _kept_apart(choices.swapaxes(0, 1), box)}
    rows = [f"{name} {x} {y} {z}\n" for name in atoms for x, y, z in atoms[name].tolist()]
    cell = f'Lattice="{box} 0 0 0 {box} 0 0 0 {box}" Properties=species:S:1:pos:R:3'
    path.write_text(f"{len(rows)}\n{cell}\n" + "".join(rows))


def _kept_apart(choices: Points, box: float) -> Points:
    """One of each atom's possible places. Two oxygens that met would pass for a bond."""
    from scipy.spatial import cKDTree

    places, middles = choices[:, 0].copy(), choices.mean(axis=1) % box
    neighbours = cKDTree(middles, boxsize=box).query(middles, 7)[1][:, 1:]
    for atom in [*range(len(places))] * 3:
        steps = (choices[atom][:, None] - places[neighbours[atom]] + box / 2) % box - box / 2
        room = np.linalg.norm(steps, axis=2).min(axis=1)
        places[atom] = choices[atom, np.minimum(room, _APART).argmax()]
    return places
