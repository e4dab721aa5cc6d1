"""The options that say what an input means. Each has its name in `explore` too."""

from __future__ import annotations

import argparse
import os
from typing import Any

from ..names import CELL_FORMS

# Those that `volcycle pores` has too.
_SHARED: dict[str, dict[str, Any]] = {
    "--radius-array": {"metavar": "NAME", "help": "the column with the radii"},
    "--cell": {
        "nargs": "+",
        "type": float,
        "metavar": "NUMBER",
        "help": f"in place of the file's: {CELL_FORMS}",
    },
    "--length-unit": {
        "metavar": "UNIT",
        "help": "of the coordinates, such as nm (default: the file's)",
    },
    "--keep-disorder": {
        "action": "store_true",
        "help": "keep every alternate and partly occupied site",
    },
    "--channel": {"type": int, "metavar": "INDEX", "help": "which to take of several, from 0"},
    "--time": {"type": int, "metavar": "INDEX", "help": "which to take of several, from 0"},
    "--threshold": {
        "type": float,
        "help": "the lowest value of the bright phase (default: Otsu's)",
    },
    "--solid": {"choices": ["bright", "dark"], "help": "(default: the phase that holds together)"},
    "--spacing": {
        "nargs": "+",
        "type": float,
        "metavar": "LENGTH",
        "help": "of a pixel: one, or x y z",
    },
    "--periodic": {
        "action": argparse.BooleanOptionalAction,
        "help": "whether the input repeats (default: if its file declares so)",
    },
}
OF_ATOMS = "--radius-array", "--cell", "--length-unit", "--keep-disorder"
OF_IMAGES = "--channel", "--time", "--threshold", "--solid", "--spacing"


def add_shared(group: argparse._ActionsContainer, *flags: str) -> None:
    for flag in flags:
        group.add_argument(flag, **_SHARED[flag])


def add_input_options(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    add = (atoms := parser.add_argument_group("atoms and points")).add_argument
    add("--select", metavar="ELEMENTS", help="use only these elements or types, such as 'Si, O'")
    add("--radii", help="such as 'Si=0.375, O=1.275', covalent, vdw or none (default: the file's)")
    add("--weight-array", metavar="NAME", help="the column with the squared radii")
    add("--bonds", default="auto", help="such as 'Si-O=2.0' or covalent (default: the network's)")
    add("--no-bonds", dest="bonds", action="store_const", const="", help="use none")
    add(
        "--tolerance",
        type=float,
        metavar="LENGTH",
        help="how far a coordinate may be off (default: a crystal's rounding)",
    )
    add(
        "--squared",
        action=argparse.BooleanOptionalAction,
        help="whether births and deaths are squared radii (default: yes)",
    )
    add(
        "--topology",
        type=os.path.abspath,
        metavar="FILE",
        help="a file with the elements of a trajectory that has none, such as XTC or DCD",
    )

    add_shared(atoms, *OF_ATOMS)

    add = (images := parser.add_argument_group("images")).add_argument
    add_shared(images, *OF_IMAGES)
    add(
        "--filtration",
        choices=["sublevel", "superlevel", "distance"],
        help="(default: the signed distance if there are two phases, else sublevel)",
    )
    add("--on-points", action="store_true", help="connect 4 or 6 neighbours, not 8 or 26")

    add = (either := parser.add_argument_group("any input")).add_argument
    add_shared(either, "--periodic")
    add("--torus", action="store_true", help="a cell is a torus, and no crystal without end")
    add("--field", type=int, metavar="PRIME", help="pair modulo this prime (default: a large one)")
    add(
        "--degree",
        type=int,
        choices=range(-1, 4),
        help="0 for components, 1 for rings, 2 for cavities, -1 for all",
    )
    add("--epsilon", type=float, help="give stable volumes for this noise, in the diagram's unit")
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="for each search for cycles (default: 10 in the GUI, else none)",
    )
    return parser
