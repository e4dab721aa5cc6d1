"""Studies of several diagrams, in real ParaView."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import datasets as ds
import support
import volcycle as vc
from real_paraview import VOLCYCLE, succeed

pv = workbench = None  # The inner functions run in pvpython, where these exist.


def test_the_example_tells_two_glasses_apart(tmp_path):
    run = succeed([sys.executable, support.ROOT / "examples" / "two_glasses.py"], cwd=tmp_path)
    assert "names 8 of 8" in run.stdout and "highest scores" in run.stdout
    assert (tmp_path / "two_glasses.png").stat().st_size > 20_000


def contents(path):
    """The versions of VTK differ in how they write the same grid."""
    if path.suffix != ".vtu":
        return path.read_text()
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    groups = grid.GetPointData(), grid.GetCellData(), grid.GetFieldData()
    return [*map(ds.arrays, groups), ds.positions(reader), ds.cells(reader)]


def test_a_killed_batch_without_paraview_equals_one_with_it(tmp_path):
    frames = [support.random_cloud(4 * seed, 500)[0] for seed in range(12)]
    path = support.write_xyz(tmp_path / "t.xyz", frames, "C" * 500)
    plain, inside = tmp_path / "plain", tmp_path / "inside"
    arguments = ["batch", path, "--count", "0", "--no-bonds", "--output"]
    no_paraview = {**os.environ, "VOLCYCLE_PARAVIEW": str(tmp_path)}
    with subprocess.Popen([*VOLCYCLE, *arguments, plain], env=no_paraview) as job:
        while not (plain / "frame_000001").exists() and job.poll() is None:
            time.sleep(0.005)
        job.send_signal(signal.SIGKILL)
    done = len(list(plain.glob("frame_*")))
    assert 2 <= done < 12
    resumed = succeed([*VOLCYCLE, *arguments, plain], env=no_paraview)
    assert f" {done} frames were there" in resumed.stdout

    no_wheel = "import sys; sys.modules['vtkmodules'] = None; import volcycle.__main__"
    succeed([sys.executable, "-c", no_wheel, *arguments, inside])
    files, others = (
        sorted(file.relative_to(folder) for file in folder.rglob("*") if file.is_file())
        for folder in (plain, inside)
    )
    assert files == others and len(files) == 12 * 5 + 3
    for file in files:
        np.testing.assert_equal(contents(plain / file), contents(inside / file))


def test_the_demo_takes_the_input_options(tmp_path):
    frame = vc.read(support.data_file("ges2.xyz"))[0]
    np.save(tmp_path / "a.npy", frame.points)
    support.write_xyz(tmp_path / "named.xyz", [frame.points], frame.elements)
    options = ["--cell", "19.21", "--topology", "named.xyz", "--degree", "2", "--epsilon", "0.1"]
    printed = succeed([*VOLCYCLE, "demo", "a.npy", *options], cwd=tmp_path).stdout
    cavity = support.diagram_of(frame, lattice=19.21 * np.eye(3)).in_degree(2).most_persistent(1)
    row = {name: column[0] for name, column in vc.measures(vc.stable_volumes(cavity, 0.1)).items()}
    assert "Cell: periodic" in printed and f"pair {row['PairId']}, degree 2" in printed
    assert f"{row['Composition']} on its cycle, {row['VolumeCells']} cells" in printed


def test_a_bin_of_a_difference_picks_in_both_diagrams(pvpython):
    def run():
        diagrams = [
            pv.AlphaPersistence(Input=pv.PointSource(NumberOfPoints=count, Radius=1))
            for count in (150, 200)
        ]
        cycles = [pv.VolumeOptimalCycles(Input=diagram) for diagram in diagrams]
        difference = pv.DiagramDifference(
            Input=diagrams[0], Reference=diagrams[1], Range=[0, 0.4], Bins=10
        )
        workbench.update(difference)
        square = ds.cell_data(difference)["Bin"].tolist().index(11)
        selection = pv.servermanager.sources.IDSelectionSource(FieldType="CELL", IDs=[0, square])
        difference.SMProxy.SetSelectionInput(0, selection.SMProxy, 0)
        for diagram, follower in zip(diagrams, cycles, strict=True):
            pairs = ds.point_data(diagram)
            inside = (pairs["Birth"] // 0.04 == 1) & (pairs["Death"] // 0.04 == 1)
            expected = pairs["PairId"][inside & (pairs["Degree"] == 1)].tolist()
            assert expected and ds.shown(follower) == expected

    pvpython(run)
