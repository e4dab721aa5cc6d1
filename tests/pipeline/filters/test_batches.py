"""What a batch chooses, and what it takes for done."""

import os

import numpy as np

import datasets as ds
import volcycle as vc
from support import circle, diagram_of, random_cloud, write_xyz
from volcycle.cli.demo_folder import DemoFolder
from volcycle.pipeline.filters import TrajectoryBatch
from volcycle.runtime.progress import listening

POINTS = 30 * random_cloud(0, 400)[0]


def test_a_frame_that_ran_out_of_time_is_computed_again(tmp_path):
    settings = {
        "FileName": write_xyz(tmp_path / "a.xyz", [POINTS], "C" * 400),
        "Folder": str(tmp_path / "out"),
    }
    runs = [ds.row_data(ds.run(TrajectoryBatch, TimeLimit=t, **settings)) for t in (1e-9, 0, 0)]
    assert [(run["Resumed"][0], run["Unproven"][0] > 0) for run in runs] == [(0, 1), (0, 0), (1, 0)]


def test_pairs_at_the_surface_are_passed_over(tmp_path):
    ds.run(
        TrajectoryBatch,
        FileName=write_xyz(tmp_path / "a.xyz", [POINTS], "C" * 400),
        Folder=str(tmp_path),
    )
    rings = diagram_of(POINTS).in_degree(1)
    expected = rings[~vc.near_surface(rings)].most_persistent(10).pair_id.tolist()
    assert expected != rings.most_persistent(10).pair_id.tolist()
    table = tmp_path / "frame_000000/measures.csv"
    assert np.loadtxt(table, int, delimiter=",", skiprows=1, usecols=0).tolist() == expected


def test_a_folder_of_other_elements_is_not_resumed(tmp_path):
    errors = [
        ds.apply(
            TrajectoryBatch,
            FileName=write_xyz(tmp_path / f"{element}.xyz", [circle(6, 1.4)], element * 6),
            Folder=str(tmp_path / "out"),
        ).GetLastError()
        for element in "CN"
    ]
    assert not errors[0] and "other atoms" in errors[1]


def during_frame_1(act, **settings):
    """Runs a batch, and calls `act` once the first frame is written."""
    job, pending = TrajectoryBatch(), [act]
    vars(job.settings).update(settings)

    def listen(text, fraction):
        if text.startswith("Frame 1 ") and pending:
            pending.pop()()

    with listening(listen):
        frames = job.compute(None)["Frames"]
    assert not pending
    return frames.GetNumberOfRows()


def test_a_batch_finishes_its_frames_while_the_simulation_appends(tmp_path):
    path = write_xyz(tmp_path / "a.xyz", [circle(6, r) for r in (1.4, 1.5, 1.6)], "C" * 6)

    def append(text):
        with open(path, "a") as stream:
            stream.write(text)

    settings = {"FileName": path, "Folder": str(tmp_path / "out")}
    assert during_frame_1(lambda: append("6\n\nC 0 0 0\nC 1 0"), **settings) == 3
    append(" 0\nC 2 1 0\nC 1 2 0\nC 0 2 0\nC -1 1 0\n")
    assert ds.row_data(ds.run(TrajectoryBatch, **settings))["Resumed"].tolist() == [1, 1, 1, 0]


def test_a_second_job_on_one_folder_is_refused_and_harms_nothing(tmp_path):
    path = write_xyz(tmp_path / "a.xyz", [circle(6, r) for r in (1.4, 1.5)], "C" * 6)
    settings, errors = {"FileName": path, "Folder": str(tmp_path / "out")}, []
    during_frame_1(
        lambda: errors.append(ds.apply(TrajectoryBatch, **settings).GetLastError()), **settings
    )
    assert "Another job is writing" in errors[0]
    assert ds.row_data(ds.run(TrajectoryBatch, **settings))["Resumed"].all()
    assert not [name for name in os.listdir(tmp_path / "out") if name.startswith(".")]


def test_the_demo_replaces_its_own_files_and_none_of_the_users(tmp_path):
    def demo(text):
        with DemoFolder(tmp_path).writing("state.pvsm") as path:
            path.write_text(text)
        return {file.name: file.read_text() for file in tmp_path.glob("*.pvsm")}

    demo("first")
    assert demo("second") == {"state.pvsm": "second"}
    (tmp_path / "state.pvsm").write_text("mine")
    demo("third")
    assert demo("fourth") == {"state.pvsm": "mine", "state-2.pvsm": "fourth"}
