"""An analytic vortex ring: its sizes, and following it as it moves."""

import numpy as np
import pytest

import datasets as ds
import grids
import volcycle as vc
from volcycle.pipeline.filters import (
    CyclePicture,
    ImagePersistence,
    MeshPersistence,
    VolumeOptimalCycles,
)

STEP = 0.05


def ring_image(centre, axis=(0, 0, 1), on_points=True, step=STEP, depth=(-0.3, 0.6)):
    across = np.arange(-1.3, 1.6, step)
    points = grids.lattice_of(across, across, np.arange(*depth, step))
    values = grids.vortex(points, centre, axis)
    return vc.persistence(vc.cubical_filtration(values, True, spacing=step, on_points=on_points))


@pytest.mark.parametrize("on_points", [True, False])
@pytest.mark.parametrize("axis", [(0, 0, 1), (0.3, 0.2, 1)])
def test_smooth_sizes_are_those_of_the_circle(axis, on_points):
    ring = (
        ring_image((0.01, 0.02, 0), axis, on_points, depth=(-0.6, 0.6))
        .in_degree(1)
        .most_persistent(1)
    )
    table = vc.measures(vc.optimal_volumes(ring))
    assert table["Length"][0] > 7.5
    assert table["SmoothLength"][0] == pytest.approx(2 * np.pi, rel=0.03)
    assert table["ProjectedArea"][0] == pytest.approx(np.pi, rel=0.03)


def test_the_smooth_area_of_a_cavity_is_that_of_the_sphere():
    radii = np.linalg.norm(grids.lattice_of(*[np.arange(-15, 16)] * 3) - 0.3, axis=-1)
    cavity = vc.persistence(vc.cubical_filtration(1.0 * (radii < 13))).in_degree(2)
    table = vc.measures(vc.optimal_volumes(cavity))
    assert table["Area"][0] > 1.4 * table["SmoothArea"][0]
    assert table["SmoothArea"][0] == pytest.approx(4 * np.pi * 13**2, rel=0.02)


def test_on_a_bent_mesh_the_least_volume_is_by_size():
    across = np.linspace(-1.3, 1.3, 41)
    points = grids.lattice_of(across, across, np.linspace(-1.2, 0.2, 8))
    # Inside the ring the grid's layers bulge, so that a dome has the fewest cells.
    points[..., 2] += np.maximum(1 - (points[..., :2] ** 2).sum(axis=-1) / 0.7, 0)
    grid = grids.with_field(grids.curvilinear(points), grids.vortex(points))
    diagram = ds.run(MeshPersistence, grid, Superlevel=1)
    by_size, by_count = (
        ds.row_data(ds.run(VolumeOptimalCycles, diagram, Count=1, **cost), 4)
        for cost in ({}, {"Cost": 0})
    )
    assert (
        by_size["ProjectedArea"][0] == pytest.approx(np.pi, rel=0.05) and by_size["Status"][0] == 0
    )
    assert by_count["VolumeCells"] < by_size["VolumeCells"] and by_count["Area"] > by_size["Area"]
    ring = diagram.given.diagram.in_degree(1).most_persistent(1)
    assert vc.measures(vc.optimal_volumes(ring))["Area"] == by_size["Area"]


def test_a_moving_ring_is_one_track():
    frames = [ring_image((STEP * k / 2, 0, STEP * k)).in_degree(1) for k in range(6)]
    tracks = vc.track(pairs[pairs.persistence > 0.1] for pairs in frames)
    assert tracks.lives["Frames"].tolist() == [6]
    np.testing.assert_allclose(np.diff(tracks.frames["CenterX"]), STEP, atol=0.005)
    np.testing.assert_allclose(tracks.frames["SmoothLength"], 2 * np.pi, rtol=0.03)
    np.testing.assert_allclose(tracks.frames["ProjectedArea"], np.pi, rtol=0.03)


def two_rings(step, other=True):
    """The first moves up. The second lives shorter at first, and later longer."""
    points = grids.lattice_of(
        np.arange(-1.4, 4.5, 0.2), np.arange(-1.4, 1.5, 0.2), np.arange(-0.4, 3, 0.2)
    )
    values = grids.vortex(points, (3, 0, 0)) * (0.8 + 0.1 * step)
    values += other * grids.vortex(points, (0, 0, 0.2 * step))
    return grids.with_field(grids.curvilinear(points), values)


def test_a_pick_stays_on_its_ring():
    diagram = ds.run(MeshPersistence, two_rings(0), Superlevel=1)
    picked = diagram.given.diagram.in_degree(1).most_persistent(1).pair_id.tolist()
    cycles = ds.run(VolumeOptimalCycles, diagram, PairIds=picked)

    def go_to(data):
        diagram.SetInputDataObject(data)
        cycles.Update()
        assert not cycles.GetLastError()
        return ds.row_data(cycles, 4).get("Center", np.empty((0, 3)))

    for step in 2, 4, 6, 8, 10, 2, 0:
        np.testing.assert_allclose(go_to(two_rings(step)), [[0, 0, 0.2 * step]], atol=0.1)
        assert not cycles.GetLastWarnings()
    go_to(two_rings(10))
    saved = {"PairIds": picked, "PickAnchor": cycles.GetCurrentAnchor()}
    assert ds.shown(ds.run(VolumeOptimalCycles, diagram, **saved)) == ds.shown(cycles) != picked
    assert not len(go_to(two_rings(11, other=False)))
    assert "not near where they were" in cycles.GetLastWarnings()
    assert "atoms" not in cycles.GetLastWarnings()


@pytest.mark.parametrize("on_cells", [False, True])
def test_the_picture_has_the_isosurface_at_the_birth_and_the_outline(on_cells):
    sides = np.arange(-1.45, 1.5, 0.1), np.arange(-1.45, 1.5, 0.1), np.arange(-0.35, 0.4, 0.1)
    points = grids.lattice_of(*sides)
    places = points[1:, 1:, 1:] - 0.05 if on_cells else points

    def field(places):
        return grids.vortex(places) * (1 + 0.3 * places[..., 0])

    grid = grids.with_field(grids.rectilinear(*sides), field(places), on_cells)
    cycles = ds.run(VolumeOptimalCycles, ds.run(MeshPersistence, grid, Superlevel=1), Count=1)
    picture, table = ds.run(CyclePicture, cycles, 6), ds.row_data(cycles, 4)
    ds.KEPT.extend([cycles, picture])
    parts = ds.blocks(picture)
    levels = field(ds.positions(parts["Surface"]))
    assert np.median(levels) == pytest.approx(table["Birth"][0], abs=0.06)
    assert ds.sizes(parts["Box"], 0, "Length").sum() == pytest.approx(4 * (2.9 + 2.9 + 0.7))
    assert f"smooth length {table['SmoothLength'][0]:.4g}" in ds.caption(picture)


def test_a_field_with_one_peak_opens_on_that():
    points = grids.lattice_of(*[np.arange(-4, 5)] * 3)
    grid = grids.with_field(grids.curvilinear(points), np.linalg.norm(points, axis=-1))
    cycles = ds.run(VolumeOptimalCycles, grid, Degree=-1, Count=1, PreferTight=1)
    picture = ds.run(CyclePicture, cycles, 6)
    ds.KEPT.extend([cycles, picture])
    assert "born 0, never dies" in ds.caption(picture)
    radii = np.linalg.norm(ds.positions(ds.blocks(picture)["Surface"]), axis=1)
    np.testing.assert_allclose(radii, 48**0.5 / 2, rtol=0.05)


def test_picked_peaks_are_followed_across_a_periodic_border():
    def peaks(step):
        """The second overtakes the third, and crosses the border."""
        y, x = np.mgrid[:20, :30]
        hills = ((10, 10, 3), (27 + step, 4, 1 + 0.3 * step), (20, 15, 1.5))
        return ds.image(
            sum(
                top * np.exp(-(((x - a + 15) % 30 - 15) ** 2 + (y - b) ** 2) / 8)
                for a, b, top in hills
            )
        )

    diagram = ds.run(ImagePersistence, peaks(0), Filtration=1, Periodic=(1, 0, 0))
    births = ds.point_data(diagram)["Birth"]
    cycles = ds.run(VolumeOptimalCycles, diagram, PairIds=[int(np.abs(births - 1).argmin())])
    for step in range(1, 5):
        diagram.SetInputDataObject(peaks(step))
        cycles.Update()
        assert ds.row_data(cycles, 4)["Birth"] == pytest.approx([1 + 0.3 * step], abs=0.01)
