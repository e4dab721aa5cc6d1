"""What the declaration of an option says. `options.py` has the options themselves."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypeVar

_Default = TypeVar("_Default")

Subject = Literal["atoms", "images", "fields", "atom files", "image files", "cycles", "batches"]


@dataclass(frozen=True)
class Flag:
    """An option in the command."""

    name: str
    type: Callable[[str], Any] = str  # With bool, the flag also has a form with --no-.
    value: str | None = None  # What the help calls its value.
    many: bool = False
    choices: tuple[Any, ...] | None = None


@dataclass(frozen=True)
class Property:
    """An option in ParaView's filters.

    Attributes:
        name: Several names, with spaces between, are the rows of one matrix.
        default: It stands for the option's default, and its type is the property's.
        entries: Of a drop-down: each number's label, and the option's value that it means.
        browses: What the panel offers to choose from.
    """

    name: str
    default: Any
    entries: Mapping[int, tuple[str, Any]] = field(default_factory=dict)
    browses: Literal["arrays", "files"] | None = None
    advanced: bool = False
    least: float | None = None  # The panel takes no number below it.


@dataclass(frozen=True)
class Option:
    """Where an entry point's name is None, it has no way to give the option."""

    name: str
    type: str
    default: Any
    subjects: tuple[Subject, ...]
    help: str
    python: str | None
    command: Flag | None
    paraview: Property | None


def option(
    default: _Default,
    *subjects: Subject,
    help: str,
    python: str | None = "",
    command: Flag | None,
    paraview: Property | None,
) -> _Default:
    """A field of a dataclass. Unless `python` says otherwise, its name is that in Python too."""
    said = {"subjects": subjects, "help": help, "command": command, "paraview": paraview}
    return field(default=default, metadata={"python": python, **said})


def options_of(declaration: Any) -> dict[str, Option]:
    found = {}
    for one in fields(declaration):
        if said := dict(one.metadata):
            said["python"] = one.name if said["python"] == "" else said["python"]
            found[one.name] = Option(one.name, str(one.type), one.default, **said)
    return found
