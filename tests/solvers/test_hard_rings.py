"""The two solvers of the flow form, against one plain LP on the whole boundary matrix."""

import itertools
from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial import cKDTree

import volcycle as vc
from oracles import least_cost, norm
from support import diagram_of, finite, random_cloud
from volcycle.homology.persistence_trees import last_free_faces
from volcycle.solvers import growing_flow, push_relabel, schedule
from volcycle.solvers.balancing import balanced
from volcycle.solvers.chains import Chains, boundary, satisfy
from volcycle.solvers.completion import complete
from volcycle.solvers.dual_simplex import solve_locally
from volcycle.solvers.flow_form import FlowForms
from volcycle.solvers.growing_flow import solve_on_working_set
from volcycle.solvers.problem import Problems
from volcycle.solvers.working_set import working_set_of


def bound_of(form, flow):
    return form.bound(np.arange(len(flow)), flow)


def glass(count, seed=0):
    """Soft spheres in the periodic unit cube, pushed apart until they have no close pair."""
    points = np.random.default_rng(seed).random((count, 3))
    reach = 1.1 * count ** (-1 / 3)
    for _ in range(15):
        a, b = cKDTree(points, boxsize=1).query_pairs(reach, output_type="ndarray").T
        apart = (points[a] - points[b] + 0.5) % 1 - 0.5
        push = 0.3 * apart * (reach / np.linalg.norm(apart, axis=1, keepdims=True) - 1)
        np.add.at(points, a, push)
        np.subtract.at(points, b, push)
        points %= 1
    return points


def ring_image(radius, wave=0.0):
    """A tilted solid torus, which waves along the axis that the filtration sweeps last."""
    half = radius + 4
    x, y, z = np.mgrid[-half:half, -half:half, -half:half]
    across, up = 0.8 * y + 0.6 * x, 0.8 * x - 0.6 * y
    return np.hypot(np.hypot(z, across) - radius, up - wave * np.sin(3 * np.arctan2(across, z))) > 2


def problems_of(pairs, seed=None):
    """With random costs if there is a seed."""
    deaths = pairs.pairing.death_cell[pairs.pair_id]
    problems = Problems(pairs.pairing.filtration, 2, deaths, deaths, last_free_faces(pairs, 1))
    if seed is None:
        return problems
    return replace(problems, costs=np.random.default_rng(seed).uniform(1, 9, len(problems.faces)))


def each(problems):
    return (problems[np.array([index])] for index in range(len(problems)))


def full_optimum(problem):
    seed, last_cell, last_free = problem.only
    faces, signs = problem.faces, problem.signs
    columns = np.repeat(np.arange(len(faces)), len(signs))
    matrix = sparse.csr_matrix((np.tile(signs, len(faces)), (faces.ravel(), columns)))
    matrix = matrix[last_free + 1 :].tocsc()
    cells = np.setdiff1d(np.arange(last_cell + 1), seed)
    target = -matrix[:, seed].toarray().ravel()
    return problem.cost(problem.seeds)[0] + least_cost(
        problem.cost(cells), matrix[:, cells], target
    )


def valid_norm(problem, found):
    chain = Chains.of(problem, found)
    assert satisfy(problem, chain, boundary(problem, chain)).all()
    return chain.norms(problem)[0]


def assert_proven(problem, found):
    assert found.solved[0]
    assert valid_norm(problem, found) == pytest.approx(full_optimum(problem), rel=1e-6)
    assert found.bounds[0] == pytest.approx(valid_norm(problem, found), rel=1e-6)


def largest(pairs, count):
    sizes = solve_locally(problems_of(pairs), 128).bounds
    return pairs[np.argsort(-sizes, kind="stable")[:count]]


@pytest.mark.parametrize("costs", [None, 0])
@pytest.mark.parametrize("kind", ["open", "periodic", "noise"])
def test_the_working_set_proves_the_full_optimum(kind, costs):
    if kind == "noise":
        diagram = vc.persistence(vc.cubical_filtration(np.random.default_rng(0).random((9, 9, 9))))
    else:
        diagram = diagram_of(glass(220), lattice=np.eye(3) if kind == "periodic" else None)
    problems = problems_of(largest(finite(diagram).in_degree(1), 4), costs)
    forms = FlowForms(problems)
    assert any(len(forms.of(problem).sides.sizes) for problem in each(problems))
    for problem in each(problems):
        hint = Chains.seeded(problem, problem.seeds, np.ones(1))
        assert_proven(problem, solve_on_working_set(forms.of(problem), hint, np.inf))


@pytest.mark.parametrize("costs", [None, 0])
def test_a_rough_flow_is_completed_for_the_optimum_and_for_no_longer_chain(costs):
    pairs = vc.persistence(vc.cubical_filtration(ring_image(5, 2)[1:-1, 1:-1, 1:-1]))
    (problem,) = each(problems_of(pairs.in_degree(1), costs))
    form, optimum = FlowForms(problem).of(problem), full_optimum(problem)
    best = Chains.of(problem, push_relabel.solve_by_push_relabel(form, np.inf))
    assert form.start.norms(problem)[0] > optimum + 0.5
    with working_set_of(form) as working_set:
        working_set.grow(form.start.cells, 30)
        iteration = working_set.iteration(form.start)
        while iteration.error > 0.01:
            iteration.advance()
        assert not complete(iteration, working_set.on_edges(form.start)).is_done
        found = complete(iteration, working_set.on_edges(best))
        rough, exact = np.zeros((2, len(problem.faces)))
        rough[working_set.cells] = iteration.flow * working_set.unit
        exact[working_set.cells] = found.flow * working_set.unit
    assert found.is_done
    assert bound_of(form, rough) < optimum * (1 - 1e-5)
    assert bound_of(form, exact) == pytest.approx(optimum, rel=1e-7)


@pytest.mark.parametrize("costs", [None, 0])
def test_newtons_method_balances_a_rough_flow_for_the_optimum_and_for_no_longer_chain(costs):
    problems = problems_of(largest(finite(diagram_of(glass(400))).in_degree(1), 3), costs)
    forms = FlowForms(problems)
    for problem in each(problems):
        form, optimum = forms.of(problem), full_optimum(problem)
        best = Chains.of(problem, solve_on_working_set(form, form.start, np.inf))
        with working_set_of(form) as working_set:
            working_set.grow(form.start.cells, 30)
            iteration = working_set.iteration(form.start)
            while iteration.error > 0.02:
                iteration.advance()
            assert len(iteration.network.auxiliary_rows)
            if form.start.norms(problem)[0] > optimum + 0.5:
                assert balanced(iteration, working_set.on_edges(form.start)) is None
            flow = balanced(iteration, working_set.on_edges(best))
            bound = form.bound(working_set.cells, flow * working_set.unit)
        assert bound == pytest.approx(optimum, rel=1e-7)


def test_a_completed_flow_cancels_the_auxiliary_chains(monkeypatch):
    completed = []

    def recorded(iteration, chain):
        found = complete(iteration, chain)
        if found.is_done and len(iteration.network.auxiliary_rows):
            completed.append(deepcopy((iteration.network, found.flow)))
        return found

    monkeypatch.setattr(growing_flow, "complete", recorded)
    problems = problems_of(largest(finite(diagram_of(glass(220))).in_degree(1), 6), 0)
    forms = FlowForms(problems)
    for problem in each(problems):
        solve_on_working_set(forms.of(problem), forms.of(problem).start, np.inf)
    assert completed
    for network, flow in completed:
        terms = network.auxiliary_values * flow[network.auxiliary_edges]
        sides = np.split(terms, network.auxiliary_offsets[1:-1])
        assert max(abs(side.sum()) for side in sides) < 1e-7
        ends = np.append(network.tails, network.heads)
        assert np.abs(np.bincount(ends, np.append(flow, -flow))).max() < 1e-7
        assert (np.abs(flow) <= network.capacities + 1e-12).all()


@pytest.mark.parametrize("costs", [None, 0])
@pytest.mark.parametrize("wave", [0, 2])
def test_push_and_relabel_proves_the_full_optimum(wave, costs):
    pairs = vc.persistence(vc.cubical_filtration(ring_image(5, wave)[1:-1, 1:-1, 1:-1]))
    (problem,) = each(problems_of(pairs.in_degree(1), costs))
    form = FlowForms(problem).of(problem)
    assert push_relabel.suits_push_relabel(form)
    found = push_relabel.solve_by_push_relabel(form, np.inf)
    assert_proven(problem, found)
    norm_at_start = form.start.norms(problem)[0]
    rushed = push_relabel.solve_by_push_relabel(form, 0)
    assert found.bounds[0] - 1e-6 <= valid_norm(problem, rushed) <= norm_at_start + 1e-6
    assert not rushed.solved[0]


def test_a_limit_that_cuts_push_and_relabel_short_keeps_what_it_has_gained(monkeypatch):
    (problem,) = each(
        problems_of(vc.persistence(vc.cubical_filtration(ring_image(12, 3))).in_degree(1))
    )
    form = FlowForms(problem).of(problem)
    norms = []
    for rounds in range(40):
        monkeypatch.setattr(push_relabel.time, "monotonic", itertools.count().__next__)
        found = push_relabel.solve_by_push_relabel(form, rounds)
        norms.append(valid_norm(problem, found))
        if found.solved[0]:
            break
    assert found.solved[0] and max(norms) < len(form.start.cells)
    assert norms[-1] <= norms[-2] < 1.1 * norms[-1] < norms[0]


@pytest.mark.parametrize("lattice", [None, np.eye(3)])
def test_push_and_relabel_claims_nothing_that_auxiliary_chains_undo(lattice):
    pairs = finite(diagram_of(random_cloud(0, 60)[0], lattice=lattice)).in_degree(1)
    problems = problems_of(pairs[:40], 0)
    forms, optima = FlowForms(problems), solve_locally(problems, 1024).bounds
    solved = []
    for problem, optimum in zip(each(problems), optima, strict=True):
        found = push_relabel.solve_by_push_relabel(forms.of(problem), np.inf)
        assert found.bounds[0] - 1e-5 <= optimum <= valid_norm(problem, found) + 1e-5
        solved.append(found.solved[0])
    assert 0 < sum(solved) < len(solved)


def test_no_flow_however_wrong_proves_too_much():
    problems = problems_of(largest(finite(diagram_of(glass(220))).in_degree(1), 3), 1)
    forms, random = FlowForms(problems), np.random.default_rng(0)
    for problem, optimum in zip(each(problems), solve_locally(problems, 1024).bounds, strict=True):
        form = forms.of(problem)
        greedy = np.zeros(len(problem.faces))
        greedy[form.start.cells] = form.start.coefficients * problem.cost(form.start.cells)
        assert form.start.norms(problem)[0] > optimum
        for noise in 0, 1e-3, 1:
            assert bound_of(form, greedy + noise * random.normal(size=len(greedy))) <= optimum


@pytest.fixture(scope="module")
def glass_rings():
    """The rings of a periodic glass that the easy steps leave."""
    rings = finite(diagram_of(glass(2500), lattice=np.eye(3), torus=True)).in_degree(1)
    rings = rings[~solve_locally(problems_of(rings), 128).solved]
    return rings[~solve_locally(problems_of(rings), schedule.FEW_FACES).solved]


def test_the_hard_rings_of_a_glass_are_proven_without_highs(glass_rings, monkeypatch):
    monkeypatch.setattr(schedule, "_relax", None)
    volumes = vc.optimal_volumes(glass_rings)
    by_simplex = solve_locally(problems_of(glass_rings), 1024)
    norms = np.array([norm(volume) for volume in volumes])
    assert {volume.status for volume in volumes} == {"optimal"}
    assert 0 < by_simplex.solved.sum() < len(norms)
    assert norms[by_simplex.solved] == pytest.approx(by_simplex.bounds[by_simplex.solved])
    assert (norms >= by_simplex.bounds - 1e-5).all()


def test_a_result_depends_on_neither_threads_nor_the_other_pairs(glass_rings, monkeypatch):
    monkeypatch.setenv("VOLCYCLE_THREADS", "3")
    together = vc.optimal_volumes(glass_rings[-6:])
    monkeypatch.setenv("VOLCYCLE_THREADS", "1")
    for volume, pair in zip(together, glass_rings[-6:], strict=True):
        alone = vc.optimal_volumes(pair)[0]
        assert alone.cells.tolist() == volume.cells.tolist()
        assert alone.coefficients.tolist() == volume.coefficients.tolist()


def test_a_large_ring_in_an_image_is_its_shadows():
    """A flat ring's least surface has as many squares as the hole has pixels."""
    x, y, z = np.mgrid[-24:24, -24:24, -4:5]
    solid = (np.abs(np.hypot(x, y) - 20) < 2) & (np.abs(z) < 2)
    volume = vc.optimal_volumes(vc.persistence(vc.cubical_filtration(~solid)).in_degree(1))[0]
    assert (volume.status, norm(volume)) == ("optimal", (np.hypot(x, y)[..., 0] <= 18).sum())


def test_a_reduction_without_the_free_faces_gives_the_same_flow_form():
    rings = finite(diagram_of(random_cloud(0, 300)[0])).in_degree(1).most_persistent(20)
    seeds = rings.death_index
    problems = Problems(rings.filtration, 2, seeds, seeds, rings.birth_index)
    shared, own, count = FlowForms(problems), FlowForms(problems, is_limited=True), 0
    for problem in (problems[np.array([k])] for k in range(len(problems))):
        one, other = shared.of(problem), own.of(problem)
        count += len(one.sides.sizes)
        for ours, theirs in (one.start, other.start), (one.sides, other.sides):
            assert all(map(np.array_equal, ours.columns, theirs.columns))
    assert count > 20
