from paraview.simple import Contour, ImageStack, SaveScreenshot

from volcycle.workbench import explore

density = ImageStack(FileNames=["m4_TotalDensity.cube"])
surface = Contour(density, ContourBy=["POINTS", "Value"], Isosurfaces=[0.1], ComputeScalars=0)
bench = explore(surface)
SaveScreenshot("gallery_surface.png", bench.space_view, ImageResolution=[1400, 700])
