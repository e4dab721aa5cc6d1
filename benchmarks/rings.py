"""Optimal volumes of rings, beside HomCloud. Each must be proven optimal."""

import numpy as np
from diagrams import homcloud_diagrams, our_diagram
from harness import duration, require, row, run, table, timed

import volcycle as vc
from inputs import DATA, cloud, image

SAMPLE = 10


def rings_of(name, torus=True):
    """The finite ones, longest-lived first, with the kernels loaded."""
    warm = our_diagram(*cloud("uniform 3000"))
    vc.optimal_volumes(warm[warm.is_finite])
    if name.startswith(("berea", "wavy")):
        solid = {"solid": "dark"} if name.startswith("berea") else {}
        diagram = vc.persistence(vc.cubical_filtration(image(name), **solid))
    else:
        diagram = our_diagram(*cloud(name), torus)
    return diagram[diagram.is_finite].in_degree(1)


def solved(rings):
    seconds, volumes = timed(lambda: vc.optimal_volumes(rings))
    require(all(volume.status == "optimal" for volume in volumes), "A ring is not proven optimal")
    return seconds, [float(np.abs(volume.coefficients).sum()) for volume in volumes]


def together(name, count=None, torus=True):
    return solved(rings_of(name, torus)[:count])


def one_by_one(name, count):
    rings = rings_of(name)
    seconds = [solved(rings[k])[0] for k in range(count)]
    return sum(seconds), seconds


def sample_of(rings):
    long_lived = np.flatnonzero(rings.persistence > 2)
    return rings[np.random.default_rng(0).choice(long_lived, SAMPLE, False)]


def typical(name):
    rings = rings_of(name)
    vc.optimal_volumes(rings[-1])  # The first call indexes the cofaces.
    runs = [solved(sample_of(rings)[k]) for k in range(SAMPLE)]
    return float(np.median([seconds for seconds, _ in runs])), [norms[0] for _, norms in runs]


def homcloud_typical(name):
    chosen, diagram = sample_of(rings_of(name)), homcloud_diagrams(name)[1].dth_diagram(1)
    pairs = map(diagram.nearest_pair_to, chosen.birth, chosen.death)
    runs = [timed(lambda p=p: p.optimal_volume(cutoff_radius=6, num_retry=4)) for p in pairs]
    return float(np.median([s for s, _ in runs])), [len(volume.simplices()) for _, volume in runs]


def of_bonds(torus):
    """From the file to the table."""

    def work():
        glass = vc.read(DATA / "silica_8268.xyz")[0]
        filtration = vc.alpha_filtration(glass, "Si=0.375, O=1.275", bonds="Si-O=2.0", torus=torus)
        diagram = vc.persistence(filtration)
        alone, rings = timed(lambda: vc.bond_rings(diagram[diagram.is_bonded]))
        require(set(vc.measures(rings)["Status"]) == {"optimal"}, "A ring is not proven optimal")
        own_seconds.append(alone)

    own_seconds = []
    return timed(work, 7)[0], float(np.median(own_seconds))


def main():
    ours, peer = run(typical, "silica"), run(homcloud_typical, "silica")
    require(np.less_equal(ours.answer, peer.answer).all(), "HomCloud found a smaller volume")
    table("Open silica", "volcycle", "HomCloud, with a cutoff of 6")
    ratio = f"{duration(peer.seconds)} ({peer.seconds / ours.seconds:,.0f}×)"
    row(f"A ring with lifetime over 2, median of {SAMPLE}", duration(ours.seconds), ratio)
    table("Rings", "Count", "volcycle")
    for title, *job in (
        ("All of the open silica", "silica"),
        ("All of the silica, as a torus", "silica periodic"),
        ("All of the water, as a torus", "water periodic"),
        ("The one of a wavy torus in 96³", "wavy 96"),
        ("The sandstone's longest-lived, together", "berea 100", 8),
    ):
        row(title, f"{len(run(together, *job).answer):,}", run(together, *job))
    each = run(one_by_one, "berea 100", 8)
    row("The same, one by one", 8, f"{each}: {', '.join(f'{s:.1f}' for s in each.answer)} s")
    table("The silica's rings of bonds", "Periodic", "Against the torus")
    periodic, torus = run(of_bonds, False), run(of_bonds, True)
    row("The rings alone", duration(periodic.answer), f"{periodic.answer / torus.answer:.2f}×")
    row(
        "From file to table", duration(periodic.seconds), f"{periodic.seconds / torus.seconds:.2f}×"
    )
