"""The periodic structure in ParaView."""

import numpy as np

import datasets as ds
import support
import volcycle as vc

pv = workbench = None  # The inner functions run in pvpython, where these exist.


def test_the_diagram_per_cell(pvpython):
    def check(folder):
        from crystals import CRYSTALS

        def lasting(alpha):
            rows = ds.pair_rows(alpha)
            return rows[rows[:, 2] - rows[:, 1] > 1e-3]

        for name, (points, lattice, pairs) in CRYSTALS.items():
            cell = f'Lattice="{" ".join(map(str, lattice.ravel()))}"'
            path = support.write_xyz(f"{name}.xyz", [points], "C" * len(points), cell)
            found = lasting(pv.AlphaPersistence(Input=pv.CoordinateReader(FileName=path)))
            np.testing.assert_allclose(sorted(found.round(9).tolist()), sorted(pairs), atol=1e-8)
        for name, radii, counts, pair in (
            ("ITQ-29.cif", "", [36, 8], (2, 11.2072, 46.3595)),
            ("ETV_triclinic.cif", "", [39, 24], (2, 8.5321, 17.9998)),
            ("silica_8268.xyz", support.SILICA_RADII, [26_347, 9_629], (2, 4.1307, 15.2163)),
        ):
            atoms = pv.CoordinateReader(FileName=f"{folder}/{name}")
            found = lasting(pv.AlphaPersistence(Input=atoms, ElementRadii=radii, OutputComplex=0))
            assert np.bincount(found[:, 0].astype(int)).tolist()[1:] == counts
            assert np.abs(found - pair).max(axis=1).min() < 1e-4

        atoms = pv.CoordinateReader(FileName=f"{folder}/ITQ-29.cif")
        alpha = pv.AlphaPersistence(Input=atoms, Bonds="auto")
        rings = pv.VolumeOptimalCycles(Input=alpha, Count=0, SkipUnbonded=1)
        formulas = ds.row_data(rings, 4)["Composition"].tolist()
        assert [formulas.count(f"Si{n}O{n}") for n in (4, 6, 8)] == [15, 7, 2]
        alpha.Torus = 1
        assert np.isinf(ds.pair_rows(alpha)[:, 2]).sum() == 8
        oxygen = support.diagram_of(vc.read(f"{folder}/ITQ-29.cif")[0], select="O")
        alpha.Torus, alpha.Select = 0, "O"
        assert ds.pair_rows(alpha)[:, 2].tolist() == oxygen.death.tolist()

    pvpython(check, str(support.data_file("SOURCES.md").parent))
