"""Registers volcycle's filters with ParaView."""

import runpy
import sys
from importlib.util import find_spec
from pathlib import Path

import paraview
from paraview.util.vtkAlgorithm import VTKPythonAlgorithmBase, smproxy
from vtkmodules.vtkCommonCore import vtkOutputWindow

paraview_plugin_name = "volcycle"


def _find_private_folder() -> None:
    """In a ParaView that the command `volcycle` did not start."""
    root = Path(__file__).resolve().parents[1]
    package = root if (root / "launcher").is_dir() else root / "filters" / "volcycle"
    places = runpy.run_path(str(package / "launcher" / "places.py"))
    if not (start := places["start_for"](package, paraview.__file__)):
        raise ImportError(f"{places['home']()} has nothing for it")
    runpy.run_path(str(start / "sitecustomize.py"))


try:
    if sys.version_info < (3, 10):  # noqa: UP036
        raise ImportError("it needs one with Python 3.10 or later, such as ParaView 5.13")
    if not find_spec("volcycle"):
        _find_private_folder()
    from volcycle.workbench.registration import VERSION, register
except (ImportError, OSError) as error:
    # Raised, or with no proxy to load, ParaView would bury it under "invalid ELF header".
    vtkOutputWindow.GetInstance().DisplayErrorText(
        f"volcycle is not set up for this ParaView: {error}. Run `volcycle setup` in a terminal, "
        "with VOLCYCLE_PARAVIEW set to this ParaView's folder if it is not on the path. Then "
        "restart ParaView.\n"
    )

    @smproxy.source(label="Volcycle Is Not Set Up")
    class NotSetUp(VTKPythonAlgorithmBase):  # type: ignore[misc]
        """Run `volcycle setup` in a terminal, and restart ParaView."""

        def __init__(self) -> None:
            super().__init__(nInputPorts=0, outputType="vtkTable")

        def RequestData(self, *_: object) -> int:
            return 1

else:
    paraview_plugin_version = VERSION
    globals().update(register(__name__))
