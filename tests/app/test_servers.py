"""pvserver and MPI."""

import os
import pickle
import signal
import socket
import subprocess
import time

import numpy as np
import pytest

import datasets as ds
import support
from real_paraview import MPIRUN, VOLCYCLE, require, script, succeed

pv = workbench = None  # The inner functions run in pvpython, where these exist.


@pytest.mark.parametrize("ranks", [[], MPIRUN], ids=["one rank", "two ranks"])
def test_the_workbench_over_pvserver(pvpython, tmp_path, ranks):
    def client(port, path):
        pv.Connect("127.0.0.1", port)
        bench = workbench.explore(path)
        assert pv.servermanager.ActiveConnection.IsRemote()
        pv.QuerySelect("(PairId == 27)", "POINT", bench.plot)
        assert ds.row_data(bench.cycles, 4)["Composition"].tolist() == ["S14"]
        pv.SelectIDs([0, 3], "POINT", Source=bench.source)
        assert list(bench.cycles.PairIds) == [26]
        assert "same atoms" in workbench.update(bench.cycles, 1)[0]
        bench.diagram.ElementRadii = "O=1"
        try:
            workbench.update(bench.cycles)
        except ValueError as error:
            print(error)

    require("pvserver", *ranks[:1])
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    command = [*ranks, *VOLCYCLE, "pvserver", f"--server-port={port}", "--hostname=127.0.0.1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any("Accepting" in line for line in server.stdout)
            assert (
                "no radius for S"
                in pvpython(client, port, support.two_rings(tmp_path / "r.xyz")).stdout
            )
        finally:
            server.terminate()


def test_two_ranks_give_exactly_the_result_of_one(tmp_path):
    def compute(path, folder):
        whole = pv.CoordinateReader(FileName=path)
        split = pv.OpenDataFile("pieces.pvtp")
        image = pv.Wavelet(WholeExtent=[-8, 7, -8, 7, -8, 7])
        makers = pv.AlphaPersistence, pv.AlphaPersistence, pv.ImagePersistence
        for name, source, maker in zip("abc", (whole, split, image), makers, strict=True):
            diagram = maker(Input=source)
            cycles = pv.VolumeOptimalCycles(Input=diagram, Degree=-1, Count=0)
            workbench.update(cycles)
            first = [
                proxy.GetClientSideObject().GetOutputDataObject(0) for proxy in (source, diagram)
            ]
            volumes = cycles.GetClientSideObject().GetOutputDataObject(1)
            result = {
                "rows": ds.pair_rows(first[1]),
                "places": ds.positions(volumes),
                **ds.cell_data(volumes),
            }
            np.savez(f"{folder}_{name}", ids=ds.point_data(volumes)["SourcePointId"], **result)
            print(name, first[0].GetNumberOfPoints())

    require("mpirun", "pvbatch")
    from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter

    points = support.torus(400)
    for k in range(2):
        writer = vtkXMLPolyDataWriter()
        writer.SetInputData(ds.cloud(points[200 * k : 200 * k + 200]))
        writer.SetFileName(str(tmp_path / f"{k}.vtp"))
        writer.Write()
    (tmp_path / "pieces.pvtp").write_text(
        '<VTKFile type="PPolyData"><PPolyData><PPoints><PDataArray type="Float64" '
        'NumberOfComponents="3"/></PPoints><Piece Source="0.vtp"/>'
        '<Piece Source="1.vtp"/></PPolyData></VTKFile>'
    )
    path = support.write_xyz(tmp_path / "t.xyz", [points], "C" * 400)
    one, two = (
        succeed(
            [*ranks, *VOLCYCLE, "pvbatch", script(compute, tmp_path, path, name)], cwd=tmp_path
        ).stdout
        for name, ranks in (("one", []), ("two", MPIRUN))
    )
    assert "b 400" in one and "b 200" in two and "c 4096" in one and "c 4096" not in two
    for name in "abc":
        first, second = (np.load(tmp_path / f"{run}_{name}.npz") for run in ("one", "two"))
        assert len(first["ids"]) > 100
        for key in first:
            assert np.array_equal(first[key], second[key]), (name, key)


def test_a_killed_batch_resumes_with_nothing_lost(tmp_path):
    def batch(path, folder):
        job = pv.TrajectoryBatch(FileName=path, Folder=folder, Count=0)
        workbench.update(job)
        print(
            "resumed",
            ds.row_data(job.GetClientSideObject().GetOutputDataObject(0))["Resumed"].sum(),
        )

    def command(ranks, folder):
        return [*ranks, *VOLCYCLE, "pvbatch", script(batch, tmp_path, path, str(tmp_path / folder))]

    def files(folder):
        found = (tmp_path / folder).rglob("*.*")
        return {
            file.relative_to(tmp_path / folder): file.read_bytes()
            for file in found
            if file.is_file()
        }

    require("mpirun", "pvbatch")
    frames = [support.random_cloud(4 * seed, 700)[0] for seed in range(15)]
    path = support.write_xyz(tmp_path / "t.xyz", frames, "C" * 700)
    with subprocess.Popen(command([], "killed"), start_new_session=True) as job:
        while not (tmp_path / "killed" / "frame_000001").exists() and job.poll() is None:
            time.sleep(0.005)
        os.killpg(job.pid, signal.SIGKILL)
    done = len(list((tmp_path / "killed").glob("frame_*")))
    assert 2 <= done < 15
    assert f"resumed {done}" in succeed(command(MPIRUN, "killed")).stdout
    succeed(command([], "whole"))
    succeed(command(MPIRUN, "shared"))  # With 15 frames, the last is shared out pair by pair.
    whole = files("whole")
    assert len(whole) == 15 * 5 + 3
    for other in files("killed"), files("shared"):
        assert {name for name, _ in whole.items() ^ other.items()} == set()


def test_two_ranks_measure_the_pores_that_one_does(tmp_path):
    def measure(path, result):
        import pickle

        crystal, image = pv.CoordinateReader(FileName=path), pv.Wavelet()
        found = {}
        for name in "PoreSpace", "PoreSizes", "WidestPath", "Cages":
            found[name] = getattr(pv, name)(crystal)
        for name in "ImagePores", "ImageMorphometry", "DrainageCurve":
            found[name] = getattr(pv, name)(image, Phases="Otsu", Solid="Bright")
        for name, proxy in found.items():
            assert workbench.update(proxy) == []
            ports = map(
                proxy.GetClientSideObject().GetOutputDataObject,
                range(proxy.SMProxy.GetNumberOfOutputPorts()),
            )
            found[name] = [
                ds.row_data(port) if port.IsA("vtkTable") else ds.positions(port) for port in ports
            ]
        with open(result, "wb") as stream:
            pickle.dump(found, stream)

    require("mpirun", "pvbatch")
    path, runs = str(support.data_file("ITQ-29.cif")), []
    for ranks in [], MPIRUN:
        result = tmp_path / f"{len(ranks)}.pickle"
        succeed([*ranks, *VOLCYCLE, "pvbatch", script(measure, tmp_path, path, str(result))])
        runs.append(pickle.loads(result.read_bytes()))
    assert runs[0]["Cages"][3]["Count"].tolist() == [1, 1, 3]
    assert len(runs[0]["DrainageCurve"][0]["Diameter"]) > 5
    np.testing.assert_equal(*runs)
