"""Where the files beside the package lie, in a wheel and in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = PACKAGE if (PACKAGE / "xml").is_dir() else PACKAGE.parents[1]
MACROS = PACKAGE / "macros"
# The packages that have compiled kernels.
COMPILED = (
    "runtime",
    "geometry",
    "homology",
    "solvers",
    "cycles",
    "fields",
    "networks",
    "pores",
    "study",
)
XML = _ROOT / "xml"
PLUGIN = _ROOT / "plugin" / "volcycle_plugin.py"
