from paraview.simple import SaveScreenshot

from volcycle.workbench import explore

bench = explore("ZIF-8.cif", degree=2)
bench.layout.SetSize(1400, 700)
SaveScreenshot("gallery_framework.png", bench.layout)
