"""How much memory this process may still take."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple


class _Version(NamedTuple):
    """Where a version of Linux's control groups keeps its figures."""

    membership: str  # A pattern for the line of /proc/self/cgroup that names the process's group.
    mount: str
    limit: str
    usage: str
    page_cache: str  # A pattern for the lines of memory.stat that count what can be dropped.


_VERSIONS = (
    _Version(
        membership=r"^\d+:(?:[^:]*,)?memory(?:,[^:]*)?:/(.*)$",
        mount="sys/fs/cgroup/memory",
        limit="memory.limit_in_bytes",
        usage="memory.usage_in_bytes",
        page_cache=r"^total_(?:in)?active_file (\d+)$",
    ),
    _Version(
        membership=r"^0::/(.*)$",
        mount="sys/fs/cgroup",
        limit="memory.max",
        usage="memory.current",
        page_cache=r"^(?:in)?active_file (\d+)$",
    ),
)


def free_memory() -> float:
    """In bytes: the least that the machine, the job and `ulimit -v` leave."""
    import psutil

    free = min(psutil.virtual_memory().available, free_in_cgroups())
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        cap, _ = process.rlimit(psutil.RLIMIT_AS)
        if cap != psutil.RLIM_INFINITY:
            free = min(free, cap - process.memory_info().vms)
    return float(max(free, 0))


def free_in_cgroups(root: Path = Path("/")) -> float:
    """The least that the process's control group and those above it leave; infinite without any.

    Slurm limits a job, and runs it in a group some levels below. A container may see its own group
    as the top one, so folders that are missing are passed over.
    """
    free = math.inf
    memberships = _text(root / "proc/self/cgroup")
    for version in _VERSIONS:
        for group in map(Path, re.findall(version.membership, memberships, re.MULTILINE)):
            for level in group, *group.parents:
                free = min(free, _free_in(root / version.mount / level, version))
    return free


def _free_in(folder: Path, version: _Version) -> float:
    limit = _text(folder / version.limit)
    if not limit.isdigit():
        return math.inf
    usage = int(_text(folder / version.usage) or 0)
    cached = re.findall(version.page_cache, _text(folder / "memory.stat"), re.MULTILINE)
    return int(limit) - usage + sum(map(int, cached))


def _text(path: Path) -> str:
    with suppress(OSError):
        return path.read_text().strip()
    return ""
