"""Runs every kernel on small inputs, so that no Apply has to wait for the compiler."""

import numpy as np
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON
from vtkmodules.vtkFiltersSources import vtkCellTypeSource

import volcycle as vc
from volcycle.geometry.delaunay.orthospheres import exact_outside
from volcycle.homology.filtrations import cubical
from volcycle.homology.scans.pairing import ScanPairing
from volcycle.inputs.atoms.atoms import Atoms
from volcycle.pipeline.bridge.convert import add_columns
from volcycle.pipeline.filters import (
    AlphaPersistence,
    MeshPersistence,
    OptimalCycles,
    PersistenceTrees,
    VolumeOptimalCycles,
)
from volcycle.pipeline.inputs.atoms import atoms_to_vtk
from volcycle.solvers import schedule
from volcycle.solvers.matrix_lp import Program
from volcycle.solvers.problem import Problems

points = np.random.default_rng(0).random((120, 3))
for periodic in (0, 1):
    alpha = AlphaPersistence()
    alpha.change("Periodic", periodic)
    alpha.SetInputDataObject(atoms_to_vtk(Atoms(points, {}, np.eye(3) if periodic else None)))
    for algorithm in VolumeOptimalCycles(), OptimalCycles(), PersistenceTrees():
        algorithm.change("Degree", -1)
        if hasattr(algorithm.settings, "Count"):
            algorithm.change("Count", 0)
        algorithm.SetInputConnection(alpha.GetOutputPort())
        algorithm.Update()
        if error := alpha.GetLastError() or algorithm.GetLastError():
            raise SystemExit(error)

cubes = vtkCellTypeSource()
cubes.SetCellType(VTK_HEXAHEDRON)
cubes.Update()
add_columns(cubes.GetOutput().GetCellData(), {"field": np.zeros(1)})
mesh = MeshPersistence()
mesh.change("ScalarArray", "field")
mesh.SetInputDataObject(cubes.GetOutput())
mesh.Update()
if error := mesh.GetLastError():
    raise SystemExit(error)
vc.shortest_loops(points[:6], [[0, 1, 3], [1, 2, 4], [2, 0, 5]])

vc.pore_diameters(points, 0.05, lattice=np.eye(3))
vc.pore_space(points, 0.05, 0.1, lattice=np.eye(3))
vc.image_pores(points.reshape(6, 6, 10) > 0.5, solid="dark").morphometry()
vc.local_thickness(np.arange(400).reshape(20, 20) > 0)
for rule in "primitive", "king":
    vc.measures(vc.network_rings(np.eye(4)[:, :3], [[0, 1], [1, 2], [2, 0]], rule))
vc.near_surface(vc.persistence(vc.alpha_filtration(points[:, :2])))
image = vc.persistence(vc.cubical_filtration(points.reshape(6, 6, 10)))
vc.measures(vc.optimal_volumes(image[image.is_finite]))
many_values = vc.persistence(vc.cubical_filtration(np.arange(2**16).reshape(256, 256)))
assert len(image.birth_pixels) and len(many_values.birth_pixels)
cubical.MOST_STORED = 0  # So that these images count as scans.
for values in points.reshape(6, 6, 10), np.random.default_rng(0).random((41, 40, 40)):
    scan = vc.persistence(vc.cubical_filtration(values))
    vc.optimal_volumes(scan[[scan.in_degree(degree).pair_id[-1] for degree in range(3)]])
assert isinstance(scan.pairing, ScanPairing)
scan.pairing.filling(scan.in_degree(1).death_index[-1], scan.in_degree(1).birth_index[-1])
cloud = vc.persistence(vc.alpha_filtration(points))
vc.distance(cloud, cloud[1::2], order=2)
vc.optimal_cycles(cloud.in_degree(1)[:3], cost="size")
vc.optimal_volumes(cloud.in_degree(1)[:3], cost="size", radius=0.1)
schedule.MOST_FACES = schedule.FEW_FACES = 6  # So that these pairs count as hard.
vc.optimal_volumes(cloud.in_degree(1)[:3])
x, y, z = np.mgrid[-7:8, -7:8, -7:8]
ring = vc.persistence(
    vc.cubical_filtration(np.hypot(np.hypot(y, z) - 5, x - y / 2) > 1.5)
).in_degree(1)
vc.optimal_volumes(ring)
problem = Problems(cloud.filtration, 2, *np.array([[0], [0], [-1]]))
Program.around(problem, problem.seeds, 1)  # As for an integer program.
exact_outside(np.eye(3)[None], np.zeros((1, 3)))  # As for the slivers of a crystal.
