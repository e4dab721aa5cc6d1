"""The guides' pictures of single filters."""

from paraview import simple

from volcycle.workbench import explore, show_tree

bench = explore("berea_100.tif", solid="dark")
show_tree(bench.plot)
bench.layout.SetSize(1500, 750)
simple.SaveScreenshot("tree.png", bench.layout)

cages = simple.Cages(simple.CoordinateReader(FileName="Cu-BTC.cif"))
view = simple.CreateView("RenderView", ViewSize=[800, 650], OrientationAxesVisibility=0)
view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]
for port in "Bonds", "Spheres":
    simple.Show(simple.OutputPort(cages, port), view)
simple.Render(view)
view.GetActiveCamera().Zoom(1.3)
simple.SaveScreenshot("cages.png", view)

glass = simple.CoordinateReader(FileName="a_SiO2_speed1e11K.xyz")
chart = simple.CreateView("XYBarChartView", ViewSize=[800, 480])
simple.Show(simple.RingSizes(simple.AlphaPersistence(glass), Element="Si"), chart)
simple.Render(chart)
simple.SaveScreenshot("ring_sizes.png", chart)
