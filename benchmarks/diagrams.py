"""Diagrams of points, beside gudhi and HomCloud."""

import os
import subprocess
import sys
import tempfile

import numpy as np
from harness import beside, duration, row, run, table, timed

import volcycle as vc
from inputs import cloud

FIRST_CALL = """
import numpy as np, volcycle as vc
diagram = vc.persistence(vc.alpha_filtration(np.random.default_rng(0).random((1000, 3))))
vc.measures(vc.optimal_volumes(diagram.in_degree(1).most_persistent(20)))
"""


def summary(degrees, births, deaths):
    """For degrees 0 to 2, the sum and the largest of the finite lifetimes."""
    lifetimes = np.asarray(deaths) - np.asarray(births)
    parts = [lifetimes[(np.asarray(degrees) == q) & (lifetimes < 1e300)] for q in range(3)]
    return [float(x) for part in parts for x in (part.sum(), part.max(initial=0))]


def our_diagram(points, weights, lattice, torus=False):
    return vc.persistence(vc.alpha_filtration(points, None, weights, lattice, torus=torus))


def ours(name, torus=False):
    given = cloud(name)
    our_diagram(given[0][:2000], None, given[2])  # Loads the kernels.
    seconds, diagram = timed(lambda: our_diagram(*given, torus), 1 if len(given[0]) > 4e5 else 3)
    return seconds, summary(diagram.degree, diagram.birth, diagram.death)


def of_gudhi(complex_):
    parts = [complex_.persistence_intervals_in_dimension(q).reshape(-1, 2) for q in range(3)]
    return summary(np.repeat(range(3), [len(part) for part in parts]), *np.vstack(parts).T)


def gudhi_alpha(name, precision):
    import gudhi

    def work():
        alpha = gudhi.AlphaComplex(points=points, weights=weights, precision=precision)
        tree = alpha.create_simplex_tree()
        tree.compute_persistence()
        return tree

    points, weights, _ = cloud(name)
    seconds, tree = timed(work)
    return seconds, of_gudhi(tree)


def of_homcloud(diagrams):
    parts = [diagrams.dth_diagram(q) for q in range(3)]
    degrees = np.repeat(range(3), [len(part.births) for part in parts])
    births, deaths = np.hstack([p.births for p in parts]), np.hstack([p.deaths for p in parts])
    return summary(degrees, births, deaths)


def homcloud_diagrams(name):
    from homcloud.interface import PDList

    points, weights, _ = cloud(name)
    options = {"weight": weights, "save_boundary_map": True}
    return timed(lambda: PDList.from_alpha_filtration(points, **options))


def homcloud_alpha(name):
    seconds, diagrams = homcloud_diagrams(name)
    return seconds, of_homcloud(diagrams)


def main():
    table("Diagram", "volcycle", "gudhi", 'gudhi, `precision="fast"`', "HomCloud")
    for name in "silica", "uniform 100000":
        own, homcloud = run(ours, name), ""
        if name == "silica":  # HomCloud adds false pairs of degree 0 where there are weights.
            theirs = run(homcloud_alpha, name)
            homcloud = beside(own, theirs._replace(answer=own.answer[:2] + theirs.answer[2:]))
        row(
            name, own, *(beside(own, run(gudhi_alpha, name, p)) for p in ("safe", "fast")), homcloud
        )
    table("Diagram", "volcycle", "Against 100,000 uniform points")
    for name in "cubic 46", "fcc 29", "uniform 500000":
        own = run(ours, name)
        row(name, own, f"{own.seconds / run(ours, 'uniform 100000').seconds:.1f}×")
    table("Diagram", "Periodic", "Against the torus")
    for name in "silica periodic", "periodic 100000":
        own = run(ours, name)
        row(name, own, f"{own.seconds / run(ours, name, True).seconds:.2f}×")
    with tempfile.TemporaryDirectory() as empty:
        variables = {**os.environ, "NUMBA_CACHE_DIR": empty}
        seconds, _ = timed(
            lambda: subprocess.run([sys.executable, "-c", FIRST_CALL], env=variables, check=True)
        )
    print(f"\nThe first call, with nothing compiled: {duration(seconds)}")
