"""A private folder with what a ParaView's own Python lacks. Nothing of ParaView's is changed.

Each ParaView has a folder. In it, each list of requirements has its `packages`, and each install
of volcycle its `start`: the start-up script that leads to those packages, and compiled kernels.
"""

from __future__ import annotations

import json
import os
import shutil
from importlib.metadata import requires
from pathlib import Path

from filelock import FileLock

from ..runtime.resources import COMPILED, MACROS, PACKAGE, PLUGIN
from .host import Host, broken_features, describe
from .packages import Fetched, fetch, is_fetched
from .places import PLACES, READY, home, key, start_name
from .programs import SCRIPTS, find, run, say


def variables() -> dict[str, str]:
    """What to add to the environment of a ParaView program. The first call prepares the folder."""
    pvpython = find("pvpython")
    folder = home() / key(pvpython.resolve())
    start = folder / start_name(PACKAGE)
    verdicts, theirs = _verdicts(pvpython, start), _users_python_path()
    if theirs not in verdicts:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            lock = FileLock(folder / "lock").acquire()  # MPI ranks start together.
        except OSError as error:
            raise ValueError(
                f"{error}. Set VOLCYCLE_HOME to a folder that you can write to."
            ) from None
        with lock:
            verdicts = _prepare(pvpython, start)
    if warning := verdicts[theirs]:
        say(warning)
    ours = {
        "PYTHONPATH": start,
        "PV_PLUGIN_PATH": PLUGIN.parent,
        "PV_MACRO_PATH": MACROS,
    }
    return {name: _joined(str(path), os.environ.get(name, "")) for name, path in ours.items()}


def _joined(*paths: str) -> str:
    return os.pathsep.join(filter(None, paths))


def _requirements() -> list[str]:
    """Without those that only this launcher needs."""
    own = "pip", "packaging"
    return [r for r in requires("volcycle") or [] if "extra" not in r and not r.startswith(own)]


def _users_python_path() -> str:
    """On a cluster, ParaView's numpy often comes from here."""
    given = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    return _joined(*(path for path in given if not Path(path, PLACES).exists()))


def _stamp(pvpython: Path) -> str:
    """Changes whenever set-up has work to do."""
    sources = sorted(file for name in COMPILED for file in (PACKAGE / name).rglob("*.py"))
    files = [pvpython.resolve(), *sources, *sorted(SCRIPTS.glob("*.py"))]
    return key([(str(file), file.stat().st_mtime_ns) for file in files], _requirements())


def _verdicts(pvpython: Path, start: Path) -> dict[str, str]:
    """Each PYTHONPATH that the folder is ready for, with the warning to give, if any."""
    try:
        ready = json.loads((start / READY).read_text())
    except (OSError, ValueError):
        return {}
    is_current = ready["stamp"] == _stamp(pvpython) and all(map(os.path.exists, ready["needs"]))
    return dict(ready["verdicts"]) if is_current else {}


def _prepare(pvpython: Path, start: Path) -> dict[str, str]:
    wanted, theirs, verdicts = _requirements(), _users_python_path(), _verdicts(pvpython, start)
    if theirs in verdicts:  # Another process has just done it.
        return verdicts
    host = describe(pvpython, theirs)
    packages = start.with_name(f"packages-{key(wanted, host.python)}")
    if not (fetched := Fetched.fitting(packages, host)):
        say(f"Fetching what ParaView's Python {host.python_version} lacks into {packages}")
        fetched, verdicts = fetch(wanted, host, packages), {}
    _write_start(start, host, packages)
    _remove_unused_packages(start.parent)
    python_path = _joined(str(start), theirs)
    if not verdicts:
        say("Compiling the kernels for ParaView. The first time, this takes about a minute.")
        run([pvpython, "--no-mpi", SCRIPTS / "compile_packages.py", packages])
        run([pvpython, "--no-mpi", SCRIPTS / "compile_kernels.py"], PYTHONPATH=python_path)
    replaced = fetched.replaced
    verdicts[theirs] = _harm(pvpython, replaced, theirs, python_path) if replaced else ""
    needs = [str(packages), *(host.packages[name].place for name in fetched.borrowed)]
    ready = {"stamp": _stamp(pvpython), "needs": needs, "verdicts": verdicts}
    (start / READY).write_text(json.dumps(ready))
    return verdicts


def _write_start(start: Path, host: Host, packages: Path) -> None:
    start.mkdir(exist_ok=True)
    # An earlier release's, which would keep its packages from being removed.
    shutil.rmtree(start.with_name(f"start-{key(PACKAGE)}"), ignore_errors=True)
    shutil.copyfile(SCRIPTS / "sitecustomize.py", start / "sitecustomize.py")
    places = {
        "python": host.python,
        "paraview": host.paraview,
        "volcycle": str(PACKAGE.parent),
        "packages": str(packages),
    }
    (start / PLACES).write_text(json.dumps(places))


def _remove_unused_packages(folder: Path) -> None:
    """Only those that we fetched for this ParaView: the home may hold the user's own folders."""
    starts = folder.glob(f"start-*/{PLACES}")
    used = {json.loads(file.read_text())["packages"] for file in starts}
    for packages in folder.glob("packages-*"):
        if is_fetched(packages) and str(packages) not in used:
            shutil.rmtree(packages, ignore_errors=True)


def _harm(pvpython: Path, replaced: list[str], without_us: str, with_us: str) -> str:
    """A warning if the replaced packages break something of ParaView's own."""
    broken = broken_features(pvpython, with_us)
    already = broken_features(pvpython, without_us) if broken else []
    if not (harmed := [feature for feature in broken if feature not in already]):
        return ""
    return (
        f"This ParaView's {', '.join(replaced)} cannot serve volcycle, and with the replacement "
        f"ParaView's own {', '.join(harmed)} will not work. For those, start ParaView without "
        "volcycle, or use a later ParaView."
    )
