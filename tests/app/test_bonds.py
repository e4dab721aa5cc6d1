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


def test_the_cages_of_a_framework_are_drawn(pvpython):
    def check(path):
        cages = pv.Cages(pv.CoordinateReader(FileName=path))
        assert workbench.update(cages) == []
        assert ds.row_data(cages, 3)["Diameter"].round(1).tolist() == [15.1, 12.0]
        bonds = pv.Show(cages, pv.CreateView("RenderView"))
        assert (bonds.ColorArrayName[1], bonds.MapScalars) == ("Color", 0)

    pvpython(check, str(ROOT / "tests" / "files" / "atoms" / "MOF-5.cif"))
