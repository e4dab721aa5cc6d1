"""Cells that do not meet face to face, and patches that repeat a wall."""

import numpy as np
import pytest
from vtkmodules.vtkFiltersCore import vtkTriangleFilter
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter

import datasets as ds
import grids
from volcycle.pipeline.filters import MeshPersistence, SimplifyField


def block(x, y, z):
    return grids.with_noise(grids.curvilinear(grids.lattice_of(x, y, z)), False)


@pytest.mark.parametrize("z", [range(4), [0]])
@pytest.mark.parametrize(
    ("x", "y"),
    [(range(3, 6), np.arange(7) / 2), ([2.4, 3.4], [0.3, 1.3]), ([1.2, 1.7], [1.2, 1.7])],
    ids=["hanging nodes", "overlap", "one inside the other"],
)
def test_blocks_that_do_not_match_are_refused(x, y, z):
    data = grids.in_blocks(block(range(4), range(4), z), block(x, y, z))
    for kind in MeshPersistence, SimplifyField:
        assert "Resample To Image" in ds.apply(kind, data).GetLastError()
    apart = ds.pair_rows(ds.run(MeshPersistence, data, MergePoints=0))
    assert np.isinf(apart[:, 2]).sum() == 2


def test_a_narrow_gap_and_a_warped_boundary_layer_are_no_fault():
    steps = np.linspace(0, 3, 12)
    layer = grids.lattice_of(steps, steps, [0, *np.geomspace(1e-6, 1, 9)])
    layer[..., 2] += np.sin(2 * layer[..., 0]) * np.cos(3 * layer[..., 1]) / 2
    gap = grids.in_blocks(block(*[range(4)] * 3), block([3.05, 4], [0.5, 1.5], [0.5, 1.5]))
    for data, pieces in (grids.with_noise(grids.curvilinear(layer), False), 1), (gap, 2):
        diagram = ds.run(MeshPersistence, data)
        assert not diagram.GetLastWarnings()
        assert np.isinf(ds.pair_rows(diagram)[:, 2]).sum() == pieces


@pytest.mark.parametrize("on_cells", [False, True])
def test_a_patch_with_other_faces_changes_no_pair(on_cells):
    solid = grids.with_noise(grids.curvilinear(grids.lattice_of(*[range(5)] * 3)), on_cells)
    patch = grids.through(vtkTriangleFilter(), grids.through(vtkDataSetSurfaceFilter(), solid))
    alone, both = (
        sorted(ds.pair_rows(ds.run(MeshPersistence, data)).tolist())
        for data in (solid, grids.in_blocks(solid, patch))
    )
    assert len(alone) > 1 and both == alone


@pytest.mark.parametrize(("kind", "count"), [(10, 6), (13, 4), (12, 7), (24, 4)])
def test_a_cell_with_the_wrong_number_of_points_is_refused(kind, count):
    grid = grids.unstructured(np.random.default_rng(0).random((8, 3)), [(kind, range(count))])
    error = ds.apply(MeshPersistence, grids.with_noise(grid, False)).GetLastError()
    assert f"Cell 0 has {count} points" in error


def test_cavities_among_cells_that_are_no_manifold_get_a_warning():
    shell = [(10, [4, *np.delete(range(4), k)]) for k in range(4)]
    shell += [(10, [5, 0, 1, 4]), *((5, [5, 6, k]) for k in (0, 1)), (5, [0, 1, 6])]
    grid = grids.unstructured(np.random.default_rng(0).random((7, 3)), shell)
    assert (
        "never die (1)" in ds.run(MeshPersistence, grids.with_noise(grid, False)).GetLastWarnings()
    )
