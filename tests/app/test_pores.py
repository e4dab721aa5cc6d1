"""The pore space of a crystal and of an image, in ParaView."""

import numpy as np

import datasets as ds
import support
import volcycle as vc

pv = workbench = None  # The inner function runs in pvpython, where these exist.


def test_the_filters_show_what_python_measures(pvpython):
    def check(folder):
        radii = "Si=2.10, O=1.52"
        for name, probe in ("ETV_triclinic.cif", 1.3), ("AFI_SI.cif", 1.2), ("ITQ-29.cif", 1.2):
            crystal = pv.CoordinateReader(FileName=f"{folder}/{name}")
            shown = pv.PoreSpace(crystal, ElementRadii=radii, ProbeRadius=probe, Resolution=40)
            assert workbench.update(shown) == []
            space = vc.pore_space(vc.read(f"{folder}/{name}")[0], radii, probe)
            summary, pores = ds.row_data(shown, 6), ds.row_data(shown, 5)
            assert np.allclose(
                [summary["ProbeCenterVolume"], summary["Area"]], [[space.volume], [space.area]]
            )
            for port, volume in enumerate((space.volume, space.blocked_volume)):
                assert ds.output(shown, port).IsA("vtkUnstructuredGrid")
                ids = pores["PoreId"][(pores["Dimension"] == 0) == port]
                assert np.unique(ds.cell_data(shown, port)["PoreId"]).tolist() == ids.tolist()
                if volume > 1:
                    assert abs(ds.sizes(shown, port, "Volume").sum() / volume - 1) < 0.05
            assert np.isclose(summary["OccupiableVolume"], space.occupiable_volume)
        atoms = ds.point_data(shown, 2)
        assert len(set(atoms["SourcePointId"])) == 72
        valences = np.where(atoms["AtomicNumber"] == 14, 4, 2)
        assert np.array_equal(np.bincount(ds.cells(shown, 3)[:, 0]), valences)
        shown.ProbeRadius = -1  # Nitrogen just fails to pass.
        summary = ds.row_data(shown, 6)
        assert (summary["ProbeRadius"], summary["Channels"], summary["Pockets"]) == (1.86, 0, 2)

        sizes = ds.row_data(pv.PoreDiameters(crystal, ElementRadii=radii), 2)
        assert (sizes["WindowRing"][0], sizes["WindowRingSize"][0]) == ("Si8O8", 16)
        assert sizes["PathDiameter"][0] == sizes["Diameter"][0]

        rock = vc.image_pores(vc.read_image(f"{folder}/berea_100.tif"), solid="dark")
        shown = pv.ImagePores(pv.ImageStack(FileNames=[f"{folder}/berea_100.tif"]), Solid="Dark")
        assert workbench.update(shown) == []
        volumes = np.bincount(ds.cell_data(shown)["PoreId"], ds.sizes(shown, 0, "Volume"))
        assert np.allclose(volumes, rock.pores["Volume"])
        assert np.allclose(ds.positions(shown, 1), rock.pores["Center"])
        assert np.array_equal(ds.cells(shown, 1), rock.throats["PoreIds"])
        summary = ds.row_data(shown, 4)
        assert tuple(summary[f"CrossingDiameter{axis}"][0] for axis in "ZYX") == rock.crossing

    pvpython(check, str(support.data_file("SOURCES.md").parent))
