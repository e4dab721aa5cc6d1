"""All rings of periodic structures, and the Wasserstein distance, beside an earlier release.

VOLCYCLE_RELEASE names the folder `filters` of that release. For only some rows:
python benchmarks/periodic.py [silica] [small] [water] [distance]
"""

import os
import sys
from unittest.mock import patch

import numpy as np
from harness import beside, duration, require, row, run, table, timed

import volcycle as vc
from inputs import DATA, cloud

STRUCTURES = {
    "silica": ("silica_8268.xyz", "Si=0.375, O=1.275"),
    "small": ("a_SiO2_speed1e14K.xyz", None),
    "water": ("water_24576.xyz", None),
}


def rings_of(name, torus=False):
    file, radii = STRUCTURES[name]
    diagram = vc.persistence(vc.alpha_filtration(vc.read(DATA / file)[0], radii, torus=torus))
    return diagram[diagram.is_finite].in_degree(1)


def all_rings(name, torus, _version):
    """With each one's norm, or None if it is not proven."""
    vc.optimal_volumes(rings_of("small")[20:60])  # Loads the kernels.
    rings = rings_of(name, torus)
    seconds, volumes = timed(lambda: vc.optimal_volumes(rings))
    norms = [
        float(np.abs(v.coefficients).sum()) if v.status == "optimal" else None for v in volumes
    ]
    return seconds, norms


def distance(_version):
    """Of order 2, between the rings of the water's two halves."""
    points = cloud("water")[0]
    halves = np.split(points[np.argsort(points[:, 0], kind="stable")], 2)
    a, b = (vc.persistence(vc.alpha_filtration(half)).in_degree(1) for half in halves)
    vc.distance(a[:200], b[:200], order=2)
    return timed(lambda: vc.distance(a, b, order=2))


def of_release(job, *arguments):
    if not (release := os.environ.get("VOLCYCLE_RELEASE")):
        return None
    with patch.dict(os.environ, PYTHONPATH=release):
        return run(job, *arguments, "release")


def compared(ours, theirs):
    both = [pair for pair in zip(ours.answer, theirs.answer, strict=True) if None not in pair]
    others = np.count_nonzero(~np.isclose(*np.transpose(both), rtol=1e-6))
    unproven = theirs.answer.count(None)
    require(ours.answer.count(None) <= unproven, "The release proves more rings")
    return f"{theirs} ({theirs.seconds / ours.seconds:.1f}×)", unproven, others


def main(names=(*STRUCTURES, "distance")):
    titles = "Count", "volcycle", "Unproven", "Torus", "The release", "Unproven", "Other norms"
    table("All rings", *titles)
    for name in filter(STRUCTURES.__contains__, names):
        ours, torus = (run(all_rings, name, torus, "ours") for torus in (False, True))
        theirs = of_release(all_rings, name, False)
        own = f"{len(ours.answer):,}", ours, ours.answer.count(None), duration(torus.seconds)
        row(f"`{STRUCTURES[name][0]}`", *own, *(compared(ours, theirs) if theirs else [""] * 3))
    if "distance" in names:
        table("Wasserstein distance", "volcycle", "The release, with the same distance")
        ours, theirs = run(distance, "ours"), of_release(distance)
        row("Order 2, 24,000 pairs each", ours, beside(ours, theirs) if theirs else "")


if __name__ == "__main__":
    main(*[sys.argv[1:]] if sys.argv[1:] else [])
