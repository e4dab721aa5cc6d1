"""The paper's first experiment: the two rings and the cavity of a torus."""

import numpy as np
from common import columns, picture, save_points

from volcycle.workbench import explore

# The paper's deaths are a little under 0.7² and 0.3², so its radii are 1 and 0.3, with some noise.
random = np.random.default_rng(0)
u, v = random.uniform(0, 2 * np.pi, (2, 2400))
ring = 1 + 0.3 * np.cos(v)
points = np.column_stack([ring * np.cos(u), ring * np.sin(u), 0.3 * np.sin(v)])
bench = explore(save_points("torus.csv", points + random.normal(0, 0.013, points.shape)))
bench.cycles.SkipNearSurface = bench.cycles.PreferTight = 0

for degree, count, what, name in (1, 2, "ring", "torus"), (2, 1, "cavity", "torus_cavity"):
    bench.plot.Degree, bench.cycles.Count = degree, count
    table = columns(bench.cycles, 4)
    for birth, death, cells in zip(
        table["Birth"], table["Death"], table["VolumeCells"], strict=True
    ):
        print(f"{what}: ({birth:.3f}, {death:.3f}), {cells} cells in its volume")
    picture(bench, f"{name}.png", whole=True, direction=(0, -1, 1.2))
