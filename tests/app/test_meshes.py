"""Fields on meshes and bare surfaces, in ParaView."""

import numpy as np

import datasets as ds
import support
from real_paraview import MPIRUN, VOLCYCLE, require, script, succeed

pv = workbench = None  # The inner functions run in pvpython, where these exist.


def test_an_exodus_file_opens_as_a_field(pvpython):
    def explore(path):
        try:
            workbench.explore(path)
        except ValueError as error:
            assert "Pres, Temp, V" in str(error)
        else:
            raise AssertionError("an array was guessed")
        bench = workbench.explore(path, array="Temp")
        rows = ds.pair_rows(bench.diagram)
        assert abs(rows[:, 1].min() - 293.15) < 1e-4 and 2 not in rows[:, 0]
        for array in ["POINTS", "V"], "V":
            flow = pv.MeshPersistence(Input=bench.source, ScalarArray=array, Superlevel=1)
            assert (
                abs(ds.pair_rows(flow)[0, 1] - bench.source.PointData["V"].GetRange(-1)[1]) < 1e-4
            )
        cycles = pv.VolumeOptimalCycles(Input=flow, Count=1)
        assert ds.output(pv.Tube(Input=pv.OutputPort(cycles, "Loops"))).GetNumberOfCells()
        simple = pv.SimplifyField(Input=bench.source, ScalarArray="Temp", MinPersistence=1e9)
        workbench.update(simple)
        assert ds.output(simple).GetClassName() == ds.output(bench.source).GetClassName()
        assert (ds.pair_rows(pv.MeshPersistence(Input=simple))[:, 0] == 0).sum() == 1

    pvpython(explore, str(support.data_file("disk_out_ref.ex2")))


def test_a_bare_surface_opens_on_its_loops_and_the_cures_work(pvpython):
    def explore():
        from vtkmodules.vtkIOGeometry import vtkSTLWriter

        import grids
        from volcycle.pipeline.filters import MeshPersistence

        writer = vtkSTLWriter()
        writer.SetInputData(grids.pretzel(2, 0.2))
        writer.SetFileName("pretzel.stl")
        writer.Write()
        bench = workbench.explore("pretzel.stl")
        assert len(ds.shown(bench.cycles)) == 4
        assert "genus 2" in ds.caption(bench.picture.GetClientSideObject())
        assert ds.output(pv.Tube(Input=pv.ShortestLoops(Input=bench.source))).GetNumberOfCells()
        cloud = workbench.explore(pv.AlphaPersistence(Input=bench.source))
        assert (
            ds.output(cloud.diagram).GetFieldData().GetAbstractArray("Unit").GetValue(0) != "length"
        )

        wedges = grids.with_noise(grids.of_type(13), False)
        polyhedra = grids.with_noise(grids.as_polyhedra(wedges), False)
        found = [ds.pair_rows(ds.run(MeshPersistence, grid)) for grid in (wedges, polyhedra)]
        assert len(found[0]) > 3 and sorted(found[0].tolist()) == sorted(found[1].tolist())

        for source, cure, words, array in (
            (
                pv.AMRGaussianPulseSource(),
                pv.ResampleToImage,
                "Resample To Image",
                "Gaussian-Pulse",
            ),
            (pv.HyperTreeGridRandom(), pv.HyperTreeGridToDualGrid, "Dual Grid", "Depth"),
        ):
            try:
                workbench.explore(source)
            except ValueError as error:
                assert words in str(error), error
            else:
                raise AssertionError("it was not refused")
            cured = cure(Input=source)
            if cure is pv.ResampleToImage:
                cured.SamplingDimensions = [9, 9, 9]
            assert len(ds.pair_rows(workbench.explore(cured, array=array).diagram))

    pvpython(explore)


def test_two_ranks_give_gudhis_diagrams_and_keep_their_pieces(tmp_path):
    def compute():
        from vtkmodules.vtkParallelCore import vtkMultiProcessController

        assert vtkMultiProcessController.GetGlobalController().GetNumberOfProcesses() == 2
        image = pv.Wavelet(WholeExtent=[-5, 5, -5, 5, -5, 5])
        cells = pv.Threshold(Input=image, Scalars="RTData", LowerThreshold=0, UpperThreshold=999)
        sources = {
            "image": image,
            "hexahedra": cells,
            "curvilinear": pv.Transform(Input=image),
            "redistributed": pv.RedistributeDataSet(Input=cells),
        }
        for name, source in sources.items():
            diagram = pv.MeshPersistence(Input=source, ScalarArray="RTData")
            simple = pv.SimplifyField(Input=source, ScalarArray="RTData", MinPersistence=20)
            after = pv.MeshPersistence(Input=simple, ScalarArray="Simplified")
            np.savez(name, before=ds.pair_rows(diagram), after=ds.pair_rows(after))
            assert 0 < ds.output(simple).GetNumberOfCells() < 1000

    require("mpirun", "pvbatch")
    import gudhi
    from vtkmodules.vtkImagingCore import vtkRTAnalyticSource

    import grids
    from oracles import assert_same_pairs, pairs_of

    succeed([*MPIRUN, *VOLCYCLE, "pvbatch", script(compute, tmp_path)], cwd=tmp_path)
    wavelet = vtkRTAnalyticSource()
    wavelet.SetWholeExtent(-5, 5, -5, 5, -5, 5)
    values = ds.point_data(grids.through(wavelet))["RTData"].reshape(11, 11, 11)
    expected = pairs_of(gudhi.CubicalComplex(vertices=values))
    components = expected[expected[:, 0] == 0]
    lasting = components[components[:, 2] - components[:, 1] >= 20]
    assert len(lasting) < len(components)
    for name in "image", "hexahedra", "curvilinear", "redistributed":
        found = np.load(tmp_path / f"{name}.npz")
        assert_same_pairs(found["before"], expected, 1e-3)
        assert_same_pairs(found["after"][found["after"][:, 0] == 0], lasting, 1e-3)


def test_a_cgns_file_opens_with_its_arrays(tmp_path):
    def open_it():
        from volcycle.workbench.opening import open_files

        image = pv.Wavelet(WholeExtent=[-3, 3, -3, 3, -3, 3])
        pv.SaveData("wavelet.cgns", pv.Tetrahedralize(Input=image))
        diagram = pv.MeshPersistence(Input=open_files("wavelet.cgns"), ScalarArray="RTData")
        assert abs(ds.pair_rows(diagram)[0, 1] - image.PointData["RTData"].GetRange()[0]) < 1e-3

    require("pvbatch")  # The writer needs MPI.
    succeed([*VOLCYCLE, "pvbatch", script(open_it, tmp_path)], cwd=tmp_path)
