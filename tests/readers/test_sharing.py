"""Trajectories among workers, and past the limits."""

import gzip
import multiprocessing
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from operator import getitem

import numpy as np
import pytest

from support import ROOT
from volcycle.readers import read
from volcycle.readers.frame import MOST_ATOMS
from volcycle.readers.text import Text
from volcycle.runtime.limits import MAX_POINTS

FILES = ROOT / "tests" / "files"
STEPS = 400


@pytest.fixture
def frames(save):
    text = "".join("20\n\n" + f"H {step:03} 0 0\n" * 20 for step in range(STEPS))
    return read(save("xyz.gz", gzip.compress(text.encode())))


def assert_each_is_itself(frames):
    assert [frames[step].points[0, 0] for step in range(STEPS)] == list(range(STEPS))


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded")
def test_forked_workers_do_not_share_a_position(frames):
    context = multiprocessing.get_context("fork")
    workers = [context.Process(target=assert_each_is_itself, args=[frames]) for _ in range(4)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    assert [worker.exitcode for worker in workers] == [0] * 4


def test_two_streams_do_not_share_a_position(frames):
    """What the race between workers comes down to, without the luck."""
    text = Text(frames._path)
    with text.open() as one, text.open() as other:
        other.seek(100)
        assert one.read(3) == b"20\n"


def test_threads(frames):
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(assert_each_is_itself, [frames] * 3))


def test_spawned_workers(frames):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        found = pool.starmap(getitem, [(frames, 7), (frames[100:], 7), (frames, -1)])
    assert [frame.points[0, 0] for frame in found] == [7, 107, STEPS - 1]


@pytest.mark.parametrize(
    "name",
    [
        *("cp2k_a-pos-1.xyz", "pdb_cell_after_model_a.pdb", "cif_hall_a.cif", "xdatcar_a/XDATCAR"),
        *("xsf_a.xsf", "xtc_a.xtc", "dcd_a.dcd", "ase_a.traj", "hoomd_a.gsd", "numpy_a.npy"),
        *("table_r_rownames_a.txt", "gro_precision_a.gro", "dump_typelabel_a.lammpstrj"),
    ],
)
def test_pickle(name, save):
    packed = save(f"{name.split('/')[-1]}.gz", gzip.compress((FILES / name).read_bytes()))
    for frames in read(packed), read(FILES / name, topology=FILES / name):
        for copy, frame in zip(pickle.loads(pickle.dumps(frames)), frames, strict=True):
            np.testing.assert_equal(vars(copy), vars(frame))


def test_a_pickle_notices_that_its_file_was_replaced(save):
    stored = pickle.dumps(read(path := save("xyz", "1\n\nH 1 0 0\n" * 2)))
    path.write_text("1\n\nH 2 0 0\n" * 2)
    with pytest.raises(ValueError, match="changed"):
        pickle.loads(stored)[0]


def test_a_pickle_of_a_deleted_file_fails_when_it_is_read(save):
    stored = pickle.dumps(read(path := save("xyz", "1\n\nH 1 0 0\n")))
    path.unlink()
    frames = pickle.loads(stored)
    with pytest.raises(ValueError, match="cannot be read"):
        frames[0]


def test_a_table_past_the_limit_is_refused_before_it_is_unpacked(save):
    # The end is damaged, so a reader that got there would say so instead.
    path = save("csv.gz", gzip.compress(b"0.5,0.5,0.5\n" * 1_000_000) * 40 + b"\x1f\x8b damaged")
    tracemalloc.start()
    with pytest.raises(ValueError, match="limit of 5,000,000"):
        read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6
    assert MOST_ATOMS == MAX_POINTS
