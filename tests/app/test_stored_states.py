"""States that the releases saved."""

import gzip
import json
import re
import shutil

import numpy as np
import pytest

import datasets as ds
import support
from real_paraview import TESTS

pv = workbench = None  # The inner functions run in pvpython, where these exist.
STORED = TESTS / "stored"


@pytest.mark.parametrize("state", sorted(path.stem for path in STORED.glob("defaults_*.gz")))
def test_a_state_keeps_the_defaults_that_it_was_saved_with(pvpython, tmp_path, state):
    """The JSON file has what each filter gave in the release. UnusedCell has a declared cell."""

    def load(state, expected):
        pv.LoadState(state) if state.endswith("pvsm") else __import__("runpy").run_path(state)
        for name, columns in expected.items():
            source = pv.FindSource(name)
            workbench.update(source)
            rows = ds.row_data(source, {"Diameter": 2, "Size": 0, "PairId": 4}[next(iter(columns))])
            for column, values in columns.items():
                np.testing.assert_allclose(rows[column], values, 1e-9, err_msg=f"{name} {column}")

    crystals = (TESTS / "files" / "atoms").glob("*.cif")
    for path in *STORED.glob("*.xyz"), *STORED.glob("*.png"), *crystals:
        shutil.copy(path, tmp_path)
    (tmp_path / state).write_bytes(gzip.decompress((STORED / f"{state}.gz").read_bytes()))
    pvpython(load, state, json.loads((STORED / state).with_suffix(".json").read_text()))


@pytest.mark.parametrize("version", [2, 3])
def test_a_filter_that_a_user_adds_to_a_python_state_gets_todays_defaults(
    pvpython, tmp_path, version
):
    """The first releases left a declared cell unused."""

    def load():
        __import__("runpy").run_path("state.py")
        said = {
            name: source.GetClientSideObject().given.recipe.decisions["cell"][:8]
            for (name, _), source in pv.GetSources().items()
            if source.GetXMLName() == "AlphaPersistence" and workbench.update(source) is not None
        }
        assert [said[name] for name in ("Within", "After", "Pasted")] == ["periodic"] * 3, said
        assert said.get("AlphaPersistence1", "not peri") == "not peri"

    for path in STORED.glob("*.[px][ny][gz]"):
        shutil.copy(path, tmp_path)
    name = {2: "defaults_2", 3: "defaults_images_3"}[version]
    state = gzip.decompress((STORED / f"{name}.py.gz").read_bytes()).decode()
    within = """
atoms = CoordinateReader(FileName='cell.xyz')
RenameSource('Within', AlphaPersistence(Input=atoms))
pasted = AlphaPersistence(registrationName='Pasted', Input=atoms)
pasted.FormatVersion = 4
"""
    after = "\nafter = AlphaPersistence(registrationName='After', Input=atoms)"
    end = "# restore active source"
    (tmp_path / "state.py").write_text(state.replace(end, within + end) + after)
    pvpython(load)


def test_a_state_file_of_format_1_opens(pvpython, tmp_path):
    def load(state):
        pv.LoadState(state, data_directory=".", restrict_to_data_directory=True)
        for name in (
            "Cycles",
            "Shortest",
            "Trees",
            "Measured",
            "Curve",
            "Series",
            "TTK",
            "Image",
            "Mesh",
        ):
            workbench.update(pv.FindSource(name))
        assert ds.row_data(pv.FindSource("Cycles"), 4)["Composition"].tolist() == ["S14"]

    support.two_rings(tmp_path / "rings.xyz")
    pvpython(load, str(STORED / "state_1.pvsm"))


@pytest.mark.parametrize("version", [1, 2])
def test_a_saved_workbench_is_drawn_in_silence_and_still_picks(pvpython, tmp_path, version):
    def load():
        from PIL import Image

        pv.LoadState("state.pvsm")
        cycles = pv.FindSource("Cycles")
        pv.RenderAllViews()
        pv.SaveScreenshot("saved.png", pv.GetLayout(pv.GetRenderViews()[0]))
        assert ds.row_data(cycles, 4)["Composition"].tolist() == ["S14"]
        red, green, blue = np.asarray(Image.open("saved.png"), int).T[:3]
        is_picked = (red > 200) & (green < 40) & (abs(blue - 77) < 20)
        is_cycle = (blue > 2 * red + 40) & (blue > green + 40)
        half = len(red) // 2
        assert is_picked[half:].sum() > 20 and is_cycle[:half].sum() > 100
        pv.QuerySelect("(PairId == 26)", "POINT", pv.FindSource("Diagram"))
        assert ds.row_data(cycles, 4)["Composition"].tolist() == ["O12"]

    stored = STORED / f"workbench_{version}.pvsm.gz"
    (tmp_path / "state.pvsm").write_bytes(gzip.decompress(stored.read_bytes()))
    support.two_rings(tmp_path / "rings.xyz")
    assert not re.search("(Warning|Error): ", pvpython(load).stderr)
