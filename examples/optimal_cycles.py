"""A pair whose optimal cycle and volume-optimal cycle differ."""

import numpy as np
from common import columns, picture, save_points
from paraview import simple

from volcycle.workbench import explore

# A last, long bond splits a ring into a large room with few walls and a small one with many.
small = np.linspace(0.75, 2 * np.pi - 0.75, 24)
large = np.linspace(0.33, 2 * np.pi - 0.33, 13)[1:-1]
rooms = [0.9 * np.exp(1j * small) - 0.66, 2.0 * np.exp(1j * (large + np.pi)) + 1.9]
points = np.concatenate(rooms)
bench = explore(
    save_points("rooms.csv", np.column_stack([points.real, points.imag, 0 * points.real]))
)
bench.cycles.PreferTight = 0

pairs = columns(bench.plot)
split = int(pairs["PairId"][1])
shortest = simple.OptimalCycles(Input=bench.diagram, PairIds=[split])
raised = simple.Transform(Input=shortest)
raised.Transform.Translate = [0, 0, 0.1]
display = simple.Show(raised, bench.space_view, LineWidth=3)
display.ColorArrayName, display.DiffuseColor = ["POINTS", ""], [1, 0, 0.3]
picture(bench, "optimal_cycles.png", [split], whole=True, direction=(0, 0, 1))
print("optimal cycle:", columns(shortest, 1)["CycleCells"][0], "edges")
print("volume-optimal cycle:", columns(bench.cycles, 4)["CycleCells"][0], "edges")
