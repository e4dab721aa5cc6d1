"""Getting the macros into ParaView's menu."""

from __future__ import annotations

import os
import shutil
from contextlib import suppress
from pathlib import Path

from ..runtime.resources import MACROS
from .history import in_gui


def add_macros() -> None:
    """ParaView fills the menu before the Plugin Manager loads anything, Auto Load included. So a
    plugin that comes that late copies them to the user's own, where the next start finds them."""
    settings = os.environ.get("APPDATA" if os.name == "nt" else "XDG_CONFIG_HOME")
    own = Path(settings or Path.home() / ".config", "ParaView", "Macros")
    # ParaView deletes a macro by hiding its file, and then it must not come back.
    missing = [m for m in MACROS.glob("*.py") if not any(own.glob(f"*{m.stem}*.py"))]
    folders = os.environ.get("PV_MACRO_PATH", "").split(os.pathsep)
    if in_gui() and str(MACROS) not in folders:
        with suppress(OSError):  # The buttons in the panels do the same as the macros.
            for macro in missing:
                own.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(macro, own / macro.name)
    else:  # Beside the copies, each would be in the menu twice.
        others = [folder for folder in folders if folder not in ("", str(MACROS))]
        os.environ["PV_MACRO_PATH"] = os.pathsep.join(others + [str(MACROS)] * bool(missing))
