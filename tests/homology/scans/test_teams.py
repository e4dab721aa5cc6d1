"""Scans that are split among ranks, which here are threads. tests/app has real ones."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import volcycle as vc
from scans import random_case, stored
from volcycle.homology.filtrations import cubical
from volcycle.homology.scans import slabs
from volcycle.runtime import pooling
from volcycle.runtime.ranks import Ranks


def on_ranks(size, job):
    """Each rank's future."""
    barrier, board = threading.Barrier(size, timeout=60), [b""]

    def run(rank):
        def broadcast(message, sender):
            if rank == sender:
                board[0] = message
            barrier.wait()
            received = board[0]
            barrier.wait()
            return received

        team = Ranks(rank, size, broadcast)
        with pooling.working_as(team):
            return team.together(lambda: job(team))

    with ThreadPoolExecutor(size) as pool:
        return [pool.submit(run, rank) for rank in range(size)]


@pytest.fixture(autouse=True)
def small_files(monkeypatch, tmp_path):
    monkeypatch.setattr(pooling, "_LEAST_MAPPED", 1)
    monkeypatch.setattr(pooling.tempfile, "tempdir", str(tmp_path))


@pytest.mark.parametrize("seed", range(16))
def test_three_ranks_give_the_pairs_of_the_whole_complex(monkeypatch, seed):
    image, options = random_case(seed)
    if seed % 2:
        image, options["superlevel"], options["solid"] = image > image.mean(), None, "bright"
    expected = stored(image, **options)
    monkeypatch.setattr(cubical, "MOST_STORED", 0)
    monkeypatch.setattr(slabs, "SLAB_LAYERS", 2)
    for found in on_ranks(3, lambda _: vc.persistence(vc.cubical_filtration(image, **options))):
        for name in "degree", "birth", "death", "birth_pixels", "death_pixels":
            assert np.array_equal(getattr(found.result(), name), getattr(expected, name))


def test_each_machine_gets_one_copy_and_keeps_no_file(monkeypatch, tmp_path):
    machine, image = threading.local(), np.arange(210).reshape(7, 5, 6)
    monkeypatch.setattr(pooling.platform, "node", lambda: machine.name)
    monkeypatch.setattr(pooling, "_BYTES_AT_A_TIME", 100)

    def job(team):
        machine.name = "aba"[team.rank]
        return pooling.stacked(team, image[pooling.own_part(team, len(image))])

    copies = [future.result() for future in on_ranks(3, job)]
    assert all(np.array_equal(copy, image) for copy in copies)
    copies[0][0, 0, 0] = -1
    assert [copy[0, 0, 0] for copy in copies] == [-1, 0, -1]
    assert not list(tmp_path.iterdir())


def test_a_failure_between_two_steps_ends_all_ranks():
    def job(team):
        team.gather(int)
        if team.rank == 1:
            raise ValueError("Only here.")
        team.gather(int)

    assert [str(future.exception()) for future in on_ranks(3, job)] == ["Only here."] * 3


def test_a_folder_that_takes_no_file_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(pooling.tempfile, "tempdir", str(tmp_path / "gone"))
    for future in on_ranks(2, lambda team: pooling.stacked(team, np.ones(9))):
        with pytest.raises(ValueError, match=r"gone: .* Set TMPDIR"):
            future.result()
