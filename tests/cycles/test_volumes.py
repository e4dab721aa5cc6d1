"""Volumes against a full LP per pair and brute force, and the paper's theorems."""

import itertools

import gudhi
import numpy as np
import pytest

import volcycle as vc
from oracles import Ordered, as_chain, boundary_of, exact_alpha, matrix_of, norm
from support import case, diagram_of, finite, random_cloud, torus
from volcycle.homology.persistence_trees import last_free_faces
from volcycle.solvers import flow_form, growing_flow, schedule
from volcycle.solvers.chains import Chains, broken_constraints
from volcycle.solvers.problem import Problems


def both(seed, count=40):
    points, weights = random_cloud(seed, count)
    return finite(diagram_of(points, weights=weights)), Ordered(exact_alpha(points, weights))


def matched(pairs, ordered):
    return [
        ordered.nearest(*row) for row in zip(pairs.degree, pairs.birth, pairs.death, strict=True)
    ]


def assert_persistent_volume(volume, ordered, birth, death):
    chain, cycle = as_chain(volume), as_chain(volume.cycle)
    assert abs(chain[death]) == volume.coefficients[0] == 1
    assert set(chain) <= {death, *ordered.window(birth, death)[0]}
    assert boundary_of(chain) == pytest.approx(cycle)
    assert max(map(ordered.value.get, cycle)) == ordered.value[birth]


@pytest.mark.parametrize("seed", range(6))
def test_volumes_equal_the_full_program_in_every_degree(seed):
    pairs, ordered = both(seed)
    for volume, (birth, death) in zip(
        vc.optimal_volumes(pairs), matched(pairs, ordered), strict=True
    ):
        if len(birth) == 1:  # Births tie here, so the volume's own death edge names the pair.
            death = tuple(sorted(volume.cells[0].tolist()))
        assert_persistent_volume(volume, ordered, birth, death)
        assert volume.status == "optimal"
        assert norm(volume) == pytest.approx(ordered.volume_l1(birth, death))
        assert volume.lower_bound == pytest.approx(norm(volume))


@pytest.mark.parametrize("form", ["flow", "plain"])
@pytest.mark.parametrize("cloud", ["coefficient_two", "moebius", "torus", "periodic"])
def test_the_solvers_for_hard_pairs_agree_with_the_one_for_easy_pairs(monkeypatch, form, cloud):
    if cloud == "periodic":
        diagram = diagram_of(random_cloud(0, 80)[0], lattice=np.eye(3))
    else:
        diagram = diagram_of(torus(150) if cloud == "torus" else case(cloud)[0])
    rings, cavities = diagram.in_degree(1).most_persistent(25), diagram.in_degree(2)[:5]

    def norms():
        results = [*vc.optimal_volumes(rings), *vc.optimal_cycles(cavities)]
        assert {result.status for result in results} == {"optimal"}
        return list(map(norm, results))

    expected = norms()
    for name in ("FEW_FACES", "MOST_FACES", "_PLAIN_BUDGET"):
        monkeypatch.setattr(schedule, name, 6)
    if form == "plain":
        monkeypatch.setattr(schedule, "has_flow_form", lambda _: False)
    assert norms() == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(4))
def test_the_cycles_form_a_persistence_basis(seed):
    """At every birth, the living cycles are a basis of homology; each bounds at its death."""
    pairs, ordered = both(seed, 25)
    for degree in set(pairs.degree) - {0}:
        some = pairs.in_degree(degree)
        cycles = [as_chain(volume.cycle) for volume in vc.optimal_volumes(some)]
        for level in np.append(some.birth, some.death) + 1e-12:
            present = [s for s in ordered.simplices if ordered.value[s] <= level]
            below, faces, cells = ([s for s in present if len(s) == degree + k] for k in range(3))
            rows = np.array([[cycle.get(face, 0) for face in faces] for cycle in cycles])
            filled = matrix_of(cells, faces).toarray().T
            dead, alive = (
                rows[some.death < level],
                rows[(some.birth < level) & (level < some.death)],
            )
            assert rank(filled, dead) == rank(filled)
            assert rank(filled, alive) == rank(filled) + len(alive)
            assert rank(filled, alive) == len(faces) - rank(matrix_of(faces, below).toarray())


def rank(*blocks):
    matrix = np.vstack(blocks)
    return np.linalg.matrix_rank(matrix) if matrix.size else 0


@pytest.mark.parametrize("seed", range(4))
def test_children_are_the_pairs_that_die_inside(seed):
    pairs, ordered = both(seed, 60)
    pairs = pairs[pairs.degree > 0]
    deaths = {d: id_ for (_, d), id_ in zip(matched(pairs, ordered), pairs.pair_id, strict=True)}
    volumes = vc.optimal_volumes(pairs)
    for volume in volumes:
        inside = {deaths[cell] for cell in as_chain(volume) if cell in deaths}
        assert set(volume.children.pair_id) == inside - {volume.pair_id}
    cells = zip(pairs.birth_cells, pairs.death_cells, strict=True)
    assert [(tuple(sorted(b)), tuple(sorted(d))) for b, d in cells] == matched(pairs, ordered)
    assert sum(len(volume.children) for volume in volumes) > 0


def random_two_complex(seed, points=6, triangles=13):
    random = np.random.default_rng(seed)
    everything = list(itertools.combinations(range(points), 3))
    edges = list(itertools.combinations(range(points), 2))
    simplices = [(k,) for k in range(points)] + [edges[k] for k in random.permutation(len(edges))]
    return simplices + [everything[k] for k in random.permutation(len(everything))[:triangles]]


PROJECTIVE_PLANE = [(0, 1, 2), (0, 2, 3), (0, 3, 4), (0, 4, 5), (0, 1, 5)]
PROJECTIVE_PLANE += [(1, 2, 4), (2, 3, 5), (1, 3, 4), (2, 4, 5), (1, 3, 5)]


def in_order(simplices, field):
    tree = gudhi.SimplexTree()
    for value, simplex in enumerate(simplices):
        tree.insert(simplex, value)
    filtration = vc.simplicial_filtration(simplices, range(len(simplices)))
    return finite(vc.persistence(filtration, field=field)).in_degree(1), Ordered(tree, field)


def brute_force(ordered, birth, death):
    """The least size over all chains of 0 and ±1, without and with the birth condition."""
    cells, faces = ordered.window(birth, death)
    chains = np.array(list(itertools.product((-1, 0, 1), repeat=len(cells))), np.int8)
    chains = np.column_stack([chains, np.ones(len(chains), np.int8)])
    edges = chains @ matrix_of([*cells, death], [birth, *faces]).toarray().T
    sizes = np.where(edges[:, 1:].any(axis=1), np.inf, abs(chains).sum(axis=1))
    return sizes.min(), sizes[edges[:, 0] != 0].min(initial=np.inf)


@pytest.mark.parametrize("field", [2, 251])
def test_integer_volumes_equal_brute_force(field):
    statuses = set()
    for seed in range(40):
        simplices = random_two_complex(seed, triangles=11)
        if seed % 2:
            extra = next(s for s in simplices[21:] if s not in PROJECTIVE_PLANE)
            simplices[21:] = [
                *np.random.default_rng(seed).permutation(PROJECTIVE_PLANE).tolist(),
                extra,
            ]
        pairs, ordered = in_order(simplices, field)
        volumes = vc.optimal_volumes(pairs, method="integer")
        for volume, pair in zip(volumes, matched(pairs, ordered), strict=True):
            assert (len(volume.cells) or np.inf) == brute_force(ordered, *pair)[1]
            statuses.add(volume.status)
    assert statuses >= {"optimal", "infeasible"} and "failed" not in statuses


def test_over_z2_the_retry_puts_the_birth_cell_on_the_cycle():
    """A disc fills a loop that a tube joins to the birth loop. The loop is also the core of a
    Moebius band, half of which is a cheaper way out that only the reals have."""
    rim, born, core = range(6), (6, 7, 8), (9, 10, 11)
    band = [(k, (k + 1) % 6, core[k % 3]) for k in rim]
    band += [((k + 1) % 6, core[k % 3], core[(k + 1) % 3]) for k in rim]
    tube = [(born[k], born[k - 1], core[k]) for k in range(3)]
    tube += [(born[k - 1], core[k], core[k - 1]) for k in range(3)]
    # Subdividing the tube's triangles makes it dearer than half the band.
    tube = [(*edge, 12 + k) for k, t in enumerate(tube) for edge in itertools.combinations(t, 2)]
    triangles = [tuple(sorted(t)) for t in (*band, *tube, core)]
    edges = [tuple(sorted((k, (k + 1) % 6))) for k in rim] + [(6, 7), (7, 8), (6, 8)]
    edges += sorted({e for t in triangles for e in itertools.combinations(t, 2)} - set(edges))
    pairs, ordered = in_order([(k,) for k in range(18)] + edges + triangles, 2)
    volume = vc.optimal_volumes(pairs[np.argmax(pairs.death)])[0]
    assert ordered.volume_l1((6, 8), core) == 7
    assert (volume.status, norm(volume)) == ("birth_forced", 19)
    assert_persistent_volume(volume, ordered, (6, 8), core)


def test_a_radius_grows_until_a_volume_fits_and_the_status_says_so():
    points, _ = random_cloud(0, 120)
    rings, ordered = diagram_of(points).in_degree(1)[:30], Ordered(exact_alpha(points))
    best, near = vc.optimal_volumes(rings), vc.optimal_volumes(rings, radius=0.01)
    for optimum, volume, pair in zip(best, near, matched(rings, ordered), strict=True):
        assert_persistent_volume(volume, ordered, *pair)
        assert norm(volume) >= norm(optimum)
        assert volume.status == "optimal_in_radius" or norm(volume) == norm(optimum)
    assert "optimal_in_radius" in {volume.status for volume in near}
    wide = vc.optimal_volumes(rings, radius=10)
    assert [(v.status, norm(v)) for v in wide] == [("optimal", norm(v)) for v in best]


def test_out_of_time_a_hard_pair_returns_a_valid_volume_and_a_bound(monkeypatch):
    points = torus(300)
    rings, ordered = diagram_of(points).in_degree(1)[:40], Ordered(exact_alpha(points))
    best = vc.optimal_volumes(rings)
    clock = [0.0]
    monkeypatch.setattr(schedule.time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(schedule, "MOST_FACES", 20)
    monkeypatch.setattr(schedule, "FEW_FACES", 10)
    monkeypatch.setattr(schedule, "_solve_as_flows", lambda *_, **__: clock.insert(0, 2.0))
    rushed = vc.optimal_volumes(rings, time_limit=1)
    for optimum, volume, pair in zip(best, rushed, matched(rings, ordered), strict=True):
        assert_persistent_volume(volume, ordered, *pair)
        assert 1 <= volume.lower_bound <= norm(optimum) + 1e-6 <= norm(volume) + 2e-6
    assert {volume.status for volume in rushed} == {"optimal", "time_limit"}


@pytest.mark.parametrize("method", ["linear", "integer"])
def test_with_no_time_nothing_is_called_optimal(method):
    rings = diagram_of(torus(100)).in_degree(1)
    volumes = vc.optimal_volumes(rings, method=method, time_limit=0)
    assert {(volume.status, len(volume.cells)) for volume in volumes} == {("time_limit", 0)}


def test_a_solver_fault_is_caught_by_the_check(monkeypatch):
    honest = schedule.solve_locally

    def faulty(*arguments):
        found = honest(*arguments)
        found.coefficients[-1] += 1
        return found

    monkeypatch.setattr(schedule, "solve_locally", faulty)
    volume = vc.optimal_volumes(diagram_of(torus(100)).in_degree(1)[0])[0]
    assert (volume.status, len(volume.cells)) == ("failed", 0)


def test_bad_requests():
    diagram = diagram_of(torus(30))
    with pytest.raises(ValueError, match=r"Pair 0 \(degree 0\) is essential"):
        vc.optimal_volumes(diagram)
    for options in ({"method": "fast"}, {"radius": 0}, {"time_limit": -1}):
        with pytest.raises(ValueError, match=next(iter(options)).replace("_", " ")):
            vc.optimal_volumes(finite(diagram), **options)
    with pytest.raises(ValueError, match="Epsilon"):
        vc.stable_volumes(finite(diagram), np.nan)
    with pytest.raises(ValueError, match="prime"):
        vc.persistence(vc.alpha_filtration(torus(5)), field=4)


@pytest.mark.parametrize("seed", range(4))
def test_stable_volumes_equal_the_full_program(seed):
    """In the top degree this holds the tree against the LP."""
    pairs, ordered = both(seed, 50)
    pairs = pairs[pairs.degree > 0]
    for epsilon in (0.0003, 0.003):
        volumes, lifetimes = vc.stable_volumes(pairs, epsilon), pairs.persistence
        for volume, pair, lifetime in zip(volumes, matched(pairs, ordered), lifetimes, strict=True):
            if epsilon >= lifetime:
                assert (volume.status, len(volume.cells)) == ("beyond_lifetime", 0)
            else:
                assert volume.status == "optimal"
                assert norm(volume) == pytest.approx(ordered.volume_l1(*pair, epsilon))


def test_sub_volumes_are_the_least_inside_the_optimal_volume():
    from oracles import least_l1

    points = torus(250)
    rings, ordered = diagram_of(points).in_degree(1)[:4], Ordered(exact_alpha(points))
    strayed = 0
    for epsilon in (0.005, 0.01, 0.02):
        some = rings[rings.persistence > epsilon]
        results = vc.optimal_volumes(some), vc.stable_volumes(some, epsilon, sub_volume=True)
        for outer, sub, pair in zip(*results, matched(some, ordered), strict=True):
            cells, faces = ordered.window(*pair, epsilon)
            assert set(as_chain(sub)) <= set(as_chain(outer))
            inside = [cell for cell in cells if cell in as_chain(outer)]
            assert norm(sub) == pytest.approx(least_l1(pair[1], inside, faces))
            strayed += norm(sub) > ordered.volume_l1(*pair, epsilon) + 1e-6
    assert strayed


def test_the_curve_is_the_stable_size_at_each_epsilon():
    diagram = diagram_of(torus(200))
    pairs = diagram[[diagram.in_degree(2).pair_id[0], diagram.in_degree(1).pair_id[0]]]
    epsilons, sizes = vc.stable_volume_curve(pairs, steps=5)
    for k in range(2):
        assert sizes[k].tolist() == [
            len(vc.stable_volumes(pairs[k], e)[0].cells) for e in epsilons[k]
        ]
        assert sizes[k, 0] == len(vc.optimal_volumes(pairs[k])[0].cells) > sizes[k, -1]


@pytest.mark.parametrize("seed", range(3))
def test_the_flow_form_brackets_the_full_program_at_every_moment(seed):
    points = torus(120, seed)
    ring, ordered = diagram_of(points).in_degree(1)[0], Ordered(exact_alpha(points))
    optimum = ordered.volume_l1(*matched(ring, ordered)[0])
    death = ring.pairing.death_cell[ring.pair_id]
    problem = Problems(ring.pairing.filtration, 2, death, death, last_free_faces(ring, 1))
    form = flow_form.FlowForms(problem).of(problem)
    rushed, done = (growing_flow.solve_on_working_set(form, form.start, t) for t in (0, np.inf))
    assert not len(broken_constraints(problem, Chains.of(problem, rushed)))
    assert 1 < rushed.bounds[0] <= optimum + 1e-9 <= norm(rushed) + 2e-9
    assert done.solved[0] and norm(done) == pytest.approx(optimum)
