"""Cost, method, radius, sub-volume and time limit, in combination."""

import threading
import time
from functools import partial

import numpy as np
import pytest

import volcycle as vc
from oracles import Ordered, as_chain, boundary_of, exact_alpha, least_l1, simplex_size
from support import diagram_of, torus
from volcycle.cycles import confined
from volcycle.cycles.optimal_volumes import volumes_of, volumes_within
from volcycle.cycles.options import Options

EPSILON = 0.01


@pytest.fixture(scope="module")
def setting():
    points = torus(250)
    rings, ordered = diagram_of(points).in_degree(1)[:4], Ordered(exact_alpha(points))
    pairs = [ordered.nearest(1, *values) for values in zip(rings.birth, rings.death, strict=True)]
    return points, rings, ordered, pairs


def solved(rings, epsilon, sub, options):
    return volumes_of(rings, np.asarray(epsilon), sub, options)


def assert_stable_volume(volume, ordered, pair, epsilon):
    cells, faces = ordered.window(*pair, epsilon)
    assert set(as_chain(volume)) - set(cells) == {pair[1]}
    assert not set(boundary_of(as_chain(volume))) & set(faces)


@pytest.mark.parametrize("cost", ["count", "size"])
@pytest.mark.parametrize("method", ["linear", "integer"])
@pytest.mark.parametrize("radius", [None, 0.2, 10])
def test_a_sub_volume_is_the_least_inside_the_volume_of_the_same_options(
    setting, radius, method, cost
):
    points, rings, ordered, pairs = setting
    size = partial(simplex_size, points) if cost == "size" else lambda _: 1.0
    options = Options.checked(method, None, radius, cost)
    results = solved(rings, 0.0, False, options), solved(rings, EPSILON, True, options)
    for outer, sub, pair in zip(*results, pairs, strict=True):
        cells, faces = ordered.window(*pair, EPSILON)
        inside = [cell for cell in cells if cell in as_chain(outer)]
        assert_stable_volume(sub, ordered, pair, EPSILON)
        assert set(as_chain(sub)) <= set(as_chain(outer))
        assert sub.status == outer.status and sub.status.startswith("optimal")
        found = sum(abs(value) * size(cell) for cell, value in as_chain(sub).items())
        assert found == pytest.approx(least_l1(pair[1], inside, faces, cost=size))
    assert ("optimal_in_radius" in {sub.status for sub in results[1]}) == (radius == 0.2)


@pytest.mark.parametrize(("radius", "sub"), [(0.05, False), (None, True), (0.05, True)])
def test_a_time_limit_holds_while_highs_is_busy_and_leaves_a_valid_volume(
    setting, monkeypatch, radius, sub
):
    _, rings, ordered, pairs = setting
    best = solved(rings, EPSILON, sub, Options.checked("linear", None, radius))
    clock, over = [0.0], threading.Event()

    def never_returns(*_):
        clock[0] = 100.0
        over.wait()

    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(confined, "solve_program", never_returns)
    if radius is None:  # The time is up just as the search inside the volumes begins.
        monkeypatch.setattr(confined, "solve", lambda *_: clock.__setitem__(0, 100.0))
    try:
        rushed = solved(rings, EPSILON, sub, Options.checked("linear", 1, radius))
    finally:
        over.set()
    assert "time_limit" in {volume.status for volume in rushed}
    for optimum, volume, pair in zip(best, rushed, pairs, strict=True):
        assert_stable_volume(volume, ordered, pair, EPSILON)
        assert volume.lower_bound <= optimum.lower_bound + 1e-6


@pytest.mark.parametrize("axes", [2, 3])
def test_volumes_within_the_pairs_own_filtration_are_the_optimal_volumes(axes):
    rings = diagram_of(np.random.default_rng(0).random((60, axes))).in_degree(1)
    expected = vc.optimal_volumes(rings, cost="size").result_sets[0]
    deaths = rings.pairing.death_cell[rings.pair_id]
    options = Options.checked("integer", None, cost="size")
    found = volumes_within(rings, expected.filtration, deaths, expected.last_free, options)
    assert not found.status.any()
    assert found.volumes.cells.tolist() == expected.volumes.cells.tolist()


@pytest.mark.parametrize("axes", [2, 3])
def test_the_cycle_of_the_top_class_is_every_top_cell(axes):
    points = np.random.default_rng(0).random((80, axes))
    filtration = vc.alpha_filtration(points, lattice=np.eye(axes), torus=True)
    cycles = vc.optimal_cycles(vc.persistence(filtration).in_degree(axes))
    assert (cycles[0].status, len(cycles[0].cells)) == ("optimal", len(filtration.values[axes]))
    assert vc.measures(cycles)["Area" if axes == 2 else "Volume"] == pytest.approx(1)
