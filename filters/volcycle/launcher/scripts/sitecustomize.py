"""Python runs a copy of this at start-up, before ParaView loads any plugin."""

import inspect
import json
import os
import sys
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

_HERE = Path(__file__).parent
_PLACES = json.loads((_HERE / "places.json").read_text())


class PrivateFirst:
    """Finds our packages before ParaView's older copies, whatever it later does to `sys.path`, and
    volcycle without the other packages of the environment that it is installed in."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if path is not None:
            return None
        spec = PathFinder.find_spec(
            name, [_PLACES["volcycle" if name == "volcycle" else "packages"]]
        )
        return spec if spec and spec.origin else None


# Other Pythons inherit PYTHONPATH from ParaView, and must be left alone.
if list(sys.version_info[:2]) == _PLACES["python"]:
    sys.meta_path.insert(0, PrivateFirst)
    sys.path.insert(0, _PLACES["packages"])
    os.environ.setdefault("NUMBA_CACHE_DIR", str(_HERE / "kernels"))
    # ParaView 5.11 imports this, which Python 3.11 removed, and then loads no Python plugin.
    vars(inspect).setdefault("getargspec", inspect.getfullargspec)
