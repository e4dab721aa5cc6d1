"""Occupiable space, pore sizes and widest paths, in ParaView."""

import numpy as np

import datasets as ds
import support
import volcycle as vc

pv = workbench = None  # The inner function runs in pvpython, where these exist.


def test_a_crystal_has_its_surfaces_sizes_and_path(pvpython):
    def check(file):
        radii, frame = "Si=2.10, O=1.52", vc.read(file)[0]
        crystal = pv.CoordinateReader(FileName=file)
        space = pv.PoreSpace(crystal, ElementRadii=radii, ProbeRadius=1.2, Resolution=48)
        assert workbench.update(space) == []
        a, b, c = ds.positions(space, 7)[ds.cells(space, 7).T]
        inside = np.bincount(ds.cell_data(space, 7)["PoreId"], (np.cross(a, b) * c).sum(1) / 6)
        assert np.allclose(abs(inside), ds.row_data(space, 5)["OccupiableVolume"], rtol=0.04)

        sizes = pv.PoreSizes(crystal, ElementRadii=radii, Range=[4, 8], Steps=2)
        assert np.allclose(ds.row_data(sizes)["Fraction"], [0.472, 0.351], atol=0.003)
        chart = pv.Show(sizes, pv.CreateView("XYChartView"))
        assert (chart.XArrayName, *chart.SeriesVisibility) == ("Diameter", "Fraction", "Density")

        shown = pv.WidestPath(crystal, ElementRadii=radii, Direction="b")
        path = vc.widest_path(frame, radii, direction="b")
        assert workbench.update(shown) == []
        assert np.allclose(ds.positions(shown, 1), path.points)
        assert np.allclose(ds.row_data(shown)["Radius"], path.radii)
        assert np.isclose(ds.point_data(shown, 2)["Radius"].min(), path.bottleneck_radius)
        lining = ds.point_data(shown, 3)
        assert set(path.nearest_atoms) <= set(lining["SourcePointId"])
        assert abs(lining["Gap"].min()) < 1e-9

    pvpython(check, str(support.data_file("ITQ-29.cif")))


def test_a_protein_has_its_cavities_and_a_tunnel_from_a_picked_one(pvpython):
    def check(file):
        protein = pv.CoordinateReader(FileName=file)
        space = pv.PoreSpace(protein, Select="not water")
        assert workbench.update(space) == []
        pores = ds.row_data(space, 5)
        assert "HEM148/D" in pores["Residues"][pores["OccupiableVolume"].argmax()]
        assert np.array_equal(np.unique(ds.cell_data(space, 7)["PoreId"]), pores["PoreId"])

        diagram = pv.AlphaPersistence(protein, Select="not water", ElementRadii="vdw")
        pairs = support.diagram_of(vc.read(file)[0], radii="vdw", select="not water")
        cavity = pairs.in_degree(2).most_persistent(4)[3]
        picked = pv.VolumeOptimalCycles(diagram, Degree=2, PairIds=cavity.pair_id.tolist())
        tunnel = pv.WidestPath(pv.OutputPort(picked, "Pairs"))
        assert workbench.update(tunnel) == []
        path = vc.widest_path(vc.read(file)[0], start=cavity, select="not water")
        assert np.allclose(ds.positions(tunnel, 1), path.points)
        assert ds.row_data(tunnel)["Residue"].tolist() == path.residues.tolist()

    pvpython(check, str(support.data_file("4hhb.pdb")))
