"""`volcycle pores`: one table for many structures. It needs neither ParaView nor VTK."""

from __future__ import annotations

import argparse
import sys

from .options import add_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="atoms, an image, or a folder of them")
    add("--output", required=True, metavar="TABLE.csv", help="rows that are done are kept")
    usual = "(default: 1.86 Å for nitrogen, or without a cell 1.4 Å for water)"
    add("--probe-radius", type=float, metavar="LENGTH", help=usual)
    add_options(parser)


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
