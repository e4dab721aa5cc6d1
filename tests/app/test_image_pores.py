"""The filters for an image's pores, thickness and drainage, in real ParaView."""

import numpy as np

import datasets as ds
import support
import volcycle as vc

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
