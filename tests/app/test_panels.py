"""What the panels and the plain chart show."""

import numpy as np

import datasets as ds

pv = workbench = None  # The inner functions run in pvpython, where these exist.


def test_a_panel_has_words_for_minus_one_and_only_what_applies(pvpython):
    def check():
        bench = workbench.explore(pv.Wavelet(WholeExtent=[0, 5] * 3))
        image = bench.diagram
        assert list(image.ScalarArray)[-1] == "RTData" and image.Repeats == "As the file declares"
        image.Repeats = "Along X, Z"
        assert list(image.Periodic) == [1, 0, 1]
        image.Periodic = [0, 0, 0]
        assert image.Repeats == "No"
        alpha = pv.AlphaPersistence(pv.Sphere(), Tolerance=0.01)
        assert alpha.ToleranceFrom == "As given below"
        alpha.ToleranceFrom = "Automatic"
        assert alpha.Tolerance == -1
        alpha.ToleranceFrom = "As given below"
        assert alpha.Tolerance == 0
        for cycles, is_shown in (bench.cycles, False), (pv.VolumeOptimalCycles(alpha), True):
            setting = cycles.SMProxy.GetProperty("SkipUnbonded")
            assert (setting.GetPanelVisibility() == "default") == is_shown

    pvpython(check)


def test_the_chart_sets_an_essential_pair_apart_and_says_when_points_are_too_few(pvpython):
    def check():
        alpha = pv.AlphaPersistence(points := pv.PointSource(NumberOfPoints=1, Radius=1))
        pv.Show(alpha, view := pv.CreateView("XYChartView"))
        pv.Render(view)
        assert view.ChartTitle.startswith("Too few points")
        points.NumberOfPoints = 30
        pv.Render(view)
        chart, pairs = view.GetClientSideObject().GetChart(), ds.point_data(alpha)
        plots = map(chart.GetPlot, range(chart.GetNumberOfPlots()))
        (never,) = (plot for plot in plots if plot.GetLabel().startswith("never dies"))
        assert np.array_equal(ds.row_data(never.GetInput())["y"], pairs["Death"][:1])
        assert not view.ChartTitle

    assert not pvpython(check).stderr.strip()
