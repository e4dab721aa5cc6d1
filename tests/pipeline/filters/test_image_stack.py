"""Image files give ParaView's filters what they give Python's functions."""

import ase
import numpy as np
import pytest
from ase.calculators.vasp import VaspChargeDensity
from vtkmodules.vtkImagingCore import vtkExtractVOI

import datasets as ds
import volcycle as vc
from volcycle.pipeline import filters

VALUES = np.random.default_rng(0).random((6, 5, 4))


@pytest.fixture
def chgcar(tmp_path):
    charge = VaspChargeDensity(None)
    charge.atoms = [ase.Atoms("Si", cell=[[4, 0, 0], [-2, 3.5, 0], [0.5, 1, 6]], pbc=True)]
    charge.chg = [VALUES]
    charge.write(str(tmp_path / "CHGCAR"), format="chgcar")
    return str(tmp_path / "CHGCAR")


def test_a_chgcar_is_skewed_and_periodic_by_either_route(chgcar):
    recipe = ds.run(filters.ImagePersistence, ds.run(filters.ImageStack, FileNames=[chgcar])).given
    expected = vc.cubical_filtration(vc.read_image(chgcar)).recipe
    assert recipe.recipe.options == expected.options
    assert expected.decisions["cell"] == "periodic along x, y, z"
    for key, values in expected.data.items():
        np.testing.assert_allclose(recipe.recipe.data[key], values, atol=1e-15)
    np.testing.assert_allclose(expected.data["axes"][1], [-0.4, 0.7, 0])


def test_a_part_of_a_cell_does_not_repeat(chgcar):
    def cell(source, **settings):
        return ds.run(filters.ImagePersistence, source, **settings).given.recipe.decisions["cell"]

    source, part = ds.run(filters.ImageStack, FileNames=[chgcar]), vtkExtractVOI()
    part.SetInputData(ds.output(source))
    part.SetVOI(0, 3, 0, 3, 0, 3)
    part.Update()
    assert cell(part.GetOutput()) == cell(source, Periodic=(0, 0, 0)) == "not periodic"
    assert cell(source, Crop="1:4, :, :") == "periodic along y, z"


def test_raw_voxels_are_counted_from_x_on_and_read_again_when_changed(tmp_path):
    VALUES.tofile(path := tmp_path / "a.raw")
    (tmp_path / "a.mhd").write_text(
        "NDims = 3\nDimSize = 4 5 6\nElementType = MET_DOUBLE\nElementDataFile = a.raw\n"
    )
    sources = [
        ds.run(filters.ImageStack, FileNames=[str(path)], Shape=(4, 5, 6), DataType="float64"),
        ds.run(filters.ImageStack, FileNames=[str(tmp_path / "a.mhd")]),
    ]
    (VALUES + 1).tofile(path)
    for source in sources:
        source.Modified()
        source.Update()
        assert ds.output(source).GetScalarComponentAsDouble(3, 2, 1, 0) == VALUES[1, 2, 3] + 1


def test_numbered_slices_are_never_in_the_alphabets_order(tmp_path):
    for number in 9, 10, 11:
        np.save(tmp_path / f"s{number}.npy", np.full((4, 5), number))
    for given, right in ((10, 11, 9), [9, 10, 11]), ((11, 10, 9), [11, 10, 9]):
        source = ds.run(filters.ImageStack, FileNames=[f"{tmp_path}/s{k}.npy" for k in given])
        assert ds.point_data(source)["Value"][::20].tolist() == right
