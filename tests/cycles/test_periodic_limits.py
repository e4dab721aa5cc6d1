"""Every solve in a periodic structure ends, whichever of its steps is the long one."""

from collections import Counter

import numpy as np
import pytest

import volcycle as vc
from homology.test_periodic_structures import boundary_of, in_space, norms
from support import CASES, diagram_of, finite
from volcycle.cycles import in_space as search
from volcycle.solvers import flow_form, growing_flow, highs, schedule
from volcycle.solvers.effort import Effort
from volcycle.solvers.problem import Problems


@pytest.fixture
def twins():
    """Of a supercell of two. The later one may use the earlier one's death cell, and the earlier
    one needs its own images."""
    return finite(diagram_of(vc.read(CASES / "slow_ring.xyz")[0])).in_degree(1)[:2]


def assert_is_bounded_by_its_cycle(volume):
    cycle = {edge: round(total, 6) for edge, total in in_space(volume.cycle).items() if total}
    assert cycle and boundary_of(in_space(volume)) == cycle


@pytest.mark.parametrize("steps", [search._BLOCK_STEPS, 0], ids=["with a block", "without"])
def test_a_ring_that_small_tori_fill_by_winding_is_proven(twins, steps, monkeypatch):
    monkeypatch.setattr(search, "_BLOCK_STEPS", steps)
    volumes = vc.optimal_volumes(twins)
    assert sorted(norms(volumes)) == [48, 74]
    for volume in volumes:
        assert_is_bounded_by_its_cycle(volume)


@pytest.mark.parametrize(
    "limits",
    [
        [(search, "_EFFORT", 1e5), (search, "_EFFORT_PER_CELL", 0)],
        [(flow_form, "_LEAST_STEPS", 1), (flow_form, "_STEPS_PER_CELL", 0)],
        [(flow_form, "_MOST_ENTRIES", 10)],
    ],
    ids=["covers", "reduction", "auxiliary chains"],
)
def test_each_kind_of_work_counts_against_the_limit(twins, limits, monkeypatch):
    monkeypatch.setattr(schedule, "MOST_FACES", 8)
    monkeypatch.setattr(schedule, "FEW_FACES", 8)
    for limit in limits:
        monkeypatch.setattr(*limit)
    statuses = Counter(volume.status for volume in vc.optimal_volumes(twins))
    assert statuses["too_large"] and statuses.keys() <= {"optimal", "too_large"}


def test_a_solve_that_is_cut_short_for_winding_ends_with_the_same_norm(twins, monkeypatch):
    stops = []
    is_futile = growing_flow._Search._is_futile

    def recorded(*arguments):
        stops.append(is_futile(*arguments))
        return stops[-1]

    monkeypatch.setattr(growing_flow._Search, "_is_futile", recorded)
    monkeypatch.setattr(schedule, "MOST_FACES", 8)
    monkeypatch.setattr(schedule, "FEW_FACES", 8)
    assert sorted(norms(vc.optimal_volumes(twins))) == [48, 74] and any(stops)


@pytest.mark.parametrize("thin", [False, True])
def test_the_simplex_method_stops_when_the_effort_is_spent(thin, monkeypatch):
    from scipy import sparse

    monkeypatch.setattr(highs, "_PIVOTS_BETWEEN_CHECKS", 5)
    random = np.random.default_rng(0)
    matrix = sparse.csc_matrix(random.normal(size=(60, 150)))
    program = random.random(150), matrix, matrix @ random.random(150), np.inf, np.inf
    ample, scant = Effort(1e9), Effort(5e3)
    assert highs.minimise(*program, thin=thin, effort=ample).optimal and 0 < ample.left < 1e9
    assert not highs.minimise(*program, thin=thin, effort=scant).optimal and scant.is_over


def test_a_torus_that_cannot_grow_on_all_sides_grows_along_the_winding(twins):
    """As one ring of a box of 8,192 water molecules needs."""
    problems = Problems(twins.filtration, 2, twins.death_index, twins.death_index, np.zeros(2, int))
    planner = search._Search(problems, None, None)
    planner.most_copies = 27
    wider = planner._wider(search._Try((3, 3, 3), images=1), np.array([False, True, False]))
    assert (wider.repeats, wider.images) == ((2, 4, 2), 1)
