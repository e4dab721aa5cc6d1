"""The options as arguments of the commands."""

from __future__ import annotations

import argparse
import os
from typing import Any

from ..inputs.declaring import Option, Subject
from ..inputs.options import AUTO, NONE, options_for

OF_INPUTS: tuple[Subject, ...] = "atoms", "atom files", "images", "image files"


def add_options(parser: argparse.ArgumentParser, *further: Subject) -> argparse.ArgumentParser:
    """All options for inputs, and those of further subjects."""
    groups: dict[str, Any] = {}
    for option in options_for(*OF_INPUTS, *further):
        if option.command:
            title = " and ".join(option.subjects)
            if title not in groups:
                groups[title] = parser.add_argument_group(title)
            groups[title].add_argument(option.command.name, **_argument(option))
    groups["atoms"].add_argument(
        "--no-bonds", dest="bonds", action="store_const", const=NONE, help="Use no bonds."
    )
    parser.set_defaults(bonds=AUTO)
    return parser


def _argument(option: Option) -> dict[str, Any]:
    flag = option.command
    assert flag
    common = {"dest": option.name, "help": option.help.replace("%", "%%")}
    if flag.type is bool:
        return {**common, "action": argparse.BooleanOptionalAction}
    return {
        **common,
        "type": os.path.abspath if flag.value == "FILE" else flag.type,
        "metavar": flag.value,
        "nargs": "+" if flag.many else None,
        "choices": flag.choices,
    }
