from paraview.simple import SaveScreenshot

from volcycle.workbench import explore

bench = explore("berea_100.tif", solid="dark")
bench.layout.SetSize(1400, 700)
SaveScreenshot("gallery_rock.png", bench.layout)
