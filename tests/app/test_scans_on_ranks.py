"""A scan that is split among the ranks of a real pvbatch."""

import numpy as np
import tifffile
from scipy.ndimage import gaussian_filter, zoom

import datasets as ds
from real_paraview import MPIRUN, VOLCYCLE, require, script, succeed
from volcycle.solvers.solutions import Status

pv = None  # The inner function runs in pvbatch, where it exists.


def test_two_ranks_equal_one_and_each_needs_less_memory(tmp_path):
    def compute(run):
        import tracemalloc

        from vtkmodules.vtkParallelCore import vtkMultiProcessController

        def results(source, **settings):
            diagram = pv.ImagePersistence(Input=source, **settings)
            diagram.UpdatePipeline()
            pairs = diagram.GetClientSideObject().GetOutputDataObject(0)
            # A cavity and a typical pair of each degree: the longest rings would be slow.
            given = diagram.GetClientSideObject().given.diagram
            ids = [given.in_degree(2).pair_id[0]]
            ids += [np.median(given.in_degree(degree).pair_id) for degree in range(3)]
            cycles = pv.VolumeOptimalCycles(Input=diagram, PairIds=list(map(int, ids)))
            cycles.UpdatePipeline()
            volumes = cycles.GetClientSideObject().GetOutputDataObject(1)
            found = ds.cell_data(volumes) | ds.point_data(volumes)
            found = {f"volume {name}": values for name, values in found.items()}
            return found | ds.point_data(pairs) | ds.cell_data(pairs)

        rank = vtkMultiProcessController.GetGlobalController().GetLocalProcessId()
        # ParaView's own source gives each rank a piece. This also loads all the code.
        grey = results(pv.Wavelet(WholeExtent=[0, 103] * 3))
        tracemalloc.start()
        rock = results(pv.ImageStack(FileNames=["rock.tif"]), AssumeSolid=1)
        peak = tracemalloc.get_traced_memory()[1]
        np.savez(f"{run} {rank} grey", **grey)
        np.savez(f"{run} {rank} rock", **rock)
        np.save(f"{run} {rank} peak", peak)

    require("mpirun", "pvbatch")
    field = gaussian_filter(np.random.default_rng(0).normal(size=(250, 28, 28)), 2)
    rock = zoom(field, 4, order=1) > 0.03
    tifffile.imwrite(tmp_path / "rock.tif", rock.astype(np.uint8))
    for run, ranks in ("one", []), ("two", MPIRUN):
        command = [*VOLCYCLE, "pvbatch", "--symmetric", script(compute, tmp_path, run)]
        succeed([*ranks, *command], cwd=tmp_path)

    for name in "grey", "rock":
        one, two = (np.load(tmp_path / f"{run} 0 {name}.npz") for run in ("one", "two"))
        assert len(one["PairId"]) > 100 and len(set(one["volume PairId"])) == 4
        assert set(one["volume Status"]) == {Status.OPTIMAL}
        for key in one:
            assert np.array_equal(one[key], two[key]), (name, key)
    alone, *shared = (np.load(tmp_path / f"{run} peak.npy") for run in ("one 0", "two 0", "two 1"))
    assert max(shared) < 0.67 * alone
