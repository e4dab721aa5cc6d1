"""Values and sizes as programs and instruments store them, whatever they display."""

import nrrd
import numpy as np
import PIL.Image
import pytest
import tifffile

import volcycle as vc
from support import ROOT

FILES = ROOT / "tests" / "files" / "images"
PICTURE = np.arange(120, dtype=np.uint8).reshape(12, 10)
RAMP = np.arange(256, dtype=np.uint8)


@pytest.mark.parametrize("suffix", ["png", "bmp", "tif"])
@pytest.mark.parametrize("table", [[RAMP[::-1]] * 3, [RAMP // 2] * 3, [RAMP, RAMP[::-1], 0 * RAMP]])
@pytest.mark.filterwarnings("error")
def test_a_colour_table_changes_no_value(tmp_path, suffix, table):
    picture = PIL.Image.fromarray(PICTURE)
    picture.putpalette(np.transpose(table).tobytes())
    picture.save(path := tmp_path / f"a.{suffix}")
    assert np.array_equal(vc.read_image(path).values, PICTURE)


@pytest.mark.parametrize("greys", [(128, 0, 255), (200, 120, 30)])
def test_greys_in_no_order_are_pointed_out(tmp_path, greys):
    picture = PIL.Image.fromarray(PICTURE % 3)
    picture.putpalette(np.repeat(greys, 3).tolist())
    picture.save(tmp_path / "a.png")
    with pytest.warns(UserWarning, match="unordered greys"):
        assert np.array_equal(vc.read_image(tmp_path / "a.png").values, PICTURE % 3)


def test_pages_keep_their_order_however_each_is_stored(tmp_path):
    with tifffile.TiffWriter(tmp_path / "a.tif") as file:
        for k in range(7):
            how = {"compression": "zlib" if k % 3 else None, "rowsperstrip": 2 + k % 2}
            file.write(PICTURE + k, metadata=None, **how)
    assert np.array_equal(vc.read_image(tmp_path / "a.tif").values, [PICTURE + k for k in range(7)])


@pytest.mark.parametrize("place", [0, 3])
@pytest.mark.parametrize("preview", [np.dstack([PICTURE] * 3), PICTURE[:3, :4]])
@pytest.mark.filterwarnings("ignore:.*taken for a preview")
def test_a_preview_is_passed_over(tmp_path, place, preview):
    pages = [PICTURE + k for k in range(3)]
    with tifffile.TiffWriter(tmp_path / "a.tif") as file:
        for page in [*pages[:place], preview, *pages[place:]]:
            file.write(page, metadata=None)
    assert np.array_equal(vc.read_image(tmp_path / "a.tif").values, pages)


def test_a_slice_of_another_size_is_no_preview(tmp_path):
    with tifffile.TiffWriter(tmp_path / "a.tif") as file:
        for page in PICTURE, PICTURE, PICTURE[1:]:
            file.write(page, metadata=None)
    with pytest.raises(ValueError, match="all slices alike"):
        vc.read_image(tmp_path / "a.tif")


FEI = "[Scan]\r\nPixelWidth=2.5e-008\r\nPixelHeight=5e-008\r\n"


@pytest.mark.parametrize(
    ("tag", "text", "rows", "spacing", "unit"),
    [
        (34682, FEI + "[Image]\r\nResolutionX=10\r\nResolutionY=9\r\n", 9, (0.05, 0.025), "µm"),
        (34680, FEI + "[PrivateFei]\r\nDatabarHeight=2\r\n", 10, (0.05, 0.025), "µm"),
        (34682, FEI + "[Image]\r\nResolutionX=10\r\nResolutionY=12\r\n", 12, (0.05, 0.025), "µm"),
        (34682, FEI + "[Image]\r\nResolutionX=20\r\nResolutionY=9\r\n", 12, (1, 1), ""),
        (34118, "0\r\nAP_IMAGE_PIXEL_SIZE\r\nImage Pixel Size = 1.5 µm\r\n", 12, (1.5, 1.5), "µm"),
        (50431, "\0\xffImageStripSize=4\nPixelSizeX=2e-6\nPixelSizeY=2e-6\n", 8, (2, 2), "µm"),
    ],
)
def test_an_electron_microscopes_scale_and_data_bar(tmp_path, tag, text, rows, spacing, unit):
    notes = text.encode("latin-1")
    tifffile.imwrite(tmp_path / "a.tif", PICTURE, extratags=[(tag, 1, len(notes), notes)])
    image = vc.read_image(tmp_path / "a.tif")
    assert np.array_equal(image.values, PICTURE[:rows])
    assert (image.spacing, image.unit) == (pytest.approx(spacing), unit)


def test_avizos_box_runs_through_the_outer_voxels(tmp_path):
    box = "BoundingBox 1 19 -3 30 0 2e+01"
    tifffile.imwrite(tmp_path / "a.tif", [PICTURE] * 5, description=box, metadata=None)
    assert vc.read_image(tmp_path / "a.tif").spacing == (5, 3, 2)


@pytest.mark.parametrize(
    ("spelt", "unit"), [("\xb5m", "µm"), ("\u03bcm", "µm"), ("\xc5", "Å"), ("\u212b", "Å")]
)
def test_units_survive_in_any_spelling(tmp_path, spelt, unit):
    escaped = "".join(c if c.isascii() else f"\\u{ord(c):04X}" for c in spelt)
    tifffile.imwrite(tmp_path / "a.tif", PICTURE, imagej=True, metadata={"unit": escaped})
    sizes = {"PhysicalSizeX": 2, "PhysicalSizeXUnit": spelt}
    tifffile.imwrite(tmp_path / "b.tif", PICTURE, ome=True, metadata=sizes)
    nrrd.write(str(tmp_path / "c.nrrd"), PICTURE, {"units": ["?", "?"], "encoding": "raw"})
    header, _, voxels = (tmp_path / "c.nrrd").read_bytes().partition(b"\n\n")
    for name, encoding in ("c.nrrd", "utf-8"), ("d.nrrd", "latin-1" if spelt < "\xff" else "utf-8"):
        text = header.replace(b"?", spelt.encode(encoding))
        (tmp_path / name).write_bytes(text + b"\n\n" + voxels)
    assert [vc.read_image(path).unit for path in tmp_path.iterdir()] == [unit] * 4


def test_each_axis_may_have_its_own_unit():
    image = vc.read_image(FILES / "angstroms.tif")
    assert (image.spacing, image.unit) == ((20, 5, 5), "Å")


def test_a_key_of_a_meta_image_may_end_in_a_colon():
    assert vc.read_image(FILES / "colon.mha").spacing == (6, 5, 4)
