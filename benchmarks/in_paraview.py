"""The jobs that run in pvpython: in_paraview.py JOB INPUT."""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from inputs import DATA, cloud
from jobs import our_diagram, report, timed, warm_up
from paraview import servermanager, simple

import volcycle as vc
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


def diagram_overhead(name):
    return overhead(name, 0)


def overhead(name, count=100):
    """The core and the filters take turns. Returns the filters' median time, and its ratio."""

    def core():
        rings = our_diagram(points, weights, None).in_degree(1).most_persistent(count)
        return sum(len(volume.cells) for volume in vc.optimal_volumes(rings))

    os.environ["VOLCYCLE_CACHE_MB"] = "0"
    points, weights, _ = cloud(name)
    with tempfile.TemporaryDirectory() as folder:
        warm_up()
        through_filters(opened(points[:500], None, folder), False, count)
        runs = []
        for turn in range(5):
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


def pick(_name, epsilon=0.0, drawn=False):
    """From a selection in the diagram to updated geometry in every port, the scene's too."""

    @collecting_once()  # As in a pick with views, which updates the scene itself.
    def select(selection):
        bench.plot.SMProxy.SetSelectionInput(0, selection.SMProxy, 0)
        if not drawn:
            bench.scene.UpdatePipeline(0)

    bench = explore(DATA / "silica_8268.xyz", radii="Si=0.375, O=1.275", periodic=False)
    bench.cycles.Epsilon = epsilon
    bench.layout.SetSize(1300, 750)
    for view in () if drawn else (bench.space_view, bench.diagram_view):
        simple.Delete(view)
    pairs = servermanager.Fetch(bench.plot).GetPointData()
    lifetimes, ids = (np.array(pairs.GetArray(name)) for name in ("Persistence", "PairId"))
    seconds = []
    for row in np.random.default_rng(0).choice(np.flatnonzero(lifetimes > 2), 101, False).tolist():
        selection = servermanager.sources.IDSelectionSource(IDs=[0, row], FieldType="POINT")
        seconds.append(timed(lambda s=selection: select(s))[0])
        shown = bench.cycles.GetClientSideObject().GetOutputDataObject(0).GetCellData()
        assert shown.GetArray("PairId").GetRange() == (ids[row], ids[row])
    return float(np.median(seconds)), f"9 in 10 under {1000 * np.quantile(seconds, 0.9):.0f} ms"


def drawn_pick(name):
    return pick(name, drawn=True)


def stable_pick(name):
    return pick(name, 0.1)


report(globals()[sys.argv[1]](sys.argv[2]))
