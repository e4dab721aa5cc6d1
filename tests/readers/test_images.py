"""Images, against the answers in tests/files/images and against what their libraries wrote."""

import json

import imagecodecs
import nrrd
import numpy as np
import PIL.Image
import pytest
import SimpleITK
import tifffile

import volcycle as vc
from support import ROOT, data_file

FILES = ROOT / "tests" / "files" / "images"
ENTRIES = [e for e in json.loads((FILES / "images.json").read_text()) if e["file"][-3:] != "vti"]
TYPES = "u1", "i1", "u2", "i2", "u4", "i4", "i8", "u8", "f4", "f8"
VOLUME = np.arange(60, dtype=np.uint16).reshape(2, 5, 6)


def random_values(rng, dtype, shape):
    if dtype[0] == "f":
        return rng.normal(size=shape).astype(dtype)
    limits = np.iinfo(dtype)
    return rng.integers(limits.min, limits.max, shape, dtype, endpoint=True)


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry["file"])
def test_entry(entry):
    path, expected = FILES / entry["file"], entry["expect"]
    if "error" in expected:
        with pytest.raises(ValueError, match=expected["error"]):
            vc.read_image(path)
        return
    image = vc.read_image(path)
    found = {
        "shape": image.values.shape,
        "values": np.unique(image.values),
        "range": [image.values.min(), image.values.max()],
        "spacing": image.spacing,
    }
    if image.directions is not None:
        found["axes_xyz"] = (image.directions.T * image.spacing).T[::-1]
    for key, value in expected.items():
        np.testing.assert_allclose(found[key], value, 1e-7, err_msg=key)


def test_values_are_as_stored_whichever_is_shown_as_white():
    for name in "white8.tif", "white16.tif":
        assert np.unique(vc.read_image(FILES / name).values).tolist() == [10, 200]


def test_a_public_scan():
    values = vc.read_image(data_file("berea_100.tif")).values
    assert values.shape == (100,) * 3 and np.mean(values > 0) == pytest.approx(0.2, abs=0.02)


def test_a_tiff_is_what_was_written(tmp_path):
    rng = np.random.default_rng(0)
    for _ in range(80):
        values = random_values(rng, rng.choice(TYPES), rng.integers(2, 20, rng.integers(2, 4)))
        compression = rng.choice([None, "zlib", "lzw", "packbits", "zstd"])
        options = {
            "byteorder": rng.choice(["<", ">"]),
            "bigtiff": bool(rng.integers(2)),
            "compression": compression,
            "predictor": compression in ("zlib", "lzw") and values.itemsize < 8,
            "tile": (16, 16) if rng.integers(2) else None,
            "metadata": {} if rng.integers(2) else None,
        }
        tifffile.imwrite(tmp_path / "a.tif", values, photometric="minisblack", **options)
        found = vc.read_image(tmp_path / "a.tif").values
        assert found.dtype == values.dtype and np.array_equal(found, values), options


def test_a_png_is_what_was_written(tmp_path):
    rng = np.random.default_rng(0)
    for dtype in "u1", "u2":
        values = random_values(rng, dtype, (7, 9))
        opaque = np.full_like(values, np.iinfo(dtype).max)
        for layers in [values], [values, opaque], [values] * 3, [*[values] * 3, opaque]:
            (tmp_path / "a.png").write_bytes(imagecodecs.png_encode(np.dstack(layers)))
            assert np.array_equal(vc.read_image(tmp_path / "a.png").values, values)


@pytest.mark.parametrize("suffix", ["nrrd", "nhdr", "mha", "mhd"])
def test_a_volume_is_what_itk_wrote_and_where(tmp_path, suffix):
    rng = np.random.default_rng(0)
    for dtype in TYPES:
        count = int(rng.integers(2, 4))
        values = random_values(rng, dtype, rng.integers(2, 9, count))
        written = SimpleITK.GetImageFromArray(values)
        written.SetSpacing(rng.uniform(0.1, 3, count))
        written.SetOrigin(rng.normal(size=count))
        written.SetDirection(np.linalg.qr(rng.normal(size=(count, count)))[0].ravel())
        SimpleITK.WriteImage(written, tmp_path / f"a.{suffix}", bool(rng.integers(2)))
        image = vc.read_image(tmp_path / f"a.{suffix}")
        assert image.values.dtype == values.dtype and np.array_equal(image.values, values)
        index = np.array(values.shape) - 1
        place = image.origin + (index * image.spacing) @ image.directions
        expected = written.TransformIndexToPhysicalPoint(index[::-1].tolist())
        np.testing.assert_allclose(place[:count], expected, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.tif", {"metadata": None}),
        ("a.tif", {"compression": "zlib"}),
        ("a.tif", {"imagej": True, "metadata": {"axes": "ZYX"}}),
        ("a.tif", {"ome": True, "metadata": {"axes": "ZYX"}}),
        *((name, compressed) for name in ("a.nrrd", "a.mha") for compressed in (False, True)),
    ],
)
def test_a_cut_file_is_refused_or_has_lost_nothing(tmp_path, name, options):
    path, values = tmp_path / name, random_values(np.random.default_rng(0), "u2", (5, 6, 7))
    if name == "a.tif":
        tifffile.imwrite(path, values, **options)
    else:
        SimpleITK.WriteImage(SimpleITK.GetImageFromArray(values), path, options)
    whole, refused = path.read_bytes(), 0
    for length in range(0, len(whole), 23):
        path.write_bytes(whole[:length])
        try:
            assert np.array_equal(vc.read_image(path).values, values), length
        except ValueError as error:
            refused += "cut off" in str(error)
    assert refused > 10


@pytest.mark.parametrize("kind", ["imagej", "ome"])
def test_channels_and_times_are_chosen(tmp_path, kind):
    values = np.arange(720, dtype=np.uint16).reshape(2, 4, 3, 5, 6)
    path = tmp_path / "a.tif"
    tifffile.imwrite(path, values, metadata={"axes": "TZCYX"}, **{kind: True})
    assert np.array_equal(vc.read_image(path, channel=2, time=1).values, values[1, :, 2])
    for options, message in (
        ({"time": 0}, "3 channels"),
        ({"channel": 0}, "2 times"),
        ({"channel": 3, "time": 0}, "no channel 3"),
    ):
        with pytest.raises(ValueError, match=message):
            vc.read_image(path, **options)


def test_channels_and_times_of_other_formats(tmp_path):
    both = np.stack([VOLUME, 2 * VOLUME], axis=-1)
    for name in "a.nrrd", "a.mha":
        SimpleITK.WriteImage(SimpleITK.GetImageFromArray(both, isVector=True), tmp_path / name)
        assert np.array_equal(vc.read_image(tmp_path / name, channel=1).values, 2 * VOLUME)
        with pytest.raises(ValueError, match="2 channels"):
            vc.read_image(tmp_path / name)
    first, second = map(PIL.Image.fromarray, VOLUME.astype(np.uint8))
    first.save(tmp_path / "a.png", save_all=True, append_images=[second])
    assert np.array_equal(vc.read_image(tmp_path / "a.png", time=1).values, VOLUME[1])
    PIL.Image.merge("RGB", [first, second, first]).save(tmp_path / "a.png")
    assert np.array_equal(vc.read_image(tmp_path / "a.png", channel=1).values, VOLUME[1])


def test_the_spacing_and_its_unit(tmp_path):
    sizes = {"PhysicalSizeX": 0.1, "PhysicalSizeY": 0.2, "PhysicalSizeZ": 500}
    ome = {"axes": "ZYX", "PhysicalSizeZUnit": "nm", **sizes}
    imagej = {"axes": "ZYX", "unit": "micron", "spacing": 0.5}
    tifffile.imwrite(tmp_path / "a.tif", VOLUME, ome=True, metadata=ome)
    tifffile.imwrite(tmp_path / "b.tif", VOLUME, imagej=True, resolution=(10, 5), metadata=imagej)
    header = {"spacings": [0.1, 0.2, 500], "units": ["um", "um", "nm"]}
    nrrd.write(str(tmp_path / "c.nrrd"), VOLUME, header, index_order="C")
    for name in "a.tif", "b.tif", "c.nrrd":
        image = vc.read_image(tmp_path / name)
        assert (image.spacing, image.unit) == (pytest.approx((0.5, 0.2, 0.1)), "µm")
    tifffile.imwrite(tmp_path / "print.tif", VOLUME, resolution=(300, 300))
    assert vc.read_image(tmp_path / "print.tif").spacing == (1, 1, 1)
    tifffile.imwrite(tmp_path / "fine.tif", VOLUME, resolution=(5e3, 5e3), resolutionunit=3)
    with pytest.warns(UserWarning, match="how far apart"):
        assert vc.read_image(tmp_path / "fine.tif").spacing == (2, 2, 2)


def test_a_pore_is_measured_in_the_files_unit(tmp_path):
    solid = np.full((9, 9, 9), 200, np.uint8)
    solid[2:7, 2:7, 2:7] = 0
    notes = {"axes": "ZYX", "unit": "nm", "spacing": 4}
    tifffile.imwrite(tmp_path / "a.tif", solid, imagej=True, resolution=(0.5, 0.5), metadata=notes)
    image = vc.read_image(tmp_path / "a.tif")
    diagram = vc.persistence(vc.cubical_filtration(image, solid="bright"))
    assert diagram.in_degree(2).death.tolist() == [6]
    assert diagram.decisions["unit"] == "distance, nm"
    assert vc.cubical_filtration(image, solid="bright", spacing=1).decisions["unit"] == "distance"


@pytest.mark.parametrize("seed", range(8))
def test_the_distance_on_a_sheared_grid_is_that_of_a_plain_search(seed):
    from volcycle.homology.filtrations.distances import distances_across

    rng = np.random.default_rng(seed)
    count, periodic = 2 + seed % 2, seed >= 4
    axes = (np.eye(3) + np.tril(rng.uniform(-2.5, 2.5, (3, 3)), -1))[:count]
    solid = rng.random((6,) * count) < (0.08, 0.9)[seed // 2 % 2]
    solid.flat[:2] = True, False
    pixels = np.argwhere(np.ones_like(solid))
    shifts = 6 * periodic * (np.argwhere(np.ones((7,) * count)) - 3)[:: 1 if periodic else 999]
    offsets = pixels[:, None] - pixels
    lengths = np.min([np.linalg.norm((offsets + s) @ axes, axis=2) for s in shifts], axis=0)
    lengths[solid.ravel()[:, None] == solid.ravel()] = np.inf
    expected = np.where(solid.ravel(), -1, 1) * lengths.min(axis=1)
    found = distances_across(solid, axes, (periodic,) * count, None)
    np.testing.assert_allclose(found.ravel(), expected, 1e-13)


def test_pages_that_are_appended_one_by_one_are_slices(tmp_path):
    for page in VOLUME:
        tifffile.imwrite(tmp_path / "a.tif", page, append=True)
    assert np.array_equal(vc.read_image(tmp_path / "a.tif").values, VOLUME)


def test_too_many_voxels_are_refused_before_they_are_read(tmp_path):
    (tmp_path / "a.nrrd").write_text(
        "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 9000 9000 9000\nencoding: gzip\n\n"
    )
    with pytest.raises(ValueError, match="more than the limit"):
        vc.read_image(tmp_path / "a.nrrd")


def test_a_raw_file_behind_a_header_of_its_own(tmp_path):
    (tmp_path / "a.raw").write_bytes(b"scanner" + VOLUME.astype(">u2").tobytes())
    for skipped in 7, -1:
        (tmp_path / "a.mhd").write_text(
            "NDims = 3\nDimSize = 6 5 2\nElementSize = 1 2 3\nElementByteOrderMSB = True\n"
            f"HeaderSize = {skipped}\nElementType = MET_USHORT\nElementDataFile = a.raw\n"
        )
        image, of_itk = vc.read_image(tmp_path / "a.mhd"), SimpleITK.ReadImage(tmp_path / "a.mhd")
        assert np.array_equal(image.values, SimpleITK.GetArrayFromImage(of_itk))
        assert np.array_equal(image.values, VOLUME) and image.spacing == (3, 2, 1)
