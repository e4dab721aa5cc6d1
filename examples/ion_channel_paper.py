"""The channels along which lithium can move through a cathode, as a table and a figure.

Run it in plain Python: python examples/ion_channel_paper.py LiFePO4.cif
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import volcycle as vc

cathode = vc.read(sys.argv[1])[0]
host = {"radii": "ionic", "select": "not Li"}
sites = cathode.points[cathode.elements == "Li"]
paths = {axis: vc.widest_path(cathode, start=sites[0], direction=axis, **host) for axis in "abc"}

print(f"Radii: {paths['a'].decisions['radii']}")
print("Along  PLD (Å)  Length (Å)  Advance in cells")
for axis, path in paths.items():
    print(f"{axis:6} {2 * path.bottleneck_radius:<8.3f} {path.length:<11.2f} {path.shift}")

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.6), layout="constrained")
for axis, path in paths.items():
    left.plot(path.distances, path.radii, label=f"along {axis}")
left.set(xlabel="Distance from a lithium site (Å)", ylabel="Free radius (Å)", ylim=(0, None))
left.legend()

# The widest channel over three cells, seen along the direction in which it bends least.
widest = vc.widest_path(cathode, **host)
points = np.vstack([widest.points + k * (widest.shift @ cathode.lattice) for k in range(3)])
radii = np.tile(widest.radii, 3)
points -= points.mean(axis=0)
flat = points @ np.linalg.svd(points, full_matrices=False)[2][:2].T
for centre, radius in zip(flat, radii, strict=True):
    right.add_patch(plt.Circle(centre, radius, color="#bcd5f5"))
right.plot(*flat.T)
right.set(aspect=1, xlabel="Å", title=f"The widest channel, along {list(widest.shift)}")
figure.savefig("ion_channel_paper.png", dpi=110)
