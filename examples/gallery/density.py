from paraview.simple import SaveScreenshot

from volcycle.workbench import explore

bench = explore("m4_TotalDensity.cube", filtration="superlevel")
bench.layout.SetSize(1400, 700)
SaveScreenshot("gallery_density.png", bench.layout)
