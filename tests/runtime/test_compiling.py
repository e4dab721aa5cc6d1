import gc
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from volcycle.runtime import head_start
from volcycle.runtime.compiling import kernel, subkernel
from volcycle.runtime.resources import PACKAGE

ONE_KERNEL = """
import numpy as np, volcycle
from volcycle.homology.merge_tree import dual_edges
print(volcycle.__file__, dual_edges(np.array([[0, 1], [1, 2]], np.int32), 3)[1])
"""


def run_in_new_process(**variables):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA_", "XDG_"))}
    environment = {**inherited, **{name: str(value) for name, value in variables.items()}}
    run = subprocess.run(
        [sys.executable, "-c", ONE_KERNEL],
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    assert run.stdout.endswith("[1 0]\n")
    return run


def test_only_the_first_use_says_that_it_compiles(tmp_path):
    assert run_in_new_process(NUMBA_CACHE_DIR=tmp_path).stderr.count("Compiling kernels") == 1
    assert run_in_new_process(NUMBA_CACHE_DIR=tmp_path).stderr == ""


@pytest.mark.skipif(sys.platform == "win32", reason="no variable moves Windows' cache folder")
def test_no_folder_need_be_writable(tmp_path):
    copy = tmp_path / "volcycle"
    shutil.copytree(PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
    # A file in a folder's place stops even root.
    for module in list(copy.rglob("__init__.py")):
        (module.parent / "__pycache__").touch()
    (tmp_path / "home").touch()
    run = run_in_new_process(PYTHONPATH=tmp_path, HOME=tmp_path / "home")
    assert run.stdout.startswith(str(copy))
    assert "NUMBA_CACHE_DIR" in run.stderr


def test_a_subkernel_takes_constants_and_all_widths_and_runs_from_python():
    @subkernel
    def twice(number):
        return 2 * number

    @kernel
    def total(numbers):
        return twice(1) + twice(20) + twice(numbers[0])

    total.recompile()  # Forgets any copy on disk.
    assert total(np.array([2**30], np.int32)) == 2**31 + 42
    assert twice(4) == 8
    assert gc.isenabled()


def test_a_kernel_on_disk_is_not_used_once_an_imported_subkernel_has_changed(tmp_path):
    (tmp_path / "caller.py").write_text(
        "from volcycle.runtime.compiling import kernel\nfrom callee import number\n"
        "@kernel\ndef outer(): return number()\nprint(outer())"
    )
    for number in 1, 22:
        (tmp_path / "callee.py").write_text(
            "from volcycle.runtime.compiling import subkernel\n"
            f"@subkernel\ndef number(): return {number}"
        )
        assert int(subprocess.check_output([sys.executable, tmp_path / "caller.py"])) == number


def test_a_subkernel_may_not_return_an_array():
    @subkernel
    def same(numbers):
        return numbers

    with pytest.raises(Exception, match="must be a kernel"):
        kernel(lambda numbers: same(numbers)[0])(np.zeros(1))


@pytest.mark.parametrize(
    ("threads", "program", "starts"), [(2, "python3", 1), (1, "python3", 0), (2, "paraview", 0)]
)
def test_when_a_second_process_compiles(threads, program, starts, monkeypatch):
    started = []
    monkeypatch.setenv("VOLCYCLE_THREADS", str(threads))
    monkeypatch.setattr(sys, "executable", program)
    monkeypatch.setattr(head_start, "_start", lambda: started.append(True))

    @kernel
    def same(number):
        return number

    head_start.head_start_during(same)
    same.recompile()  # Forgets any copy on disk.
    assert same(1) == same(2) - 1
    assert len(started) == starts


def test_the_second_process_reaches_the_solver():
    """Its errors are never shown, so only this would notice one."""
    command = [sys.executable, "-c", head_start.LATER_STEPS, *sys.path]
    assert int(subprocess.run(command, capture_output=True, check=True).stdout) > 0
