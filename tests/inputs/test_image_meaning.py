"""What an image means is asked, and never guessed."""

import numpy as np
import pytest
from PIL import Image as Picture

import volcycle as vc
from support import data_file

RANDOM = np.random.default_rng(0)
VOID = RANDOM.random((6, 10, 12)) < 0.25
GREY = (np.where(VOID, 60, 190) + RANDOM.integers(-30, 30, VOID.shape)).astype(np.uint8)
LABELS = np.where(VOID, 1, RANDOM.integers(2, 4, VOID.shape))


def as_file(values):
    return vc.Image(values, (1.0,) * values.ndim)


def test_the_sandstone_needs_its_solid_with_or_without_a_threshold():
    rock = vc.read_image(data_file("berea_100.tif"))
    for job in vc.cubical_filtration, vc.image_pores:
        for options in {}, {"threshold": 1}, {"threshold": "otsu"}:
            with pytest.raises(ValueError, match=r"bright leaves a porosity of 0.797.* 0.203"):
                job(rock, **options)
    assert vc.image_pores(rock, solid="dark").porosity == pytest.approx(0.203, abs=5e-4)


def test_many_values_give_level_sets_however_distinct_the_phases():
    for values in GREY, LABELS, GREY + 0.5:
        pairs = vc.persistence(vc.cubical_filtration(as_file(values)))
        assert pairs.decisions["filtration"] == "sublevel sets"
        assert pairs.birth.min() == values.min()


@pytest.mark.parametrize("options", [{}, {"solid": "bright"}, {"filtration": "distance"}])
def test_a_grey_image_needs_a_threshold_and_is_told_otsus(options):
    with pytest.raises(ValueError, match=rf"threshold.*otsu.*porosity of {VOID.mean():.3f}"):
        vc.image_pores(GREY, **options)


def test_labels_in_single_precision_are_found_as_they_are_written():
    densities = np.float32([0, 0, 2.65, 2.71])[LABELS]
    assert vc.image_pores(densities, solid=[2.65, 2.71]).porosity == pytest.approx(VOID.mean())


def test_a_grey_images_solid_is_bright_unless_said():
    assert vc.image_pores(GREY, threshold="otsu").porosity == pytest.approx(VOID.mean())
    dark = vc.image_pores(GREY, threshold=120, solid="dark")
    assert dark.porosity == pytest.approx(1 - VOID.mean())


@pytest.mark.parametrize("kind", [np.uint8, np.int16, np.float32])
def test_otsus_threshold_is_the_best_of_all_cuts(kind):
    values = (np.where(VOID, 90, 150) + RANDOM.normal(0, 20, VOID.shape)).astype(kind)

    def spread(cut):
        return sum(
            side.size * side.var(dtype=float)
            for side in (values[values < cut], values[values >= cut])
        )

    best = min(np.unique(values)[1:], key=spread)
    porosity = vc.image_pores(values, threshold="otsu").porosity
    assert porosity == pytest.approx((values < best).mean())


def test_labels_need_a_list_of_the_solid_ones():
    shares = ".*".join(rf"{k} \({(k == LABELS).mean():.1%}\)" for k in (1, 2, 3))
    for options in {}, {"threshold": "otsu"}, {"solid": "bright"}:
        with pytest.raises(ValueError, match=shares):
            vc.image_pores(LABELS, **options)
    for solid in [1, 3], "3,1", np.array([1, 3, 7]):
        assert vc.image_pores(LABELS, solid=solid).porosity == pytest.approx((LABELS == 2).mean())
    with pytest.raises(ValueError, match="none of the image is solid"):
        vc.image_pores(LABELS, solid=[4])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"threshold": "auto"}, "a number, or otsu"),
        ({"threshold": 300}, "one side of the threshold"),
        ({"threshold": np.nan}, "one side of the threshold"),
        ({"solid": "white"}, "bright, dark, or a list"),
        ({"solid": [1], "threshold": 1}, "given by its labels"),
        ({"threshold": 99, "mask": "sphere"}, "no file"),
        ({"threshold": 99, "crop": "0:5"}, "as in 0:12, 0:10, 0:6"),
        ({"threshold": 99, "crop": "0:13,:,:"}, "12 × 10 × 6"),
        ({"threshold": 99, "crop": "5:5,:,:"}, "does not lie in"),
    ],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        vc.image_pores(GREY, **options)


def test_a_cylinder_is_round_in_space_and_what_lies_outside_takes_no_threshold():
    y, x = np.mgrid[:10, :12]
    inside = np.broadcast_to(np.hypot(2 * (y - 4.5), x - 5.5) <= 6, VOID.shape)
    padded = np.where(inside, GREY + 2000.0, 0)
    found = vc.image_pores(padded, threshold="otsu", mask="cylinder", spacing=(1, 2, 1))
    assert found.porosity == pytest.approx(VOID[inside].mean())


def test_a_mask_may_be_an_image_or_its_file_and_is_cropped_with_the_image(tmp_path):
    inside = np.zeros((10, 12), np.uint8)
    inside[:7, 2:] = 255
    Picture.fromarray(inside).save(path := tmp_path / "mask.png")
    for mask in inside, path, str(path), vc.read_image(path):
        found = vc.image_pores(as_file(GREY[0]), threshold=120, mask=mask, crop="0:9, 1:")
        assert found.porosity == pytest.approx(VOID[0, 1:7, 2:9].mean())


@pytest.mark.parametrize("on_points", [False, True])
def test_a_crop_keeps_its_place_in_space(on_points):
    values = np.zeros((9, 10, 11))
    values[5, 4, 7] = 1

    def centre(**options):
        filtration = vc.cubical_filtration(values, spacing=2, on_points=on_points, **options)
        (volume,) = vc.optimal_volumes(vc.persistence(filtration).in_degree(2))
        return volume.positions.reshape(-1, 3).mean(axis=0).tolist()

    assert centre() == centre(crop=np.s_[3:, 1:7, 5:10]) == centre(crop="5:10,1:7,3:")
