"""Getting the macros into ParaView's menu."""

from __future__ import annotations

import os
import shutil
from contextlib import suppress
from pathlib import Path

from paraview.modules.vtkRemotingApplication import vtkInitializationHelper

from ..runtime.resources import MACROS
from .history import in_gui


def add_macros() -> None:
    """ParaView fills the menu before the Plugin Manager loads anything, Auto Load included. So a
    plugin that comes that late copies them to the user's own, where the next start finds them."""
    own = Path(vtkInitializationHelper.GetUserSettingsDirectory(), "Macros")
    # ParaView deletes a macro by hiding its file, and then it must not come back.
    missing = [m for m in MACROS.glob("*.py") if not any(own.glob(f"*{m.stem}*.py"))]
    if missing and in_gui():
        with suppress(OSError):  # The buttons in the panels do the same as the macros.
            own.mkdir(parents=True, exist_ok=True)
            for macro in missing:
                shutil.copyfile(macro, own / macro.name)
    elif missing:
        folders = os.environ.get("PV_MACRO_PATH", "").split(os.pathsep)
        listed = filter(None, dict.fromkeys([*folders, str(MACROS)]))
        os.environ["PV_MACRO_PATH"] = os.pathsep.join(listed)
