"""The paper's third experiment: the sites of a noisy FCC lattice, and the tree of a defect."""

import itertools
from collections import Counter

import numpy as np
from common import columns, picture, save_points
from paraview.simple import MeasuredDiagram

from volcycle.workbench import explore, show_tree

# The paper's defect dies at 1.98, as a vacancy does when the cube's side is 2.
random = np.random.default_rng(0)
sites = np.array([p for p in itertools.product(range(17), repeat=3) if sum(p) % 2 == 0], float)
kept = sites[random.random(len(sites)) > 0.03]
bench = explore(save_points("fcc.csv", kept + random.normal(0, 0.01, kept.shape)))
bench.plot.Degree, bench.cycles.PreferTight = 2, 0

pairs = columns(MeasuredDiagram(Input=bench.diagram, Degree=2, MinPersistence=0.03))
inner = pairs["NearSurface"] == 0
for name, low, high in ("tetrahedral", 0.7, 0.85), ("octahedral", 0.9, 1.1), ("vacancy", 1.9, 2.1):
    band = inner & (pairs["Death"] > low) & (pairs["Death"] < high) & (pairs["Birth"] < 0.75)
    atoms, count = Counter(pairs["PointCount"][band]).most_common(1)[0]
    birth, death = np.median(pairs["Birth"][band]), np.median(pairs["Death"][band])
    print(
        f"{name}: {band.sum()} near ({birth:.2f}, {death:.2f}), {count} of them with {atoms} atoms"
    )

defects = np.flatnonzero(band)
root = defects[pairs["PointCount"][defects].argmax()]
bench.trees.PairIds, bench.trees.MinPersistence = [int(pairs["PairId"][root])], 0.03
tree = columns(bench.trees)
sizes = Counter(pairs["PointCount"][np.isin(pairs["PairId"], tree["PairId"][1:])].tolist())
print(f"The tree of ({tree['Birth'][0]:.2f}, {tree['Death'][0]:.2f}) has, by atoms: {dict(sizes)}")
show_tree(bench.trees)
picture(bench, "fcc.png", [pairs["PairId"][root]])
picture(bench, "fcc_children.png", tree["PairId"][1:])
