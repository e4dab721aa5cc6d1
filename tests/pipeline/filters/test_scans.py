"""An image just large enough to be a scan, through the filters and through a file."""

import numpy as np
import pytest
from vtkmodules.vtkCommonDataModel import vtkImageData

import volcycle as vc
from volcycle.cycles import placement
from volcycle.homology.scans.scan import Scan
from volcycle.pipeline.bridge.convert import column, columns_of, to_vtk
from volcycle.pipeline.filters import ImagePersistence, PersistenceTrees, VolumeOptimalCycles
from volcycle.pipeline.inputs.atoms import points_of
from volcycle.pipeline.outputs.surroundings import isosurface
from volcycle.pipeline.state import carried


@pytest.fixture(scope="module")
def frame():
    """A square frame round a hole of 30 × 20 pixels, and two hollow boxes."""
    image = np.full((104, 104, 104), 9, np.uint8)
    image[50, 39:61, 29:61], image[50, 40:60, 30:60] = 1, 7
    for x, side in (5, 3), (80, 4):
        image[5 : 7 + side, 5 : 7 + side, x : x + 2 + side] = 2
        image[6 : 6 + side, 6 : 6 + side, x + 1 : x + 1 + side] = 5
    return image


def below(source, algorithm, **settings):
    for name, value in settings.items():
        algorithm.change(name, value)
    algorithm.SetInputConnection(source.GetOutputPort())
    algorithm.Update()
    return algorithm


@pytest.fixture
def diagram(frame):
    data, algorithm = vtkImageData(), ImagePersistence()
    data.SetDimensions(frame.shape)
    data.GetPointData().SetScalars(to_vtk("Value", frame.ravel()))
    algorithm.SetInputDataObject(data)
    algorithm.Update()
    assert isinstance(algorithm.given.filtration, Scan)
    return algorithm


def test_a_ring_and_the_regions(diagram, monkeypatch):
    cycles = below(diagram, VolumeOptimalCycles(), Degree=1, Count=1)
    row = columns_of(cycles.GetOutputDataObject(0).GetCellData())
    assert (row["Length"][0], row["Area"][0], row["Status"][0]) == (100, 600, 0)
    whole = below(diagram, PersistenceTrees(), Degree=2).GetOutputDataObject(1)
    monkeypatch.setattr(placement, "_CHUNK", 8)
    in_parts = below(diagram, PersistenceTrees(), Degree=2).GetOutputDataObject(1)
    assert (whole.GetNumberOfCells(), whole.GetNumberOfPoints()) == (27 + 64, 64 + 125)
    assert np.array_equal(points_of(whole), points_of(in_parts))
    assert [whole.GetCell(k).GetBounds() for k in range(91)] == [
        in_parts.GetCell(k).GetBounds() for k in range(91)
    ]


def test_the_image_is_shared_and_read_once_until_it_changes(diagram):
    fields = diagram.GetOutputDataObject(0).GetFieldData()
    recipe = carried.recipe_in(fields)
    assert np.shares_memory(recipe.values, diagram.given.recipe.values)
    assert carried.recipe_in(fields) is recipe
    fields.AddArray(to_vtk("volcycle_0", column(fields, "volcycle_0")[::-1]))
    with pytest.raises(ValueError, match="that data was changed"):
        carried.recipe_in(fields)


def test_a_saved_scan_gives_its_volumes(frame, tmp_path):
    vc.save(tmp_path / "scan.vtu", vc.persistence(vc.cubical_filtration(frame)).in_degree(2))
    volumes = vc.optimal_volumes(vc.load(tmp_path / "scan.vtu"))
    assert sorted(len(volume.cells) for volume in volumes) == [27, 64]


def test_the_surface_is_fine_only_beside_a_wide_pick():
    solid = np.zeros((8, 200, 200), np.uint8)
    solid[:4] = 1
    recipe = vc.cubical_filtration(solid, filtration="sublevel", on_points=True).recipe
    diagonal = np.column_stack([np.full(160, 4), *[np.arange(20, 180)] * 2])
    points = points_of(isosurface(recipe, 0.5, diagonal))
    away = np.abs(points[:, 1] - points[:, 2])
    middle = (points[:, 1] >= 60) & (points[:, 1] < 120)
    assert np.count_nonzero(middle & (away < 2.5) & (np.abs(points[:, 0] - 3.5) < 0.2)) == 60 * 5
    assert np.count_nonzero(middle & (away > 30)) < 60 * 140 / 4
    assert away.max() > 190
