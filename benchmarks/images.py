"""Images and full-size scans, beside cripser and an earlier release.

VOLCYCLE_RELEASE names the folder `filters` of that release's checkout. Run by itself, as in
`python benchmarks/images.py 1000`, it times only the sandstone, mirrored to that side.
"""

import io
import os
import resource
import sys
import time
import zipfile
from unittest import mock

import numpy as np
import psutil
from diagrams import summary
from harness import duration, require, row, run, table, timed

import volcycle as vc
from inputs import DATA, image


def sandstone(side):
    """Its corner, or beyond 400 voxels its mirror images too. The solid is bright."""
    import tifffile

    with zipfile.ZipFile(DATA / "berea_400.zip") as archive:
        stack = io.BytesIO(archive.read("berea.tif"))
    scan = tifffile.imread(stack, key=range(min(side, 400)))[:, :side, :side]
    return np.pad(scan, (0, side - len(scan)), "symmetric")


def given(name):
    kind, side = name.split()
    return (sandstone(int(side)), {"solid": "bright"}) if kind == "sandstone" else (image(name), {})


def diagram_of(values, options):
    return vc.persistence(vc.cubical_filtration(values, **options))


def stable(rings):
    volumes = vc.stable_volumes(rings, rings.persistence / 2)
    require(all(volume.status == "optimal" for volume in volumes), "A volume is not proven")


def measured(values, work):
    """The seconds of `work(values)` by the clock and on the CPU, and its result. The kernels are
    loaded on a corner first. The peak of memory counts the image, and not the imports."""
    work(values[:44, :44, :44])
    before, start = psutil.Process().memory_info().rss - values.nbytes, time.process_time()
    seconds, result = timed(lambda: work(values))
    peak = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    return seconds, {"cpu": time.process_time() - start, "bytes": peak / values.size, **result}


def ours(name, rings=0):
    with mock.patch("volcycle.homology.filtrations.cubical.MOST_STORED", 0):  # For the corner.
        return diagram_and_rings(name, rings)


def diagram_and_rings(name, rings):
    values, options = given(name)

    def work(values):
        seconds, pairs = timed(lambda: diagram_of(values, options))
        if rings:
            stable(pairs.in_degree(1).most_persistent(rings))
        return {"diagram": seconds, "pairs": summary(pairs.degree, pairs.birth, pairs.death)}

    return measured(values, work)


def release(name):
    require(vc.__file__.startswith(os.environ["VOLCYCLE_RELEASE"]), "That is not the release")
    return diagram_and_rings(name, 0)


def cripser(name):
    from cripser import computePH_T
    from scipy.ndimage import distance_transform_edt

    values, options = given(name)

    def work(values):
        if options:
            values = distance_transform_edt(values == 0) - distance_transform_edt(values > 0)
        return {"pairs": summary(*computePH_T(values, maxdim=2)[:, :3].T)}

    return measured(values, work)


def single_rings(name):
    """The seconds of each, on the CPU and by the clock."""
    rings = diagram_of(*given(name)).in_degree(1)
    rings = rings.most_persistent(len(rings))

    def each(places, solve):
        solve(rings[places[0]])
        starts = [(time.process_time(), time.perf_counter())]
        for place in places:
            solve(rings[place])
            starts.append((time.process_time(), time.perf_counter()))
        return np.diff(starts, axis=0).T.tolist()

    typical = np.random.default_rng(0).choice(len(rings), 100, replace=False)
    return 0, [
        each(range(100), stable),
        each(typical, lambda r: vc.optimal_volumes(r, time_limit=5)),
    ]


def pores(name):
    values, options = given(name)
    return measured(values, lambda some: {"porosity": vc.image_pores(some, **options).porosity})


def cost(job):
    return f"{job}, {job.answer['bytes']:.1f} bytes a voxel, {duration(job.answer['cpu'])} of CPU"


def peers_of(name):
    if folder := os.environ.get("VOLCYCLE_RELEASE"):
        path = os.pathsep.join([folder, os.environ.get("PYTHONPATH", "")])
        with mock.patch.dict(os.environ, PYTHONPATH=path):
            earlier = run(release, name)
        yield "the release", earlier
    yield "cripser", run(cripser, name)


def diagrams(*names):
    table("Diagram of", "By", "Cost", "Times ours")
    for name in names:
        own = run(ours, name)
        for who, job in ("volcycle", own), *peers_of(name):
            same = np.allclose(job.answer["pairs"], own.answer["pairs"], rtol=1e-6)
            require(same, f"The diagram of {name} by {who} differs")
            row(name, who, cost(job), f"{job.seconds / own.seconds:.1f}")


def scans(rings, *sides):
    table("Sandstone", "Diagram", f"With {rings} stable rings")
    for side in sides:
        job = run(ours, f"sandstone {side}", rings)
        row(f"{side}³", duration(job.answer["diagram"]), cost(job))


def rings_and_pores():
    table("In the sandstone of 400³", "Median", "Slowest", "Slowest, on the CPU")
    kinds = "stable volumes of the 100 longest-lived rings", "optimal volumes of 100 random rings"
    for kind, (cpu, clock) in zip(kinds, run(single_rings, "sandstone 400").answer, strict=True):
        row(kind, *map(duration, (np.median(clock), max(clock), max(cpu))))
    table("Pores of", "Cost")
    row("sandstone 400", cost(run(pores, "sandstone 400")))


def main():
    diagrams("noise 128", "sandstone 256")
    scans(3, 256, 400)
    rings_and_pores()


if __name__ == "__main__":
    scans(10, *map(int, sys.argv[1:]))
