"""The filters in pvpython."""

import os
from pathlib import Path

import numpy as np
import pytest

import datasets as ds
import support
import volcycle as vc
from real_paraview import TESTS, VOLCYCLE, succeed

pv = workbench = None  # The inner functions run in pvpython, where these exist.


def test_the_pipeline_tests_pass_with_paraviews_own_vtk(tmp_path):
    code = (
        f"import sys; sys.path += {[str(Path(pytest.__file__).parents[1])]!r}; import pytest; "
        f"sys.exit(pytest.main(['-q', '--basetemp', {str(tmp_path)!r}, 'pipeline']))"
    )
    # Two environments share the path, so a plugin may be listed by one and sought in the other.
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    run = succeed([*VOLCYCLE, "pvpython", "-c", code], cwd=TESTS, env=environment)
    assert " passed" in run.stdout


def test_silica_through_the_stock_readers(pvpython):
    def check(path):
        points = vc.read(path)[0].points
        support.write_xyz("plain.xyz", [points], vc.read(path)[0].elements)
        for reader in pv.PDBReader(FileName=path), pv.XYZReader(FileName="plain.xyz"):
            alpha = pv.AlphaPersistence(Input=reader, ElementRadii="Si=0.375, O=1.275")
            rings = pv.VolumeOptimalCycles(Input=alpha, Count=3)
            notices = ["has a periodic cell" in text for text in workbench.update(rings)]
            assert notices == [True] * ("pdb" in reader.GetXMLName().lower())
            assert np.unique(ds.cell_data(rings, 1)["PairId"], return_counts=True)[1].tolist() == [
                23,
                23,
                41,
            ]
            assert np.allclose(points[ds.point_data(rings)["SourcePointId"]], ds.positions(rings))
            assert ds.output(alpha, 1).GetNumberOfCells() == 200_677
            pairs = ds.point_data(alpha)
            assert np.bincount(pairs["Degree"][pairs["Persistence"] > 1e-5]).tolist()[0] == 8268
            assert ((pairs["Degree"] == 1) & (pairs["Persistence"] > 2)).sum() == 1504
            cavity = pv.VolumeOptimalCycles(Input=alpha, Degree=2, Count=1)
            workbench.update(cavity)
            assert (len(ds.cells(cavity, 1)), len(ds.cells(cavity, 0))) == (216, 202)

    pvpython(check, str(support.data_file("amorphous_silica_bulk.pdb")))


def test_every_public_file_of_points_goes_from_file_to_cycles(pvpython):
    def check(paths):
        for path in paths:
            alpha = pv.AlphaPersistence(Input=pv.OpenDataFile(path), OutputComplex=0)
            cycles = pv.VolumeOptimalCycles(Input=alpha, Degree=2, Count=2)
            warnings = " ".join(workbench.update(cycles))
            assert len(ds.shown(cycles)) == 2 and set(ds.cell_data(cycles)["Status"]) == {0}, path
            assert ("5106 duplicate" in warnings) == ("lidar" in path)

    folder = support.data_file("SOURCES.md").parent
    pvpython(
        check,
        [
            str(path)
            for path in sorted(folder.iterdir())
            if path.suffix in (".cif", ".lammpstrj", ".pdb", ".ply", ".xyz")
        ],
    )


def test_errors_reach_the_log_and_the_script_and_leave_nothing_stale(pvpython):
    def check(path):
        table = pv.OpenDataFile(path)
        assert table.GetXMLName() == "CSVReader"  # A CSV file need not hold atoms.
        alpha = pv.AlphaPersistence(Input=table)
        cycles = pv.VolumeOptimalCycles(Input=alpha)
        workbench.update(cycles)
        alpha.RadiusArray = "size"
        try:
            workbench.update(cycles)
        except ValueError as error:
            print("raised", error)
        assert cycles.GetClientSideObject().GetOutputDataObject(0).GetNumberOfCells() == 0
        alpha.RadiusArray = "None"
        assert workbench.update(cycles) == [] and len(ds.shown(cycles)) == 10

    run = pvpython(check, str(support.CASES / "generic_uniform.csv"))
    assert "raised AlphaPersistence: RadiusArray: the input has no array 'size'" in run.stdout
    assert "no array 'size'" in run.stderr


def test_a_mistake_gives_one_message_and_keeps_the_chart(pvpython, tmp_path):
    def check(path, fails_at_once):
        points = pv.Calculator(pv.CoordinateReader(FileName=path), Function="-1")
        alpha = pv.AlphaPersistence(Input=points, RadiusArray="Result" if fails_at_once else "None")
        cycles, chart = pv.VolumeOptimalCycles(Input=alpha, Count=1), pv.CreateView("XYChartView")
        space = pv.CreateView("RenderView")
        series, atoms = pv.Show(alpha, chart), pv.Show(cycles[5], space)
        for array, pair in ("Result", 26), ("None", 27):
            alpha.RadiusArray, cycles.PairIds = array, [pair]
            pv.RenderAllViews()
        assert series.XArrayName == "Birth" and list(series.SeriesVisibility) == ["Death"]
        drawn = atoms.GetClientSideObject().GetRenderedDataObject(0)
        assert ds.summary(drawn)["atoms"] == list(range(12, 26))

    for fails_at_once in False, True:
        said = pvpython(check, support.two_rings(tmp_path / "r.xyz"), fails_at_once).stderr
        assert len(said.strip().splitlines()) == 1 and "negative radius" in said


def test_stock_filters_and_selections_choose_pairs(pvpython):
    def check(path):
        from paraview import smtrace

        def select(source, kind, index):
            selection = pv.servermanager.sources.IDSelectionSource(IDs=[0, index], FieldType=kind)
            source.SMProxy.SetSelectionInput(source.Port, selection.SMProxy, 0)

        bench = workbench.explore(path)
        plain = pv.VolumeOptimalCycles(Input=bench.diagram, FollowSelection=0)
        late = pv.Threshold(
            Input=bench.diagram, Scalars=["POINTS", "Birth"], LowerThreshold=0.04, UpperThreshold=9
        )
        pairs = ds.point_data(bench.diagram)
        rings = pairs["PairId"][pairs["Degree"] == 1]
        expected = [pair for pair in rings if pairs["Birth"][pair] >= 0.04]
        assert ds.shown(pv.VolumeOptimalCycles(Input=late, Count=0, FollowSelection=0)) == expected
        smtrace.start_trace()
        pv.QuerySelect("(PairId == 70)", "POINT", bench.diagram)
        assert "PairIds = " in smtrace.stop_trace()
        assert list(bench.cycles.PairIds) == ds.shown(bench.cycles) == [70] and not len(
            plain.PairIds
        )
        pv.SelectIDs([0, 0], "CELL", Source=late)
        assert ds.shown(bench.cycles) == [ds.point_data(late)["PairId"][0]]

        points = [
            set(v.cycle.cells.ravel())
            for v in vc.optimal_volumes(support.diagram_of(ds.positions(bench.source))[rings])
        ]
        for atoms, atom in (bench.source, 5), (bench.cycles[5], 9):
            select(atoms, "POINT", atom)
            assert ds.shown(bench.cycles) == [
                r for r, p in zip(rings, points, strict=True) if atom in p
            ]

        first = int(ds.point_data(ds.blocks(bench.picture)["Atoms"])["SourcePointId"][0])
        in_picture = pv.servermanager.sources.CompositeDataIDSelectionSource
        chosen = in_picture(IDs=[1, 0, 0], FieldType="POINT")
        bench.picture.SMProxy.SetSelectionInput(0, chosen.SMProxy, 0)
        assert ds.shown(bench.cycles) == [
            r for r, p in zip(rings, points, strict=True) if first in p
        ]
        # The picture is another now, so the selection would mark some other atom.
        assert not any(source.GetSelectionInput(0) for source in pv.GetSources().values())

        fullest = int(ds.cell_data(bench.plot, 1)["Count"].argmax())
        select(bench.plot[1], "CELL", fullest)
        assert len(bench.cycles.PairIds) == ds.cell_data(bench.plot, 1)["Count"][fullest] > 1

        bench.plot.Degree = 2
        workbench.update(bench.trees)
        nodes = ds.point_data(bench.trees)
        parent = nodes["ParentId"].max()
        pv.SelectIDs([0, nodes["PairId"].tolist().index(parent)], "POINT", Source=bench.trees)
        assert ds.shown(bench.cycles) == sorted(
            [parent, *nodes["PairId"][nodes["ParentId"] == parent]]
        )

    pvpython(check, str(support.CASES / "generic_uniform.csv"))


def test_a_search_by_atoms_that_ran_out_of_time_says_so(pvpython):
    def check(path):
        bench = workbench.explore(path)
        known = list(ds.point_data(bench.cycles)["SourcePointId"])
        for bench.cycles.TimeLimit, is_whole in (1e-9, False), (0, True):
            atom = pv.servermanager.sources.IDSelectionSource(IDs=[0, known[0]], FieldType="POINT")
            bench.source.SMProxy.SetSelectionInput(0, atom.SMProxy, 0)
            workbench.update(bench.picture)
            assert ("INCOMPLETE" not in ds.caption(bench.picture.GetClientSideObject())) == is_whole

    pvpython(check, str(support.CASES / "generic_uniform.csv"))


def test_a_selection_is_solved_once_and_can_be_made_again(pvpython, tmp_path):
    def check(path):
        bench, runs = workbench.explore(path), []
        bench.cycles.GetClientSideObject().AddObserver("EndEvent", lambda *_: runs.append(1))
        row = ds.point_data(bench.plot)["PairId"].tolist().index(27)
        selection = pv.servermanager.sources.IDSelectionSource(IDs=[0, row], FieldType="POINT")
        for _ in range(2):
            bench.cycles.PairIds = [26]
            runs.clear()
            bench.plot.SMProxy.SetSelectionInput(0, selection.SMProxy, 0)
            assert len(runs) == 1 and ds.shown(bench.cycles) == [27]

    pvpython(check, support.two_rings(tmp_path / "rings.xyz"))


@pytest.mark.parametrize("state", ["state.pvsm", "state.py"])
def test_a_pick_survives_the_animation_and_a_state_file(pvpython, tmp_path, state):
    def save(path, state):
        bench = workbench.explore(path)
        assert list(bench.source.TimestepValues) == [0, 1, 2]
        bench.cycles.PairIds = [26]
        workbench.update(bench.cycles)
        pv.GetAnimationScene().GoToNext()
        assert ds.row_data(bench.cycles, 4)["PairId"].tolist() == [27]
        if state.endswith("pvsm"):
            pv.SaveState(state)
        else:
            from paraview import smstate

            with open(state, "w") as stream:
                stream.write(smstate.get_state())

    def load(state):
        pv.LoadState(state) if state.endswith("pvsm") else __import__("runpy").run_path(state)
        cycles = pv.FindSource("Picks of rings.xyz")
        workbench.update(cycles, 1)
        data = cycles.GetClientSideObject().GetOutputDataObject(4)
        assert ds.row_data(data)["Composition"].tolist() == ["O12"]

    pvpython(save, support.two_rings(tmp_path / "rings.xyz"), state)
    pvpython(load, state)


def test_the_diagram_can_be_coloured_by_composition(pvpython, tmp_path):
    def check(path):
        bench = workbench.explore(path)
        display = pv.Show(pv.MeasuredDiagram(Input=bench.plot), bench.diagram_view)
        pv.ColorBy(display, ("POINTS", "Composition"))
        pv.Render(bench.diagram_view)
        assert set(display.LookupTable.Annotations) == {"O12", "S14"}

    pvpython(check, support.two_rings(tmp_path / "rings.xyz"))


def test_a_saved_diagram_opens_in_another_process(pvpython):
    def save(path):
        alpha = pv.AlphaPersistence(Input=pv.CoordinateReader(FileName=path), WeightArray="weight")
        pv.SaveData("diagram.vtu", alpha)
        cycles = pv.VolumeOptimalCycles(Input=alpha)
        pv.SaveData("measures.csv", cycles[4])
        np.save("cells.npy", ds.source_cells(cycles))

    def load():
        cycles = pv.VolumeOptimalCycles(Input=pv.OpenDataFile("diagram.vtu"))
        assert np.array_equal(ds.source_cells(cycles), np.load("cells.npy"))
        assert (
            ds.row_data(pv.CSVReader(FileName=["measures.csv"]))["StatusName"].tolist()
            == ["optimal"] * 10
        )
        assert len(ds.shown(workbench.explore("diagram.vtu").cycles)) == 1

    pvpython(save, str(support.CASES / "weights_hidden.csv"))
    pvpython(load)
