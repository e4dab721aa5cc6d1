"""Fetching the dependencies that a ParaView lacks, in versions that fit the ones that it has.

pip runs in our Python, since ParaView's may have no pip or no SSL. To make it count ParaView's own
packages as present, it is offered an empty wheel of each, and held to that version.
"""

from __future__ import annotations

import json
import re
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from importlib.metadata import distributions
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from .host import Host
from .programs import SetUpError, run

_RECORD = "volcycle.json"
_MISSING = re.compile(
    r"No matching distribution found for (\S+)|no matching distributions available.*:\s+(\S+)"
)
_OFFLINE = re.compile(r"Retrying \(|Could not fetch URL|connection broken")
# ParaView's own filters depend on these, so they are given up last.
_VITAL = "numpy", "scipy", "matplotlib"


class Fetched(NamedTuple):
    borrowed: dict[str, str]  # ParaView's packages that ours use, with their versions.
    replaced: list[str]  # ParaView's packages that ours hide.

    @staticmethod
    def fitting(folder: Path, host: Host) -> Fetched | None:
        """What the folder holds, unless ParaView's packages have changed since."""
        if not is_fetched(folder):
            return None
        fetched = Fetched(**json.loads((folder / _RECORD).read_text()))
        versions = {name: package.version for name, package in host.packages.items()}
        return fetched if fetched.borrowed.items() <= versions.items() else None


def is_fetched(folder: Path) -> bool:
    return (folder / _RECORD).exists()


def fetch(wanted: list[str], host: Host, folder: Path) -> Fetched:
    draft = folder.with_name(f"{folder.name}.partial")
    kept = _install_beside(wanted, host, draft)
    while overlooked := _overlooked(draft, host):
        wanted = [*wanted, *overlooked]
        kept = _install_beside(wanted, host, draft)
    installed = _names_in(draft)
    borrowed = {name: version for name, version in kept.items() if name in installed}
    for name, version in borrowed.items():
        shutil.rmtree(draft / f"{_stem(name, version)}.dist-info")
    fetched = Fetched(borrowed, sorted(installed & host.packages.keys() - borrowed.keys()))
    (draft / _RECORD).write_text(json.dumps(fetched._asdict()))
    shutil.rmtree(folder, ignore_errors=True)
    draft.rename(folder)
    return fetched


def _install_beside(wanted: list[str], host: Host, target: Path) -> dict[str, str]:
    """Keeps as many of the host's packages as pip finds possible, and returns those."""
    constraints = []
    if "numpy" in host.packages:  # ParaView's compiled modules need its major version.
        constraints.append(f"numpy=={host.packages['numpy'].version.split('.')[0]}.*")
    for kept in _offers(wanted, host):
        try:
            _pip(wanted, kept, constraints, host, target)
            break
        except SetUpError as error:
            if not kept or "ResolutionImpossible" not in str(error):
                raise _explained(error, host) from None
    return kept


def _explained(error: SetUpError, host: Host) -> SetUpError:
    """pip says "no matching distribution" also when it has reached no index."""
    if not (missing := _MISSING.search(said := str(error))):
        return error
    name = missing[1] or missing[2]
    if _OFFLINE.search(said):
        return SetUpError(
            f"Set-up cannot fetch {name}, as pip reaches no package index. Check the network, or "
            "set PIP_PROXY, PIP_INDEX_URL or PIP_FIND_LINKS. Then run `volcycle setup`."
        )
    return SetUpError(
        f"volcycle needs {name}, of which pip finds no wheel for this ParaView's Python "
        f"{host.python_version} on {host.platforms[0]}. Use a ParaView with another Python (set "
        f"VOLCYCLE_PARAVIEW to its folder), or install {name} for this one's Python and put it on "
        "PYTHONPATH. Then run `volcycle setup`."
    )


def _offers(wanted: list[str], host: Host) -> Iterator[dict[str, str]]:
    """Ever fewer of the host's packages, from all that meet our own requirements to none."""
    usable = {name: package.version for name, package in host.packages.items()}
    for requirement in map(Requirement, wanted):
        name = canonicalize_name(requirement.name)
        if name in usable and not requirement.specifier.contains(usable[name], prereleases=True):
            del usable[name]
    yield usable
    for count in range(len(_VITAL), -1, -1):
        yield {name: usable[name] for name in _VITAL[:count] if name in usable}


def _pip(
    wanted: list[str], kept: dict[str, str], constraints: list[str], host: Host, target: Path
) -> None:
    shutil.rmtree(target, ignore_errors=True)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        pins = [f"{n} @ {_empty_wheel(n, v, scratch).as_uri()}" for n, v in kept.items()]
        (scratch / "constraints.txt").write_text("\n".join(pins + constraints))
        options = [
            f"--target={target}",
            f"--constraint={scratch / 'constraints.txt'}",
            f"--python-version={host.python_version}",
            *(f"--platform={platform}" for platform in host.platforms),
            "--only-binary=:all:",
            "--no-user",
            "--no-compile",
        ]
        run([sys.executable, "-m", "pip", "install", *options, *wanted])


def _stem(name: str, version: str) -> str:
    return f"{name.replace('-', '_')}-{version}"


def _empty_wheel(name: str, version: str, folder: Path) -> Path:
    stem = _stem(name, version)
    files = {
        "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    path = folder / f"{stem}-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        for file, text in files.items():
            wheel.writestr(f"{stem}.dist-info/{file}", text)
    return path


def _names_in(folder: Path) -> set[str]:
    return {canonicalize_name(found.name) for found in distributions(path=[str(folder)])}


def _overlooked(folder: Path, host: Host) -> list[str]:
    """pip judges a condition such as `python_version < "3.11"` by our Python, not the host's."""
    installed, there = _names_in(folder), {**host.markers, "extra": ""}
    return [
        f"{needed.name}{needed.specifier}"
        for found in distributions(path=[str(folder)])
        for needed in map(Requirement, found.requires or [])
        if needed.marker and needed.marker.evaluate(there)
        if canonicalize_name(needed.name) not in installed
    ]
