"""What a ParaView's own Python is, and has."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import packaging
from packaging.utils import canonicalize_name
from packaging.version import InvalidVersion, Version

from .programs import SCRIPTS, SetUpError, run

OLDEST_PYTHON = 3, 10
_VERSION = "import sys; print('volcycle [%d, %d]' % sys.version_info[:2])"
_FEATURES = "Python Calculator", "Find Data", "Programmable Filter"


class Package(NamedTuple):
    version: str
    place: str  # A path that exists for as long as this version is installed.


class Host(NamedTuple):
    python: tuple[int, int]
    packages: dict[str, Package]
    platforms: list[str]  # Of the wheels that it can use. An Intel ParaView runs on an Arm Mac.
    markers: dict[str, str]  # What the conditions of requirements are judged by.
    paraview: str  # The file of its module `paraview`, by which it knows its own folder.

    @property
    def python_version(self) -> str:
        return "{}.{}".format(*self.python)


def describe(pvpython: Path, python_path: str) -> Host:
    # First, and in words that any Python knows: an old one cannot even parse `packaging`.
    major, minor = _ask(pvpython, python_path, "-c", _VERSION)
    if (major, minor) < OLDEST_PYTHON:
        raise ValueError(
            f"{pvpython} has Python {major}.{minor}, and volcycle needs "
            f"{'.'.join(map(str, OLDEST_PYTHON))} or later. Install ParaView 5.13 or later, and "
            "set VOLCYCLE_PARAVIEW to its folder."
        )
    answer = _ask(pvpython, python_path, SCRIPTS / "describe_host.py", *packaging.__path__)
    packages: dict[str, Package] = {}
    for name, version, place in answer["packages"]:
        with suppress(InvalidVersion):
            # The first on the path is the one that Python imports.
            packages.setdefault(canonicalize_name(name), Package(Version(version).public, place))
    return Host(**answer | {"python": (major, minor), "packages": packages})


def broken_features(pvpython: Path, python_path: str) -> list[str]:
    """Those of ParaView's own Python features that do not work with this PYTHONPATH."""

    def works(feature: str) -> bool:
        try:
            return not _ask(pvpython, python_path, SCRIPTS / "check_host.py", feature)
        except SetUpError:  # A broken feature can crash ParaView, so each gets a process.
            return False

    return [feature for feature in _FEATURES if not works(feature)]


def _ask(pvpython: Path, python_path: str, *arguments: str | Path) -> Any:
    printed = run([pvpython, "--no-mpi", *arguments], PYTHONPATH=python_path)
    if not (found := re.search(r"^volcycle (.*)$", printed, re.MULTILINE)):
        raise ValueError(f"{pvpython} runs no Python. Install python3-paraview.")
    return json.loads(found[1])
