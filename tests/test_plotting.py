"""`vc.plot`."""

import io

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
    assert ax.get_title() == "0 cavities (degree 2)"
    with pytest.raises(ValueError, match="degree"):
        vc.plot(pairs, "rings")
    with pytest.raises(ValueError, match="persistence"):
        vc.plot([[0, 1]])
