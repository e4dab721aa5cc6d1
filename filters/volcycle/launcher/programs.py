"""Finding ParaView's programs, and running helpers during set-up."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

SCRIPTS = Path(__file__).resolve().with_name("scripts")
# Below the folder that a user names. On macOS the GUI lies apart from the other programs.
_PROGRAM_FOLDERS = "", "bin", "MacOS", "Contents/bin", "Contents/MacOS", "../bin", "../MacOS"


def find(program: str) -> Path:
    folder = os.environ.get("VOLCYCLE_PARAVIEW")
    places = folder and os.pathsep.join(str(Path(folder) / part) for part in _PROGRAM_FOLDERS)
    if not (found := shutil.which(program, path=places or None)):
        where = f"in VOLCYCLE_PARAVIEW ({folder})" if folder else "on the PATH"
        raise ValueError(
            f"{program} is not {where}. Install ParaView (on Debian or Ubuntu: apt install "
            "paraview python3-paraview), or set VOLCYCLE_PARAVIEW to the folder of its programs."
        )
    return Path(found).absolute()


def as_typed(command: list[str]) -> str:
    """Quoted for this system's shell."""
    return subprocess.list2cmdline(command) if sys.platform == "win32" else shlex.join(command)


def tell(text: str, stream: Any = None) -> None:
    """Prints. What the terminal has no letters for, or a name's undecodable bytes, are escaped."""
    stream = stream or sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"  # ParaView's own streams name none.
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def say(text: str) -> None:
    tell(f"volcycle: {text}", sys.stderr)


class SetUpError(ValueError):
    """A helper program failed."""


def run(command: list[str | Path], **added: str) -> str:
    """Returns what the command printed."""
    # A helper must not take itself for a rank of the MPI job that started us.
    foreign = "OMPI_", "PMI_", "PMIX_", "PYTHONPATH", "PV_PLUGIN_PATH"
    environment = {k: v for k, v in os.environ.items() if not k.startswith(foreign)}
    done = subprocess.run(
        command,
        env={**environment, **added},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode:
        raise SetUpError(
            f"Set-up failed in {Path(command[0]).name}; run it again when this is mended:\n"
            f"{done.stderr[-3000:]}"
        )
    return done.stdout
