"""ParaView's own Python under volcycle, and the private folder."""

import json
import os
import shutil
import socket
import sys
import zipfile
from pathlib import Path

import pytest

from real_paraview import VOLCYCLE, loads_plugins_unaided, succeed
from volcycle.launcher import environment, host, packages
from volcycle.launcher.programs import SCRIPTS, find
from volcycle.runtime.resources import PACKAGE, PLUGIN


def test_the_calculator_find_data_and_the_programmable_filter_work():
    assert "volcycle []" in succeed([*VOLCYCLE, "pvpython", SCRIPTS / "check_host.py"]).stdout


def test_set_up_compiles_every_kernel(pvpython):
    def check(script):
        import importlib.util
        import pkgutil
        import re
        import runpy

        import volcycle as vc
        from volcycle.runtime.resources import COMPILED

        runpy.run_path(script)
        compiled = {}
        for found in pkgutil.walk_packages(vc.__path__, "volcycle."):
            source = importlib.util.find_spec(found.name).loader.get_source(found.name)
            for name in re.findall(r"@kernel\ndef (\w+)", source or ""):
                assert found.name.split(".")[1] in COMPILED, found.name
                module = importlib.import_module(found.name)
                compiled[found.name, name] = getattr(module, name).signatures
        assert compiled and all(compiled.values()), [k for k in compiled if not compiled[k]]

    pvpython(check, str(SCRIPTS / "compile_kernels.py"))


def test_paraviews_own_numpy_is_used():
    code = ["-c", "import numpy; print(numpy.__file__)"]
    assert succeed([*VOLCYCLE, "pvpython", *code]).stdout == succeed(["pvpython", *code]).stdout


def test_before_set_up_the_plugin_gives_one_message_with_the_cure(tmp_path):
    if not loads_plugins_unaided():
        pytest.skip("this ParaView loads no Python plugin without the launcher")
    code = f"from paraview.simple import *; LoadPlugin({str(PLUGIN)!r})"
    run = succeed(["pvpython", "-c", code], env=os.environ | {"VOLCYCLE_HOME": str(tmp_path)})
    (message,) = run.stderr.strip().splitlines()
    assert "volcycle setup" in message


def test_a_harmful_replacement_is_reported(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import numpy\ndel numpy.sqrt")
    warning = environment._harm(find("pvpython"), ["numpy"], "", str(tmp_path))
    assert "numpy" in warning and "Python Calculator" in warning
    assert not environment._harm(find("pvpython"), ["numpy"], "", "")


def test_set_up_removes_only_the_packages_that_it_fetched(tmp_path, monkeypatch):
    start = Path(environment.variables()["PYTHONPATH"].split(os.pathsep)[0])
    in_use = Path(json.loads((start / "places.json").read_text())["packages"])
    # A home that has all but the mark that set-up is done.
    folder = tmp_path / start.parent.name
    shutil.copytree(start, folder / start.name, ignore=shutil.ignore_patterns("ready*"))
    (folder / in_use.name).symlink_to(in_use)
    unused = folder / "packages-0123456789ab"
    users = [tmp_path / "project" / "packages", folder / "packages", folder / "packages-mine"]
    for made in unused, *users:
        made.mkdir(parents=True)
        (made / "work.txt").touch()
    shutil.copy(in_use / "volcycle.json", unused)
    (users[0] / "places.json").write_text("The user's own.")
    monkeypatch.setenv("VOLCYCLE_HOME", str(tmp_path))
    succeed([*VOLCYCLE, "setup"])
    assert not unused.exists() and (folder / in_use.name).exists()
    assert all((made / "work.txt").exists() for made in users)


def test_editing_any_kernel_calls_for_set_up(tmp_path, monkeypatch):
    copy = shutil.copytree(PACKAGE, tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(environment, "PACKAGE", copy)
    kernels = [file for file in copy.rglob("*.py") if "kernel\ndef " in file.read_text()]
    stamps = {environment._stamp(find("pvpython"))}
    for file in kernels:
        os.utime(file, (0, 0))
        stamps.add(environment._stamp(find("pvpython")))
    assert len(stamps) == len(kernels) + 1 > 15


@pytest.mark.parametrize(
    ("has", "installed", "borrowed", "replaced"),
    [
        ({"numpy": "1.5"}, ["solver-1.0"], {"numpy": "1.5"}, []),
        ({"numpy": "1.9", "tool": "1.0"}, ["solver-2.0"], {"numpy": "1.9", "tool": "1.0"}, []),
        ({"numpy": "1.5", "tool": "0.1"}, ["solver-1.0"], {"numpy": "1.5"}, ["tool"]),
        ({"numpy": "1.1"}, ["numpy-1.9", "solver-2.0"], {}, ["numpy"]),
    ],
)
def test_our_packages_are_chosen_to_fit(tmp_path, monkeypatch, has, installed, borrowed, replaced):
    """From made-up wheels for another platform. One of them only another Python than ours needs."""
    other = (3, 10) if sys.version_info[:2] != (3, 10) else (3, 11)
    always = ["tool>=1", f"backport; python_version == '3.{other[1]}'"]
    index = {"numpy-1.9": [], "numpy-2.0": [], "tool-1.0": [], "backport-1.0": []}
    index |= {"solver-1.0": ["numpy>=1.4", *always], "solver-2.0": ["numpy>=1.8", *always]}
    for stem, needs in index.items():
        name, version = stem.split("-")
        lines = [f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}"]
        lines += [f"Requires-Dist: {need}" for need in needs]
        with zipfile.ZipFile(tmp_path / f"{stem}-py3-none-win_amd64.whl", "w") as wheel:
            wheel.writestr(f"{stem}.dist-info/METADATA", "\n".join(lines))
            wheel.writestr(f"{stem}.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
            wheel.writestr(f"{stem}.dist-info/RECORD", "")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    monkeypatch.delenv("PIP_CONSTRAINT", raising=False)
    own = {name: host.Package(version, "") for name, version in has.items()}
    theirs = host.Host(other, own, ["win_amd64"], {"python_version": f"3.{other[1]}"}, "")
    fetched = packages.fetch(["numpy>=1.4", "solver"], theirs, tmp_path / "private")
    assert fetched == (borrowed, replaced)
    tool = [] if "tool" in borrowed else ["tool-1.0"]
    found = sorted(path.stem for path in (tmp_path / "private").glob("*.dist-info"))
    assert found == ["backport-1.0", *installed, *tool]
    assert packages.Fetched.fitting(tmp_path / "private", theirs) == fetched
    upgraded = theirs._replace(packages={"numpy": host.Package("1.95", "")})
    assert (packages.Fetched.fitting(tmp_path / "private", upgraded) is None) == bool(borrowed)


def test_an_old_python_is_named_before_it_parses_anything(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import sys\nsys.version_info = (3, 9, 13)\nsys.modules['our_packaging'] = None"
    )
    with pytest.raises(ValueError, match=r"has Python 3\.9, and volcycle needs 3\.10"):
        host.describe(find("pvpython"), str(tmp_path))


@pytest.mark.parametrize("is_offline", [False, True])
def test_a_missing_wheel_is_told_from_a_missing_network(tmp_path, monkeypatch, is_offline):
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    with socket.socket() as deaf:  # It has a port, and does not listen.
        deaf.bind(("127.0.0.1", 0))
        closed = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        index = closed if is_offline else tmp_path.as_uri()
        variables = {"PIP_INDEX_URL": index, "PIP_CONFIG_FILE": os.devnull, "no_proxy": "*"}
        for name, value in (variables | {"PIP_RETRIES": "1"}).items():
            monkeypatch.setenv(name, value)
        cause = "reaches no package index" if is_offline else r"Python 3\.99 on win_arm64"
        with pytest.raises(ValueError, match=f"solver>=2.*{cause}"):
            theirs = host.Host((3, 99), {}, ["win_arm64"], {}, "")
            packages.fetch(["solver>=2"], theirs, tmp_path / "private")


def test_installs_that_share_a_home_compile_once_each(tmp_path, monkeypatch, capsys):
    start = Path(environment.variables()["PYTHONPATH"].split(os.pathsep)[0])
    in_use = Path(json.loads((start / "places.json").read_text())["packages"])
    (tmp_path / start.parent.name).mkdir()
    (tmp_path / "bin").symlink_to(find("pvpython").parent)
    monkeypatch.setenv("VOLCYCLE_HOME", str(tmp_path))
    monkeypatch.setattr(environment, "run", lambda *_, **__: "")  # The compiling itself.
    monkeypatch.setattr(environment, "_harm", lambda *_: "")

    def fetch(_wanted, theirs, folder):
        folder.symlink_to(in_use)
        return packages.Fetched.fitting(folder, theirs)

    monkeypatch.setattr(environment, "fetch", fetch)
    usual = environment._requirements()

    def compiles(prefix, needs=(), **variables):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "prefix", prefix)
            patch.setattr(environment, "_requirements", lambda: [*usual, *needs])
            for name, value in variables.items():
                patch.setenv(name, str(value))
            environment.variables()
        return "Compiling" in capsys.readouterr().err

    capsys.readouterr()
    assert [compiles("one"), compiles("other", ["tool"])] == [True, True]
    assert not compiles("one") and not compiles("other", ["tool"])
    assert not compiles("one", PYTHONPATH=tmp_path) and not compiles("one")
    assert not compiles("one", VOLCYCLE_PARAVIEW=tmp_path / "bin")
