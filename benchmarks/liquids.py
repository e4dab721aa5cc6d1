"""The default ring counts of a liquid metal, beside those of an earlier release.

VOLCYCLE_RELEASE names the folder `filters` of that release.
"""

import os
import time
from unittest.mock import patch

import numpy as np
from ase import Atoms
from harness import beside, row, run, table
from scipy.spatial import cKDTree

import volcycle as vc

_DENSITY, _DIAMETER = 0.075, 2.9  # Of molten copper, in ångströms, with soft spheres.


def liquid_copper(count, steps=300):
    """Spheres that push each other apart while they jitter, from random places."""
    random, side = np.random.default_rng(0), (count / _DENSITY) ** (1 / 3)
    points = random.uniform(0, side, (count, 3))
    for _ in range(steps):
        one, other = cKDTree(points, boxsize=side).query_pairs(_DIAMETER, output_type="ndarray").T
        vectors = (points[other] - points[one] + side / 2) % side - side / 2
        pushes = 0.2 * vectors * (_DIAMETER / np.linalg.norm(vectors, axis=1, keepdims=True) - 1)
        for axis, push in enumerate(pushes.T):
            points[:, axis] += np.bincount(other, push, count) - np.bincount(one, push, count)
        points = (points + random.normal(0, 0.07, points.shape)) % side
    return Atoms(f"Cu{count}", points, cell=[side] * 3, pbc=True)


def ring_counts(count, _version):
    """In CPU seconds, with the count of each size."""
    vc.network_rings(liquid_copper(100, 20))
    atoms = liquid_copper(count)
    start = time.process_time()
    counts = vc.ring_sizes(vc.network_rings(atoms))["Count"]
    return time.process_time() - start, counts.tolist()


def main():
    table("Default ring counts", "CPU time", "The release, with equal counts")
    ours, theirs = run(ring_counts, 4000, "ours"), ""
    if release := os.environ.get("VOLCYCLE_RELEASE"):
        with patch.dict(os.environ, PYTHONPATH=release):
            theirs = beside(ours, run(ring_counts, 4000, "release"))
    row(f"{sum(ours.answer):,} rings of 4,000 atoms of liquid copper", ours, theirs)
