"""The tables and figures of a paper on a porous rock, from its segmented scan.

volcycle pvpython examples/sandstone.py FILE bright|dark MICROMETRES_PER_VOXEL
"""

import csv
import sys

import numpy as np
from matplotlib.figure import Figure
from paraview import simple

import volcycle as vc

file, solid, voxel = sys.argv[1], sys.argv[2], float(sys.argv[3])
rock = vc.image_pores(vc.read_image(file), solid=solid, spacing=voxel, unit="µm")


def save(name, table):
    with open(f"{name}.csv", "w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([list(table), *zip(*table.values(), strict=True)])


# The tables.
summary = rock.columns() | rock.morphometry().row()
for name, value in summary.items():
    print(f"{name:26} {value}")
thickness = rock.thickness()
sizes = thickness.distribution()
curves = {name: rock.drainage(axis) for name, axis in rock.axes_by_name.items()}
save("summary", {name: [value] for name, value in summary.items()})
save("pores", rock.pores)
save("throats", rock.throats)
save("pore_sizes", sizes)
for name, curve in curves.items():
    save(f"drainage_{name}", curve)
rock.save_network("network.npz")

# The charts.
figure = Figure(figsize=(10, 8), layout="constrained")
(section, distribution), (drainage, coordination) = figure.subplots(2, 2)
layer = thickness.image()[len(rock.labels) // 2]
height, width = np.multiply(layer.shape, voxel)
shown = section.imshow(np.ma.masked_equal(layer, 0), extent=(0, width, 0, height))
section.set(xlabel="x (µm)", ylabel="y (µm)", facecolor="0.85")
figure.colorbar(shown, label="Local thickness (µm)")

distribution.stairs(sizes["Density"][:-1], sizes["Diameter"], fill=True)
distribution.set(xlabel="Local thickness (µm)", ylabel="Share of the void per µm")

for name, curve in curves.items():
    (line,) = drainage.step(curve["Diameter"], curve["Fraction"], label=f"along {name.lower()}")
    crosses = curve["Breakthrough"]
    point = curve["Diameter"][crosses][-1:], curve["Fraction"][crosses][-1:]
    drainage.plot(*point, "o", color=line.get_color())
drainage.set(xlabel="Entry diameter (µm)", ylabel="Share of the void that is filled")
drainage.legend(title="Dots: breakthrough")

throats = rock.pores["Throats"][rock.pores["InNetwork"]]
coordination.bar(*np.unique(throats, return_counts=True))
coordination.set(xlabel=f"Throats of a pore (mean {rock.coordination:.2f})", ylabel="Pores")
figure.savefig("sandstone.png", dpi=120)

# The network, as balls and sticks.
scan = simple.ImageStack(FileNames=[file], Spacing=[voxel] * 3)
pores = simple.ImagePores(scan, Solid=solid.capitalize(), MaxVoxels=10_000)
view = simple.CreateRenderView(ViewSize=[1000, 900], OrientationAxesVisibility=0)
network = simple.Show(simple.OutputPort(pores, "Balls and Sticks"), view)
network.SetScalarBarVisibility(view, True)
simple.GetScalarBar(network.LookupTable, view).Title = "Diameter (µm)"
view.CameraPosition, view.CameraFocalPoint = (0.5, 0.35, 1), (0, 0, 0)
simple.Render(view)
simple.SaveScreenshot("sandstone_network.png", view)
