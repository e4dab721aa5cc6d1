import os
import subprocess
from contextlib import closing

import pytest

from real_paraview import PREAMBLE, TIMEOUT, VOLCYCLE, require, script, succeed, succeeded
from warm_paraview import WarmParaView


@pytest.fixture(scope="session", autouse=True)
def screen(tmp_path_factory):
    """A display of our own. Yields the file that holds its pixels."""
    require("pvpython", "Xvfb")
    succeed([*VOLCYCLE, "setup"])
    folder = tmp_path_factory.mktemp("screen")
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1600x1000x24",
        "-noreset",
        "-fbdir",
        folder,
    ]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setenv("DISPLAY", f":{server.stdout.readline().strip()}")
        if os.geteuid() == 0:
            patch.setenv("OMPI_ALLOW_RUN_AS_ROOT", "1")
            patch.setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")
        yield folder / "Xvfb_screen0"
        server.terminate()


@pytest.fixture(autouse=True)
def empty_profile(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path_factory.mktemp("profile")))


@pytest.fixture(scope="session")
def warm_paraview(screen, tmp_path_factory):
    folder = tmp_path_factory.mktemp("warm")
    with closing(WarmParaView([*VOLCYCLE, "pvpython"], PREAMBLE, folder)) as paraview:
        yield paraview


@pytest.fixture
def pvpython(warm_paraview, tmp_path):
    """Runs a function in a pvpython of its own. A case about starting up uses `succeed`."""

    def run(function, *arguments):
        path = script(function, tmp_path, *arguments)
        if warm_paraview.is_as_good_as_new():
            return succeeded(warm_paraview.run(path, tmp_path, TIMEOUT))
        return succeed([*VOLCYCLE, "pvpython", path], cwd=tmp_path)

    return run
