"""Saving and loading, tables, and the progress bar."""

import io
import pickle
import subprocess
import sys
import time

import numpy as np
import pandas
import pytest
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import datasets as ds
import volcycle as vc
from support import ROOT, circle, diagram_of, finite
from volcycle.pipeline import filters
from volcycle.runtime import progress, threads

RANDOM = np.random.default_rng(0)
POINTS, IMAGE = RANDOM.random((40, 3)), RANDOM.random((6, 7, 5))
TRIANGLE = [(0,), (1,), (2,), (0, 1), (1, 2), (0, 2), (0, 1, 2)], [0, 0, 0, 1, 1, 2, 3]
FILTRATIONS = {
    "flat": lambda: vc.alpha_filtration(POINTS[:, :2].astype(np.float32), squared=False),
    "flat cell": lambda: vc.alpha_filtration(POINTS[:, :2], lattice=np.eye(2), torus=True),
    "atoms": lambda: vc.alpha_filtration(
        5 * POINTS, {"C": 0.2}, lattice=5 * np.eye(3), elements=["C"] * 40, bonds="C-C=1.2"
    ),
    "image": lambda: vc.cubical_filtration(IMAGE[0] > 0.6, superlevel=True, on_points=True),
    "masked": lambda: vc.cubical_filtration(
        IMAGE, spacing=(1, 2, 3), periodic=(True, False, False), mask=IMAGE < 0.95
    ),
    "simplices": lambda: vc.simplicial_filtration(*TRIANGLE, points=POINTS[:3]),
}


@pytest.mark.parametrize("kind", FILTRATIONS)
def test_a_diagram_goes_to_the_filters_and_back(kind, tmp_path):
    filtration = FILTRATIONS[kind]()
    field = 2**31 - 1 if filtration.is_infinite else 3
    diagram = vc.persistence(filtration, field=field, degrees=[0, 1])
    pairs = pickle.loads(pickle.dumps(diagram))[::-1][:-1]
    vc.save(tmp_path / "a.vtu", pairs, {'a "<b>"': pairs.birth})
    loaded = vc.load(tmp_path / "a.vtu")
    for name in "pair_id", "degree", "birth", "death", "death_index", "is_bonded", "unit":
        assert np.array_equal(getattr(loaded, name), getattr(pairs, name))
    assert (loaded.pairing.field, loaded.pairing.degrees) == (field, (0, 1))
    ours, theirs = (vc.measures(vc.optimal_volumes(finite(some))) for some in (pairs, loaded))
    assert ours.keys() == theirs.keys() and np.array_equal(ours["Center"], theirs["Center"])
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(tmp_path / "a.vtu"))
    rows = ds.row_data(
        ds.run(filters.VolumeOptimalCycles, reader, Degree=-1, Count=0, FollowBonds=0), 4
    )
    assert dict(zip(rows["PairId"], rows["Area"], strict=True)) == pytest.approx(
        dict(zip(ours["PairId"], ours["Area"], strict=True))
    )
    assert np.array_equal(ds.point_data(reader)['a "<b>"'], pairs.birth)


def test_later_changes_to_the_input_are_not_saved(tmp_path):
    points, image = POINTS.copy(), IMAGE.copy()
    diagrams = diagram_of(points), vc.persistence(vc.cubical_filtration(image))
    points *= 2
    image *= 2
    for diagram in diagrams:
        vc.save(tmp_path / "a.vtu", diagram)
        assert np.array_equal(vc.load(tmp_path / "a.vtu").death, diagram.death)
    vc.save(tmp_path / "a.vtu", diagram[:0])
    assert len(vc.load(tmp_path / "a.vtu")) == 0


@pytest.mark.parametrize("kind", ["alpha", "image", "mesh"])
def test_the_releases_files_load(kind):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path := ROOT / "tests" / "stored" / f"{kind}_diagram_1.vtu"))
    reader.Update()
    assert vc.load(path).birth == pytest.approx(ds.point_data(reader)["Birth"])


def test_refusals(tmp_path, monkeypatch):
    ring = diagram_of(circle(6, 1.0))
    vc.save(tmp_path / "a.vtu", ring)
    whole = (tmp_path / "a.vtu").read_bytes()
    (tmp_path / "cut.vtu").write_bytes(whole[:-200])
    for call, message in (
        (lambda: vc.save(tmp_path / "a.csv", ring), "in .vtu"),
        (lambda: vc.save(tmp_path / "no" / "a.vtu", ring), "no such folder"),
        (lambda: vc.save(tmp_path / "a.vtu", ring, {"Birth": ring.birth}), "another name"),
        (lambda: vc.save(tmp_path / "a.vtu", ring, {"x": [1]}), "one a pair"),
        (lambda: vc.load(tmp_path / "b.vtu"), "no such file"),
        (lambda: vc.load(tmp_path / "cut.vtu"), "damaged"),
        (lambda: vc.load(ROOT / "README.md"), "no diagram"),
        (lambda: vc.load(ROOT / "tests/stored/batch_1/frame_000000/cycles.vtu"), "no diagram"),
    ):
        with pytest.raises(ValueError, match=message):
            call()
    assert (tmp_path / "a.vtu").read_bytes() == whole
    monkeypatch.setitem(sys.modules, "vtkmodules", None)
    with pytest.raises(ImportError, match="pip install vtk"):
        vc.load(tmp_path / "a.vtu")


def test_importing_loads_no_optional_package():
    optional = {"vtkmodules", "sklearn", "mpi4py"}
    code = f"import sys, volcycle.cli.main; print({optional} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_pandas_takes_every_table():
    diagram = diagram_of(POINTS)
    volumes = vc.optimal_volumes(finite(diagram))
    for flat in False, True:
        centres = pandas.DataFrame(vc.measures(volumes, flat=flat)).filter(regex="^Center")
        assert np.array_equal(centres, vc.measures(volumes)["Center"])
    rings = vc.network_rings(np.eye(3), [[0, 1], [1, 2], [2, 0]])
    image = vc.image_pores(np.eye(5, dtype=bool), solid="bright", spacing=2, unit="mm")
    for table in rings.table(), vc.measures(rings), vc.ring_sizes(rings), image.morphometry():
        assert len(pandas.DataFrame(table)) == 1
    assert image.morphometry().row()["Unit"] == "mm"
    for table in vc.track([diagram, diagram]):
        assert pandas.DataFrame(table).TrackId.nunique() == len(diagram.in_degree(1))


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_bar_shows_long_work_in_a_terminal_only(is_terminal, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0.01)
    threads.in_background(lambda: (progress.progress("Halfway", 0.5), time.sleep(0.5)))
    assert ("#" * 10 + " " * 11 + "Halfway" in stream.getvalue()) == is_terminal
    assert stream.getvalue().endswith(" \r") if is_terminal else not stream.getvalue()
