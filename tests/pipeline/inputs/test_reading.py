"""What the reader passes on to the filters."""

import numpy as np
import pytest

import datasets as ds
from support import ROOT, circle, write_xyz
from volcycle.pipeline import filters
from volcycle.storage import former_states

FILES = ROOT / "tests" / "files"


def recipe_of(path, version=0, **settings):
    former = former_states.defaults("CoordinateReader", version)
    reader = ds.run(filters.CoordinateReader, FileName=str(path), **former)
    return ds.run(filters.AlphaPersistence, reader, FormatVersion=version, **settings).given.recipe


def test_the_unit_reaches_radii_and_labels():
    path = FILES / "dump_in_nanometres_a.lammpstrj"
    for recipe, radius, unit in (
        (recipe_of(path, ElementRadii="vdw"), 0.188, "nm"),
        (recipe_of(path, 2, ElementRadii="vdw_chemfiles", Periodic=0), 1.88, "Å"),
    ):
        assert (recipe.data["weights"][0], recipe.length_unit) == (pytest.approx(radius**2), unit)


def test_a_former_state_keeps_disorder_and_has_no_tolerance(tmp_path):
    assert [recipe_of(FILES / "pdb_altloc_a.pdb", k).size for k in (0, 2)] == [2, 3]
    points = np.argwhere(np.ones((3, 3, 3))) * np.e
    np.savetxt(tmp_path / "a.txt", points, "%.3f", header="x y z")
    assert [recipe_of(tmp_path / "a.txt", k).options["tolerance"] for k in (0, 2)] == [5e-4, 0]


def test_a_tolerance_of_0_is_none_and_was_the_files_rounding(tmp_path):
    np.savetxt(tmp_path / "a.txt", np.argwhere(np.ones((3, 3, 3))) * np.e, "%.3f", header="x y z")
    found = [recipe_of(tmp_path / "a.txt", k, Tolerance=0).options["tolerance"] for k in (0, 3)]
    assert found == [0, 5e-4]


def test_only_a_stored_state_knows_the_former_presets():
    reader = ds.run(filters.CoordinateReader, FileName=str(FILES / "pdb_altloc_a.pdb"))
    alpha = ds.apply(filters.AlphaPersistence, reader, ElementRadii="vdw_chemfiles")
    assert "not understood" in alpha.GetLastError()


def test_former_presets_are_named():
    saved = {"ElementRadii": "VDW, Si=0.4", "Bonds": "covalent, Na-*=0"}
    changes = former_states.state_changes("AlphaPersistence", saved, lambda: True)
    assert changes["ElementRadii"] == "VDW_chemfiles, Si=0.4"
    assert changes["Bonds"] == "covalent_chemfiles, Na-*=0"


def test_a_source_keeps_its_frames_while_the_file_grows(tmp_path):
    path = tmp_path / "a.xyz"
    path.write_text("1\n\nH 0 0 0\n1\n\nH 1 0 0\n")
    reader = ds.run(filters.CoordinateReader, FileName=str(path))
    with path.open("a") as stream:
        stream.write("1\n\nH 2 0")
    assert reader.frame(1).points[0, 0] == 1 and not reader.GetLastWarnings()
    assert len(reader.frames()) == 2
    assert reader.frame(1).points[0, 0] == 1 and "first 2 frame(s)" in reader.GetLastWarnings()


def test_a_batch_finishes_the_frames_that_it_began_with(tmp_path, monkeypatch):
    path = write_xyz(tmp_path / "a.xyz", [circle(6, 1.4), circle(6, 1.5)], "C" * 6)
    frame = filters.TrajectoryBatch.frame

    def while_it_grows(self, *arguments):
        with open(path, "a") as stream:
            stream.write("6\n\nC 0 0")
        return frame(self, *arguments)

    monkeypatch.setattr(filters.TrajectoryBatch, "frame", while_it_grows)
    batch = ds.run(filters.TrajectoryBatch, FileName=str(path), Folder=str(tmp_path / "out"))
    assert ds.row_data(batch)["Pairs"].tolist() == [1, 1]
