"""Which files are the slices of one scan."""

import shutil
import zipfile

import numpy as np
import PIL.Image
import pytest
import tifffile

import volcycle as vc
from support import ROOT, data_file
from volcycle.readers.images.layers import Reading
from volcycle.readers.sources import inputs_of

FILES = ROOT / "tests" / "files" / "images"


def slices(folder, names, depth=()):
    """Each is filled with its place in the list."""
    folder.mkdir(exist_ok=True)
    for value, name in enumerate(names.split()):
        tifffile.imwrite(folder / name, np.full((*depth, 5, 6), value, np.uint8))
    return folder


def order_in(named, **options):
    return vc.read_image(named, **options).values[..., 0, 0].tolist()


@pytest.mark.parametrize(
    "names",
    [
        "s8.tif s9.tif s10.tif s11.tif",
        "z0.0.tif z0.25.tif z0.5.tif z0.75.tif z1.0.tif",
        "z0.25.tif z0.5.tif",
        "z0.tif z0,5.tif z1.tif z1,5.tif",
        "z-2.tif z-1.tif z0.tif z1.tif",
        "z-0.5.tif z-0.25.tif z0.0.tif",
        "slice-9.tif slice-10.tif slice-11.tif",
        "run1.9.tif run1.10.tif run1.11.tif",
        "rock_2.5um_009.tif Rock_2.5um_010.TIF rock_2.5um_011.tiff",
        "a_t000_z1_ch0.tif a_t000_z2_ch0.tif",
        "s0_120359_t0.0.tif s1_120412_t13.1.tif s2_120501_t62.0.tif",
        "CT0001.tif CT0002.tif",
        "core_C_001.tif core_C_002.tif",
        "anneal_400C_1.tif anneal_400C_2.tif",
        "s1_20.1kV.tif s2_20.0kV.tif",
    ],
)
@pytest.mark.filterwarnings("error")
def test_slices_go_by_their_numbers(tmp_path, names):
    slices(tmp_path, names)
    right = list(range(len(names.split())))
    assert order_in(tmp_path) == order_in(tmp_path / "*.[tT]*") == right
    assert order_in([tmp_path / name for name in reversed(names.split())]) == right


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("s0.tif s1.tif s2.tif s7.tif s8.tif", r"s2.tif and s7.tif: slices are missing \(3 to 6\)"),
        ("s1.tif s3.tif s4.tif", r"missing \(2\)"),
        ("z0.0.tif z0.25.tif z0.75.tif z1.0.tif", "z0.25.tif and z0.75.tif"),
        ("a0.tif a1.tif b0.tif b1.tif", "not slices of one series"),
        ("a1_0.tif a1_1.tif a2_0.tif a2_1.tif", "several series"),
        ("s1.tif s01.tif s2.tif", "several series"),
        ("s_z0_ch00.tif s_z0_ch01.tif s_z1_ch00.tif s_z1_ch01.tif", "2 channels"),
        ("C1-cell.tif C2-cell.tif C3-cell.tif", "3 channels"),
        ("i0_ch0.tif i1_ch1.tif i2_ch0.tif i3_ch1.tif", "2 channels"),
        ("a_t001.tif a_t002.tif a_t003.tif", "3 times"),
        ("s_z1c1.tif s_z1c2.tif s_z2c1.tif s_z2c2.tif", "2 channels"),
        ("foam_10min.tif foam_20min.tif foam_30min.tif", "3 times"),
        ("anneal_400C.tif anneal_500C.tif", "several samples"),
        ("foam_500x_se.tif foam_1000x_se.tif", "several samples"),
        ("Tile_001.tif Tile_002.tif", "several samples"),
        ("i_position0_z0.tif i_position1_z0.tif", "several samples"),
        ("a_t1_z1.tif a_t1_z2.tif a_t2_z1.tif a_t2_z2.tif", "2 times"),
    ],
)
def test_what_is_no_gapless_series_is_refused(tmp_path, names, message):
    with pytest.raises(ValueError, match=message):
        vc.read_image(slices(tmp_path, names))


def test_a_channel_and_a_time_are_chosen_among_the_names(tmp_path):
    names = [f"a_t{t}_z{z}_c{c}.tif" for t in (1, 2) for z in (1, 2, 3) for c in (1, 2)]
    assert order_in(slices(tmp_path, " ".join(names)), channel=1, time=1) == [7, 9, 11]


@pytest.mark.parametrize("names", ["s1.tif s2.tif s3.tif", "s1.tif s2.tif s7.tif"])
def test_whole_stacks_are_no_slices(tmp_path, names):
    with pytest.raises(ValueError, match="several samples"):
        vc.read_image(slices(tmp_path, names, depth=[7]))


def test_pictures_of_several_samples_are_an_input_each(tmp_path):
    slices(tmp_path, "anneal_400C.tif anneal_500C.tif")
    assert inputs_of(str(tmp_path), Reading()) == sorted(map(str, tmp_path.iterdir()))


def test_slices_of_another_size_or_scale_are_refused(tmp_path):
    for name, width in ("s0.tif", 2), ("s1.tif", 4):
        scale = {"resolution": (1 / width,) * 2, "metadata": {"unit": "nm"}}
        tifffile.imwrite(tmp_path / name, np.zeros((5, 6), np.uint8), imagej=True, **scale)
    with pytest.raises(ValueError, match=r"4 nm.*2 nm"):
        vc.read_image(tmp_path)


def test_notes_and_previews_change_nothing(tmp_path):
    slices(tmp_path, "r_rec0.tif r_rec1.tif r_rec2.tif r_rec_spr.tif ._r_rec0.tif")
    for note in "r_rec.log", "notes.txt", "Thumbs.db", "README", "sizes.csv", "scan.cfg":
        (tmp_path / note).write_text("Pixel Size (um)=4.5\n")
    PIL.Image.new("RGB", (9, 9)).save(tmp_path / "photo.jpg")
    np.save(tmp_path / "shifts.npy", np.zeros((4, 9)))
    (tmp_path / "projections").mkdir()
    assert inputs_of(str(tmp_path), Reading()) == [str(tmp_path)]
    assert order_in(tmp_path) == [0, 1, 2]


def test_a_linked_ome_set_is_one_volume_by_any_of_its_names(tmp_path):
    folder = shutil.copytree(FILES / "ome_set", tmp_path / "set")
    planes = [tifffile.imread(path, key=0) for path in sorted(folder.iterdir())]
    for named in folder, folder / "s_z3.ome.tif", folder / "*.tif":
        image = vc.read_image(named)
        assert np.array_equal(image.values, planes) and image.spacing == (2, 0.5, 0.5)
    (folder / "s_z2.ome.tif").unlink()
    with pytest.raises(ValueError, match=r"its part s_z2\.ome\.tif cannot be read"):
        vc.read_image(folder)


def test_an_archive_is_read_as_its_folder(tmp_path):
    folder = slices(tmp_path / "scan", "s0.tif s1.tif s2.tif s4.tif")
    for name, count in ("whole.zip", 3), ("gap.zip", 4):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr("__MACOSX/scan/._s0.tif", "")
            for path in sorted(folder.iterdir())[:count]:
                archive.write(path, f"scan/{path.name}")
    assert order_in(tmp_path / "whole.zip") == [0, 1, 2]
    with pytest.raises(ValueError, match=r"gap\.zip.s0\.tif: its series has a gap"):
        vc.read_image(tmp_path / "gap.zip")


def test_a_public_archive():
    values = vc.read_image(data_file("berea_400.zip")).values
    assert (values.shape, values.dtype) == ((400,) * 3, np.uint8)
    assert 1 - np.count_nonzero(values) / values.size == pytest.approx(0.1965, abs=1e-4)
