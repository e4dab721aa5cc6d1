"""Automatic bonds and their cages in ParaView."""

import datasets as ds
from support import ROOT

pv = workbench = None  # The inner functions run in pvpython, where these exist.


def test_the_workbench_has_the_rings_of_a_later_frame(pvpython):
    def check(path):
        bench = workbench.explore(path, bonds="auto")
        assert bench.diagram.Bonds.startswith("Si-O=")
        pv.GetTimeKeeper().Time = 1
        rings = pv.VolumeOptimalCycles(Input=bench.diagram, Count=0, SkipUnbonded=1)
        assert "Si6O6" in ds.row_data(rings, 4)["Composition"]
        assert ds.row_data(bench.cycles, 4)["Composition"].tolist() == ["Si6O6"]

    pvpython(check, str(ROOT / "tests" / "files" / "atoms" / "condensing.xyz"))


def test_one_rule_holds_behind_a_stock_reader_and_in_the_pore_filters(pvpython):
    """The first frame is a gas, which by itself has no rule."""

    def check(path):
        def rule_of(source, time):
            workbench.update(source, time)
            said = ds.output(source).GetFieldData().GetAbstractArray("Decisions").GetValue(0)
            return said.split("bonds: ")[1].split(";")[0]

        ours = pv.CoordinateReader(FileName=path)
        rule = rule_of(pv.AlphaPersistence(ours, Bonds="auto"), 1)
        assert rule.startswith("Si-O=") and rule_of(pv.PoreDiameters(ours), 0) == rule
        for time in 0, 1:
            pv.CreateWriter(f"step_{time}.vtp", ours).UpdatePipeline(time)
        for source in pv.OpenDataFile(["step_0.vtp", "step_1.vtp"]), pv.Calculator(ours):
            alpha = pv.AlphaPersistence(source, Bonds="auto")
            for time in 0, 1:
                assert rule_of(alpha, time) == rule
                workbench.update(ours, time)
                used = alpha.GetClientSideObject().given.recipe.points
                assert (used == ds.positions(ours)).all() and (used == ds.positions(source)).all()
            mean = pv.RingSizes(pv.AlphaPersistence(source), Element="Si", AverageOverTime=1)
            assert workbench.update(mean) == [] and 32 in ds.row_data(mean)["Count"]

    pvpython(check, str(ROOT / "tests" / "files" / "atoms" / "condensing.xyz"))


def test_the_cages_of_a_framework_are_drawn(pvpython):
    def check(path):
        cages = pv.Cages(pv.CoordinateReader(FileName=path))
        assert workbench.update(cages) == []
        assert ds.row_data(cages, 3)["Diameter"].round(1).tolist() == [15.1, 12.0]
        bonds = pv.Show(cages, pv.CreateView("RenderView"))
        assert (bonds.ColorArrayName[1], bonds.MapScalars) == ("Color", 0)

    pvpython(check, str(ROOT / "tests" / "files" / "atoms" / "MOF-5.cif"))
