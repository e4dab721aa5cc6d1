"""The reader, and the libraries behind it, inside ParaView."""

import ast
import shutil

import numpy as np
import SimpleITK
import tifffile

from real_gui import played, started
from real_paraview import TESTS, succeed


def test_file_open_reads_every_sample(pvpython):
    def in_paraview(folder):
        import json
        from pathlib import Path

        from paraview import servermanager
        from paraview import simple as pv

        for entry in json.loads(Path(folder, "files.json").read_text()):
            path, expected = Path(folder, entry["file"]), entry["expect"]
            if path.suffix in (".csv", ".txt", ".pdb", ".atom"):  # ParaView's, or nobody's.
                reader = pv.CoordinateReader(FileName=str(path))
            else:
                reader = pv.OpenDataFile(str(path))
            assert reader.GetXMLName().endswith("CoordinateReader"), path
            if "error" in expected:
                continue
            assert max(len(reader.TimestepValues), 1) == expected.get("frames", 1), path
            reader.UpdatePipeline(0)
            atoms = servermanager.Fetch(reader)
            count = atoms.GetNumberOfPoints()
            assert count and count == expected.get("atoms", count), path
            for found, right in zip(
                atoms.GetPoint(0), expected.get("first_point", []), strict=False
            ):
                assert abs(found - right) < 1e-4, path

        from volcycle.workbench.opening import open_files

        steps = open_files([f"{folder}/ipi_rows_a.xyz", f"{folder}/data_in_bohr_a.data"])
        steps.UpdatePipeline(1)
        assert list(steps.TimestepValues) == [0, 1]
        assert servermanager.Fetch(steps).GetFieldData().GetAbstractArray("CoordinateUnit")

    pvpython(in_paraview, str(TESTS / "files"))


def test_topology_warnings_and_damage(pvpython):
    def in_paraview(folder):
        import gzip
        from pathlib import Path

        from paraview import simple as pv

        Path("run.xtc.gz").write_bytes(gzip.compress(Path(folder, "xtc_a.xtc").read_bytes()))
        reader = pv.OpenDataFile("run.xtc.gz")
        reader.Topology = f"{folder}/pdb_no_end_a.pdb"
        reader.UpdatePipeline(1)
        assert reader.PointData["AtomicNumber"].GetRange() == (8, 14)
        assert "without END" in reader.GetClientSideObject().GetLastWarnings()
        pv.SaveState("run.pvsm")
        pv.Delete(reader)
        pv.LoadState("run.pvsm")
        (reader,) = pv.GetSources().values()
        assert reader.PointData["AtomicNumber"].GetRange() == (8, 14)

        whole = Path(folder, "dcd_a.dcd").read_bytes()
        Path("damaged.dcd").write_bytes(whole[:200] + b"\xff" * 200 + whole[400:])
        reader = pv.OpenDataFile("damaged.dcd")
        reader.UpdatePipeline()
        assert "damaged" in reader.GetClientSideObject().GetLastError()

    run = pvpython(in_paraview, str(TESTS / "files"))
    assert "FileWarning" not in run.stderr


def test_scripts_get_a_stock_reader_wherever_there_is_one(pvpython, tmp_path):
    for name in "a.tif", "a.tiff", "a.nrrd", "a.mha", "a.nii", "a.dcm", "a.mrc":
        SimpleITK.WriteImage(SimpleITK.Image(4, 5, SimpleITK.sitkUInt8), tmp_path / name)
    np.save(tmp_path / "image.npy", np.zeros((4, 5)))
    np.save(tmp_path / "points.npy", np.zeros((4, 3)))
    (tmp_path / "grid.xyz").write_text("1\n2 1 1\n0.0 1.0 0.0 0.0 0.0 0.0\n")  # PLOT3D's.
    for name in "tecplot.dat", "pdb_scale_a.pdb", "table_id_xy_a.csv":
        shutil.copy(TESTS / "files" / name, tmp_path)
    shutil.copy(TESTS / "files" / "images" / "hexagonal_grid.vti", tmp_path / "data.vti")
    code = (
        "import glob; from paraview import servermanager as sm, simple\n"
        "factory = sm.vtkSMProxyManager.GetProxyManager().GetReaderFactory()\n"
        "factory.UpdateAvailableReaders()\n"
        "print({name: factory.GetReaderName() for name in glob.glob('*.*')"
        " if factory.CanReadFile(name, sm.ActiveConnection.Session)})"
    )
    stock = ast.literal_eval(succeed(["pvpython", "-c", code], cwd=tmp_path).stdout)
    assert stock["tecplot.dat"].startswith("Tecplot")

    def in_paraview(stock):
        from paraview import simple as pv

        from volcycle.workbench.opening import open_files

        assert pv.OpenDataFile("tecplot.dat").GetXMLName() == stock["tecplot.dat"]
        # The others are only asked for, as GDAL's reader crashes 6.1 as soon as it is made.
        factory = pv.servermanager.vtkSMProxyManager.GetProxyManager().GetReaderFactory()
        for name, reader in stock.items():
            assert factory.CanReadFile(name, pv.servermanager.ActiveConnection.Session)
            assert factory.GetReaderName() == reader, name
        for name, count in ("a.nii", 20), ("image.npy", 20), ("points.npy", 4):
            reader = pv.OpenDataFile(name)
            reader.UpdatePipeline()
            assert "volcycle" in reader.GetXMLLabel()
            assert reader.GetDataInformation().GetNumberOfPoints() == count, name
        for name in "a.dcm", "a.mrc", "a.nrrd":  # Their libraries, with ParaView's numpy.
            (reader := open_files(name)).UpdatePipeline()
            assert reader.GetDataInformation().GetNumberOfPoints() == 20, name
        assert open_files("tecplot.dat").GetXMLName() == stock["tecplot.dat"]

    pvpython(in_paraview, stock)


def test_a_dropped_cell_is_pointed_out(pvpython):
    def in_paraview():
        from paraview import simple as pv

        import support

        def notices(source, **settings):
            (diagram := pv.AlphaPersistence(Input=source, **settings)).UpdatePipeline()
            return diagram.GetClientSideObject().GetLastWarnings()

        frames = [np.random.default_rng(0).random((9, 3)) * 5]
        support.write_xyz("cell.xyz", frames, ["O"] * 9, 'Lattice="5 0 0 0 5 0 0 0 5"')
        support.write_xyz("open.xyz", frames, ["O"] * 9)
        with open("cell.pdb", "w") as stream:
            stream.write("CRYST1    5.000    5.000    5.000  90.00  90.00  90.00 P 1\n")
            for x, y, z in frames[0]:
                stream.write(
                    f"HETATM    1  O   HOH     1    {x:8.3f}{y:8.3f}{z:8.3f}  1.00  0.00\n"
                )
            stream.write("END\n")
        for source in pv.XYZReader(FileName="cell.xyz"), pv.Transform(pv.OpenDataFile("cell.pdb")):
            assert "volcycle's Coordinate Reader" in notices(source)
            assert not notices(source, Periodic=0)
        assert not notices(pv.XYZReader(FileName="open.xyz"))
        assert not notices(pv.OpenDataFile("cell.xyz"))

    pvpython(in_paraview)


def test_the_dialog_preselects_our_reader_for_a_stack(screen, tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", np.zeros((6, 7, 8), np.uint8))
    (tmp_path / "watch.py").write_text(
        "from paraview import servermanager as sm\n"
        "def note(manager, _event):\n"
        "    for source in sm.ProxyManager().GetProxiesInGroup('sources').values():\n"
        "        open('opened', 'w').write(source.GetXMLLabel())\n"
        "sm.vtkSMProxyManager.GetProxyManager().AddObserver('RegisterEvent', note)\n"
    )
    steps = played(
        tmp_path / "steps.xml",
        ("/MainControlsToolbar/actionOpenData", "activate", ""),
        ("/FileOpenDialog", "filesSelected", tmp_path / "a.tif"),
    )
    with started(screen, "--dr", "--script=watch.py", steps, cwd=tmp_path) as gui:
        dialog, opened = gui.window("^Open Data With"), tmp_path / "opened"
        gui.repeat(
            lambda: gui.do("windowfocus", dialog, "sleep", 0.2, "key", "Return"),
            lambda: opened.exists() and opened.read_text(),
        )
    assert opened.read_text() == "Volcycle Image Stack"
