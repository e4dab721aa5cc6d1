from paraview.simple import SaveScreenshot

from volcycle.workbench import explore

bench = explore("silica_8268.xyz", radii="Si=0.375, O=1.275")
bench.layout.SetSize(1400, 700)
SaveScreenshot("gallery_glass.png", bench.layout)
