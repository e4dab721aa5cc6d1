"""The first tutorial's screens. It runs in the GUI, since only there do the views have buttons."""

import os

from paraview import simple

from volcycle.workbench import explore, show_tree, update
from volcycle.workbench.picks import switch_degree


def save(name, width=1300):
    update(bench.picture)
    simple.RenderAllViews()
    simple.SaveScreenshot(name, bench.layout, ImageResolution=[width, 650])


bench = explore("volcycle-output/sample.xyz")
save("tutorial_open.png")
simple.QuerySelect("(Birth < 1) & (Death > 3.3) & (Death < 3.5)", "POINT", bench.plot)
save("tutorial_box.png")
simple.QuerySelect("(id == 40)", "POINT", bench.source)
save("tutorial_atoms.png")
switch_degree(bench.plot.SMProxy, 2)
show_tree(bench.plot)
save("tutorial_cavity.png", 1600)
os._exit(0)  # The GUI would ask whether to save its state.
