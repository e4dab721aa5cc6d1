"""Input and output past the limits are refused, and long work can be stopped."""

import subprocess
import sys

import numpy as np
import pytest

import volcycle as vc
from support import diagram_of, torus
from volcycle.runtime import limits, progress


def test_too_many_points_or_voxels():
    with pytest.raises(ValueError, match="5,000,001 points are more than the limit of 5,000,000"):
        vc.alpha_filtration(np.broadcast_to(0.0, (5_000_001, 3)))
    with pytest.raises(ValueError, match=r"voxels are more than the limit .* Crop"):
        vc.cubical_filtration(np.broadcast_to(0.0, (1025, 1024, 1024)))
    with pytest.raises(ValueError, match="periodic images are more than the limit"):
        vc.alpha_filtration([[0, 0, 0]], lattice=np.diag([1, 1, 1e7]))


SKEW_LINES = """
t = np.linspace(-1, 1, {count})
lines = np.vstack([np.column_stack([t, 0 * t, 0 * t]), np.column_stack([0 * t, t, 0 * t + 1])])
vc.alpha_filtration(np.vstack([lines, np.random.default_rng(0).random(({others}, 3)) + 5]))
"""
# A strip of ever higher peaks with ever lower passes: each volume holds all the earlier ones.
NESTED = """
image = np.zeros((3, 40_003))
image[1, 1:-1:2], image[1, 2:-1:2] = np.arange(20_001) + 30_000, 25_000 - np.arange(20_000)
rings = vc.persistence(vc.cubical_filtration(image)).in_degree(1)
assert vc.persistence_tree(rings).depth.max() > 10_000
vc.optimal_volumes(rings)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize(
    ("script", "message"),
    [
        (SKEW_LINES.format(count=50_000, others=0), "quadratic"),
        (SKEW_LINES.format(count=10_000, others=200_000), "quadratic"),
        (SKEW_LINES.format(count=3_000, others=0), "GB of memory"),
        (NESTED, "Nested volumes"),
    ],
    ids=["skew lines", "skew lines in a crowd", "within the limit but not the memory", "nested"],
)
def test_quadratic_sizes_are_refused_under_a_cap_on_memory(script, message):
    cap = "import resource; resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))\n"
    code = cap + "import numpy as np, volcycle as vc" + script
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300)
    last_line = run.stderr.strip().splitlines()[-1]
    assert last_line.startswith("ValueError") and message in last_line


def test_a_listener_sees_progress_and_can_cancel():
    rings, seen = diagram_of(torus(2400)).in_degree(1), []

    def cancel(text, fraction):
        seen.append(text)
        raise progress.Cancelled

    with progress.listening(cancel), pytest.raises(progress.Cancelled):
        vc.optimal_volumes(rings[:2])
    assert seen == ["Easy pairs: 0 of 2"]
    assert vc.optimal_volumes(rings[5])[0].status == "optimal"


NOISE = """
small = np.random.default_rng(0).integers(0, 255, (102, 102, 102), np.uint8)
vc.stable_volumes(vc.persistence(vc.cubical_filtration(small)).in_degree(1)[0], 1)
import psutil
cap = psutil.Process().memory_info().vms + 300_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
vc.persistence(vc.cubical_filtration(np.tile(small, {repeats})))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize(
    ("repeats", "message"), [((6, 2, 2), "critical cells need about"), ((5, 5, 5), "voxels need")]
)
def test_a_scan_is_refused_before_the_memory_runs_out(repeats, message):
    code = "import resource, numpy as np, volcycle as vc" + NOISE.format(repeats=repeats)
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300)
    last_line = run.stderr.strip().splitlines()[-1]
    assert last_line.startswith("ValueError") and message in last_line


def test_memory_that_runs_out_all_the_same_is_named():
    with (
        pytest.raises(ValueError, match=r"The job needs more memory than is free\. Do less"),
        limits.within_memory("The job", "Do less."),
    ):
        np.empty(2**60, np.uint8)
