"""cost="size" against a plain weighted LP, with sizes computed from the points."""

from functools import partial

import numpy as np
import pytest

import volcycle as vc
from oracles import Ordered, as_chain, exact_alpha, least_l1, simplex_size
from support import diagram_of, finite, grid, random_cloud, torus
from volcycle.solvers import schedule


def size_of(result, size):
    return sum(abs(value) * size(cell) for cell, value in as_chain(result).items())


def setting(seed):
    points, weights = random_cloud(seed, 35)
    pairs = finite(diagram_of(points, weights=weights))
    return pairs, Ordered(exact_alpha(points, weights)), partial(simplex_size, points)


def cells_of(pairs):
    rows = zip(pairs.birth_cells, pairs.death_cells, strict=True)
    return [(tuple(sorted(b.tolist())), tuple(sorted(d.tolist()))) for b, d in rows]


@pytest.fixture(params=["easy", "flow", "matrix"])
def route(request, monkeypatch):
    if request.param != "easy":
        monkeypatch.setattr(schedule, "FEW_FACES", 6)
        monkeypatch.setattr(schedule, "MOST_FACES", 6)
    if request.param == "matrix":
        monkeypatch.setattr(schedule, "has_flow_form", lambda _: False)
    else:
        monkeypatch.setattr(schedule, "_relax", None)


@pytest.mark.parametrize(("seed", "epsilon"), [(0, 0), (1, 0), (2, 0.002), (3, 0)])
def test_volumes_equal_the_weighted_program_in_every_degree(seed, epsilon, route):
    pairs, ordered, size = setting(seed)
    pairs = pairs[pairs.persistence > epsilon]
    volumes = vc.stable_volumes(pairs, epsilon, cost="size")
    for volume, pair in zip(volumes, cells_of(pairs), strict=True):
        optimum = ordered.volume_l1(*pair, epsilon, cost=size)
        assert volume.status == "optimal"
        assert (size_of(volume, size), volume.lower_bound) == pytest.approx((optimum, optimum))


@pytest.mark.parametrize("seed", range(2))
def test_cycles_equal_the_weighted_program(seed, route):
    pairs, ordered, size = setting(seed)
    pairs = pairs[pairs.degree > 0]
    cycles = vc.optimal_cycles(pairs, cost="size")
    for cycle, (birth, _) in zip(cycles, cells_of(pairs), strict=True):
        before = ordered.simplices[: ordered.simplices.index(birth)]
        cells, faces = ([s for s in before if len(s) == len(birth) - k] for k in (0, 1))
        assert cycle.status == "optimal"
        assert size_of(cycle, size) == pytest.approx(least_l1(birth, cells, faces, cost=size))


def test_each_cost_wins_by_its_own_measure_in_any_unit(route):
    points = torus(150)
    rings = diagram_of(points).in_degree(1)[:10]
    fewest, least = (vc.measures(vc.optimal_volumes(rings, cost=c)) for c in ("count", "size"))
    assert (least["Area"] <= fewest["Area"] + 1e-9).all() and least["Area"][0] < fewest["Area"][0]
    assert (fewest["VolumeCells"] <= least["VolumeCells"]).all()
    in_metres = vc.optimal_volumes(diagram_of(1e-10 * points).in_degree(1)[:10], cost="size")
    assert 1e20 * vc.measures(in_metres)["Area"] == pytest.approx(least["Area"])


def test_the_curve_is_the_stable_size():
    ring = diagram_of(torus(120)).in_degree(1)[0]
    epsilons, sizes = vc.stable_volume_curve(ring, steps=4, cost="size")
    areas = [vc.measures(vc.stable_volumes(ring, e, cost="size"))["Area"][0] for e in epsilons[0]]
    assert sizes[0] == pytest.approx(areas) and areas[0] > areas[-1]


def test_voxels_that_are_not_cubes():
    """A bent frame round 3 by 4 pixels in one plane and 3 by 2 in another."""
    image = np.ones((7, 8, 6))
    image[[1, 5], 1:7, 1] = image[1:6, 1, 1] = image[[1, 5], 6, 1:5] = image[1:6, 6, 4] = 0
    filtration = vc.cubical_filtration(image, spacing=(1, 2, 5))
    ring = vc.persistence(filtration).in_degree(1)
    volume = vc.optimal_volumes(ring, cost="size")
    assert volume[0].status == "optimal"
    assert volume[0].lower_bound == pytest.approx(3 * 4 * (1 * 2) + 3 * 2 * (1 * 5))
    assert vc.measures(volume)["Area"] == pytest.approx(volume[0].lower_bound)


@pytest.mark.parametrize("shape", [(4, 5, 6), (2, 5, 6)])
def test_periodic_and_masked_images_give_the_same_on_every_route(shape, monkeypatch):
    random = np.random.default_rng(0)
    image, mask = random.random(shape), random.random(shape) > 0.05
    diagram = vc.persistence(
        vc.cubical_filtration(image, spacing=(1, 2, 5), periodic=True, mask=mask)
    )

    def bounds():
        volumes = vc.optimal_volumes(finite(diagram).in_degree(1), cost="size")
        cycles = vc.optimal_cycles(diagram.in_degree(2), cost="size")
        found = []
        for results in volumes, cycles:
            table = vc.measures(results)
            assert set(table["Status"]) <= {"optimal"}
            assert table["LowerBound"] == pytest.approx(table["Area"])
            found.extend(table["LowerBound"])
        return found

    expected = bounds()
    monkeypatch.setattr(schedule, "FEW_FACES", 6)
    monkeypatch.setattr(schedule, "MOST_FACES", 6)
    monkeypatch.setattr(schedule, "_relax", None)
    assert expected and bounds() == pytest.approx(expected)


def test_sizes_reach_across_a_periodic_cell():
    points = grid(4) + np.random.default_rng(0).normal(0, 0.01, (64, 3))
    diagram = diagram_of(points, lattice=4 * np.eye(3), torus=True)
    everything = vc.optimal_cycles(diagram.in_degree(3), cost="size")[0]
    assert (everything.status, everything.lower_bound) == ("optimal", pytest.approx(64))


def test_bad_costs():
    with pytest.raises(ValueError, match="cost is 'area'"):
        vc.optimal_volumes(diagram_of(torus(30)).in_degree(1), cost="area")
    simplices = [[0], [1], [2], [0, 1], [1, 2], [0, 2], [0, 1, 2]]
    for points, cause in (None, "coordinates"), (np.zeros((3, 3)), "any size"):
        filtration = vc.simplicial_filtration(simplices, range(7), points=points)
        with pytest.raises(ValueError, match=cause):
            vc.optimal_volumes(vc.persistence(filtration).in_degree(1), cost="size")
