"""A second process that compiles the later kernels, while this one compiles the first.

Numba compiles one kernel at a time. The two processes share nothing but its cache on disk, so if
the other is late or fails, this one compiles for itself.
"""

from __future__ import annotations

import atexit
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from .threads import thread_count

# The pairing and an optimal volume, of a complex that needs no triangulation.
LATER_STEPS = """
import sys
sys.path[:] = sys.argv[1:]
from itertools import combinations
import numpy as np
import volcycle as vc

points = np.random.default_rng(0).random((14, 3))
lengths = np.linalg.norm(points[:, None] - points, axis=2)
simplices = [s for size in (1, 2, 3, 4) for s in combinations(range(len(points)), size)]
values = [lengths[np.ix_(s, s)].max() for s in simplices]
diagram = vc.persistence(vc.simplicial_filtration(simplices, values, points=points))
print(len(vc.measures(vc.optimal_volumes(diagram.in_degree(1)))["Area"]))
"""


def head_start_during(kernel: object) -> None:
    """Start the second process if this kernel, which is slow to compile, is not found on disk."""
    event.register("numba:compile", _Starter(kernel))


class _Starter(event.Listener):  # type: ignore[misc]
    def __init__(self, kernel: object) -> None:
        self.kernel = kernel

    def on_start(self, compilation: Any) -> None:
        compiled = compilation.data["dispatcher"]
        # Inside ParaView, `sys.executable` is no plain interpreter.
        is_python = Path(sys.executable or "").name.lower().startswith("python")
        can_help = is_python and compiled.stats.cache_path
        if compiled is self.kernel and can_help and thread_count() > 1:
            _start()

    def on_end(self, compilation: Any) -> None:
        pass


def _start() -> None:
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-c", LATER_STEPS, *map(str, sys.path)],
            env={**os.environ, "NUMBA_CACHE_DIR": numba.config.CACHE_DIR},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        atexit.register(_end, process)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
