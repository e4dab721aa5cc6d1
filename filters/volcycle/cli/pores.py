"""`volcycle pores`: one table for many structures. It needs neither ParaView nor VTK."""

from __future__ import annotations

import argparse
import sys

from .options import OF_ATOMS, OF_IMAGES, add_shared


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="periodic atoms, an image, or a folder of them")
    add("--output", required=True, metavar="TABLE.csv", help="rows that are done are kept")

    add_shared(parser, "--periodic")
    add = (atoms := parser.add_argument_group("atoms")).add_argument
    add("--probe-radius", type=float, metavar="LENGTH", help="(default: 1.86 Å, for nitrogen)")
    add("--radii", help="such as 'Si=2.10, O=1.52' (default: the column radius, else vdw)")
    add("--bonds", help="for the window's ring, such as 'Si-O=2.0' (default: the network's)")
    add("--no-bonds", dest="bonds", action="store_const", const="none", help="use none")

    add_shared(atoms, *OF_ATOMS)
    add_shared(parser.add_argument_group("images"), *OF_IMAGES)


def run(options: argparse.Namespace) -> None:
    from ..runtime.ranks import Ranks
    from .screening import screen

    given = {name: value for name, value in vars(options).items() if name != "command"}
    ranks = Ranks()
    try:
        ranks = Ranks.launched()
        screen(given.pop("files"), given.pop("output"), given, ranks)
    except (ValueError, OSError, ImportError) as error:
        sys.exit(1 if ranks.rank else f"volcycle: {error}")
