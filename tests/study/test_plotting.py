"""`vc.plot`."""

import io
import itertools

import numpy as np
import pytest
from matplotlib.figure import Figure

import volcycle as vc


def drawn(filtration, degree=1):
    diagram, ax = vc.persistence(filtration), Figure().subplots()
    assert vc.plot(diagram, degree, ax) is ax
    return diagram.in_degree(degree), ax


def test_each_pair_is_a_dot_at_its_values():
    pairs, ax = drawn(vc.alpha_filtration(np.random.default_rng(0).random((60, 2))), 0)
    dots, triangles = (group.get_offsets() for group in ax.collections)
    assert np.allclose(dots, np.column_stack([pairs.birth, pairs.death])[pairs.is_finite])
    assert len(triangles) == 1 and triangles[0, 1] > dots[:, 1].max()
    assert ax.get_xlabel() == "Birth (squared radius)"


def test_coinciding_pairs_are_counted():
    _, ax = drawn(vc.alpha_filtration(np.indices((4, 5)).reshape(2, -1).T))
    assert [text.get_text() for text in ax.texts] == ["×12"]


def test_a_chance_coincidence_in_a_crowd_gets_no_count():
    image = np.full((3, 41), 0.0)
    image[1, 1::2] = [50, 50, *np.linspace(50.01, 50.2, 17), 100]
    pairs, ax = drawn(vc.cubical_filtration(image))
    assert (pairs.death == 50).sum() == 2 and not ax.texts


def test_a_count_at_the_right_edge_stays_within_the_frame():
    image = np.full((5, 5), 98.0)
    image[0, 0], image[1::2, 1::2] = 0, 99
    image[1, 1] = 98
    _, ax = drawn(vc.cubical_filtration(image))
    (label,) = ax.texts
    assert label.get_text() == "×3"
    assert label.get_window_extent().x1 < ax.get_window_extent().x1


def test_many_pairs_make_a_histogram_that_is_still_a_vector_drawing():
    pairs, ax = drawn(vc.cubical_filtration(np.random.default_rng(0).random((160, 160))))
    assert ax.collections[0].get_array().sum() == len(pairs) > 3000
    ax.figure.savefig(svg := io.StringIO(), format="svg")
    assert "<image" not in svg.getvalue()


def test_an_empty_degree_draws_and_bad_arguments_are_named():
    pairs, ax = drawn(vc.alpha_filtration(np.eye(3)), 2)
    assert ax.get_title() == "0 pairs of degree 2"
    with pytest.raises(ValueError, match="degree"):
        vc.plot(pairs, "rings")
    with pytest.raises(ValueError, match="persistence"):
        vc.plot([[0, 1]])


def cloud_diagram(count):
    return vc.persistence(vc.alpha_filtration(np.random.default_rng(count).random((count, 3))))


def test_pairs_beyond_the_frame_are_marked_outside_it_and_counted():
    rings, ax = cloud_diagram(80).in_degree(1), Figure().subplots()
    vc.plot(rings, 1, ax, births=(0.005, 0.03), deaths=(0, 0.025))
    inside = (rings.birth >= 0.005) & (rings.birth <= 0.03) & (rings.death <= 0.025)
    dots, *marks = (group.get_offsets() for group in ax.collections)
    assert np.allclose(dots, np.column_stack([rings.birth, rings.death])[inside])
    x, y = np.vstack(marks).T
    assert ((x < 0.005) | (x > 0.03) | (y > 0.025)).all()
    assert ax.get_legend().get_texts()[0].get_text() == f"{(~inside).sum()} off the scale"
    assert (ax.get_xlim(), ax.get_ylim()) == ((0.005, 0.03), (0, 0.025))


def test_the_longest_lived_pair_is_a_dot_however_far_from_the_rest():
    points = np.vstack([np.random.default_rng(0).random((60, 2)), [50, 50]])
    pairs, ax = drawn(vc.alpha_filtration(points), 0)
    assert np.allclose(np.sort(ax.collections[0].get_offsets()[:, 1]), np.sort(pairs.death)[:-1])
    assert ax.get_legend() is None


def test_no_count_is_written_over_a_dot():
    image = np.zeros((3, 41))
    image[1, 1::2] = [100] * 19 + [1]
    image[:, :4], image[1, 1], image[0, 3] = 4, 100, 0  # One is born later, just beside the others.
    _, ax = drawn(vc.cubical_filtration(image))
    dots = ax.transData.transform(ax.collections[0].get_offsets())
    assert len(np.unique(dots, axis=0)) == 3
    assert not any(text.get_window_extent().count_contains(dots) for text in ax.texts)


def test_several_diagrams_give_their_mean():
    diagrams = [cloud_diagram(count) for count in (60, 70, 90)]
    rings = [diagram.in_degree(1) for diagram in diagrams]
    totals = [np.histogram2d(r.birth, r.death, 5, [(0, 0.05), (0, 0.06)])[0] for r in rings]
    frame, mean = {"births": (0, 0.05), "deaths": (0, 0.06), "bins": 5}, np.mean(totals, axis=0)
    ax = vc.plot(diagrams, 1, Figure().subplots(), **frame)
    assert np.allclose(ax.collections[0].get_array(), mean[mean > 0])
    ax = vc.plot(diagrams[:2], 1, Figure().subplots(), minus=diagrams[2:], **frame)
    expected = (totals[0] / 60 + totals[1] / 70) / 2 - totals[2] / 90
    assert np.allclose(ax.collections[0].get_array(), expected[mean > 0])


def test_one_crowded_bin_does_not_blank_a_difference():
    lattice = np.indices((30, 30)).reshape(2, -1).T * 0.02 + 2
    clouds = np.random.default_rng(0).random((2, 300, 2))
    first, second = (
        vc.persistence(vc.alpha_filtration(p)) for p in (np.vstack([clouds[0], lattice]), clouds[1])
    )
    frame = {"births": (0, 0.004), "deaths": (0, 0.004), "bins": 20}
    squares = vc.plot(first, 1, Figure().subplots(), minus=second, **frame).collections[0]
    sizes = np.abs(squares.get_array().data)
    assert sizes.max() > 50 * np.median(sizes) and np.median(sizes) > 0.1 * squares.norm.vmax


@pytest.mark.parametrize("layout", [None, "constrained"])
def test_a_colour_bar_keeps_out_of_the_next_panel(layout):
    figure = Figure(figsize=(13, 4), layout=layout)
    panels = figure.subplots(1, 3)
    for ax, minus in zip(panels, [None, cloud_diagram(90), None], strict=True):
        vc.plot(cloud_diagram(60), 1, ax, bins=20, minus=minus)
    figure.draw_without_rendering()
    for ax, following in itertools.pairwise(panels):
        assert ax.collections[0].colorbar.ax.get_tightbbox().x1 < following.get_tightbbox().x0


def test_panels_share_their_bins_and_colours_and_can_be_subtracted():
    diagrams, totals = [cloud_diagram(count) for count in (60, 90)], []
    frame = {"births": (0, 0.05), "deaths": (0, 0.06), "bins": 5}
    for diagram in diagrams:
        rings = diagram.in_degree(1)
        totals.append(np.histogram2d(rings.birth, rings.death, 5, [(0, 0.05), (0, 0.06)])[0])
        squares = vc.plot(diagram, 1, Figure().subplots(), colours=(1, 50), **frame).collections[0]
        assert squares.get_array().tolist() == totals[-1][totals[-1] > 0].tolist()
        assert squares.get_clim() == (1, 50)
    squares = vc.plot(diagrams[0], 1, Figure().subplots(), minus=diagrams[1], **frame).collections[
        0
    ]
    expected = (totals[0] / 60 - totals[1] / 90)[totals[0] + totals[1] > 0]
    assert np.allclose(squares.get_array(), expected) and squares.norm(0) == 0.5


@pytest.mark.parametrize(
    "options", [{"births": (1, 1)}, {"deaths": 3}, {"bins": 0}, {"colours": (0, 5)}]
)
def test_a_bad_range_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        vc.plot(cloud_diagram(10), **options)


def test_the_highest_peak_is_within_the_frame():
    field = np.random.default_rng(0).random((20, 20))
    field[9, 9] = 5
    ax = vc.plot(vc.persistence(vc.cubical_filtration(field, superlevel=True)), degree=0)
    assert max(ax.get_xlim()) > 5
