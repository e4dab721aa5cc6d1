"""The filters. Each has the XML file of its own name, and is found without being listed."""

from importlib import import_module
from pkgutil import iter_modules

from ...runtime.resources import XML
from .algorithm import Algorithm

_NAMED = {
    name: value
    for module in iter_modules(__path__)
    for name, value in vars(import_module(f".{module.name}", __name__)).items()
    if isinstance(value, type) and issubclass(value, Algorithm)
}
FILTERS = tuple(_NAMED[file.stem] for file in sorted(XML.glob("*.xml")))


def __getattr__(name: str) -> type[Algorithm]:
    if name not in globals().get("_NAMED", ()):
        raise AttributeError(f"There is no filter {name!r}.")
    return _NAMED[name]
