"""`volcycle batch`, in a Python that has only the vtk wheel."""

import csv
import os
import shutil
import subprocess

import numpy as np
import pytest

import volcycle as vc
from real_paraview import MPIRUN, VOLCYCLE, require, succeed
from support import ROOT, circle, data_file, diagram_of, write_xyz
from volcycle.cli import main as cli
from volcycle.inputs.atoms.cells import typed_cell


def rows_of(folder, frame=0):
    with open(folder / f"frame_{frame:06d}" / "measures.csv") as stream:
        return list(csv.DictReader(stream))


def test_the_options_reach_the_batch(tmp_path):
    path = data_file("ges2.xyz")
    frame = vc.read(path)[0]
    one = write_xyz(tmp_path / "one.xyz", [frame.points], frame.elements)
    options = ["--cell", "19.21", "--radii", "Ge=0.5, S=1", "--degree", "2", "--epsilon", "0.1"]
    command = [*VOLCYCLE, "batch", one, *options, "--count", "3", "--output", tmp_path / "out"]
    assert (
        "cell: periodic, 19.21 × 19.21 × 19.21; radii: Ge=0.5, S=1; bonds: S-S"
        in succeed(command).stdout
    )
    diagram = diagram_of(frame, radii="Ge=0.5, S=1", lattice=19.21 * np.eye(3))
    expected = vc.stable_volumes(diagram.in_degree(2).most_persistent(3), 0.1)
    found = [(int(row["PairId"]), int(row["VolumeCells"])) for row in rows_of(tmp_path / "out")]
    assert found == [(volume.pair_id, len(volume.cells)) for volume in expected]
    assert np.array_equal(vc.load(tmp_path / "out/frame_000000/diagram.vtu").death, diagram.death)
    other = subprocess.run([*command, "--epsilon", "0.2"], capture_output=True, text=True)
    assert other.returncode == 1 and "other atoms or settings" in other.stderr


def test_several_files_under_mpirun(tmp_path, monkeypatch):
    require("mpirun")
    monkeypatch.setenv("OMPI_ALLOW_RUN_AS_ROOT", "1")
    monkeypatch.setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")
    sizes = {"a.xyz": 5, "b.xyz": 6, "c.xyz": 7}
    files = [
        write_xyz(tmp_path / name, [circle(size, radius) for radius in (4, 5, 6)], "C" * size)
        for name, size in sizes.items()
    ]
    run = succeed([*MPIRUN, *VOLCYCLE, "batch", *files, "--output", tmp_path / "out"])
    assert run.stdout.count("3 pairs of 3 frames") == 3
    for name, size in sizes.items():
        rows = [row for frame in range(3) for row in rows_of(tmp_path / "out" / name, frame)]
        assert [row["Composition"] for row in rows] == [f"C{size}"] * 3
        assert [float(row["Death"]) for row in rows] == pytest.approx([16, 25, 36])


def test_ranks_that_cannot_reach_one_another_are_refused(tmp_path):
    pytest.importorskip("mpi4py")
    path = write_xyz(tmp_path / "a.xyz", [circle(5, 4)], "C" * 5)
    command = [*VOLCYCLE, "batch", path, "--output", tmp_path / "out"]
    run = subprocess.run(
        command, capture_output=True, text=True, env={**os.environ, "SLURM_STEP_NUM_TASKS": "2"}
    )
    assert run.returncode == 1 and "2 ranks were started" in run.stderr
    assert not (tmp_path / "out").exists()


def test_it_resumes_a_folder_of_the_release(tmp_path):
    folder = shutil.copytree(ROOT / "tests/stored/batch_1", tmp_path / "out")
    stamp = (folder / "frame_000000/stamp.json").read_text()
    count = stamp.split(",")[2].strip()
    command = ["batch", ROOT / "tests/stored/two_rings.xyz", "--no-bonds", "--count", count]
    assert "3 frames were there" in succeed([*VOLCYCLE, *command, "--output", folder]).stdout


def test_without_vtk_or_paraview_it_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setattr(cli, "find_spec", lambda name: None)
    monkeypatch.setenv("VOLCYCLE_PARAVIEW", str(tmp_path))
    monkeypatch.setattr("sys.argv", ["volcycle", "batch", __file__, "--output", str(tmp_path)])
    with pytest.raises(SystemExit, match="pip install vtk"):
        cli.main()


def test_the_forms_of_a_cell():
    from ase.geometry import cellpar_to_cell

    def vectors(*numbers):
        return typed_cell(numbers)

    assert np.array_equal(vectors(2), 2 * np.eye(3))
    assert np.array_equal(vectors(2, 3, 0), np.diag([2, 3, 0]))
    for parameters in (1, 1, 1, 90, 90, 90), (2, 3, 4, 70, 80, 110):
        assert vectors(*parameters) == pytest.approx(cellpar_to_cell(parameters))
    assert np.array_equal(vectors(1, 0, 0, 1, 2, 0, 0, 1, 3), [[1, 0, 0], [1, 2, 0], [0, 1, 3]])
    for wrong in (1, 2), (0,), (-1, 1, 1), (np.nan,), (1, 1, 1, 10, 10, 90), (1,) * 9:
        with pytest.raises(ValueError, match=r"cell|lattice"):
            vectors(*wrong)
