"""The throats of an image's pores, their invariance in a periodic image, and the saved network."""

import numpy as np
import pandas as pd
import pytest
from scipy import ndimage

import volcycle as vc


def ball(shape, centre, radius):
    return ((np.moveaxis(np.indices(shape), 0, -1) - centre) ** 2).sum(axis=-1) <= radius**2


def random_case(seed):
    random = np.random.default_rng(seed)
    shape = random.integers(9, 20, 3) if seed % 2 else random.integers(20, 50, 2)
    noise = ndimage.gaussian_filter(random.random(shape), random.choice([0.7, 1.5]), mode="wrap")
    options = {
        "solid": "bright",
        "periodic": [True, *(random.random(len(shape) - 1) < 0.8)],
        "on_points": seed % 4 > 1,
        "spacing": (1, 1.5, 0.7)[: len(shape)] if seed % 3 == 0 else 1,
        "min_persistence": (None, 0, 3)[seed % 5 // 2],
    }
    return noise > np.quantile(noise, random.uniform(0.25, 0.7)), options, random


def described(found, period, moved=0):
    """The rows of both tables, free of the pores' numbers and of the periodic cell."""

    def places(centres):
        indices = np.rint((centres - found.first_centre) @ np.linalg.pinv(found.axes))
        return (indices - moved) % period

    pores, throats = found.pores, found.throats
    columns = [pores[name] for name in ("Volume", "Diameter", "Throats", "AtEdge", "IsOpen")]
    pore_rows = np.column_stack([places(pores["Center"]), *columns])
    columns = [throats[name] for name in ("Diameter", "Length", "Area")]
    volumes = np.sort(pores["Volume"][throats["PoreIds"]])
    throat_rows = np.column_stack([places(throats["Center"]), volumes, *columns])
    return [sorted(rows.round(9).tolist()) for rows in (pore_rows, throat_rows)]


@pytest.mark.parametrize("seed", range(40))
def test_pores_and_throats_move_with_a_periodic_image_and_double_with_it(seed):
    solid, options, random = random_case(seed)
    found = vc.image_pores(solid, **options)
    pores, throats = described(found, solid.shape)
    axes, moved = tuple(range(solid.ndim)), random.integers(solid.shape) * options["periodic"]
    rolled = vc.image_pores(np.roll(solid, moved, axes), **options)
    assert described(rolled, solid.shape, moved) == [pores, throats]
    pairs = np.stack([np.roll(found.labels, moved, axes).ravel(), rolled.labels.ravel()])
    assert np.unique(pairs, axis=1).shape[1] == len(pores) + 1
    assert (rolled.crossing, rolled.topology()) == (found.crossing, found.topology())

    doubled = vc.image_pores(np.concatenate([solid, solid]), **options)
    assert described(doubled, solid.shape) == [sorted(2 * pores), sorted(2 * throats)]
    assert doubled.topology().betti == tuple(2 * count for count in found.topology().betti)


@pytest.mark.parametrize("moved", [0, 2, 5])
def test_a_straight_periodic_tube_is_one_pore_with_one_throat_to_a_bubble(moved):
    shape = (16, 12, 24)
    _, y, x = np.indices(shape)
    void = (np.hypot(y - 6, x - 5) < 3.5) | ball(shape, (4, 6, 12), 4)
    void[:, 6, 21] = True
    found = vc.image_pores(np.roll(void, 3 * moved, 0), solid="dark", periodic=True)
    assert found.pores["Throats"].tolist() == [1, 1, 0] and found.open_porosity == found.porosity


def test_the_cages_of_a_periodic_lattice_have_throats_to_their_own_images():
    found = vc.image_pores(ball((20, 20, 20), 10, 11), solid="dark", periodic=True)
    assert found.throats["PoreIds"].tolist() == [[0, 0]] * 3 and found.coordination == 6
    assert np.array_equal(found.throats["Span"], 20 * np.eye(3)[::-1])


@pytest.mark.parametrize("apart", [(30, 0, 0), (21, 21, 0), (20, 18, 13)])
@pytest.mark.parametrize("spacing", [(1, 1, 1), (0.5, 1, 1.25)])
def test_the_throat_of_two_balls_is_the_disc_in_which_they_cut(apart, spacing):
    apart = np.rint(np.divide(apart, spacing)) * spacing
    points = np.moveaxis(np.indices(np.int64((44 + apart) / spacing)), 0, -1) * spacing - 20
    void = np.minimum(*(np.linalg.norm(points - at, axis=-1) for at in (0, apart))) < 18
    throats = vc.image_pores(void, solid="dark", spacing=spacing).throats
    length = np.linalg.norm(apart)
    radius = np.sqrt(18**2 - length**2 / 4)
    assert throats["Area"] == pytest.approx([np.pi * radius**2], rel=0.06)
    assert throats["Diameter"] == pytest.approx([2 * radius], abs=1.25)
    assert throats["Length"] == pytest.approx([length], abs=0.2)
    assert np.abs(throats["Span"]) == pytest.approx(apart[None])


def chain_with_specks():
    shape = (40, 21, 21)
    void = np.any([ball(shape, (at, 10, 10), 7) for at in (1, 14, 27, 39)], axis=0)
    void[[0, 20, 33], 1, 1] = True
    return void


def test_specks_do_not_lower_the_coordination():
    found = vc.image_pores(chain_with_specks(), solid="dark")
    row = pd.DataFrame(found.table()).iloc[0]
    assert (row.Pores, row.NetworkPores, row.Throats, row.MeanCoordination) == (7, 4, 3, 1.5)
    assert pd.DataFrame(found.throats).Unit.tolist() == ["px"] * 3
    assert pd.DataFrame(found.pores).query("InNetwork").CenterY.tolist() == [10.5] * 4


def test_the_saved_network_has_its_pores_in_metres(tmp_path):
    found = vc.image_pores(chain_with_specks(), solid="dark", spacing=2, unit="microns")
    found.save_network(tmp_path / "chain.npz")
    saved, volume = dict(np.load(tmp_path / "chain.npz")), (chain_with_specks().sum() - 3) * 8e-18
    assert saved["pore.volume"].sum() / volume == pytest.approx(1)
    along, ends = saved["pore.coords"][:, 0], saved["throat.conns"]
    assert sorted(np.sort(along.argsort().argsort()[ends]).tolist()) == [[0, 1], [1, 2], [2, 3]]
    assert np.ptp(along[ends], axis=1) == pytest.approx(saved["throat.direct_length"])
    assert np.array_equal(saved["pore.xmin"], along == along.min())
    assert np.array_equal(saved["pore.xmax"], along == along.max())
    assert not saved["pore.ymin"].any() and not saved["throat.periodic"].any()


def test_a_saved_periodic_network_marks_the_throats_across_its_ends(tmp_path):
    void = ball((26, 21, 21), (6, 10, 10), 7) | ball((26, 21, 21), (19, 10, 10), 7)
    vc.image_pores(void, solid="dark", periodic=True, unit="nm").save_network(tmp_path / "a.npz")
    assert sorted(dict(np.load(tmp_path / "a.npz"))["throat.periodic"]) == [False, True]


def test_what_is_missing_or_wrong_is_named(tmp_path):
    void = chain_with_specks()
    with pytest.raises(ValueError, match="no unit of length"):
        vc.image_pores(void, solid="dark", spacing=2).save_network(tmp_path / "a.npz")
    with pytest.raises(ValueError, match=r"end a\.csv with \.npz"):
        vc.image_pores(void, solid="dark", unit="mm").save_network(tmp_path / "a.csv")
    with pytest.raises(ValueError, match="no network"):
        vc.image_pores(void[:3], solid="dark", unit="mm").save_network(tmp_path / "a.npz")
    with pytest.raises(ValueError, match="'furlong'"):
        vc.image_pores(void, solid="dark", unit="furlong")
    scan = vc.Image(values=void, spacing=(2, 2, 2), unit="mm")
    with pytest.raises(ValueError, match="in mm, not in µm"):
        vc.image_pores(scan, solid="dark", unit="um")
    assert vc.image_pores(scan, solid="dark").unit == "mm" and not list(tmp_path.iterdir())
    assert (
        vc.image_pores(scan, solid="dark", spacing=3, unit="um").decisions["spacing"][-2:] == "µm"
    )
