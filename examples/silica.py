"""The paper's second experiment: the bands of amorphous silica, from a file that you name."""

import sys
from collections import Counter

import numpy as np
from common import columns, picture
from paraview.simple import MeasuredDiagram

from volcycle.workbench import explore

bench = explore(sys.argv[1], radii="Si=0.375, O=1.275", torus=True, bonds="none")
bench.cycles.PreferTight = 0
rings = columns(MeasuredDiagram(Input=bench.diagram))
birth, death, lifetime = rings["Birth"], rings["Death"], rings["Persistence"]
bands = {
    "C_P": ("Si-O rings", (birth < 0.1) & (death > 0.8)),
    "C_T": ("O-Si-O triangles", death < 0.35),
    "C_O": ("O-O-O triangles", (birth > 0.8) & (lifetime < 0.1)),
    "B_O": ("O quadrangles and others", (birth > 0.8) & (lifetime > 0.5)),
}
for band, (claim, inside) in bands.items():
    common = Counter(rings["Composition"][inside]).most_common(3)
    shares = ", ".join(f"{formula} {count / inside.sum():.0%}" for formula, count in common)
    both = np.mean(["Si" in formula and "O" in formula for formula in rings["Composition"][inside]])
    print(
        f"{band} ({claim} in the paper): {inside.sum()} pairs; {shares}; {both:.0%} have Si and O"
    )
    typical = np.flatnonzero(inside & (rings["Composition"] == common[0][0]))
    picture(bench, f"silica_{band}.png", rings["PairId"][typical[[len(typical) // 2]]])

simple_discs = rings["VolumeCells"] == rings["PointCount"] - 2
large = np.argmax(bands["C_P"][1] & simple_discs & (rings["PointCount"] >= 14))
picture(bench, "silica.png", [rings["PairId"][large]])
children = np.isin(rings["PairId"], columns(bench.cycles, 3)["PairId"])
counts = ", ".join(f"{(children & inside).sum()} in {band}" for band, (_, inside) in bands.items())
print(f"The ring {rings['Composition'][large]} has {children.sum()} children: {counts}")
