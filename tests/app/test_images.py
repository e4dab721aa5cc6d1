"""Image files in the workbench."""

import subprocess

import numpy as np
import pytest
from PIL import Image
from vtkmodules.vtkIOImage import vtkMetaImageWriter
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

import datasets as ds
from real_paraview import TESTS, VOLCYCLE, succeed

pv = workbench = None  # The inner functions run in pvpython, where these exist.

# A bright block in the dark: one cavity, or in its slice one ring. JPEG keeps whole 8 × 8 blocks.
SOLID = np.full((5, 24, 32), 10, np.uint8)
SOLID[2, 8:16, 8:16] = 200


def save_in_every_format(folder):
    slices = [Image.fromarray(plane) for plane in SOLID]
    slices[0].save(folder / "stack.tif", save_all=True, append_images=slices[1:])
    for suffix in "png", "jpg", "tif":
        options = {"quality": 100} if suffix == "jpg" else {}
        slices[2].save(folder / f"flat.{suffix}", **options)
        (folder / suffix).mkdir()
        for number, picture in enumerate(slices, 8):  # Sorted as text, the block would lie outside.
            picture.save(folder / suffix / f"slice{number}.{suffix}", **options)
    volume = ds.image(SOLID)
    volume.GetPointData().SetActiveScalars("density")
    for writer, name in (vtkXMLImageDataWriter(), "a.vti"), (vtkMetaImageWriter(), "a.mha"):
        writer.SetInputData(volume)
        writer.SetFileName(str(folder / name))
        writer.Write()
    header = "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 32 24 5\nencoding: raw\n\n"
    (folder / "a.nrrd").write_bytes(header.encode() + SOLID.tobytes())


def test_every_image_format_opens_whole(pvpython, tmp_path):
    def check(folder):
        import json
        from pathlib import Path

        from volcycle.workbench.opening import open_files, with_all_pages

        for entry in json.loads(Path(folder, "images.json").read_text()):
            source, expected = open_files(f"{folder}/{entry['file']}"), entry["expect"]
            source.UpdatePipeline()
            if "error" in expected:
                assert expected["error"] in source.GetClientSideObject().GetLastError(), entry
            elif "shape" in expected:
                image = source.GetClientSideObject().GetOutputDataObject(0)
                count = len(expected["shape"])
                assert list(image.GetDimensions()[:count][::-1]) == expected["shape"], entry
                values = ds.point_data(source)["Value"]
                values = values[:, 0] if values.ndim > 1 else values
                right = expected.get("values") or expected.get("range") or [10, 200]
                np.testing.assert_allclose([values.min(), values.max()], right, 1e-7)
        swapped = with_all_pages(pv.NrrdReader(FileName=f"{folder}/gzip_big.nrrd"))
        assert ds.point_data(swapped)["Value"].max() == 71

        def pairs(name):
            return ds.pair_rows(pv.ImagePersistence(Input=open_files(name), Filtration=0)).tolist()

        for name in "flat.png", "flat.jpg", "flat.tif":
            assert pairs(name) == [[0, 10, np.inf], [1, 10, 200]], name
        for name in "stack.tif", "png", "jpg", "tif", "a.vti", "a.mha", "a.nrrd":
            assert pairs(name) == [[0, 10, np.inf], [2, 10, 200]], name
        grouped = pv.GroupDatasets(Input=[pv.OpenDataFile("a.vti")])
        assert ds.pair_rows(pv.ImagePersistence(Input=grouped, Filtration=0))[1].tolist() == [
            2,
            10,
            200,
        ]

    save_in_every_format(tmp_path)
    pvpython(check, str(TESTS / "files" / "images"))


def test_what_paraview_opens_by_itself_is_explored_as_a_whole_image(pvpython, tmp_path):
    def check():
        for name, degree in ("stack.tif", 2), ("flat.png", 1):
            diagram = workbench.explore(pv.OpenDataFile(name), filtration="sublevel").diagram
            assert ds.pair_rows(diagram).tolist() == [[0, 10, np.inf], [degree, 10, 200]]

    save_in_every_format(tmp_path)
    code = "from paraview.simple import *; OpenDataFile('stack.tif').UpdatePipeline()"
    if subprocess.run(["pvpython", "-c", code], cwd=tmp_path, capture_output=True).returncode:
        pytest.skip("this ParaView's GDAL reader crashes on a plain TIFF, without volcycle too")
    pvpython(check)


def test_the_demo_takes_slices_and_refuses_colour(tmp_path):
    save_in_every_format(tmp_path)
    printed = succeed(
        [*VOLCYCLE, "demo", *(tmp_path / "png").iterdir(), "--filtration", "sublevel"], cwd=tmp_path
    ).stdout
    assert "degree 2: born 10, dies 200" in printed and "Cell: not periodic" in printed
    Image.fromarray(np.dstack(SOLID[:3])).save(tmp_path / "colour.png")
    run = subprocess.run(
        [*VOLCYCLE, "demo", "colour.png"], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 1 and "is in colour" in run.stderr and "grey" in run.stderr
