"""Running code in the installed ParaView."""

import inspect
import os
import shutil
import subprocess
import sys
import textwrap
from functools import cache
from pathlib import Path

import pytest

TESTS = Path(__file__).parent
VOLCYCLE = [sys.executable, "-m", "volcycle"]
TIMEOUT = 600
MPIRUN = ["mpirun", "--oversubscribe", "-n", "2"]
PREAMBLE = f"""
import sys
sys.path.append({str(TESTS)!r})
import numpy as np
import datasets as ds
import support
import volcycle as vc
from paraview import simple as pv
from volcycle import workbench
"""


def require(*programs):
    """Under CI a missing program is a failure, not a reason to skip."""
    for program in programs:
        if not shutil.which(program):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")


@cache
def loads_plugins_unaided():
    """ParaView 5.11 on Python 3.11 does not."""
    code = "import paraview.detail.pythonalgorithm"
    return not subprocess.run(["pvpython", "-c", code], capture_output=True).returncode


def script(function, folder, *arguments):
    """A file that calls the function, which sees only its arguments and the preamble's names."""
    path = folder / f"{function.__name__}.py"
    source = textwrap.dedent(inspect.getsource(function))
    path.write_text(f"{PREAMBLE}\n{source}\n{function.__name__}(*{arguments!r})\n")
    return str(path)


def succeed(command, **options):
    return succeeded(
        subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT, **options)
    )


def succeeded(run):
    assert run.returncode == 0, f"{run.stdout}{run.stderr}Exit status {run.returncode}"
    assert "Traceback" not in run.stderr, run.stderr  # As from an observer, which stops nothing.
    return run
