"""DICOM series, against where their headers put each slice, and against ITK."""

import numpy as np
import pydicom
import pytest
import SimpleITK
from pydicom.dataset import Dataset

import volcycle as vc

STORED = np.arange(150, dtype=np.uint16).reshape(5, 5, 6) * 20
ACROSS = [0, 1, 0, 0, 0, -1]  # Sagittal: the normal is -x.


def dataset(pixels, **elements):
    file = Dataset()
    file.SOPClassUID, file.SeriesInstanceUID = pydicom.uid.CTImageStorage, "1.2.3"
    file.set_pixel_data(pixels, "MONOCHROME1", 12)
    file.update(elements)
    return file


def series(folder, step=(-2.5, 0, 0), **elements):
    """Neither the names nor the numbers are in the order of the slices."""
    for k, pixels in enumerate(STORED):
        usual = {
            "ImagePositionPatient": (np.multiply(step, k) + 7).tolist(),
            "ImageOrientationPatient": ACROSS,
            "PixelSpacing": [0.5, 0.25],
            "SliceThickness": 9,
            "InstanceNumber": 5 - k,
            "RescaleSlope": 1,
            "RescaleIntercept": -1024,
        }
        file = dataset(pixels, **usual | elements)
        file.save_as(folder / f"IM{k * 3 % 5}", enforce_file_format=True)
    return folder


def test_a_series_is_what_itk_reads(tmp_path):
    names = SimpleITK.ImageSeriesReader.GetGDCMSeriesFileNames(str(series(tmp_path)))
    of_itk = SimpleITK.ReadImage(names)
    report = dataset(STORED[0])
    report.SOPClassUID = pydicom.uid.BasicTextSRStorage
    del report.PixelData, report.Rows
    report.save_as(tmp_path / "REPORT", enforce_file_format=True)
    (tmp_path / "notes.txt").write_text("A core")
    image = vc.read_image(tmp_path)
    assert image.values.dtype == np.int16 and np.array_equal(image.values + 1024, STORED)
    assert (image.spacing, image.unit) == (of_itk.GetSpacing()[::-1], "mm")
    place = image.origin + np.multiply([4, 3, 2], image.spacing) @ image.directions
    assert place == pytest.approx(of_itk.TransformIndexToPhysicalPoint((2, 3, 4)))


def test_a_tilted_gantry_shears_the_grid(tmp_path):
    image = vc.read_image(series(tmp_path, step=(-2, 0, 1), RescaleSlope=0.5))
    assert image.directions[0] * image.spacing[0] == pytest.approx([-2, 0, 1])
    assert image.values.dtype == np.float32 and np.array_equal(image.values, STORED / 2 - 1024)


def test_what_is_not_one_whole_series_is_refused(tmp_path):
    with pytest.raises(ValueError, match="5 times"):
        vc.read_image(series(tmp_path, step=(0, 0, 0)))
    other = pydicom.dcmread(series(tmp_path) / "IM1")
    other.SeriesInstanceUID = "1.2.4"
    other.save_as(tmp_path / "IM1")
    with pytest.raises(ValueError, match=r"2 DICOM series: 4 such as IM0, 1 such as IM1"):
        vc.read_image(tmp_path)
    (tmp_path / "IM1").unlink()
    with pytest.raises(ValueError, match=r"IM3 and IM4 lie 5 mm apart.*missing slices"):
        vc.read_image(tmp_path)


@pytest.mark.parametrize("kept", [-7, -70, 500, 300, 140])
def test_a_cut_slice_is_named(tmp_path, kept):
    last = series(tmp_path) / "IM2"
    last.write_bytes(last.read_bytes()[:kept])
    with pytest.raises(ValueError, match="IM2: it is cut off"):
        vc.read_image(tmp_path)


def test_slices_without_positions_go_by_their_numbers(tmp_path):
    image = vc.read_image(series(tmp_path, ImagePositionPatient=None))
    assert np.array_equal(image.values + 1024, STORED[::-1]) and image.spacing == (9, 0.5, 0.25)


@pytest.mark.parametrize("compressor", ["", "JPEG", "JPEG2000"])
def test_a_file_of_many_frames_is_what_itk_wrote(tmp_path, compressor):
    values = np.tile(STORED, (1, 8, 8))
    written = SimpleITK.GetImageFromArray(values)
    written.SetSpacing((0.25, 0.5, 2))
    SimpleITK.WriteImage(written, tmp_path / "a.dcm", bool(compressor), compressor=compressor)
    image = vc.read_image(tmp_path / "a.dcm")
    assert np.array_equal(image.values, values) and image.spacing == (2, 0.5, 0.25)
    signed = values[0].astype(np.int16) - 300
    written = SimpleITK.GetImageFromArray(signed)
    SimpleITK.WriteImage(written, tmp_path / "b.dcm", bool(compressor), compressor=compressor)
    assert np.array_equal(vc.read_image(tmp_path / "b.dcm").values, signed)
