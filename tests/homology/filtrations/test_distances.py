"""The distance transform, against scipy's."""

import numpy as np
import pytest
from scipy.ndimage import distance_transform_edt

from volcycle.homology.filtrations import distance_transform
from volcycle.homology.filtrations.distances import ranked_distances


def by_scipy(solid, spacing, periodic, mask):
    margins = np.array(solid.shape) * periodic
    middle = tuple(map(slice, margins, margins + solid.shape))
    gap, depth = (
        distance_transform_edt(np.pad(~(phase & mask), margins[:, None], "wrap"), spacing)[middle]
        for phase in (solid, ~solid)
    )
    return np.where(mask, gap - depth, np.nan)


@pytest.mark.parametrize("seed", range(60))
def test_any_spacing_mask_and_periodic_axes(seed, monkeypatch):
    monkeypatch.setattr(distance_transform, "_SLAB", 50)
    monkeypatch.setattr(distance_transform, "_COLUMNS", 37)
    random = np.random.default_rng(seed)
    shape = np.roll([random.integers(4, 15), *random.integers(1, 15, 1 + seed % 2)], seed // 2)
    solid = random.random(shape) < random.choice([0.01, 0.3, 0.7, 0.99])
    mask = random.random(shape) < random.choice([0.2, 0.8, 1, 1])
    solid.flat[:2], mask.flat[:2] = (True, False), True
    spacing = np.ones(len(shape)) if seed % 3 == 0 else random.choice([0.1, 0.3, 1.7], len(shape))
    periodic = tuple((random.random(len(shape)) < 0.4).tolist())
    expected = by_scipy(solid, spacing, periodic, mask)
    arguments = np.asfortranarray(solid), spacing, periodic, None if mask.all() else mask
    found = ranked_distances(*arguments)
    np.testing.assert_allclose(found.values(), expected, rtol=1e-14 if seed % 3 else 0)
    assert len(found.levels) == len(np.unique(expected[mask].round(9)))
    unsigned = ranked_distances(*arguments, signed=False)
    np.testing.assert_allclose(unsigned.values(), expected.clip(0), rtol=1e-14)


@pytest.mark.parametrize("shape", [(300, 400), (70_000, 2), (2, 70_000)])
def test_more_distances_or_steps_than_two_bytes_hold(shape):
    solid, spacing = np.zeros(shape, bool), np.array([1, np.pi])
    solid[0, 0] = True
    found = ranked_distances(solid, spacing, (False, False), None)
    assert len(found.levels) == solid.size
    np.testing.assert_allclose(found.values(), by_scipy(solid, spacing, False, True), rtol=1e-14)


@pytest.mark.parametrize("signed", [False, True])
def test_a_sheared_grid_has_ranks_too(signed):
    solid, mask = np.zeros((4, 5), bool), np.ones((4, 5), bool)
    solid[0, 0], mask[2, 2], axes = True, False, np.array([[1, 0], [0.5, 0.75**0.5]])
    expected = np.linalg.norm(np.moveaxis(np.indices((4, 5)), 0, -1) @ axes, axis=2)
    expected[0, 0], expected[2, 2] = -signed, np.nan
    found = ranked_distances(solid, axes, (False, False), mask, signed=signed)
    np.testing.assert_allclose(found.values(), expected)
