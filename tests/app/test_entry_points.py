"""One input has one diagram, one set of cycles and one table, by whichever way it comes in.

tests/inputs/test_options.py holds that each way has every option.
"""

import csv

import numpy as np
import pytest
from PIL import Image
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import datasets as ds
import volcycle as vc
from oracles import rows_of
from real_paraview import VOLCYCLE, succeed
from support import CASES, ROOT, data_file

pv = workbench = None  # The inner functions run in pvpython, where these exist.


def picture(folder):
    Image.fromarray(np.random.default_rng(0).integers(0, 256, (12, 15), np.uint8)).save(
        folder / "a.png"
    )
    return folder / "a.png"


def two_phases(folder):
    z, y, x = np.mgrid[:12, :14, :16]
    pores = (
        np.minimum(
            np.hypot(np.hypot(x - 4, y - 5), z - 5), np.hypot(np.hypot(x - 11, y - 9), z - 6) + 1
        )
        < 3.2
    )
    pages = [*map(Image.fromarray, np.where(pores, 200, 30).astype(np.uint8))]
    pages[0].save(folder / "a.tif", save_all=True, append_images=pages[1:])
    return folder / "a.tif"


INPUTS = {
    "periodic with radii": (lambda _: ROOT / "tests/stored/cell.xyz", "cell", "periodic"),
    "open cloud": (lambda _: CASES / "generic_uniform.csv", "cell", "not periodic"),
    "protein": (lambda _: data_file("4hhb.pdb"), "cell", "not periodic"),
    "picture": (picture, "filtration", "sublevel"),
}


@pytest.mark.parametrize("name", INPUTS)
def test_all_five_give_the_same_diagram_by_default(name, pvpython, tmp_path):
    def in_paraview(path, is_image):
        if is_image:
            by_hand = pv.ImagePersistence(Input=pv.ImageStack(FileNames=[path]))
        else:
            by_hand = pv.AlphaPersistence(Input=pv.CoordinateReader(FileName=path))
        np.save("filters.npy", ds.pair_rows(by_hand))
        np.save("explore.npy", ds.pair_rows(workbench.explore(path).diagram))

    make, topic, decision = INPUTS[name]
    path = make(tmp_path)
    is_image = path.suffix in (".png", ".tif")
    diagram = vc.persistence(
        vc.cubical_filtration(vc.read_image(path))
        if is_image
        else vc.alpha_filtration(vc.read(path)[0])
    )
    assert diagram.decisions[topic].startswith(decision)
    pvpython(in_paraview, str(path), is_image)
    found = {way: np.load(tmp_path / f"{way}.npy") for way in ("filters", "explore")}
    for command, file in ("demo", "diagram.vtu"), ("batch", "frame_000000/diagram.vtu"):
        printed = succeed([*VOLCYCLE, command, path, "--output", tmp_path / command]).stdout
        saved = vc.load(tmp_path / command / file)
        assert (
            diagram.decisions[topic] == saved.decisions[topic] and saved.decisions[topic] in printed
        )
        found[command] = rows_of(saved)
    for way, rows in found.items():
        assert np.array_equal(rows, rows_of(diagram)), way


def test_only_the_workbench_assumes_a_solid_and_its_state_stores_that(pvpython, tmp_path):
    def in_paraview(path):
        by_hand = pv.ImagePersistence(Input=pv.ImageStack(FileNames=[path]))
        by_hand.UpdatePipeline()
        assert "which is the solid" in by_hand.GetClientSideObject().GetLastError()
        assert workbench.explore(by_hand).diagram.Solid == "Dark"
        pv.LoadState("demo/state.pvsm")
        assert pv.FindSource("Persistence of a.tif").Solid == "Dark"

    path = two_phases(tmp_path)
    printed = succeed([*VOLCYCLE, "demo", path, "--output", tmp_path / "demo"]).stdout
    assert "Assumed: the solid is the dark phase" in printed
    expected = vc.persistence(vc.cubical_filtration(vc.read_image(path), solid="dark"))
    assert np.array_equal(rows_of(vc.load(tmp_path / "demo/diagram.vtu")), rows_of(expected))
    with pytest.raises(AssertionError, match="which is the solid"):
        succeed([*VOLCYCLE, "batch", path, "--output", tmp_path / "batch"])
    pvpython(in_paraview, str(path))


def atoms_with_options(folder):
    path = ROOT / "tests/stored/cell.xyz"
    frame = vc.read(path)[0]
    element = str(frame.elements[0])
    python = {"select": element, "radii": f"{element}=0.3", "squared": False, "lattice": 9.0}
    command = ["--select", element, "--radii", python["radii"], "--no-squared", "--cell", "9"]
    panel = {"Select": element, "ElementRadii": python["radii"], "Unit": "Radius"}
    panel |= {
        f"Lattice{name}": row for name, row in zip("ABC", (9 * np.eye(3)).tolist(), strict=True)
    }
    return path, vc.alpha_filtration(frame, **python), python, [*command, "--no-bonds"], panel


def image_with_options(folder):
    path = picture(folder)
    python = {"threshold": 100.0, "solid": "dark", "on_points": True}
    command = ["--threshold", "100", "--solid", "dark", "--on-points"]
    panel = {"Filtration": "Signed distance", "Threshold": 100, "SolidBelow": "Dark"}
    panel["Connectivity"] = "Faces"
    return path, vc.cubical_filtration(vc.read_image(path), **python), python, command, panel


@pytest.mark.parametrize("make", [atoms_with_options, image_with_options])
def test_with_the_same_options_all_five_give_the_same_cycles_and_table(make, pvpython, tmp_path):
    def in_paraview(path, options, panel):
        from pathlib import Path

        from volcycle.pipeline.bridge.writers import write_grid, write_table
        from volcycle.workbench.proxies import fetch

        if path.endswith(".png"):
            diagram = pv.ImagePersistence(Input=pv.ImageStack(FileNames=[path]), **panel)
        else:
            diagram = pv.AlphaPersistence(Input=pv.CoordinateReader(FileName=path), **panel)
        ways = {"filters": pv.VolumeOptimalCycles(Input=diagram, Degree=1)}
        ways["explore"] = workbench.explore(path, degree=1, bonds="none", **options).cycles
        for way, cycles in ways.items():
            cycles.Count, cycles.PreferTight = 3, 0
            workbench.update(cycles)
            write_grid(fetch(cycles.SMProxy, 0), Path(way, "cycles.vtu"))
            write_table(fetch(cycles.SMProxy, 4), Path(way, "measures.csv"))

    path, filtration, options, flags, panel = make(tmp_path)
    volumes = vc.optimal_volumes(vc.persistence(filtration).in_degree(1).most_persistent(3))
    table = vc.measures(volumes)
    folders = [tmp_path / way for way in ("filters", "explore", "demo", "batch/frame_000000")]
    for folder in folders[:2]:
        folder.mkdir()
    pvpython(in_paraview, str(path), options, panel)
    for command, more in ("demo", []), ("batch", ["--count", "3"]):
        output = ["--output", tmp_path / command, "--degree", "1"]
        succeed([*VOLCYCLE, command, path, *flags, *more, *output])
    tables = []
    for folder in folders:
        with (folder / "measures.csv").open(newline="", encoding="utf-8") as stream:
            tables.append(rows := list(csv.DictReader(stream)))
        for name in "PairId", "Birth", "Death", "Length", "Area", "VolumeCells", "PointCount":
            found = [float(row[name]) for row in rows]
            np.testing.assert_allclose(found, table[name], 1e-9, err_msg=f"{folder} {name}")
        assert rows == tables[0], folder
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(folder / "cycles.vtu"))
        reader.Update()
        drawn = {tuple(point) for point in ds.positions(reader.GetOutput()).round(9)}
        corners = np.vstack([volume.cycle.positions.reshape(-1, 3) for volume in volumes])
        assert drawn == {tuple(point) for point in corners.round(9)}, folder
