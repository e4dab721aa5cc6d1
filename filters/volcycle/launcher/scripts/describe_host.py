"""Prints what ParaView's Python is, and the packages that it has of its own.

The argument is the folder of the launcher's `packaging`, which knows what wheels a Python can use.
"""

import importlib.metadata
import importlib.util
import json
import os
import sys

import paraview

packages = []
for found in importlib.metadata.distributions():
    if found.metadata["Name"] and found.version:
        # The folder of the metadata has the version in its name, so an upgrade removes it.
        place = getattr(found, "_path", found.locate_file(""))
        packages.append([found.metadata["Name"], found.version, str(place)])
# A bundle may hold a package without its metadata.
for name in {"numpy", "scipy", "matplotlib", "pandas"} - {row[0] for row in packages}:
    if (spec := importlib.util.find_spec(name)) and spec.origin:
        packages.append([name, importlib.import_module(name).__version__, spec.origin])

spec = importlib.util.spec_from_file_location("our_packaging", f"{sys.argv[1]}/__init__.py")
assert spec and spec.loader
spec.loader.exec_module(sys.modules.setdefault(spec.name, importlib.util.module_from_spec(spec)))
answer = {
    "packages": packages,
    "paraview": os.path.realpath(paraview.__file__),
    "platforms": list(importlib.import_module("our_packaging.tags").platform_tags()),
    "markers": importlib.import_module("our_packaging.markers").default_environment(),
}
print("volcycle", json.dumps(answer))
