from paraview.simple import SaveScreenshot

from volcycle.workbench import explore

bench = explore("4hhb.pdb", radii="vdw", select="not water")
bench.layout.SetSize(1400, 700)
SaveScreenshot("gallery_protein.png", bench.layout)
