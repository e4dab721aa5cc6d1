"""Where the private folders lie.

The plugin runs this file before anything of ours can be imported, so it imports only Python's own.
"""

from __future__ import annotations

import hashlib
import json
import os
import sys
from pathlib import Path

PLACES, READY = "places.json", "ready.json"


def home() -> Path:
    if chosen := os.environ.get("VOLCYCLE_HOME"):
        return Path(chosen).absolute()
    if sys.platform == "win32":
        return Path(os.environ["LOCALAPPDATA"], "volcycle", "Cache")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "volcycle"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "volcycle")


def key(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def start_name(package: Path) -> str:
    """Two environments may lead to one checkout, and ask for different packages."""
    return f"start-{key(package)}-{key(os.path.realpath(sys.prefix))}"


def start_for(package: Path, paraview: str) -> Path | None:
    """The folder that set-up last made for this install of volcycle and the running ParaView, whose
    module `paraview` is that file."""
    marks = home().glob(f"*/start-{key(package)}-*/{READY}")
    for ready in sorted(marks, key=os.path.getmtime, reverse=True):
        places = json.loads(ready.with_name(PLACES).read_text())
        is_ours = places.get("paraview") == os.path.realpath(paraview)
        if is_ours and places["python"] == list(sys.version_info[:2]):
            return ready.parent
    return None
