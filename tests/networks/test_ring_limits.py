"""A count of rings says where it stops."""

import warnings

import numpy as np
import pytest
from ase.build import bulk

import datasets as ds
import volcycle as vc
from ring_tables import counts_in
from support import circle, data_file
from volcycle.pipeline import filters


def whole(*arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return vc.network_rings(*arguments, **options)


def test_the_glass_of_the_manual_has_rings_past_the_default():
    path = data_file("a_SiO2_speed1e14K.xyz")
    glass = vc.read(path)[0]
    for largest, count in (None, 373), (30, 412):
        with pytest.warns(UserWarning, match=f"stops at rings of {largest or 24} .* `largest`"):
            rings = vc.network_rings(glass, largest=largest)
        assert len(rings) == count and "without larger rings" in rings.decisions["rings"]
    assert len(whole(glass, largest=32)) == 415
    sizes = ds.run(filters.RingSizes, ds.run(filters.CoordinateReader, FileName=str(path)))
    assert "larger rings" in sizes.GetLastWarnings()


@pytest.mark.parametrize("rule", ["primitive", "guttman", "king", "strong"])
def test_a_ring_far_past_the_limit_is_seen(rule):
    points = np.vstack([circle(6, 1.5), circle(50, 12, (30, 0, 0))])
    options = {"bonds": "C-C=1.6", "rule": rule, "elements": ["C"] * 56}
    with pytest.warns(UserWarning, match="such as of 50"):
        assert vc.network_rings(points[::-1], **options).sizes.tolist() == [6]
    assert whole(points, largest=50, **options).sizes.tolist() == [6, 50]


def test_a_frameworks_windows_are_missed_aloud():
    with pytest.warns(UserWarning, match="larger rings"):
        vc.network_rings(vc.read(data_file("mofs/UIO-66.cif"))[0])


@pytest.mark.parametrize("void", [0, 6.5])
def test_a_dense_network_is_searched_as_far_as_its_rings_go(void):
    metal = bulk("Cu", cubic=True) * (5, 5, 5)
    metal.rattle(0.2, seed=0)
    metal = metal[np.linalg.norm(metal.positions - 9, axis=1) > void]
    found, every = whole(metal, "Cu-Cu=3.1"), whole(metal, "Cu-Cu=3.1", largest=22)
    assert counts_in(vc.ring_sizes(found)) == counts_in(vc.ring_sizes(every))
    assert (found.sizes.max() > 12) == bool(void)
    assert f"up to {max(found.sizes.max(), 7) + 2} atoms" in found.decisions["rings"]
