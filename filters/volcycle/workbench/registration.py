"""The filters as ParaView's plugin loader wants them."""

from __future__ import annotations

import os
from typing import Any

from paraview.util.vtkAlgorithm import smhint, smproperty, smproxy

from .. import __version__
from ..pipeline.filters import FILTERS
from . import file_dialog, link, warm_up
from .macro_menu import add_macros

VERSION = __version__
__all__ = ["VERSION", "register"]


def register(module: str) -> dict[str, Any]:
    """Decorated classes by name, to be put into the plugin's module."""
    link.start()
    if "VOLCYCLE_OPEN" in os.environ:  # A file, which `open_file.py` will explore.
        warm_up.begin()
    add_macros()
    return {name: one for algorithm in FILTERS for name, one in _proxies(algorithm, module).items()}


def _proxies(algorithm: Any, module: str) -> dict[str, Any]:
    description = algorithm.description
    name, label = description.name, description.root.get("label")

    def proxy(name: str, label: str, hint: str = "", **methods: Any) -> Any:
        subclass = type(name, (algorithm,), {"__module__": module, **methods})
        body = description.body(with_hints=name == description.name)  # A double is in no menu.
        subclass = smproperty.xml(body)(subclass)
        subclass = smhint.xml(hint)(subclass) if hint else subclass
        kind = smproxy.filter if description.has_input else smproxy.source
        return kind(label=label, support_reload=False)(subclass)

    if name not in file_dialog.READERS:
        return {name: proxy(name, label)}
    return {name: proxy(name, label, file_dialog.PLAIN_HINT, CanReadFile=lambda *_: 0)} | {
        double.name: proxy(double.name, double.label, double.hint, CanReadFile=double.can_read_file)
        for double in file_dialog.doubles_of(name, label)
    }
