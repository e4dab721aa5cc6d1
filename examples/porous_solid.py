"""The pores and throats of a porous solid, from the signed distance in its image."""

import itertools

import numpy as np
from common import columns, picture
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData

from volcycle.workbench import explore

# Eight bubbles that overlap their neighbours: 8 pores and 12 throats.
random = np.random.default_rng(0)
centres = np.array(list(itertools.product((20, 44), repeat=3))) + random.uniform(-1, 1, (8, 3))
radii = random.uniform(13, 15, 8)
voxels = np.indices((64, 64, 64)).reshape(3, -1).T
solid = (np.linalg.norm(voxels[:, None] - centres, axis=2) > radii).all(axis=1)
image = vtkImageData()
image.SetDimensions(64, 64, 64)
image.GetPointData().SetScalars(numpy_to_vtk(solid.astype(np.uint8), deep=1))
image.GetPointData().GetScalars().SetName("solid")
source = simple.TrivialProducer(registrationName="Solid")
source.GetClientSideObject().SetOutput(image)

bench = explore(simple.ImagePersistence(Input=source, Solid="Bright"))
bench.plot.Degree = 2
pores = columns(bench.plot)
found = pores["Persistence"] > 3
print(f"{found.sum()} pores of radius", np.sort(pores["Death"][found]).round(1))
print("the bubbles' radii are", np.sort(radii).round(1))
# A pore is closed off when the growing solid has shut the last of its throats.
print(
    f"{found.sum() - 1} are closed off by a throat of radius",
    np.sort(pores["Birth"][found])[1:].round(1),
)
walls = simple.Contour(
    Input=source, ContourBy=["POINTS", "solid"], Isosurfaces=[0.5], ComputeScalars=0
)
simple.Show(walls, bench.space_view, Opacity=0.15, DiffuseColor=[0.4, 0.4, 0.4])
bench.cycles.Epsilon = 2.0  # Stable volumes leave out the steps between voxels.
picture(bench, "porous_solid.png", pores["PairId"][found][1:], whole=True)

bench.plot.Degree = 1
rings = columns(bench.plot)
found = (rings["Persistence"] > 3) & (rings["Death"] > 0)
print(
    f"{found.sum()} more throats, which close a loop of pores:",
    np.sort(rings["Death"][found]).round(1),
)
picture(bench, "porous_solid_throats.png", rings["PairId"][found], whole=True)
