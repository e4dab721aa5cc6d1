"""The command `volcycle`."""

from __future__ import annotations

import argparse
import glob
import io
import json
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from itertools import takewhile
from pathlib import Path
from typing import NoReturn

from .. import __version__
from ..launcher import environment
from ..launcher.programs import find
from ..runtime.resources import PACKAGE, PLUGIN
from . import pores
from .options import add_options

_PROGRAMS = "paraview", "pvpython", "pvbatch", "pvserver"
_COMMANDS = PACKAGE / "cli"
_PARAVIEWS_OWN = ".pvsm", ".py"


def _add_batch_options(parser: argparse.ArgumentParser) -> None:
    help_text = "a trajectory or an image; of several, each gets a folder of its name"
    parser.add_argument("files", nargs="+", metavar="FILE", help=help_text)
    help_text = "where the results go; frames that are there already are kept"
    parser.add_argument("--output", required=True, metavar="FOLDER", help=help_text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="volcycle", description="Volume-optimal cycles in ParaView."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser(
        "paraview",
        help="[FILE [the options of demo]] [ARGS]: start the GUI, exploring FILE",
    )
    for program in _PROGRAMS[1:]:
        commands.add_parser(program, help=f"[ARGS]: start {program} with the plugin")
    commands.add_parser(
        "setup", help="prepare the installed ParaView, and say how to load the plugin by hand"
    )
    demo = add_options(
        commands.add_parser("demo", help="write cycles, a state file and a picture"),
        "cycles",
        "fields",
    )
    demo.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="atoms, points, an image or its slices, a mesh or a surface (default: a sample)",
    )
    demo.add_argument(
        "--output", default="volcycle-output", help="the folder (default: %(default)s)"
    )
    batch = commands.add_parser("batch", help="write the diagram and cycles of every frame")
    _add_batch_options(add_options(batch, "cycles", "batches"))
    pores.add_arguments(
        commands.add_parser("pores", help="write a row of pore measures for each file")
    )
    return parser


def _start(
    program: str, arguments: list[str], request: dict[str, object] | None = None
) -> NoReturn:
    command = [str(find(program)), *arguments]
    variables = {**os.environ, **environment.variables()}
    if request:  # Not as arguments, which ParaView would take for its own.
        name = "VOLCYCLE_OPEN" if program == "paraview" else "VOLCYCLE_REQUEST"
        variables[name] = json.dumps(request)
        if program == "pvpython" and sys.platform == "linux" and not os.environ.get("DISPLAY"):
            if not (xvfb := shutil.which("xvfb-run")):
                raise ValueError(
                    "There is no display to draw the picture on. Install xvfb and xauth."
                )
            command = [xvfb, "-a", "-s", "-screen 0 1600x1000x24 -noreset", *command]
    _become(command, variables)


def _start_batch(request: dict[str, object]) -> NoReturn:
    """In this Python if it has VTK, and else in ParaView's."""
    script = str(_COMMANDS / "batch.py")
    if find_spec("vtkmodules"):
        _become([sys.executable, script], {**os.environ, "VOLCYCLE_REQUEST": json.dumps(request)})
    try:
        find("pvbatch")
    except ValueError:
        raise ValueError(
            "A batch needs ParaView or vtk. Install that with: pip install vtk"
        ) from None
    _start("pvbatch", ["--symmetric", script], request)


def _become(command: list[str], variables: dict[str, str]) -> NoReturn:
    if sys.platform == "win32":
        sys.exit(subprocess.call(command, env=variables))
    os.execve(command[0], command, variables)


def _existing(files: list[str]) -> list[str]:
    for file in files:
        if not (Path(file).exists() or glob.glob(file)):
            raise ValueError(f"{file}: there is no such file.")
    return [str(Path(file).absolute()) for file in files]


def _run(arguments: list[str]) -> None:
    command, rest = "".join(arguments[:1]), arguments[1:]
    if (
        command == "paraview"
        and rest
        and rest[0][:1] != "-"
        and not rest[0].endswith(_PARAVIEWS_OWN)
    ):
        parser = add_options(
            argparse.ArgumentParser("volcycle paraview FILE", allow_abbrev=False),
            "cycles",
            "fields",
        )
        files = list(takewhile(lambda word: not word.startswith("-"), rest))
        options, others = parser.parse_known_args(rest[len(files) :])
        script = f"--script={_COMMANDS / 'open_file.py'}"
        _start(command, [script, *others], {"source": _existing(files), **vars(options)})
    if command in _PROGRAMS:
        _start(command, rest)
    options = _parser().parse_args(arguments)
    if options.command == "pores":
        return pores.run(options)
    if options.command in ("demo", "batch"):
        request = {**vars(options), "files": _existing(options.files)}
        if request.pop("command") == "batch":
            _start_batch(request)
        _start("pvpython", [str(_COMMANDS / "demo.py")], request)
    environment.variables()
    print(f"Ready. Start `volcycle paraview`, or under Tools > Manage Plugins load\n  {PLUGIN}")


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # A terminal may have no Å.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _run(sys.argv[1:])
    except (ValueError, OSError) as error:
        sys.exit(f"volcycle: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
