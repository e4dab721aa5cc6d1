"""The filters for an image's pores, thickness and drainage."""

import numpy as np
import pytest

import datasets as ds
import thickness_oracle as oracle
from volcycle.pipeline import filters
from volcycle.pipeline.outputs import pore_network


def ball(centre, radius):
    return ((np.moveaxis(np.indices((19, 21, 36)), 0, -1) - centre) ** 2).sum(axis=-1) <= radius**2


VOID = ball((9, 10, 3), 5) | ball((9, 10, 13), 7) | ball((9, 10, 27), 9)


def run(kind, void=VOID, **settings):
    return ds.run(kind, ds.image(1.0 * void), SolidBelow=1, **settings)


def test_balls_and_sticks_have_their_pores_places_and_sizes():
    shown = run(filters.ImagePores)
    pores, points = ds.row_data(shown, 2), ds.positions(shown, 5)
    arrays = ds.point_data(shown, 5)
    is_ball = np.isin(arrays["Diameter"], pores["Diameter"])
    away = points - pores["Center"][arrays["PoreId"]]
    assert np.allclose(2 * np.linalg.norm(away[is_ball], axis=1), arrays["Diameter"][is_ball], 1e-4)
    assert set(arrays["Diameter"][~is_ball]) == set(ds.row_data(shown, 3)["Diameter"])
    widths = 2 * np.linalg.norm(away[~is_ball, 1:], axis=1)
    assert np.allclose(widths, 0.4 * arrays["Diameter"][~is_ball], 1e-4)


@pytest.mark.parametrize("most", [1, 2])
def test_of_too_many_pores_the_widest_get_balls(most, monkeypatch):
    monkeypatch.setattr(pore_network, "_MOST_BALLS", most)
    shown = run(filters.ImagePores)
    assert set(ds.point_data(shown, 5)["PoreId"]) == set(range(most))
    summary = ds.row_data(shown, 4)
    assert summary["Pores"] == 3 and f"{most} widest pores" in summary["Decisions"][0]


def test_a_large_void_is_drawn_in_blocks_and_measured_whole():
    whole, coarse = run(filters.ImagePores), run(filters.ImagePores, MaxVoxels=1000)
    volumes = ds.sizes(coarse, 0, "Volume")
    assert len(volumes) <= 1000 and volumes.sum() == pytest.approx(VOID.sum(), rel=0.05)
    assert ds.positions(coarse).max(axis=0)[0] == ds.positions(whole).max(axis=0)[0]
    assert np.array_equal(ds.row_data(coarse, 2)["Volume"], ds.row_data(whole, 2)["Volume"])
    assert "blocks of 2 × 2 × 2" in ds.row_data(coarse, 4)["Decisions"][0]
    assert "blocks" not in ds.row_data(whole, 4)["Decisions"][0]


def test_the_network_is_saved_once_the_image_has_a_unit(tmp_path):
    run(filters.ImagePores, NetworkFile=str(tmp_path / "a.npz"), SpacingUnit="um")
    assert np.load(tmp_path / "a.npz")["throat.conns"].tolist() == [[0, 1], [1, 2]]


@pytest.mark.parametrize("void", [VOID, VOID[9]])
@pytest.mark.parametrize("of_solid", [0, 1])
def test_each_voxel_has_its_thickness(void, of_solid):
    shown, phase = run(filters.ImageMorphometry, void, Phase=of_solid), void ^ bool(of_solid)
    expected, summary = oracle.local_thickness(phase)[phase], ds.row_data(shown, 2)
    assert np.array_equal(ds.cell_data(shown, 1)["Thickness"], expected)
    assert summary["MeanThickness"] == pytest.approx([expected.mean()])
    assert ds.row_data(shown, 0)["Fraction"][6] == pytest.approx((expected >= 12).mean())
    if void.ndim == 3:
        assert (summary["Betti0"], summary["Betti1"]) == (1, 3 * of_solid)


def test_drainage_starts_at_the_lowest_coordinate():
    for spacing, void in (1, VOID), (-1, VOID[:, :, ::-1]):
        image = ds.image(1.0 * VOID)
        image.SetDirectionMatrix(spacing, 0, 0, 0, 1, 0, 0, 0, 1)
        shown = ds.run(filters.DrainageCurve, image, SolidBelow=1)
        curve, entry = ds.row_data(shown, 0), ds.cell_data(shown, 1)["EntryDiameter"]
        expected = [oracle.drainage(void, 2, d - 1e-9) for d in curve["Diameter"]]
        assert curve["Fraction"] == pytest.approx(expected)
        assert [(entry >= d).mean() for d in curve["Diameter"]] == pytest.approx(expected)
        summary, last = ds.row_data(shown, 2), np.flatnonzero(curve["Breakthrough"])[-1]
        assert summary["BreakthroughDiameter"] == curve["Diameter"][last]
        assert summary["FractionAtBreakthrough"] == curve["Fraction"][last]
