"""What `volcycle paraview FILE` runs in the GUI.

A new user's Welcome dialog opens a second after the window. If that came during our work, its event
loop would hold the work up, while the work's progress bar locked its buttons. So we begin after it.
"""

import json
import os
import sys
import time
from typing import Any

from vtkmodules.util.misc import calldata_type
from vtkmodules.vtkCommonCore import VTK_INT

from volcycle.workbench import explore, warm_up
from volcycle.workbench.history import forget_steps

_AFTER_WELCOME = time.monotonic() + 1.1


def open_file() -> None:
    warm_up.finish()
    try:
        explore(**json.loads(os.environ.pop("VOLCYCLE_OPEN")))
    except ValueError as error:
        print(f"volcycle: {error}", file=sys.stderr)
    forget_steps()  # Else Undo would go on past the first pick, and take the workbench apart.


def open_later(interactor: Any) -> None:
    """An interactor has the only timers of the GUI that Python can reach."""

    @calldata_type(VTK_INT)  # type: ignore[untyped-decorator]
    def on_timer(_caller: Any, _event: str, timer: int) -> None:
        if timer == ours and "VOLCYCLE_OPEN" in os.environ:
            open_file()

    interactor.AddObserver("TimerEvent", on_timer)
    ours = interactor.CreateOneShotTimer(max(round(1000 * (_AFTER_WELCOME - time.monotonic())), 1))


def main() -> None:
    from paraview import simple

    view = simple.GetActiveView()
    if view and view.GetXMLName() == "RenderView" and view.GetInteractor():
        open_later(view.GetInteractor())
    else:
        open_file()


main()
