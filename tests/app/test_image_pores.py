"""The filters for an image's pores, thickness and drainage, in real ParaView."""

import numpy as np
import pandas as pd

import datasets as ds
import support
import volcycle as vc
from real_paraview import VOLCYCLE, succeed

pv = workbench = None  # The inner function runs in pvpython, where these exist.


def test_they_give_pythons_figures_and_chart_them(pvpython):
    def check(file):
        rock = vc.image_pores(vc.read_image(file), solid="dark", unit="µm")
        scan, options = pv.ImageStack(FileNames=[file]), {"Solid": "Dark", "SpacingUnit": "µm"}
        grains = pv.ImageMorphometry(scan, Phase="Solid", **options)
        drained = pv.DrainageCurve(scan, Axis="Z", **options)
        expected = rock.thickness("solid").distribution(), rock.drainage(0)
        for shown, table, series in zip(
            (grains, drained), expected, ("Density", "Fraction"), strict=True
        ):
            assert workbench.update(shown) == []
            found = ds.row_data(shown)
            assert all(np.array_equal(found[name], table[name]) for name in table)
            chart = pv.Show(shown, pv.CreateView("XYChartView"))
            assert (chart.XArrayName, list(chart.SeriesVisibility)) == ("Diameter", [series])
        assert ds.row_data(grains, 2)["Betti1"] == rock.topology("solid").betti[1]
        assert ds.row_data(drained, 2)["BreakthroughDiameter"] == rock.crossing[0]
        network = pv.OutputPort(pv.ImagePores(scan, **options), "Balls and Sticks")
        assert pv.Show(network, pv.CreateRenderView()).ColorArrayName[1] == "Diameter"

    pvpython(check, str(support.data_file("berea_100.tif")))


def test_the_example_makes_a_papers_tables_and_figures(tmp_path):
    script, file = support.ROOT / "examples" / "sandstone.py", support.data_file("berea_100.tif")
    succeed([*VOLCYCLE, "pvpython", script, file, "dark", "2"], cwd=tmp_path)
    summary = pd.read_csv(tmp_path / "summary.csv").iloc[0]
    assert (round(summary.VoidMeanThickness / 2, 3), summary.Unit) == (8.668, "µm")
    volume = pd.read_csv(tmp_path / "pores.csv").Volume.sum()
    assert volume == 8 * np.count_nonzero(vc.read_image(file).values)
    curve = pd.read_csv(tmp_path / "drainage_Z.csv", index_col="Diameter")
    assert curve.Fraction[[8, 12, 16]].round(4).tolist() == [0.8284, 0.4157, 0.0762]
    assert len(np.load(tmp_path / "network.npz")["throat.conns"]) > 100
    for name in "sandstone.png", "sandstone_network.png":
        assert (tmp_path / name).stat().st_size > 20_000
