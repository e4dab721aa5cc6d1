from paraview.simple import SaveScreenshot

from volcycle.workbench import explore

bench = explore("Shrew.nrrd", solid="bright", degree=1)
bench.layout.SetSize(1400, 700)
SaveScreenshot("gallery_bone.png", bench.layout)
