"""The filters against the core alone, and a pick. The jobs run in pvpython."""

import os
import tempfile
from pathlib import Path

import numpy as np
from diagrams import our_diagram
from harness import duration, row, run, table, timed

import volcycle as vc
from inputs import DATA, cloud

try:
    from paraview import servermanager, simple
except ImportError:  # Only `main` runs outside ParaView.
    pass
else:
    from volcycle.workbench import explore, update
    from volcycle.workbench.proxies import collecting_once


def through_filters(source, weighted, count):
    diagram = simple.AlphaPersistence(Input=source, WeightArray="weight" if weighted else "None")
    update(diagram)
    cells = 0
    if count:
        update(cycles := simple.VolumeOptimalCycles(Input=diagram, Count=count, TimeLimit=0))
        cells = cycles[1].GetDataInformation().GetNumberOfCells()
        simple.Delete(cycles)
    simple.Delete(diagram)
    return cells


def opened(points, weights, folder):
    path = Path(folder) / f"{len(points)}.csv"
    columns = np.column_stack([points, *([] if weights is None else [weights])])
    np.savetxt(
        path,
        columns,
        "%.17g",
        ",",
        header="x,y,z,weight"[: 5 if weights is None else 12],
        comments="",
    )
    update(source := simple.CoordinateReader(FileName=str(path)))
    return source


def overhead(name, count):
    """The core and the filters take turns. Returns the filters' median time, and its ratio."""

    def core():
        rings = our_diagram(points, weights, None).in_degree(1).most_persistent(count)
        return sum(len(volume.cells) for volume in vc.optimal_volumes(rings))

    os.environ["VOLCYCLE_CACHE_MB"] = "0"
    points, weights, _ = cloud(name)
    with tempfile.TemporaryDirectory() as folder:
        through_filters(opened(points[:500], None, folder), False, count)
        runs = []
        for turn in range(3):
            points = np.roll(points, 1, axis=1) if turn else points  # So that nothing is cached.
            os.mkdir(place := f"{folder}/{turn}")
            source = opened(points, weights, place)
            runs.append(
                [
                    timed(core),
                    timed(lambda s=source: through_filters(s, weights is not None, count)),
                ]
            )
    assert all(alone[1] == through[1] for alone, through in runs)
    alone, through = np.median([[a[0], b[0]] for a, b in runs], axis=0)
    return through, through / alone


def pick(drawn):
    """From a selection in the diagram to updated geometry in every port, the scene's too."""

    @collecting_once()  # As in a pick with views, which updates the scene itself.
    def select(selection):
        bench.plot.SMProxy.SetSelectionInput(0, selection.SMProxy, 0)
        if not drawn:
            bench.picture.UpdatePipeline(0)

    bench = explore(DATA / "silica_8268.xyz", radii="Si=0.375, O=1.275", periodic=False)
    bench.layout.SetSize(1300, 750)
    for view in () if drawn else (bench.space_view, bench.diagram_view):
        simple.Delete(view)
    pairs = servermanager.Fetch(bench.plot).GetPointData()
    lifetimes, ids = (np.array(pairs.GetArray(name)) for name in ("Persistence", "PairId"))
    seconds = []
    for place in np.random.default_rng(0).choice(np.flatnonzero(lifetimes > 2), 21, False).tolist():
        selection = servermanager.sources.IDSelectionSource(IDs=[0, place], FieldType="POINT")
        seconds.append(timed(lambda s=selection: select(s))[0])
        shown = bench.cycles.GetClientSideObject().GetOutputDataObject(0).GetCellData()
        assert shown.GetArray("PairId").GetRange() == (ids[place], ids[place])
    return float(np.median(seconds)), f"9 in 10 under {1000 * np.quantile(seconds, 0.9):.0f} ms"


def main():
    table("Through ParaView", "Time", "Note")
    for title, *job in (
        ("The diagram and 100 rings of the silica", "silica", 100),
        ("The diagram of 100,000 uniform points", "uniform 100000", 0),
    ):
        result = run(overhead, *job, in_paraview=True)
        row(title, duration(result.seconds), f"{result.answer:.2f}× the core alone")
    for title, drawn in ("A pick, median of 21", False), ("With both views drawn", True):
        result = run(pick, drawn, in_paraview=True)
        row(title, duration(result.seconds), result.answer)
