from paraview.simple import SaveScreenshot

from volcycle.workbench import explore

bench = explore("carotid.vtk", filtration="superlevel")
bench.layout.SetSize(1400, 700)
SaveScreenshot("gallery_flow.png", bench.layout)
