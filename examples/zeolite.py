"""The windows, cages and channels of a zeolite. Give it a CIF file, such as that of zeolite A."""

import sys
from collections import Counter

import numpy as np
from common import columns, picture
from paraview import simple

from volcycle.workbench import explore

RADII = "Si=2.10, O=1.52"

bench = explore(sys.argv[1], bonds="covalent")
for degree, name in (1, "zeolite"), (2, "zeolite_cages"):
    bench.plot.Degree = degree
    pairs = columns(bench.plot)
    bench.cycles.PairIds = pairs["PairId"][pairs["Persistence"] > 2].tolist()
    table = columns(bench.cycles, 4)
    print(f"degree {degree}:", dict(Counter(table["Framework"].tolist())))
    chosen = np.unique(table["Framework"], return_index=True)[1]  # One of each kind.
    # Cages hide one another least when they are seen from across their centres' plane.
    across = np.linalg.svd(table["Center"][chosen] - table["Center"][chosen[0]])[2][-1]
    direction = (0.25, -0.2, 1) if degree == 1 else (across + 0.1).tolist()
    picture(bench, f"{name}.png", table["PairId"][chosen], direction=direction)


def ports_picture(name, source, ports):
    view = simple.CreateView("RenderView", ViewSize=[700, 650], OrientationAxesVisibility=0)
    view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]
    for port in range(ports):
        shown = simple.Show(simple.OutputPort(source, port), view, MapScalars=0, Ambient=0.15)
        shown.AmbientColor = shown.DiffuseColor = [0.3] * 3
        shown.PointSize, shown.RenderPointsAsSpheres = 18, 1
        shown.LineWidth, shown.RenderLinesAsTubes = (1, 0) if port == 4 else (5, 1)
    simple.Render(view)
    view.CameraPosition, view.CameraFocalPoint = (0.5, 0.35, 1.0), (0, 0, 0)
    view.ResetCamera()
    view.GetActiveCamera().Zoom(1.05)
    simple.SaveScreenshot(name, view)


spheres = simple.PoreDiameters(bench.source, ElementRadii=RADII)
table = columns(spheres, 2)
print("diameters:", table["Diameter"].round(3), "window:", table["WindowRing"][0])
ports_picture("zeolite_pores.png", spheres, 2)

space = simple.PoreSpace(bench.source, ElementRadii=RADII, ProbeRadius=1.2)
table = columns(space, 6)
shown = "ProbeCenterVolume", "Area", "BlockedProbeCenterVolume", "OccupiableVolume"
print({name: table[name][0].round(1).item() for name in shown})
ports_picture("zeolite_channels.png", space, 5)
