"""What the commands make of folders, patterns and odd names."""

import csv
import os
import subprocess
import sys

import numpy as np
import pytest
import tifffile

from real_paraview import VOLCYCLE
from support import circle, write_xyz
from volcycle.cli import main as cli


def rock(porosity, depth=6):
    values = np.full((depth, 5, 10), 255, np.uint8)
    values[..., : round(10 * porosity)] = 0
    return values


def write_slices(values, numbers=None):
    for number, plane in zip(numbers or range(len(values)), values, strict=True):
        tifffile.imwrite(f"in/s{number}.tif", plane)


@pytest.fixture
def porosities(monkeypatch, tmp_path):
    """Of each row of `volcycle pores`, or its error."""

    def run(*arguments):
        command = ["volcycle", "pores", *arguments, "--solid", "bright", "--output", "a.csv"]
        monkeypatch.setattr("sys.argv", command)
        cli.main()
        with open("a.csv", encoding="utf-8") as stream:
            return [row["Error"] or float(row["Porosity"]) for row in csv.DictReader(stream)]

    monkeypatch.setenv("VOLCYCLE_THREADS", "1")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "notes.txt").write_text("Cores of the first well")
    (tmp_path / "in" / "scan.log").write_text("Pixel Size (um)=4.5")
    return run


def test_whole_stacks_get_a_row_each(porosities):
    for number in 1, 2, 4:
        tifffile.imwrite(f"in/sample{number}.tif", rock(number / 10))
    assert porosities("in") == porosities("in/*.tif") == [0.1, 0.2, 0.4]
    np.save("in/other.npy", rock(0.5))
    assert porosities("in") == [0.5, 0.1, 0.2, 0.4]


def test_slices_get_one_row_even_with_a_gap(porosities):
    write_slices(rock(0.3))
    assert porosities("in") == [0.3]
    os.remove("in/s2.tif")
    with pytest.raises(SystemExit, match="slices are missing"):
        porosities("in")


@pytest.mark.parametrize("named", ["in/*.tif", "in", "a.mhd", "a.nhdr"])
def test_a_row_follows_the_voxels_behind_a_name(porosities, tmp_path, named):
    (tmp_path / "a.mhd").write_text(
        "NDims = 3\nDimSize = 10 5 6\nElementType = MET_UCHAR\nElementDataFile = voxels\n"
    )
    (tmp_path / "a.nhdr").write_text(
        "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 10 5 6\nencoding: raw\ndata file: voxels\n"
    )
    for porosity in 0.2, 0.4:
        rock(porosity).tofile("voxels")
        write_slices(rock(porosity))
        assert porosities(named) == [porosity]


def test_a_row_follows_its_mask(porosities):
    rock(0.4).tofile("a.raw")
    for hidden, porosity in (0, 0.4), (0.2, 0.25):
        tifffile.imwrite("mask.tif", rock(hidden))
        options = "--shape", "10", "5", "6", "--dtype", "uint8", "--mask", "mask.tif"
        assert porosities("a.raw", *options) == [porosity]


@pytest.mark.skipif(sys.platform != "linux", reason="Names must be text")
def test_a_batch_takes_latin_1_names_on_an_ascii_terminal(tmp_path):
    names = [os.fsdecode(b"h\xf6hle.xyz"), "größe.xyz"]
    for name in names:
        write_xyz(tmp_path / name, [circle(12, 4.0)], ["O"] * 12, 'Lattice="20 20 20"')
    run = subprocess.run(
        [*VOLCYCLE, "batch", *names, "--output", "out"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
    )
    assert run.returncode == 0 and run.stdout.count(b"pairs of 1 frames") == 2, run.stderr
    assert all((tmp_path / "out" / name / "frame_000000" / "cycles.vtu").exists() for name in names)
