"""Images and meshes."""

import gudhi
import numpy as np
import pytest
from vtkmodules.vtkFiltersCore import vtkDelaunay3D
from vtkmodules.vtkFiltersSources import vtkSphereSource

import datasets as ds
from oracles import assert_same_pairs, pairs_of
from support import random_cloud, rotation
from volcycle.pipeline.filters import (
    ImagePersistence,
    MeshPersistence,
    OptimalCycles,
    PersistenceTrees,
    VolumeOptimalCycles,
)
from volcycle.pipeline.inputs.settings import AS_STORED


@pytest.mark.parametrize("on_cells", [False, True])
@pytest.mark.parametrize("shape", [(5, 6, 7), (8, 9)])
def test_images_give_gudhis_diagram_in_their_own_space(shape, on_cells):
    values = np.random.default_rng(0).integers(0, 50, shape).astype(np.uint8)
    data = ds.image(values, on_cells)
    data.SetExtent(np.add(data.GetExtent(), [3, 3, -2, -2, 1, 1]))
    data.SetSpacing(0.5, 2, 3)
    data.SetOrigin(7, 8, 9)
    data.SetDirectionMatrix(rotation(1).ravel().tolist())
    ds.add(data.GetPointData(), {"place": [*map(data.GetPoint, range(data.GetNumberOfPoints()))]})
    diagram = ds.run(ImagePersistence, data, ScalarArray="density", Connectivity=AS_STORED)
    expected = gudhi.CubicalComplex(**{"top_dimensional_cells" if on_cells else "vertices": values})
    assert_same_pairs(ds.pair_rows(diagram), pairs_of(expected), 0)
    cycles = ds.run(VolumeOptimalCycles, diagram, Degree=len(shape) - 1, Count=0)
    ids = ds.point_data(cycles, 1)["SourcePointId"]
    np.testing.assert_allclose(ds.positions(cycles, 1), [data.GetPoint(k) for k in ids])
    np.testing.assert_allclose(ds.positions(cycles), ds.point_data(cycles)["place"], atol=1e-12)
    for grid in cycles, ds.run(PersistenceTrees, diagram):
        np.testing.assert_allclose(
            ds.sizes(grid, 1, "Volume" if len(shape) == 3 else "Area"), 3 if len(shape) == 3 else 1
        )


def test_a_pore_dies_at_its_radius():
    z, y, x = np.mgrid[-5:6, -10:11, -10:11]
    data = ds.image((x**2 + y**2 + (2 * z) ** 2 < 64).astype(np.uint8))
    data.SetSpacing(1, 1, 2)
    diagram = ds.run(ImagePersistence, data, Filtration=2, SolidBelow=1)
    pore = ds.row_data(ds.run(VolumeOptimalCycles, diagram, Degree=2, Count=1), 4)
    assert (pore["Death"][0], pore["Unit"][0], pore["Center"].tolist()) == (
        8,
        "distance",
        [[10] * 3],
    )


def test_superlevel_pairs_fall():
    values = np.array([[9, 9, 9], [9, 2, 9], [9, 9, 9.0]])
    data = ds.point_data(ds.run(ImagePersistence, ds.image(values), Filtration=1))
    assert data["Birth"].tolist() == [9, 9] and data["Death"][0] < data["Death"][1] == 2


def test_odd_images():
    assert ds.pair_rows(ds.run(ImagePersistence, ds.image(np.ones((3, 3, 3))))).tolist() == [
        [0, 1, np.inf]
    ]
    assert len(ds.pair_rows(ds.run(ImagePersistence, ds.image(np.array([[0, 2, 1.0]]))))) == 2
    vectors = ds.image(np.ones((2, 2)))
    ds.add(vectors.GetPointData(), {"flow": np.arange(12.0).reshape(4, 3)})
    for data, settings, message in (
        (ds.image(np.array([[0, np.nan], [1, 2]])), {}, "is nan"),
        (vectors, {"ScalarArray": "flow", "Component": 3}, "from 0 to 2"),
        (vectors, {}, "Set ScalarArray"),
        (ds.image(np.ones((3, 3))), {"Filtration": 2}, "no two phases"),
        (ds.cloud(np.eye(3)), {}, "give an image"),
    ):
        assert message in ds.apply(ImagePersistence, data, **settings).GetLastError()


@pytest.mark.parametrize("on_cells", [False, True])
@pytest.mark.parametrize("solid", [False, True])
def test_meshes_give_gudhis_diagram(solid, on_cells):
    maker = vtkDelaunay3D() if solid else vtkSphereSource()
    if solid:
        maker.SetInputData(ds.cloud(random_cloud(0, 80)[0]))
    maker.Update()
    mesh, tree = maker.GetOutput(), gudhi.SimplexTree()
    values = np.random.default_rng(0).random(
        mesh.GetNumberOfCells() if on_cells else mesh.GetNumberOfPoints()
    )
    ds.add(mesh.GetCellData() if on_cells else mesh.GetPointData(), {"f": values})
    for index in range(mesh.GetNumberOfCells()):
        ids = [mesh.GetCell(index).GetPointId(k) for k in range(3 + solid)]
        tree.insert(ids, values[index] if on_cells else 0)
    for simplex, _ in [] if on_cells else list(tree.get_simplices()):
        tree.assign_filtration(simplex, values[simplex].max())
    diagram = ds.run(MeshPersistence, mesh, ScalarArray="f")
    assert_same_pairs(ds.pair_rows(diagram), pairs_of(tree), 0)
    for kind in VolumeOptimalCycles, OptimalCycles:
        assert set(ds.cell_data(ds.run(kind, diagram, Degree=-1, Count=0))["Status"]) == {0}
