"""TTK's ids and its essential pair, against the input's own values."""

import numpy as np
import pytest
import tifffile
from vtkmodules.vtkFiltersGeneral import vtkDataSetTriangleFilter

import datasets as ds
from volcycle.homology.filtrations import cubical
from volcycle.pipeline import filters
from volcycle.pipeline.bridge.convert import add_columns, from_vtk

VALUES = np.random.default_rng(0).random((5, 6, 7))


def check(diagram, data, sign=1, known=slice(None)):
    ttk = ds.run(filters.TTKDiagram, diagram)
    points, cells = ds.point_data(ttk), ds.cell_data(ttk)
    values, ids = sign * from_vtk(data.GetPointData().GetArray(0)), points["ttkVertexScalarField"]
    assert len(ids) > 10 and np.array_equal(values[ids], ds.positions(ttk)[:, 1])
    np.testing.assert_allclose(points["Coordinates"], [data.GetPoint(k) for k in ids], atol=1e-6)
    assert values[ids[:2]].tolist() == [values[known].min(), values[known].max()]
    assert points["CriticalType"][:2].tolist() == [0, 3] and not cells["IsFinite"][0]
    assert set(ids[1::2][cells["IsFinite"] == 0]) == {ids[1]}


@pytest.mark.parametrize("connectivity", [0, 1])
@pytest.mark.parametrize(("filtration", "sign"), [(0, 1), (1, -1)])
@pytest.mark.parametrize("most_stored", [0, VALUES.size])
def test_an_image(monkeypatch, connectivity, filtration, sign, most_stored):
    monkeypatch.setattr(cubical, "MOST_STORED", most_stored)
    image = ds.image(VALUES + most_stored)  # Other values, so that no diagram is reused.
    settings = {"Filtration": filtration, "Connectivity": connectivity}
    check(ds.run(filters.ImagePersistence, image, **settings), image, sign)


def test_a_picture_whose_rows_run_down(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", VALUES)
    source = ds.run(filters.ImageStack, FileNames=[str(tmp_path / "a.tif")])
    check(ds.run(filters.ImagePersistence, source), ds.output(source))


def test_a_mask_that_parts_the_image_and_hides_its_maximum():
    image, known = ds.image(VALUES), VALUES < 0.98
    known[2] = False
    add_columns(image.GetPointData(), {"known": known.ravel()})
    diagram = ds.run(filters.ImagePersistence, image, ScalarArray="density", MaskArray="known")
    check(diagram, image, known=known.ravel())


def test_a_cropped_image():
    image, known = ds.image(VALUES), np.zeros(VALUES.shape, bool)
    known[1:, 2:, :6] = True
    check(ds.run(filters.ImagePersistence, image, Crop=":6, 2:, 1:"), image, known=known.ravel())


def test_a_mesh():
    tetrahedra = vtkDataSetTriangleFilter()
    tetrahedra.SetInputData(ds.image(VALUES))
    tetrahedra.Update()
    check(ds.run(filters.MeshPersistence, tetrahedra.GetOutput()), tetrahedra.GetOutput())
