"""Volumes, against what ITK, ASE and each format's own library wrote."""

import bz2
import gzip
import tracemalloc

import ase
import mrcfile
import nibabel
import numpy as np
import pytest
import SimpleITK
import tifffile
from ase.calculators.vasp import VaspChargeDensity
from ase.io.cube import read_cube, write_cube

import volcycle as vc
from support import data_file, rotation

VOLUME = np.arange(120, dtype=np.int16).reshape(4, 5, 6)
CELL = np.array([[4, 0, 0], [-2, 3.5, 0], [0.5, 1, 6]])
CRYSTAL = ase.Atoms("SiO2C", np.eye(4, 3), cell=CELL, pbc=True)
FIELD = np.random.default_rng(0).normal(size=(6, 5, 4))  # Along a, b and c.


def steps_of(image):
    """Along x, y and z."""
    return (image.directions.T * image.spacing).T[::-1]


@pytest.mark.parametrize("name", ["a.nii", "a.nii.gz", "a.hdr", "a.img"])
def test_nifti_is_what_itk_wrote_and_where(tmp_path, name):
    written = SimpleITK.GetImageFromArray(VOLUME)
    written.SetSpacing((0.5, 1, 3))
    written.SetOrigin((1, 2, 3))
    written.SetDirection(rotation(0).ravel())
    SimpleITK.WriteImage(written, tmp_path / name)
    for named in tmp_path / name, tmp_path:
        image = vc.read_image(named)
        assert image.values.dtype == np.int16 and np.array_equal(image.values, VOLUME)
    place = (image.origin + [5, 4, 3] @ steps_of(image)) * [-1, -1, 1]  # ITK mirrors x and y.
    assert place == pytest.approx(written.TransformIndexToPhysicalPoint((5, 4, 3)), abs=1e-5)
    assert image.unit == "mm"


@pytest.mark.parametrize(("slope", "shift", "dtype"), [(1, -1024, "i2"), (0.5, 3, "f4")])
def test_niftis_values_are_scaled_in_the_narrowest_type(tmp_path, slope, shift, dtype):
    times = np.stack([VOLUME.T, 2 * VOLUME.T], axis=-1).astype(">u2")
    header = nibabel.Nifti1Header(endianness=">")
    written = nibabel.Nifti1Image(times, np.eye(4), header, dtype=times.dtype)
    written.header.set_slope_inter(slope, shift)
    written.header.set_xyzt_units("micron", "sec")
    written.to_filename(tmp_path / "a.nii")
    image = vc.read_image(tmp_path / "a.nii", time=1)
    assert (image.values.dtype, image.unit) == (dtype, "µm")
    assert np.array_equal(image.values, nibabel.load(tmp_path / "a.nii").get_fdata()[..., 1].T)


@pytest.mark.parametrize("order", [(1, 2, 3), (3, 1, 2), (2, 1, 3), (2, 3, 1)])
def test_a_map_lies_where_gemmi_puts_it(tmp_path, order):
    import gemmi

    with mrcfile.new(tmp_path / "a.ccp4", VOLUME.astype(np.float32)) as file:
        header = file.header
        header.mapc, header.mapr, header.maps = order
        header.nxstart, header.nystart, header.nzstart = 1, 2, 3
        header.mx, header.my, header.mz = 10, 12, 14
        header.cella, header.cellb = (20, 30, 40), (80, 95, 120)
    image, of_gemmi = vc.read_image(tmp_path / "a.ccp4"), gemmi.read_ccp4_map(f"{tmp_path}/a.ccp4")
    of_gemmi.setup(np.nan)
    for index in np.ndindex(image.values.shape):
        place = gemmi.Position(*image.origin + index[::-1] @ steps_of(image))
        assert of_gemmi.grid.get_nearest_point(place).value == image.values[index]
    assert (image.unit, image.periodic) == ("Å", False)


def test_an_older_map_has_unsigned_bytes_and_no_stamps(tmp_path):
    values = (2 * VOLUME).astype(np.uint8)
    with mrcfile.new(tmp_path / "a.mrc", values.view(np.int8)) as file:
        file.header.dmin, file.header.dmax = 0, 238
        file.header.map, file.header.machst, file.header.origin = b"", 0, (7, 8, 9)
        file.voxel_size = 2
    image = vc.read_image(tmp_path / "a.mrc")
    assert np.array_equal(image.values, values) and image.origin.tolist() == [7, 8, 9]
    with mrcfile.new(tmp_path / "b.rec", values.view(np.int8)) as file:
        file.header.extra2 = np.array([0] * 10 + [1146047817] + [0] * 10, "<i4").tobytes()
    assert np.array_equal(vc.read_image(tmp_path / "b.rec").values, values)


def test_a_public_map():
    image = vc.read_image(path := data_file("EMD-3197.map"))
    assert np.array_equal(image.values, mrcfile.read(path))
    assert [*image.spacing, *image.origin] == pytest.approx([11.4] * 3 + [-22.8, 0, 0])


def test_a_public_cube_is_what_ase_reads():
    image = vc.read_image(path := data_file("m4_TotalDensity.cube"))
    with path.open() as stream:
        of_ase = read_cube(stream)
    assert np.array_equal(image.values, of_ase["data"].T) and image.unit == "Å"
    np.testing.assert_allclose(steps_of(image), of_ase["spacing"], 1e-7)
    np.testing.assert_allclose(image.origin, of_ase["origin"], 1e-7)


def test_a_skewed_cube_is_what_ase_wrote(tmp_path):
    with open(tmp_path / "a.cube", "w") as stream:
        write_cube(stream, CRYSTAL, FIELD, origin=(1, 2, 3))
    image = vc.read_image(tmp_path / "a.cube")
    np.testing.assert_allclose(image.values, FIELD.T, 1e-6)
    np.testing.assert_allclose(steps_of(image).T * FIELD.shape, CELL.T, atol=1e-5)
    assert image.origin == pytest.approx([1, 2, 3], abs=1e-5) and not image.periodic


def test_a_cube_in_angstroms_with_two_orbitals_in_fortrans_hand(tmp_path):
    (tmp_path / "a.cub").write_text(
        "Title\n\n-1 1 0 0\n-2 2 0 0\n1 0 3 0\n2 0 0 4\n8 8 0 0 0\n2 5\n6\n"
        "1.0D+00 2.0E+00-3.0E+00-4.0E+00\n5.0 0.6-100 7.0 8.0\n"
    )
    image = vc.read_image(tmp_path / "a.cub", channel=1)
    assert image.values[:, 0].tolist() == [[2, 0.6e-100], [-4, 8]]
    assert image.spacing == (4, 3, 2) and image.origin.tolist() == [1, 0, 0]
    with pytest.raises(ValueError, match="2 channels"):
        vc.read_image(tmp_path / "a.cub")


def write_charge(path, steps=1):
    charge = VaspChargeDensity(None)
    charge.atoms, charge.chgdiff = [CRYSTAL] * steps, [-FIELD] * steps
    charge.chg = [FIELD + step for step in range(steps)]
    charge.aug = charge.augdiff = "augmentation occupancies   1  2\n  0.1E+00  0.2E+00\n"
    charge.write(str(path), format="chg" if steps > 1 else "chgcar")
    return path


def test_a_chgcar_is_what_ase_wrote(tmp_path):
    image = vc.read_image(path := write_charge(tmp_path / "CHGCAR"))
    np.testing.assert_allclose(image.values, FIELD.T, 1e-9)
    np.testing.assert_allclose(steps_of(image).T * FIELD.shape, CELL.T, atol=1e-9)
    assert image.periodic and image.unit == "Å"
    np.testing.assert_allclose(vc.read_image(path, channel=1).values, -FIELD.T, 1e-9)
    path.write_text(path.read_text().rstrip())
    potential = vc.read_image(path.rename(tmp_path / "Si.LOCPOT"), channel=0)
    np.testing.assert_allclose(potential.values, FIELD.T * CRYSTAL.get_volume(), 1e-9)
    later = vc.read_image(write_charge(tmp_path / "CHG", steps=3), time=2)
    np.testing.assert_allclose(later.values, FIELD.T + 2, 1e-4)


@pytest.mark.parametrize("values", [VOLUME, VOLUME[0], VOLUME.T, VOLUME > 9, VOLUME.astype(">f4")])
def test_an_array_is_what_numpy_saved(tmp_path, values):
    np.save(tmp_path / "a.npy", values)
    np.savez_compressed(tmp_path / "b.npz", values)
    for path in tmp_path.iterdir():
        found = vc.read_image(path).values
        assert np.array_equal(found, values) and found.itemsize == values.itemsize


def test_raw_voxels_need_their_shape_and_type(tmp_path):
    VOLUME.astype(">i2").tofile(path := tmp_path / "a.raw")
    for dtype in ">int16", ">i2", np.dtype(">i2"):
        assert np.array_equal(vc.read_image(path, shape=(4, 5, 6), dtype=dtype).values, VOLUME)
    for options, message in (
        ({}, "240 bytes are raw voxels"),
        ({"shape": (4, 5, 6)}, "Give both"),
        ({"shape": (4, 5, 6), "dtype": "uint8"}, "6 × 5 × 4 voxels of uint8 take 120"),
        ({"shape": (4, 0, 6), "dtype": "uint8"}, "above 0"),
        ({"shape": (4, 5, 6), "dtype": "16 bit"}, "not known"),
    ):
        with pytest.raises(ValueError, match=message):
            vc.read_image(path, **options)


@pytest.mark.parametrize("names", ["s%02d.raw 1 4 1", "LIST\ns01.raw\ns02.raw\ns03.raw\ns04.raw"])
def test_a_header_may_name_a_file_for_each_slice(tmp_path, names):
    for number, plane in enumerate(VOLUME, 1):
        plane.tofile(tmp_path / f"s{number:02d}.raw")
    for name, text in {
        "a.mhd": "NDims = 3\nDimSize = 6 5 4\nElementType = MET_SHORT\nElementDataFile = ",
        "a.nhdr": "NRRD0004\ntype: short\ndimension: 3\nsizes: 6 5 4\nendian: little\n"
        "encoding: raw\ndata file: ",
    }.items():
        (tmp_path / name).write_text(f"{text}{names}\n")
        assert np.array_equal(vc.read_image(tmp_path / name).values, VOLUME)
    (tmp_path / "s03.raw").unlink()
    with pytest.raises(ValueError, match=r"its part s03\.raw cannot be read"):
        vc.read_image(tmp_path / "a.mhd")


@pytest.mark.parametrize(
    ("lines", "voxels"),
    [
        ("encoding: gzip\nbyte skip: 3", gzip.compress(b"abc" + VOLUME.tobytes())),
        ("encoding: bzip2\nline skip: 1", b"a line\n" + bz2.compress(VOLUME.tobytes())),
        ("encoding: raw\nbyte skip: -1", b"abc" + VOLUME.tobytes()),
        ("encoding: hex", VOLUME.tobytes().hex("\n", 9).encode()),
        ("encoding: ascii", " ".join(map(str, VOLUME.ravel())).encode()),
    ],
    ids=["gzip", "bzip2", "raw", "hex", "ascii"],
)
def test_each_encoding_of_nrrd(tmp_path, lines, voxels):
    header = f"NRRD0004\ntype: short\ndimension: 3\nsizes: 6 5 4\nendian: little\n{lines}\n\n"
    (tmp_path / "a.nrrd").write_bytes(header.encode() + voxels)
    assert np.array_equal(vc.read_image(tmp_path / "a.nrrd").values, VOLUME)


def write(path, values):
    if path.suffix == ".npy":
        np.save(path, values)
    elif path.suffix == ".map":
        mrcfile.write(path, values.astype(">i2"))
    elif path.suffix == ".cube":
        with path.open("w") as stream:
            write_cube(stream, CRYSTAL, values.T)
    elif path.name == "CHGCAR":
        write_charge(path)
    elif path.suffix == ".tif":
        tifffile.imwrite(path, values, photometric="minisblack", byteorder=">")
    elif path.suffix:
        SimpleITK.WriteImage(SimpleITK.GetImageFromArray(values), path, True)
    else:
        path.mkdir()
        for number, plane in enumerate(values):
            tifffile.imwrite(path / f"{number}.tif", plane)
    return path


@pytest.mark.parametrize("name", ["a.npy", "a.map", "a.cube", "a.nii", "a.nii.gz", "CHGCAR"])
def test_a_cut_file_is_refused_or_has_lost_nothing(tmp_path, name):
    path = write(tmp_path / name, VOLUME)
    whole, values, refused = path.read_bytes(), vc.read_image(path).values, 0
    for length in range(0, len(whole), len(whole) // 40):
        path.write_bytes(whole[:length])
        try:
            assert np.array_equal(vc.read_image(path).values, values), length
        except ValueError as error:
            assert "cut off" in str(error) and name in str(error)
            refused += 1
    assert refused > 15


@pytest.mark.parametrize("name", ["a.npy", "a.map", "a.nii.gz", "a.tif", "a.nrrd", "a.mha", "a"])
def test_a_scan_is_held_once_and_in_its_own_type(tmp_path, name):
    values = np.tile(VOLUME, (12, 100, 100))
    vc.read_image(write(tmp_path / f"small_{name}", VOLUME))  # For the imports.
    path = write(tmp_path / name, values)
    tracemalloc.start()
    try:
        found, (_, peak) = vc.read_image(path).values, tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert found.dtype == np.int16 and np.array_equal(found, values) and peak < 1.3 * values.nbytes


@pytest.mark.parametrize(
    ("name", "content"), [("a.am", b"# AmiraMesh 3D BINARY 2.0\n"), ("a.h5", b"\x89HDF\r\n\x1a\n")]
)
def test_another_format_is_not_called_damaged(tmp_path, name, content):
    (tmp_path / name).write_bytes(content * 40)
    with pytest.raises(ValueError, match="its format is none of those"):
        vc.read_image(tmp_path / name)


def test_the_rings_of_a_public_density_are_gudhis():
    image = vc.read_image(data_file("m4_TotalDensity.cube"))
    diagram = vc.persistence(vc.cubical_filtration(image, superlevel=True, on_points=True))
    rings = diagram.in_degree(1).most_persistent(2)
    assert [*rings.birth, *rings.death] == pytest.approx(
        [0.221663, 0.209923, 0.027343, 0.027350], abs=1e-6
    )
