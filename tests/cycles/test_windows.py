"""Optima in a scan's windows against those of the whole complex, and against a full LP."""

import time
from collections import Counter

import gudhi
import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

import volcycle as vc
from oracles import least_cubical_l1, norm
from scans import as_scan, random_case, stored
from support import finite
from volcycle.cycles import in_windows, optimal_cycles
from volcycle.cycles.meshes import placed_regions
from volcycle.cycles.placement import Placed


@pytest.fixture(autouse=True)
def narrow_windows(monkeypatch):
    monkeypatch.setattr(in_windows, "FIRST_REACH", 1)


def chosen(diagram):
    """The longest-lived of each degree, whose results are the widest."""
    ids = [finite(diagram).in_degree(q).most_persistent(3).pair_id for q in range(3)]
    return diagram[np.concatenate(ids)]


def assert_equally_good(found, expected, seed):
    assert [r.status for r in found] == [r.status for r in expected], seed
    proven = [r.status == "optimal" for r in expected]
    bounds = [np.array([r.lower_bound for r in results])[proven] for results in (found, expected)]
    assert bounds[0] == pytest.approx(bounds[1], rel=1e-6), seed


SOLVERS = {
    "volumes": vc.optimal_volumes,
    "by size": lambda pairs: vc.optimal_volumes(pairs, cost="size"),
    "stable": lambda pairs: vc.stable_volumes(pairs, pairs.persistence / 3),
    "cycles": lambda pairs: vc.optimal_cycles(pairs[pairs.degree > 0]),
}


@pytest.mark.parametrize("number, kind", list(enumerate(SOLVERS)))
def test_optima_equal_those_of_the_whole_complex(monkeypatch, number, kind):
    # Volumes that are equally small can have different cycles, so none may stand in for another.
    monkeypatch.setattr(optimal_cycles, "_or_cycles_of_volumes", lambda found, *_: found)
    for seed in range(number * 110, number * 110 + 40):
        image, options = random_case(seed, side=10)
        diagrams = as_scan(image, 2, **options), stored(image, **options)
        found, expected = (SOLVERS[kind](chosen(diagram)) for diagram in diagrams)
        assert_equally_good(found, expected, seed)
        if kind != "by size":
            assert list(map(norm, found)) == pytest.approx(list(map(norm, expected))), seed
        assert len(vc.measures(found)["Center"]) == len(expected)


def smooth(seed, side=14):
    return gaussian_filter(np.random.default_rng(seed).random((side,) * 3), 1.2)


def test_volumes_equal_the_full_program():
    image = smooth(0, 9)
    values = gudhi.CubicalComplex(top_dimensional_cells=image).all_cells()
    rings = as_scan(image).in_degree(1).most_persistent(3)
    assert len(rings) == 3
    for volume, birth in zip(vc.optimal_volumes(rings), rings.birth, strict=True):
        corners = np.unravel_index(volume.cells[0], np.add(image.shape, 1))
        death = tuple(int(2 * axis.mean()) for axis in corners)
        assert norm(volume) == pytest.approx(least_cubical_l1(values, death, 1, birth))


def test_essential_cycles():
    image, options = smooth(1, 6), {"periodic": True, "torus": True}
    diagrams = as_scan(image, 2, **options), stored(image, **options)
    found, expected = (vc.optimal_cycles(d[~d.is_finite & (d.degree > 0)]) for d in diagrams)
    assert len(found) == 7
    assert list(map(norm, found)) == list(map(norm, expected))


def test_the_other_options_and_the_measures():
    image = smooth(2) > 0.5
    options = {"filtration": "distance", "solid": "bright", "periodic": [True, False, False]}
    found, expected = (chosen(diagram(image, **options)) for diagram in (as_scan, stored))
    for solve in (
        lambda pairs: vc.optimal_volumes(pairs, radius=2.0),
        lambda pairs: vc.optimal_volumes(pairs, method="integer"),
    ):
        assert list(map(norm, solve(found))) == list(map(norm, solve(expected)))
    inner = vc.stable_volumes(found, found.persistence / 2, sub_volume=True)
    for part, whole in zip(inner, vc.optimal_volumes(found), strict=True):
        assert part.status == "optimal"
        assert set(map(tuple, part.cells)) <= set(map(tuple, whole.cells))
    curves = [vc.stable_volume_curve(pairs, steps=3)[1] for pairs in (found, expected)]
    assert np.array_equal(*curves)
    cavities = [vc.optimal_volumes(pairs.in_degree(2)) for pairs in (found, expected)]
    for name in "Volume", "Area", "Center", "PoreVolume":
        ours, theirs = (vc.measures(results)[name] for results in cavities)
        assert len(ours) and ours == pytest.approx(theirs)
    assert [v.children.pair_id.tolist() for v in cavities[0]] == [
        v.children.pair_id.tolist() for v in cavities[1]
    ]


def test_a_component_is_drawn_whole_across_a_periodic_end():
    image = np.full((6, 6, 8), 9)
    image[2, 2, [6, 7, 0, 1]], image[4, 4, 4] = 1, 0
    pairs = as_scan(image, periodic=True, on_points=True)
    piece = pairs[(pairs.degree == 0) & (pairs.birth == 1)]
    placed = placed_regions(vc.persistence_tree(piece, degree=0))[0]
    assert (len(placed.positions), np.ptp(placed.positions, axis=0).max()) == (4, 3)


def boundary_of(volume):
    edges = Counter()
    for corners, coefficient in zip(volume.cells.tolist(), volume.coefficients, strict=True):
        for a, b in zip(corners, corners[1:] + corners[:1], strict=True):
            edges[min(a, b), max(a, b)] += coefficient if a < b else -coefficient
    return [edge for edge, total in edges.items() if total]


@pytest.mark.parametrize("slabs", [1, 4])
def test_a_ring_that_outgrows_the_memory_gets_a_valid_volume(monkeypatch, slabs):
    image = np.random.default_rng(slabs).integers(0, 40, (12, 12, 12))
    rings = as_scan(image, slabs, on_points=True).in_degree(1).most_persistent(40)
    optima = list(map(norm, vc.optimal_volumes(rings)))
    monkeypatch.setattr(in_windows, "free_memory", lambda: 900 * 4**3 / 0.6)
    volumes = vc.optimal_volumes(rings)
    assert sum(volume.status == "too_large" for volume in volumes) > 10
    for volume, least, birth, death in zip(volumes, optima, rings.birth, rings.death, strict=True):
        assert volume.status in ("optimal", "too_large")
        assert volume.lower_bound <= least * (1 + 1e-6) <= norm(volume) * (1 + 2e-6)
        assert image.flat[volume.cells].max() == death
        assert image.flat[boundary_of(volume)].max() == birth


def test_no_time_is_said():
    rings = as_scan(smooth(3)).in_degree(1)[:3]
    assert {volume.status for volume in vc.optimal_volumes(rings, time_limit=0)} == {"time_limit"}


def test_a_window_that_runs_out_of_memory_or_time_leaves_a_valid_volume(monkeypatch):
    image = np.random.default_rng(0).integers(0, 40, (12, 12, 12))
    ring = as_scan(image, on_points=True).in_degree(1).most_persistent(1)
    window, clock = in_windows.Part.window, [time.monotonic()]

    def without_memory(*_):
        raise MemoryError

    def slow(*arguments):
        clock[0] += 90
        return window(*arguments)

    monkeypatch.setattr(in_windows, "_QUICK", 0)
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    for build, status in (without_memory, "too_large"), (slow, "time_limit"):
        monkeypatch.setattr(in_windows.Part, "window", build)
        (volume,) = vc.optimal_volumes(ring, time_limit=100)
        assert volume.status == status
        assert image.flat[boundary_of(volume)].max() == ring.birth[0]


@pytest.mark.parametrize("kind", ["volumes", "cycles"])
def test_results_are_valid_without_memory_for_any_window(monkeypatch, kind):
    fractional = 0
    for seed in range(40):
        image, options = random_case(seed)
        pairs = chosen(as_scan(image, 2, **options))
        optima, is_infinite = SOLVERS[kind](pairs), pairs.filtration.is_infinite
        with monkeypatch.context() as patch:
            patch.setattr(in_windows, "free_memory", lambda: 0)
            results = SOLVERS[kind](pairs)
        for result, optimum in zip(results, optima, strict=True):
            if kind == "volumes" and is_infinite and not len(result.cells):
                assert result.status == "too_large" and result.cells.shape[1] == 4 < 2**image.ndim
                fractional += 1  # The filling of such a ring can have no whole coefficients.
                continue
            assert result.status in ("too_large", "optimal"), seed
            assert result.lower_bound <= norm(optimum) * (1 + 1e-6), seed
            # In an infinite structure a ring may be shorter by holding images of its birth cell.
            assert norm(result) >= (4 if kind == "cycles" and is_infinite else norm(optimum)), seed
    assert fractional <= 8


def test_a_cycle_is_no_longer_than_that_of_its_volume_wherever_its_birth_lies_among_ties():
    image, options = random_case(367, side=10)
    for diagram in as_scan(image, 2, **options), stored(image, **options):
        assert list(map(norm, vc.optimal_cycles(chosen(diagram).in_degree(1)))) == [10, 26, 28]


def test_a_long_search_without_a_time_limit_says_so(monkeypatch):
    monkeypatch.setattr(in_windows, "_SLOW", 0)
    monkeypatch.setattr(in_windows, "_SIDE_BY_SIDE", 0)
    with pytest.warns(UserWarning, match="time limit"):
        vc.optimal_volumes(as_scan(smooth(3)).in_degree(1)[:1])


def test_cycles_and_measures_name_a_lack_of_memory(monkeypatch):
    def without_memory(*_):
        raise MemoryError

    cavity = as_scan(smooth(3)).in_degree(2)[:1]
    volumes = vc.optimal_volumes(cavity)
    monkeypatch.setattr(optimal_cycles, "solved_in_windows", without_memory)
    monkeypatch.setattr(Placed, "of", without_memory)
    for ask in lambda: vc.optimal_cycles(cavity), lambda: vc.measures(volumes):
        with pytest.raises(ValueError, match="more memory than is free"):
            ask()
