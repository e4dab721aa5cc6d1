"""The command line, the installed package and the examples."""

import os
import signal
import subprocess
import sys
import time

import pytest

from real_paraview import VOLCYCLE, succeed
from support import CASES, ROOT, data_file


def test_an_install_outside_the_checkout_runs_the_demo(tmp_path):
    target = tmp_path / "sité packages"
    succeed(
        [
            sys.executable,
            "-m",
            "pip",
            "install",
            "--no-deps",
            "--no-build-isolation",
            "--target",
            target,
            ROOT,
        ]
    )
    before = set(target.rglob("*"))
    environment = {**os.environ, "PYTHONPATH": str(target), "PYTHONDONTWRITEBYTECODE": "1"}
    del environment["DISPLAY"]
    code = "import volcycle, numpy; print(volcycle.__file__)"
    assert (
        str(target)
        in succeed([*VOLCYCLE, "pvpython", "-c", code], env=environment, cwd=tmp_path).stdout
    )
    assert "Si6O6" in succeed([*VOLCYCLE, "demo"], env=environment, cwd=tmp_path).stdout
    made = {path.name for path in (tmp_path / "volcycle-output").iterdir()}
    assert made >= {"diagram.vtu", "cycles.vtu", "volumes.vtu", "state.pvsm", "picture.png"}
    assert set(target.rglob("*")) == before  # So the folder may be read-only.


def test_exit_statuses_and_messages(tmp_path):
    def run(*arguments, **added):
        done = subprocess.run(
            [*VOLCYCLE, *arguments],
            capture_output=True,
            text=True,
            env={**os.environ, **added},
            cwd=tmp_path,
        )
        return done.returncode, done.stderr

    assert run("pvpython", "-c", "raise SystemExit(7)")[0] == 7
    for (status, message), expected in (
        (run("pvpython", VOLCYCLE_PARAVIEW=str(tmp_path)), "pvpython is not in VOLCYCLE_PARAVIEW"),
        (run("paraview", "missing.xyz"), "no such file"),
        (run("demo", str(CASES / "nan_coordinate.csv")), "Point 7"),
    ):
        assert status == 1 and expected in message and "Traceback" not in message


def test_ctrl_c_stops_a_script():
    code = (
        "from paraview.simple import *; from volcycle.workbench import update\n"
        "cycles = VolumeOptimalCycles(Input=PointSource(NumberOfPoints=60000, Radius=1), Count=0)\n"
        "algorithm = cycles.GetClientSideObject()\n"
        # From 5.13 on, ParaView holds back what is printed into a pipe, even with flush=True.
        "algorithm.AddObserver('ProgressEvent', lambda *_: __import__('os').write(1, b'\\n'))\n"
        "update(cycles); print('finished')"
    )
    with subprocess.Popen(
        [*VOLCYCLE, "pvpython", "-c", code],
        stdout=subprocess.PIPE,
        text=True,
        # As in a terminal. A shell makes its background jobs, and so their children, ignore it.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as job:
        job.stdout.readline()
        time.sleep(0.5)
        job.send_signal(signal.SIGINT)
        assert "finished" not in job.communicate(timeout=60)[0] and job.returncode


EXAMPLES = {
    # The paper has deaths a little under 0.7² and 0.3².
    "torus": [
        "ring: (0.002, 0.457), 145 cells",
        "ring: (0.002, 0.073), 86 cells",
        "(0.023, 0.084)",
    ],
    "fcc": [
        "tetrahedral: 2387 near (0.67, 0.75), 2387 of them with 4 atoms",
        "octahedral: 1047 near (0.68, 0.99)",
        "vacancy: 12 near (0.68, 1.98)",
    ],
    "optimal_cycles": ["optimal cycle: 13 edges", "volume-optimal cycle: 24 edges"],
    "porous_solid": [
        "8 pores of radius [13.3 13.4 13.7 13.9 13.9 14.  14.5 14.6]",
        "7 are closed off",
        "5 more throats",
    ],
    "silica": ["2518 pairs", "14743 pairs; SiO2 92%", "5432 pairs; O3 98%", "431 pairs"],
    "zeolite": [
        "{'Si8O8': 2, 'Si6O6': 7, 'Si4O4': 15}",
        "{'Si48O72': 1, 'Si24O36': 1, 'Si8O12': 3}",
        "[10.174  3.655  3.655  3.655] window: Si8O8",
        "'ProbeCenterVolume': 318.7, 'Area': 268.7, 'BlockedProbeCenterVolume': 22.1",
    ],
}
INPUTS = {"silica": "silica_8268.xyz", "zeolite": "ITQ-29.cif"}


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(name, tmp_path):
    given = [data_file(INPUTS[name])] if name in INPUTS else []
    run = succeed([*VOLCYCLE, "pvpython", ROOT / "examples" / f"{name}.py", *given], cwd=tmp_path)
    assert [words for words in EXAMPLES[name] if words not in run.stdout] == []
    assert (tmp_path / f"{name}.png").stat().st_size > 20_000
