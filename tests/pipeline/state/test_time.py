"""Trajectories."""

import numpy as np
import pytest

import datasets as ds
from support import random_cloud, two_rings, write_xyz
from volcycle.inputs.recipes.recipe import Recipe
from volcycle.pipeline import filters
from volcycle.pipeline.state import cache


@pytest.fixture
def alpha(tmp_path):
    reader = ds.run(filters.CoordinateReader, FileName=two_rings(tmp_path / "rings.xyz"))
    alpha = ds.run(filters.AlphaPersistence, reader)
    alpha.reader = reader
    return alpha


def at(cycles, time):
    cycles.UpdateTimeStep(time)
    assert not cycles.GetLastError()
    return ds.row_data(cycles, 4).get("Composition", np.empty(0)).tolist()


def test_a_pick_stays_on_its_atoms_or_says_that_it_is_lost(alpha):
    cycles = ds.run(filters.VolumeOptimalCycles, alpha, PairIds=[26])
    assert at(cycles, 0) == ["O12"] and not cycles.GetLastWarnings()
    assert (
        at(cycles, 1) == ["O12"]
        and ds.shown(cycles) == [27]
        and "same atoms" in cycles.GetLastWarnings()
    )
    assert at(cycles, 2) == [] and "do not exist" in cycles.GetLastWarnings()
    assert at(cycles, 0) == ["O12"] and not cycles.GetLastWarnings()
    cycles.SetTrackAtoms(0)
    assert at(cycles, 1) == ["S14"]


@pytest.mark.parametrize("kind", ["OptimalCycles", "PersistenceTrees"])
def test_other_filters_follow_a_pick_too(alpha, kind):
    follower = ds.run(getattr(filters, kind), alpha, PairIds=[26])
    follower.UpdateTimeStep(1)
    assert ds.shown(follower, int(kind == "PersistenceTrees")) == [27]


def test_the_longest_lived_are_chosen_anew_in_each_frame(alpha):
    cycles = ds.run(filters.VolumeOptimalCycles, alpha, Count=1)
    assert [at(cycles, time) for time in (0, 1, 99, -5)] == [["O12"], ["S14"], ["S14"], ["O12"]]


def test_pairs_over_time(alpha):
    rows = ds.row_data(ds.run(filters.PairsOverTime, alpha, MinPersistence=2))
    assert (rows["Time"].tolist(), rows["Count1"].tolist()) == ([0, 1, 2], [2, 2, 1])
    assert rows["LongestLifetime1"] == pytest.approx(
        [(4 * np.cos(np.pi / 12)) ** 2] + [(3 * np.cos(np.pi / 14)) ** 2] * 2
    )
    assert "1 of 3 steps" in ds.apply(filters.PairsOverTime, alpha, TimeLimit=1e-9).GetLastError()


@pytest.mark.parametrize(("megabytes", "builds"), [("100", 4), ("2", 7)])
def test_recent_frames_are_kept_within_the_bound(tmp_path, monkeypatch, megabytes, builds):
    frames = [random_cloud(4 * seed, 400)[0] * builds for seed in range(4)]
    reader = ds.run(
        filters.CoordinateReader, FileName=write_xyz(tmp_path / "a.xyz", frames, "C" * 400)
    )
    built, build = [], Recipe.filtration
    monkeypatch.setattr(Recipe, "filtration", lambda self: built.append(1) or build(self))
    monkeypatch.setenv("VOLCYCLE_CACHE_MB", megabytes)
    alpha = ds.run(filters.AlphaPersistence, reader)
    for time in 1, 2, 3, 2, 0, 1, 3:
        alpha.UpdateTimeStep(time)
    assert len(built) == builds
    assert sum(kept.size for kept in cache._recent.values()) <= int(megabytes) * 1e6
