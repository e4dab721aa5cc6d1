"""Distances."""

from bisect import bisect_left

import gudhi
import gudhi.hera
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import volcycle as vc
from support import circle, diagram_of, fcc
from volcycle.runtime.progress import Cancelled, listening
from volcycle.study import assignment
from volcycle.study.assignment import bottleneck, wasserstein

CLOUDS = [np.random.default_rng(seed).random((60 + seed, 3)) for seed in range(3)]


def gudhis_pairs(points, degree):
    tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
    tree.compute_persistence()
    return tree.persistence_intervals_in_dimension(degree)


def is_needed(dear):
    return dear[linear_sum_assignment(dear)].any()


def by_assignment(a, b, order):
    """Each pair goes to a pair of the other diagram, or to the diagonal."""
    costs = np.zeros((len(a) + len(b),) * 2)
    costs[: len(a), : len(b)] = np.abs(a[:, None] - b).max(axis=2)
    costs[: len(a), len(b) :] = np.diff(a) / 2
    costs[len(a) :, : len(b)] = np.diff(b).T / 2
    if order == np.inf:
        levels = np.unique(np.append(costs, 0))
        found = bisect_left(levels, True, key=lambda level: not is_needed(costs > level))
        return levels[found]
    return (costs**order)[linear_sum_assignment(costs**order)].sum() ** (1 / order)


@pytest.mark.parametrize("degree", [0, 1, 2])
def test_distances_are_gudhis_on_its_own_diagrams(degree):
    theirs = [gudhis_pairs(points, degree) for points in CLOUDS]
    expected = [[gudhi.hera.bottleneck_distance(a, b, 0) for a in theirs] for b in theirs]
    assert vc.distance_matrix(map(diagram_of, CLOUDS), degree) == pytest.approx(np.array(expected))
    a, b = map(diagram_of, CLOUDS[:2])
    assert vc.distance(a, b, degree) == pytest.approx(gudhi.bottleneck_distance(*theirs[:2]))
    finite = [pairs[np.isfinite(pairs[:, 1])] for pairs in theirs[:2]]
    for order in 1, 2:
        found = vc.distance(a, b, degree, order=order)
        assert found == pytest.approx(gudhi.hera.wasserstein_distance(*theirs[:2], order), 0.01)
        assert found == pytest.approx(by_assignment(*finite, order), 1e-10)


@pytest.mark.parametrize("order", [1, 2, np.inf])
def test_equal_empty_and_coinciding_pairs(order):
    crystal = diagram_of(fcc(2), lattice=2 * np.eye(3), torus=True)
    assert vc.distance(crystal, crystal, order=order) == pytest.approx(0, abs=1e-12)
    ring = diagram_of(circle(8, 1.0))
    half_life = ring.in_degree(1).persistence[0] / 2
    assert vc.distance(ring, ring[:0], order=order) == pytest.approx(half_life)
    assert vc.distance(ring[:0], ring[:0], order=order) == 0
    assert vc.distance(ring, crystal, order=order) == np.inf  # Only one has essential rings.
    larger = diagram_of(1.01 * fcc(2), lattice=2.02 * np.eye(3), torus=True)
    a, b = (d[d.is_finite].in_degree(2) for d in (crystal, larger))
    moves = 0.0201 * a.death
    assert vc.distance(a, b, 2, order=order) == pytest.approx(np.linalg.norm(moves, order), 1e-3)


@pytest.mark.parametrize("scale", [1e-10, 1e6])
def test_any_length_unit(scale):
    plain, scaled = ([diagram_of(k * points) for points in CLOUDS[:2]] for k in (1, scale))
    for order in 2, np.inf:
        expected = scale**2 * vc.distance(*plain, order=order)
        assert vc.distance(*scaled, order=order) == pytest.approx(expected, 1e-3, 0)


def test_superlevel_sets_mirror_sublevel_sets():
    images = np.random.default_rng(0).random((2, 9, 9))
    down = [vc.persistence(vc.cubical_filtration(image, superlevel=True)) for image in images]
    up = [vc.persistence(vc.cubical_filtration(-image)) for image in images]
    assert vc.distance(*down, 0) == vc.distance(*up, 0) > 0
    with pytest.raises(ValueError, match="falling value"):
        vc.distance(down[0], up[0])


def test_refusals():
    diagram = diagram_of(CLOUDS[0])
    for other, options, message in (
        (diagram_of(CLOUDS[0], squared=False), {}, "in radius cannot be compared"),
        (vc.persistence(diagram.filtration, degrees=[2]), {}, "without degree 1"),
        (CLOUDS[0], {}, "Give a diagram"),
        (diagram, {"order": 0.5}, "order"),
        (diagram, {"degree": -1}, "degree"),
    ):
        with pytest.raises(ValueError, match=message):
            vc.distance(diagram, other, **options)


def test_distances_of_small_images_are_those_of_a_plain_assignment():
    images = np.random.default_rng(0).random((40, 7, 7))
    rings = [vc.persistence(vc.cubical_filtration(image)).in_degree(1) for image in images]
    pairs = [np.column_stack([some.birth, some.death]) for some in rings]
    expected = [[by_assignment(a, b, np.inf) for a in pairs] for b in pairs]
    assert vc.distance_matrix(rings).tolist() == expected


@pytest.mark.parametrize("order", [1, 1.5, 2, 7, np.inf])
@pytest.mark.parametrize("few", [0, 100], ids=["with an auction", "as usual"])
def test_random_tied_and_moved_pairs(order, few, monkeypatch):
    monkeypatch.setattr(assignment, "_FEW", few)
    rng = np.random.default_rng(0)
    for trial in range(90):
        sizes = rng.integers(0, 200 if trial < 12 else 30, 2)
        a, b = (np.cumsum(rng.random((size, 2)) ** 2 + [0, 1e-3], axis=1) for size in sizes)
        if trial % 3 == 1:
            a, b = (np.floor(6 * pairs) + np.array([0, 1]) for pairs in (a, b))
        elif trial % 3 == 2:
            b = rng.permutation(a + 10.0 ** -rng.integers(4, 15) * rng.random(a.shape))
        expected = by_assignment(a, b, order)
        for one, other in (a, b), (b, a):
            found = bottleneck(one, other) if order == np.inf else wasserstein(one, other, order)
            assert found == pytest.approx(expected, 1e-9, 0), trial


def test_a_moved_copy_is_at_no_distance():
    points = CLOUDS[0][:30]
    assert vc.distance(diagram_of(points), diagram_of(points + 0.37), order=2) < 1e-9


def test_a_long_distance_can_be_stopped_on_its_way():
    a, b = np.cumsum(np.random.default_rng(0).random((2, 20_000, 2)), axis=2)
    calls = []

    def stop_soon(*_):
        calls.append(1)
        if len(calls) == 3:
            raise Cancelled

    with pytest.raises(Cancelled), listening(stop_soon):
        wasserstein(a, b, 1)
