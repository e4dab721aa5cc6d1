"""The tables and the figure that a paper on a metal-organic framework prints about its pores.

Run it in plain Python: python examples/mof_paper.py UIO-66.cif
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import volcycle as vc

PROBES = {"helium": 1.32, "nitrogen": 1.86}  # Their radii in Å.

framework = vc.read(sys.argv[1])[0]
diameters = vc.pore_diameters(framework)
print(f"Radii: {diameters.decisions['radii']}")
print(f"LCD {diameters.lcd:.2f} Å, PLD {diameters.pld:.2f} Å")
print("Probe     Dimensions  Pore volume (cm³/g)  Void fraction  Area (m²/g)  Blocked (cm³/g)")
for gas, radius in PROBES.items():
    space = vc.pore_space(framework, probe_radius=radius)
    print(
        f"{gas:9} {space.dimension:<11} {space.per_gram.occupiable_volume:<20.3f} "
        f"{space.per_cm3.occupiable_volume:<14.3f} {space.per_gram.area:<12.0f} "
        f"{space.per_gram.blocked_occupiable_volume:.3f}"
    )

cages = vc.cages(framework)
print("Cages per cell  Faces   Diameter (Å)  Window (Å)")
for row in zip(*map(cages.get, ("Count", "FaceSymbol", "Diameter", "WindowDiameter")), strict=True):
    print("{:<15} {:7} {:<13.2f} {:.2f}".format(*row))

sizes, path = vc.pore_sizes(framework), vc.widest_path(framework)
edges = sizes["Diameter"]
peaks = np.sort(edges[np.argsort(-sizes["Density"])[:2]])
print("The distribution peaks at", " and ".join(f"{peak:.1f} Å" for peak in peaks))

figure, (left, middle, right) = plt.subplots(1, 3, figsize=(11, 3.2), layout="constrained")
left.stairs(sizes["Density"][:-1] / space.density, edges, fill=True)
left.set(xlabel="Pore diameter (Å)", ylabel="dV/dD (cm³/g/Å)")
middle.plot(edges, sizes["Fraction"] / space.density)
middle.set(xlabel="Pore diameter (Å)", ylabel="Volume in wider pores (cm³/g)")
right.plot(path.distances, 2 * path.radii)
right.axhline(diameters.pld, color="grey", linestyle=":")
right.set(xlabel="Distance along the widest path (Å)", ylabel="Free diameter (Å)", ylim=(0, None))
figure.savefig("mof_paper.png", dpi=110)
