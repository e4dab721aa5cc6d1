"""Pictures as people save them."""

import numpy as np
import pytest
import tifffile
from PIL import Image
from vtkmodules.vtkCommonDataModel import vtkRectilinearGrid
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

import datasets as ds
import volcycle as vc
from support import ROOT
from volcycle.pipeline import filters
from volcycle.pipeline.bridge.convert import add_columns, columns_of
from volcycle.pipeline.inputs.atoms import unit_in

FILES = ROOT / "tests" / "files" / "images"

SPOT = np.zeros((5, 6, 7), np.uint8)
SPOT[2, 1, 3] = 255


def stack(path, pages, **options):
    pages[0].save(path, save_all=True, append_images=pages[1:], **options)
    return [str(path)]


def diagram(files):
    source = ds.apply(filters.ImageStack, FileNames=files)
    return ds.apply(filters.ImagePersistence, source, Filtration=0)


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA", "I", "I;16", "F"])
def test_grey_in_any_mode_gives_the_same_pairs(tmp_path, mode):
    pages = [Image.fromarray(plane).convert("I" if mode == "I;16" else mode) for plane in SPOT]
    files = stack(tmp_path / "a.tif", [p.convert(mode) for p in pages], compression="tiff_lzw")
    assert ds.pair_rows(diagram(files)).tolist() == [[0, 0, np.inf], [2, 0, 255]]


def test_a_picture_is_upright_and_has_the_given_spacing(tmp_path):
    files = stack(tmp_path / "a.tif", [*map(Image.fromarray, SPOT)])
    image = ds.output(ds.run(filters.ImageStack, FileNames=files, Spacing=(1, 2, 3)))
    assert image.GetPoint(ds.point_data(image)["Value"].argmax()) == (3, 2 * 4, 3 * 2)


def test_what_would_be_misread_is_refused(tmp_path):
    pages = [*map(Image.fromarray, SPOT)]
    whole, first = stack(tmp_path / "whole.tif", pages), stack(tmp_path / "a.tif", pages[:1])
    (tmp_path / "cut.tif").write_bytes((tmp_path / "whole.tif").read_bytes()[:-160])
    for files, message in (
        ([], "FileNames is empty"),
        (whole + whole, "several samples"),
        ([str(tmp_path / "cut.tif")], "cut.tif: it is cut off"),
        (
            first + stack(tmp_path / "b.tif", [pages[0].resize((3, 3))]),
            "b.tif has a slice of 3 × 3",
        ),
        (stack(tmp_path / "c.tif", pages, description="ImageJ=1.5\nchannels=5\n"), "5 channels"),
        (stack(tmp_path / "d.tif", pages, description="ImageJ=1.5\nimages=900\n"), "cut off"),
    ):
        assert message in ds.apply(filters.ImageStack, FileNames=files).GetLastError()
    for channels, message in (np.dstack(SPOT[:3]), "colour"), (np.dstack(SPOT[1:3]), "transparent"):
        Image.fromarray(channels).save(tmp_path / "a.png")
        assert message in diagram([str(tmp_path / "a.png")]).GetLastError()


def test_a_grid_is_never_taken_for_points_unasked():
    grid = vtkRectilinearGrid()
    grid.SetDimensions(1, 1, 1)
    assert "has no field" in ds.apply(filters.VolumeOptimalCycles, grid).GetLastError()
    asked = ds.run(filters.AlphaPersistence, ds.image(SPOT))
    assert "use Image Persistence" in asked.GetLastWarnings()


def test_a_changed_file_is_read_again(tmp_path):
    files = stack(tmp_path / "a.tif", [*map(Image.fromarray, SPOT)])
    source = ds.run(filters.ImageStack, FileNames=files)
    stack(tmp_path / "a.tif", [*map(Image.fromarray, SPOT // 5)])
    source.Modified()
    source.Update()
    assert [values.max() for values in ds.point_data(source).values()] == [51]


@pytest.mark.parametrize("name", ["ij_spacing.tif", "sheared.nrrd", "int64.mha", "rgb16p.png"])
def test_the_source_gives_the_recipe_that_python_does(name):
    source = ds.run(filters.ImageStack, FileNames=[str(FILES / name)])
    recipe = ds.run(filters.ImagePersistence, source, Filtration=3, SolidBelow=0).given.recipe
    image = vc.read_image(FILES / name)
    expected = vc.cubical_filtration(image, threshold="otsu", solid="bright").recipe
    assert (recipe.options, recipe.decisions) == (expected.options, expected.decisions)
    for key, values in expected.data.items():
        np.testing.assert_allclose(recipe.data[key], values, 1e-15)


def test_a_former_state_reads_pictures_as_it_did():
    def read(name, version):
        source = ds.run(filters.ImageStack, FileNames=[str(FILES / name)], FormatVersion=version)
        return ds.output(source).GetSpacing(), ds.point_data(source)["Value"].max()

    assert [read("ij_spacing.tif", k)[0] for k in (0, 2)] == [(0.1, 0.1, 0.5), (1, 1, 1)]
    assert [read("white8.tif", k)[1] for k in (0, 2)] == [200, 245]


@pytest.mark.parametrize(
    ("names", "count", "first_values", "spacing", "unit"),
    [
        ("sem.tif", 10_000, None, (1, 1, 1), ""),
        ("colon.mha", 120, [0, 1], (1, 1, 1), ""),
        ("micrometres.nrrd", 120, [0, 1], (0.5, 0.5, 2), "m"),
        ("angstroms.tif", 120, None, (5, 5, 2), ""),
        ("inverting_table.tif", 120, [[255] * 3, [0] * 3], (1, 1, 1), ""),
        ("ome_set/*.tif", 25 * 42, None, (0.5, 0.5, 2), "µm"),
    ],
)
def test_a_state_of_format_3_reads_as_its_release_did(names, count, first_values, spacing, unit):
    files = sorted(map(str, FILES.glob(names)))
    if names == "angstroms.tif":
        with tifffile.TiffFile(files[0]) as tiff:
            if tiff.imagej_metadata["unit"] == "Å":  # Later versions unescape it, also for 0.3.0.
                spacing, unit = (5, 5, 20), "Å"
    source = ds.run(filters.ImageStack, FileNames=files, FormatVersion=3)
    image, values = ds.output(source), ds.point_data(source)["Value"]
    assert (len(values), image.GetSpacing(), unit_in(image)) == (count, spacing, unit)
    assert first_values is None or values[:2].tolist() == first_values


def test_a_pore_in_a_hexagonal_grid_has_its_true_radius():
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(FILES / "hexagonal_grid.vti"))
    reader.Update()
    pairs = ds.pair_rows(
        ds.run(filters.ImagePersistence, reader.GetOutput(), Filtration=2, SolidBelow=0)
    )
    assert pairs[pairs[:, 0] == 1, 2].max() == pytest.approx(10)


def test_what_a_mask_hides_is_not_carried_by_the_diagram():
    values = np.random.default_rng(0).random((6, 7))
    known = np.ones(values.shape, bool)
    values[2, 3], known[2, 3] = 12345, False
    image = ds.image(values)
    add_columns(image.GetPointData(), {"known": known.ravel()})
    for connectivity in 0, 1:
        settings = {"ScalarArray": "density", "MaskArray": "known", "Connectivity": connectivity}
        diagram = ds.output(ds.run(filters.ImagePersistence, image, Filtration=0, **settings))
        carried = [a for a in columns_of(diagram.GetFieldData()).values() if a.dtype.kind == "f"]
        assert any(values[0, 0] in a for a in carried) and not any(12345 in a for a in carried)
    assert 12345 not in vc.cubical_filtration(values, mask=known).recipe.values
