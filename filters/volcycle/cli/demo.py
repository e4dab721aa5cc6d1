"""What `volcycle demo` runs in pvpython."""

import json
import os
import sys
from pathlib import Path
from typing import Any

from paraview import simple

from volcycle.cli.demo_folder import DemoFolder
from volcycle.cli.sample import write_sample
from volcycle.inputs.columns import Columns
from volcycle.inputs.options import WORKBENCH_SECONDS
from volcycle.launcher.programs import as_typed, tell
from volcycle.names import STATUS, UNIT, Port
from volcycle.pipeline.bridge.convert import columns_of
from volcycle.pipeline.bridge.writers import write_grid, write_table
from volcycle.solvers.solutions import Status
from volcycle.workbench import explore, update
from volcycle.workbench.assumptions import assumption_of
from volcycle.workbench.cameras import look_at_cycles
from volcycle.workbench.figures import write_diagram
from volcycle.workbench.layout import Workbench
from volcycle.workbench.proxies import fetch, port_of
from volcycle.workbench.views import summary_of


def main(files: list[str], output: str, **options: Any) -> None:
    folder = DemoFolder(Path(output).absolute())
    if not files:
        with folder.writing("sample.xyz") as sample:
            write_sample(sample)
        files = [str(sample)]
    bench = explore(files, **options)
    bench.cycles.Count, bench.cycles.PreferTight = 3, 0  # The files hold the optima themselves.
    table = write_results(bench, folder)
    write_pictures(bench, folder, table)
    bench.cycles.Count, bench.cycles.PreferTight = 1, 1
    for step in bench.diagram, bench.plot, bench.cycles:
        if "LogWarnings" in step.ListProperties():
            step.LogWarnings = 0  # They are printed by now; the state shows them in its view.
    if options["time_limit"] is None:
        bench.cycles.TimeLimit = WORKBENCH_SECONDS  # The state is for the GUI.
    with folder.writing("state.pvsm") as state:
        simple.SaveState(str(state))

    report(bench, table)
    for name, other in folder.kept.items():
        tell(f"{name} is not as the demo left it, so it is kept. The demo's own is {other}.")
    explore_it = as_typed(["volcycle", "paraview", str(state)])
    tell(f"The results are in {folder.path}. To explore them: {explore_it}")


def write_results(bench: Workbench, folder: DemoFolder) -> Columns:
    """Returns the measures."""
    update(bench.cycles)
    trees = simple.PersistenceTrees(Input=bench.diagram)
    ports = {
        "diagram": bench.diagram,
        "cycles": port_of(bench.cycles, Port.CYCLES),
        "volumes": port_of(bench.cycles, Port.VOLUMES),
        "trees": port_of(trees, Port.TREES),
        "regions": port_of(trees, Port.REGIONS),
    }
    try:
        update(trees)
    except ValueError as error:  # The regions of a large scan can outgrow the memory.
        trees.OutputRegions = 0
        update(trees)
        del ports["regions"]
        tell(f"regions.vtu is left out: {error}")
    for name, port in ports.items():
        with folder.writing(f"{name}.vtu") as path:
            write_grid(fetch(port.SMProxy, port.Port), path)
    simple.Delete(trees)
    measures = fetch(bench.cycles.SMProxy, port_of(bench.cycles, Port.MEASURES).Port)
    with folder.writing("measures.csv") as path:
        write_table(measures, path)
    return columns_of(measures.GetRowData())


def write_pictures(bench: Workbench, folder: DemoFolder, table: Columns) -> None:
    """Of one cycle, since several far apart would be specks. After a time limit it shows the very
    results of the table, which a second search need not give."""
    cycles, view = bench.cycles.SMProxy, bench.space_view.SMProxy
    if Status.TIME_LIMIT not in table.get(STATUS, []):
        bench.cycles.Count, bench.cycles.PreferTight = 1, 1
    bench.layout.SetSize(1500, 750)
    look_at_cycles(view, cycles)
    with folder.writing("diagram.svg") as path:
        write_diagram(cycles, [path])
    with folder.writing("picture.png") as path:
        # The loops of a surface never die, so their diagram is a mere row of lengths.
        is_bare = table.get(UNIT, [""])[0] == "length"
        size = {"ImageResolution": [1500, 1000]} if is_bare else {}
        simple.SaveScreenshot(str(path), bench.space_view if is_bare else bench.layout, **size)


def report(bench: Workbench, table: Columns) -> None:
    for name, text in summary_of(bench.plot.SMProxy)["decisions"].items():
        tell(f"{name.capitalize()}: {text}")
    if assumption := assumption_of(bench.diagram.SMProxy):
        tell(f"{assumption} To change that, give --solid, --threshold or --filtration.")
    which = "pair within the diagram's frame" if len(bench.cycles.PairIds) else "pairs"
    tell(f"The longest-lived {which}{' away from the surface' * bench.cycles.SkipNearSurface}:")
    for values in zip(*table.values(), strict=True):
        row = dict(zip(table, values, strict=True))
        kind = row["Representative"] + f" for epsilon {row['Epsilon']:g}" * bool(row["Epsilon"])
        place = ", near the surface" * bool(row.get("NearSurface"))
        points = row.get("Composition") or f"{row['PointCount']} points"
        tell(
            f"  pair {row['PairId']}, degree {row['Degree']}: born {row['Birth']:.4g}, dies "
            f"{row['Death']:.4g} ({row['Unit']}), {points} "
            f"on its cycle, {row['VolumeCells']} cells in its volume, {kind}, {row['StatusName']}"
            + place
        )


try:
    main(**json.loads(os.environ["VOLCYCLE_REQUEST"]))
except (ValueError, OSError) as error:
    sys.exit(f"volcycle: {error}")
