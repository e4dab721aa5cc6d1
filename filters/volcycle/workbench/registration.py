"""The filters as ParaView's plugin loader wants them."""

from __future__ import annotations

import os
from typing import Any

from paraview.util.vtkAlgorithm import smproperty, smproxy

from .. import __version__
from ..pipeline.filters import FILTERS
from ..pipeline.filters.image_stack import ImageStack
from ..pipeline.filters.reader import CoordinateReader
from ..readers import EXTENSIONS, NAME_PATTERNS
from . import link, warm_up
from .macro_menu import add_macros

VERSION = __version__
__all__ = ["VERSION", "register"]


def register(module: str) -> dict[str, Any]:
    """Decorated classes by name, to be put into the plugin's module."""
    link.start()
    if "VOLCYCLE_OPEN" in os.environ:  # A file, which `open_file.py` will explore.
        warm_up.begin()
    add_macros()
    return {algorithm.__name__: _proxy(algorithm, module) for algorithm in FILTERS}


def _proxy(algorithm: Any, module: str) -> Any:
    description = algorithm.description
    subclass = type(algorithm.__name__, (algorithm,), {"__module__": module})
    options = {"label": description.root.get("label"), "support_reload": False}
    if algorithm is CoordinateReader:
        extensions = " ".join([*EXTENSIONS, *map(str.upper, EXTENSIONS)])
        kind = smproxy.reader(
            "Atoms with their cell (volcycle)", extensions, " ".join(NAME_PATTERNS), **options
        )
    elif algorithm is ImageStack:  # For the formats that ParaView's own readers may misread.
        kind = smproxy.reader(
            "Scientific images (volcycle)", "tif tiff nrrd nhdr mha mhd", **options
        )
    else:
        kind = (smproxy.filter if description.has_input else smproxy.source)(**options)
    return kind(smproperty.xml(description.body())(subclass))
