"""The memory that a job has left, read from made-up control groups."""

import math

import psutil
import pytest

import volcycle as vc
from volcycle.runtime import memory

UNLIMITED = 9223372036854771712
V1, V2 = "sys/fs/cgroup/memory/", "sys/fs/cgroup/"
JOB = "system.slice/slurmstepd.scope/job_7/"

MACHINES = {
    "no control groups": ({}, math.inf),
    "v2 without a limit": ({"proc/self/cgroup": "0::/a\n", V2 + "a/memory.max": "max\n"}, math.inf),
    "v2 in a container": (
        {"proc/self/cgroup": "0::/\n", V2 + "memory.max": 900, V2 + "memory.current": 200},
        700,
    ),
    "v2 under Slurm": (
        {
            "proc/self/cgroup": f"0::/{JOB}step_0/user/task_0\n",
            V2 + JOB + "step_0/user/task_0/memory.max": "max\n",
            V2 + JOB + "step_0/user/memory.max": 1000,
            V2 + JOB + "step_0/user/memory.current": 100,
            V2 + JOB + "memory.max": 1000,
            V2 + JOB + "memory.current": 950,
            V2 + JOB + "memory.stat": "anon 600\nfile 350\ninactive_file 200\nactive_file 100\n",
            V2 + "system.slice/slurmstepd.scope/job_8/memory.max": 1,
        },
        350,
    ),
    "v1 under Slurm": (
        {
            "proc/self/cgroup": "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7/step_0\n0::/x\n",
            V1 + "memory.limit_in_bytes": UNLIMITED,
            V1 + "other/memory.limit_in_bytes": 1,
            V1 + "slurm/job_7/step_0/memory.limit_in_bytes": UNLIMITED,
            V1 + "slurm/job_7/memory.limit_in_bytes": 1000,
            V1 + "slurm/job_7/memory.usage_in_bytes": 800,
            V1 + "slurm/job_7/memory.stat": "inactive_file 7\ntotal_inactive_file 300\n",
        },
        500,
    ),
    "v1 in a container that sees the host's names": (
        {
            "proc/self/cgroup": "9:blkio,memory:/docker/abc\n",
            V1 + "memory.limit_in_bytes": 640,
            V1 + "memory.usage_in_bytes": 40,
        },
        600,
    ),
}


@pytest.mark.parametrize(("files", "free"), MACHINES.values(), ids=MACHINES)
def test_the_tightest_group_counts(tmp_path, files, free):
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(content))
    assert memory.free_in_cgroups(tmp_path) == free


def test_a_job_is_refused_what_the_machine_could_hold(monkeypatch):
    assert 0 < memory.free_memory() <= psutil.virtual_memory().total
    monkeypatch.setattr(memory, "free_in_cgroups", lambda: 1e8)
    with pytest.raises(ValueError, match=r"GB of memory, and 0\.1 GB is free"):
        vc.cubical_filtration([[0] * 1000] * 1000)
