"""`volcycle pores`, on cubic lattices of one atom, whose measures are known."""

import csv
import os
import re
import shutil
import subprocess
import time
from contextlib import suppress

import numpy as np
import psutil
import pytest
from PIL import Image

from real_paraview import MPIRUN, VOLCYCLE, require, succeed
from support import ROOT, grid, write_xyz
from volcycle.cli import main as cli
from volcycle.cli import pore_rows, screening

OPTIONS = ["--radii", "Ar=1", "--probe-radius", "0.5"]


def cubic(path, *sides):
    frames = (f'1\nLattice="{s} 0 0 0 {s} 0 0 0 {s}"\nAr 0 0 0\n' for s in sides)
    path.write_text("".join(frames))


def rows_of(path):
    with open(path, encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "in").mkdir()
    cubic(folder / "a.xyz", 4)
    (folder / "b.xyz").write_text("2\n\nAr 0 0")
    cubic(folder / "c.xyz", 5, 6, 7)
    return folder


@pytest.fixture
def pores(monkeypatch, capsys):
    """The command in this process. Returns what it printed."""

    def run(*arguments):
        monkeypatch.setenv("VOLCYCLE_THREADS", "1")
        monkeypatch.setattr("sys.argv", ["volcycle", "pores", *arguments])
        pore_rows._opened.cache_clear()  # A command has a process of its own.
        cli.main()
        return capsys.readouterr().out

    return run


def check(rows):
    assert [row["Frame"] for row in rows] == list("00012")
    assert "b.xyz" in (bad := rows.pop(1))["Error"] and not bad["ProbeCenterVolume"]
    for row, side in zip(rows, (4, 5, 6, 7), strict=True):
        grams = 39.948 / 6.02214076e23
        expected = {
            "Density": grams / side**3 * 1e24,
            "LargestDiameter": 3**0.5 * side - 2,
            "LimitingDiameter": 2**0.5 * side - 2,
            "LCD": 3**0.5 * side - 2,
            "PLD_b": 2**0.5 * side - 2,
            "PathDiameter": 3**0.5 * side - 2,
            "ChannelDimension": 3,
            "ProbeCenterVolume": side**3 - 4.5 * np.pi,
            "ProbeCenterVolumeFraction": 1 - 4.5 * np.pi / side**3,
            "AreaPerGram": 9 * np.pi * 1e-20 / grams,
            "AreaPerCm3": 9 * np.pi * 1e4 / side**3,
            "BlockedProbeCenterVolume": 0,
            "ProbeRadius": 0.5,
        }
        assert {name: float(row[name]) for name in expected} == pytest.approx(expected)
        error = float(row["OccupiableVolume"]) - (side**3 - 4 / 3 * np.pi)
        assert abs(error) < float(row["OccupiableVolumeError"]) < 0.002 * side**3
        assert (row["Formula"], row["Radii"], row["Error"]) == ("Ar", "Ar=1", "")


def test_a_folder_becomes_a_table_and_only_what_changed_is_measured_again(folder, pores):
    command = "in", "--output", "in/table.csv", *OPTIONS
    assert "0 were there already, and 1 have an error" in pores(*command)
    check(first := rows_of("in/table.csv"))
    (journal,) = (folder / "table.csv.journal").iterdir()
    journal.write_text(journal.read_text()[:-20])  # As after a crash.
    assert "3 were there already" in pores(*command)
    check(rows_of("in/table.csv"))
    cubic(folder / "a.xyz", 5)
    cubic(folder / "b.xyz", 4)
    assert "3 were there already, and 0 have an error" in pores(*command)
    assert [row["ProbeCenterVolume"] for row in rows_of("in/table.csv")[1::-1]] == [
        row["ProbeCenterVolume"] for row in first[:2]
    ]
    assert "0 were there already" in pores(*command, "--probe-radius", "0.6")


@pytest.mark.skipif(os.name == "nt", reason="The stored rows know their files by a POSIX path.")
def test_a_table_of_the_last_release_is_extended(tmp_path, monkeypatch, pores):
    """Its image had no solid, which is an error today, and its molecule was an error then."""
    monkeypatch.chdir(shutil.copytree(ROOT / "tests/stored/pores_3", tmp_path / "job"))
    shutil.copy(ROOT / "tests/stored/pores.png", "in")
    before = rows_of("pores.csv")
    cubic(tmp_path / "job/in/z.xyz", 6)
    command = "in", "--radii", "Ar=1", "--output", "pores.csv"
    for count in 3, 5:
        printed = pores(*command)
        assert f"{count} were there already, and 0 have" in printed and "3 are from" in printed
        *after, added = rows_of("pores.csv")
        for old, new in zip(before, after, strict=True):
            if not old["Error"]:
                old = {re.sub("^(Blocked)?Volume", r"\1ProbeCenterVolume", k): old[k] for k in old}
                assert "0.3.0" in new["Warnings"] and not new["OccupiableVolume"]
                assert {name: new[name] for name in old} == old | {"Warnings": new["Warnings"]}
    assert after[0]["PLD"] == before[0]["LimitingDiameter"] and "VolumeFraction" not in added
    assert float(added["OccupiableVolume"]) > float(added["ProbeCenterVolume"]) > 0
    assert "are from" not in pores(*command, "--select", "Ar")
    assert rows_of("pores.csv.journal/table_0.3.0.csv") == before


def test_images_get_their_row_and_names_stay_text(folder, pores):
    slit = np.full((9, 12), 255, np.uint8)
    slit[3:6] = 0
    Image.fromarray(slit).save("=1+1.png")
    pores("=1+1.png", "in/a.xyz", "--solid", "bright", *OPTIONS, "--output", "table.csv")
    image, crystal = rows_of("table.csv")
    assert image["File"] == "'=1+1.png" and float(image["Porosity"]) == pytest.approx(1 / 3)
    assert (image["CrossingDiameterX"], image["CrossingDiameterY"]) == ("4", "0")
    assert (crystal["Porosity"], crystal["ChannelDimension"]) == ("", "3")


def test_a_molecule_gets_its_cavities(folder, pores):
    write_xyz("cage.xyz", [3 * grid(2)], ["Ar"] * 8)
    pores("cage.xyz", "--radii", "Ar=1", "--output", "table.csv")
    (row,) = rows_of("table.csv")
    assert (row["Cell"], row["ProbeRadius"], row["Pockets"]) == ("not periodic", "1.4", "1")
    assert float(row["BlockedOccupiableVolume"]) > 4 / 3 * np.pi * (6.75**0.5 - 1) ** 3
    assert (row["OccupiableVolume"], row["Density"]) == ("", "")
    assert "measured as one molecule" in row["Warnings"]


def test_a_file_of_the_users_is_kept_and_no_result_is_a_failure(folder, pores):
    with pytest.raises(SystemExit, match="no table of pores"):
        pores("in/a.xyz", "--output", "in/c.xyz")
    with pytest.raises(SystemExit, match="no radius for Ar"):
        pores("in/a.xyz", "--radii", "Kr=1", "--output", "table.csv")


def test_workers_need_no_vtk_and_one_that_dies_stops_nothing(folder, tmp_path):
    (tmp_path / "vtkmodules.py").write_text("raise SystemExit('VTK was imported')")
    cubic(folder / "c.xyz", 5)
    cubic(folder / "d.xyz", 4)
    variables = {**os.environ, "VOLCYCLE_THREADS": "2", "PYTHONPATH": str(tmp_path)}
    command = [*VOLCYCLE, "pores", "in", *OPTIONS, "--output", "table.csv"]
    with subprocess.Popen(command, env=variables) as job:
        workers = []
        while not workers and job.poll() is None:
            time.sleep(0.01)
            children = psutil.Process(job.pid).children()
            with suppress(OSError):  # On Windows, a child that is just starting has no command yet.
                workers = [child for child in children if "spawn_main" in " ".join(child.cmdline())]
        time.sleep(0.1)  # It has its task, and is still starting.
        workers[0].kill()
    rows = rows_of("table.csv")
    assert job.returncode == 0 and [row["Error"] for row in rows].count(screening._DIED) == 1
    assert [float(row["CellVolume"]) for row in rows[2:]] == [125, 64]


def test_ranks_share_the_files(folder, monkeypatch):
    require("mpirun")
    monkeypatch.setenv("OMPI_ALLOW_RUN_AS_ROOT", "1")
    monkeypatch.setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")
    run = succeed([*MPIRUN, *VOLCYCLE, "pores", "in", *OPTIONS, "--output", "table.csv"])
    assert run.stdout.count("5 rows are in") == 1 and "Rank 0 of 2" in run.stderr
    check(rows_of("table.csv"))
    parts = sorted(folder.parent.glob("table.csv.journal/*"))
    assert [part.read_text().count("\n") for part in parts] == [3, 2]


def test_a_cell_in_nanometres_has_the_same_density_and_probe(folder, pores):
    cubic(folder / "nm.xyz", 0.8)
    pores("in/nm.xyz", "--length-unit", "nm", "--radii", "Ar=0.1", "--output", "table.csv")
    (row,) = rows_of("table.csv")
    expected = 0.186, 39.948 / 0.602214076 / 8**3
    assert (float(row["ProbeRadius"]), float(row["Density"])) == pytest.approx(expected)
