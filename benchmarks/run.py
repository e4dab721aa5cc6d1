"""Runs volcycle beside its peers, checks that they agree, and prints the tables of
docs/reference/speed.md.

python benchmarks/run.py [GROUP ...]
"""

import importlib
import sys

GROUPS = (
    "diagrams",
    "rings",
    "periodic",
    "images",
    "fields",
    "network",
    "liquids",
    "pores",
    "image_pores",
    "reading",
    "batch",
    "in_paraview",
    "gui",
)

if not set(sys.argv[1:]) <= set(GROUPS):
    sys.exit(f"{__doc__}\nThe groups are {', '.join(GROUPS)}.")
for group in sys.argv[1:] or GROUPS:
    importlib.import_module(group).main()
