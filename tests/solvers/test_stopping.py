"""Once the time is up, no more work is begun."""

import math
import time

import numpy as np
import pytest

import volcycle as vc
from oracles import as_chain
from support import diagram_of, finite, random_cloud
from volcycle.cycles import confined
from volcycle.cycles import optimal_volumes as volumes
from volcycle.runtime.progress import Cancelled, listening
from volcycle.solvers.dual_graph import DualGraph
from volcycle.solvers.flow_form import FlowForms
from volcycle.solvers.problem import Problems
from volcycle.solvers.solutions import Status


def test_the_walls_of_cavities_are_given_up_after_the_one_at_hand(monkeypatch):
    cavities = finite(diagram_of(random_cloud(0, 200)[0])).in_degree(2)
    births = cavities.birth_index
    problems = Problems(cavities.filtration, 2, births, births, np.full(len(births), -1))
    passes, regions = [], DualGraph.regions
    monkeypatch.setattr(DualGraph, "regions", lambda *given: passes.append(1) or regions(*given))

    def give_up_after_a_pass(text, fraction):
        if passes:
            raise Cancelled

    with listening(give_up_after_a_pass), pytest.raises(Cancelled):
        FlowForms(problems).first_chains(problems)
    assert len(passes) == 1 < len(cavities)


def test_out_of_time_a_sub_volume_comes_from_the_volume_round_it_with_no_search(monkeypatch):
    rings = finite(diagram_of(random_cloud(0, 60)[0])).in_degree(1).most_persistent(5)
    optimal = vc.optimal_volumes(rings)

    def when_the_time_is_up(*given):
        with monkeypatch.context() as patch:
            patch.setattr(time, "monotonic", lambda: math.inf)
            patch.setattr(confined, "_apart", None)
            return confined.solved_inside(*given)

    monkeypatch.setattr(volumes, "solved_inside", when_the_time_is_up)
    found = vc.stable_volumes(rings, rings.persistence / 2, sub_volume=True, time_limit=1000)
    assert {volume.status for volume in found} == {"time_limit"}
    for volume, outer in zip(found, optimal, strict=True):
        assert set() < set(as_chain(volume)) <= set(as_chain(outer))


def test_a_volume_that_ran_out_of_time_holds_back_no_other_sub_volume(monkeypatch):
    rings = finite(diagram_of(random_cloud(0, 60)[0])).in_degree(1).most_persistent(5)
    expected = vc.stable_volumes(rings, rings.persistence / 2, sub_volume=True)

    def with_the_first_unfinished(problems, outer, *others):
        outer.status[0] = Status.TIME_LIMIT
        return confined.solved_inside(problems, outer, *others)

    monkeypatch.setattr(volumes, "solved_inside", with_the_first_unfinished)
    found = vc.stable_volumes(rings, rings.persistence / 2, sub_volume=True, time_limit=1000)
    assert [volume.status for volume in found] == ["time_limit"] + 4 * ["optimal"]
    assert list(map(as_chain, found[1:])) == list(map(as_chain, expected[1:]))
