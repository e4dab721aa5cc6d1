"""The cavities of a protein and the tunnels out of them, as a table and a figure.

Run it in plain Python: python examples/protein_paper.py 4hhb.pdb
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import volcycle as vc

protein = vc.read(sys.argv[1])[0]
space = vc.pore_space(protein, select="not water")
cavities = space.pores
print(f"Radii: {space.decisions['radii']}; probe {space.probe_radius} Å")
print(f"{len(cavities['PoreId'])} closed cavities hold {space.blocked_occupiable_volume:.0f} Å³")

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")
left.scatter(*protein.points[:, :2].T, s=2, color="lightgrey")
print("Volume (Å³)  Bottleneck radius (Å)  At         Tunnel (Å)  Lined by")
for row in np.argsort(-cavities["OccupiableVolume"])[:4]:
    volume, error = cavities["OccupiableVolume"][row], cavities["OccupiableVolumeError"][row]
    centre, lining = cavities["Center"][row], cavities["Residues"][row].split()
    tunnel = vc.widest_path(protein, start=centre, select="not water")
    print(
        f"{volume:3.0f} ± {error:<6.0f} {tunnel.bottleneck_radius:<22.2f} "
        f"{tunnel.residues[tunnel.radii.argmin()]:10} {tunnel.length:<11.1f} {' '.join(lining[:5])}"
    )
    (line,) = right.plot(tunnel.distances, tunnel.radii, label=f"{volume:.0f} Å³ at {lining[0]}")
    left.plot(*tunnel.points[:, :2].T, color=line.get_color())
    left.scatter(*centre[:2], s=volume / 2, color=line.get_color())
left.set(aspect=1, xlabel="x (Å)", ylabel="y (Å)")
right.axhline(space.probe_radius, color="grey", linestyle=":", label="water")
right.set(xlabel="Distance from the cavity (Å)", ylabel="Free radius (Å)", ylim=(0, None))
right.legend()
figure.savefig("protein_paper.png", dpi=110)
