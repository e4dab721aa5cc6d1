"""What is stored means the same on another processor."""

import json
import os
import platform
import shutil
import subprocess
import sys
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import spatial
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkTrivialProducer

import datasets as ds
import volcycle as vc
from crystals import repeated
from storage.test_formats import STORED, reopened
from support import ROOT, diagram_of, rotation
from volcycle.pipeline import filters
from volcycle.pipeline.bridge.writers import write_grid
from volcycle.pipeline.state.anchors import Anchor

CIF = STORED / "triclinic.cif"
WITH_CELLS = ["fused_crystal", "unfused_crystal", "tied_image", "endless"]


def assert_has_stored_cells(path):
    saved, pairs = reopened(path), vc.load(path)
    assert np.array_equal(pairs.pair_id, ds.point_data(saved)["PairId"])
    np.testing.assert_allclose(pairs.birth, ds.point_data(saved)["Birth"], 1e-12)
    for name, found in ("BirthCell", pairs.birth_cells), ("DeathCell", pairs.death_cells):
        for row, corners in zip(ds.cell_data(saved)[name], found, strict=True):
            assert set(row[row >= 0]) <= set(corners)


def tied_diagrams():
    """A crystal with atoms on its cell's faces, a tilted sheet, and a tilted flat cloud."""
    lattice = np.array([[1, 0, 0], [3.5, 0.75**0.5, 0], [2, 0, 1.7]]) @ rotation(0)
    for vectors, repeats in (lattice, (2, 2, 2)), (lattice[:2], (3, 3)):
        points, cell = repeated(np.zeros((1, 3)), vectors, repeats)
        yield diagram_of(points, lattice=cell)
    yield diagram_of(points)


def resumed(folder):
    batch = ds.run(filters.TrajectoryBatch, FileName=str(CIF), Folder=str(folder), Count=1)
    return ds.row_data(batch)["Resumed"].tolist()


def on_other_processor(folder):
    """Runs in a process of its own."""
    for name in WITH_CELLS:
        assert_has_stored_cells(STORED / f"{name}_diagram_3.vtu")
    for k in range(3):
        assert_has_stored_cells(f"{folder}/{k}.vtu")
        assert vc.load(f"{folder}/{k}.vtu").filtration.recipe.numbering is None
    assert resumed(f"{folder}/new") == resumed(f"{folder}/old") == [1]
    digest = vc.alpha_filtration(vc.read(CIF)[0]).recipe.digest
    print(json.dumps([digest, (rotation(1) @ rotation(2)).tolist()]))


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the second kernel is one for x86")
def test_diagrams_load_and_batches_resume_under_a_second_blas_kernel(tmp_path):
    for k, diagram in enumerate(tied_diagrams()):
        vc.save(tmp_path / f"{k}.vtu", diagram)
    shutil.copytree(STORED / "batch_unfused_3", tmp_path / "old")
    assert resumed(tmp_path / "new") == [0]
    code = f"from storage.test_processors import *; on_other_processor({str(tmp_path)!r})"
    other = os.environ | {"OPENBLAS_CORETYPE": "Nehalem"}
    run = subprocess.run(
        [sys.executable, "-c", code], env=other, cwd=ROOT / "tests", capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    digest, product = json.loads(run.stdout)
    assert digest == vc.alpha_filtration(vc.read(CIF)[0]).recipe.digest
    if np.array_equal(product, rotation(1) @ rotation(2)):
        pytest.skip("this BLAS rounds alike under both kernels")


@pytest.mark.parametrize("name", WITH_CELLS)
def test_a_diagram_of_format_3_has_its_cells_whichever_processor_saved_it(name, tmp_path):
    path = STORED / f"{name}_diagram_3.vtu"
    assert_has_stored_cells(path)
    vc.save(tmp_path / "again.vtu", vc.load(path))
    assert_has_stored_cells(tmp_path / "again.vtu")


def test_filters_further_down_get_the_stored_pairs_too():
    source = vtkTrivialProducer()
    source.SetOutput(reopened(name := "unfused_crystal_diagram_3.vtu"))
    plot = ds.run(filters.DiagramPlot, ds.threshold(source, "Degree", 1, 1))
    scene = ds.run(filters.VolumeOptimalCycles, plot, Count=0)
    pairs = scene.given.pairs
    stored = ds.cell_data(reopened(name))["DeathCell"][pairs.pair_id, :3]
    assert len(pairs) > 20 and np.array_equal(stored, pairs.death_cells)


def test_a_batch_of_another_processor_is_resumed_but_not_with_a_moved_atom(tmp_path):
    folder = shutil.copytree(STORED / "batch_unfused_3", tmp_path / "batch")
    saved = vc.load(folder / "frame_000000" / "diagram.vtu").filtration.recipe
    assert not np.array_equal(saved.points, vc.read(CIF)[0].points)
    assert resumed(folder) == [1]
    (moved := tmp_path / "moved.cif").write_text(CIF.read_text().replace("0.413", "0.41300000001"))
    batch = ds.apply(filters.TrajectoryBatch, FileName=str(moved), Folder=str(folder), Count=1)
    assert "other atoms" in batch.GetLastError()


def test_pairs_keep_their_ids_where_the_release_numbered_ties_otherwise(tmp_path):
    saved = reopened("tied_image_diagram_3.vtu")
    columns = ds.point_data(saved)
    tied = np.flatnonzero((columns["Degree"] == 1) & (columns["Persistence"] == 1))
    assert len(set(columns["Birth"][tied])) > 1
    ids = vtk_to_numpy(saved.GetPointData().GetArray("PairId"))
    ids[tied] = ids[tied[::-1]]
    write_grid(saved, tmp_path / "other.vtu")
    assert_has_stored_cells(tmp_path / "other.vtu")
    plot = ds.run(filters.DiagramPlot, saved, Degree=1)
    pairs = ds.run(filters.VolumeOptimalCycles, plot, Count=1).given.diagram
    assert np.array_equal(pairs[ids].birth, columns["Birth"])


def test_a_pair_whose_cells_cannot_be_had_again_keeps_its_values_and_says_so():
    """The plane of a tilted sheet came from a LAPACK, which is not imitated."""
    saved = reopened(name := "unfused_sheet_diagram_3.vtu")
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        pairs = vc.load(STORED / name)
    np.testing.assert_allclose(pairs.death, ds.point_data(saved)["Death"])
    cells = zip(ds.cell_data(saved)["DeathCell"], pairs.death_cells, strict=True)
    are_same = all(set(row[row >= 0]) == set(corners) for row, corners in cells)
    assert are_same or any("other cells" in str(warning.message) for warning in said)


@pytest.mark.parametrize("name", ["fused", "unfused"])
def test_a_pick_in_a_state_of_format_3_stays_on_its_cavity(name):
    then = vc.load(STORED / f"{name}_crystal_diagram_3.vtu")
    recipe = then.filtration.recipe
    cell = dict(zip(("LatticeA", "LatticeB", "LatticeC"), recipe.lattice.tolist(), strict=True))
    alpha = ds.run(filters.AlphaPersistence, ds.cloud(recipe.points), FormatVersion=3, **cell)
    for pair in then.in_degree(2).most_persistent(3):
        volumes = vc.optimal_volumes(pair)
        ids = pair.pair_id.tolist()
        anchor = str(replace(Anchor.of(ids, recipe, volumes.result_sets), is_portable=False))
        cycles = ds.run(filters.VolumeOptimalCycles, alpha, PairIds=ids, PickAnchor=anchor)
        assert not cycles.GetLastWarnings()
        (now,) = vc.optimal_volumes(cycles.given.diagram[list(ds.shown(cycles))])
        assert set(now.cycle.cells.ravel()) == set(volumes[0].cycle.cells.ravel())


def test_no_tie_falls_by_what_another_numpy_or_scipy_may_do_otherwise(monkeypatch):
    """Neither promises the numbers of `default_rng`, or the order of a tree's points."""
    square = np.array([[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]], float)
    round_axis, round_tube = (square[k] for k in np.divmod(np.arange(64), 8))
    torus = np.column_stack([round_axis * (3 + round_tube[:, :1]), round_tube[:, 1]])
    steps = (0, 0), (1, 0), (1, 1), (0, 1)
    quads = np.stack([np.roll(np.arange(64).reshape(8, 8), step, (0, 1)) for step in steps], axis=2)
    triangles = quads[:, :, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    points, lattice = repeated(np.zeros((1, 3)), 1.5 * np.eye(3), (3, 3, 4))

    def results():
        rings = vc.network_rings(points, "C-C=1.6", lattice=lattice, elements=["C"] * 36)
        loops = vc.shortest_loops(torus, triangles)
        return [ring.point_ids.tolist() for ring in rings], [loop.cells.tolist() for loop in loops]

    own, generator = results(), np.random.default_rng
    monkeypatch.setattr(np.random, "default_rng", lambda seed: generator(seed + 5))
    monkeypatch.setattr(spatial, "cKDTree", partial(spatial.cKDTree, leafsize=3))
    assert all(own) and results() == own
