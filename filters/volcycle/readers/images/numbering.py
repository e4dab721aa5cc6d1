"""What the numbers in the names of files say: slices, channels or times, and in which order."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from .formats import plain_name

# A point or a dash between digits may only part them. The plainest reading that fits counts.
_NUMBERS = r"(\d+)", r"(\d+(?:[.,]\d+)?)", r"(-?\d+)", r"(-?\d+(?:[.,]\d+)?)"
# A single letter must touch its number: core_C_001 is a slice of the core C.
_LABELS = {
    "channel": re.compile(r"(?<![a-z])([cw]=?|(ch|chan|channel)[ _=-]*)$"),
    "time": re.compile(r"(?<![a-z])(t=?|(tp|time|timepoint|timestep)[ _=-]*)$"),
    "sample": re.compile(r"(?<![a-z])tile[ _=-]*$|_(pos|position)$"),
}
# Units after a number: of a duration, and of a temperature, magnification, load or share.
_UNITS = {
    "time": re.compile(r"(ms|s|sec|min|h|hr|days?)[ _.-]"),
    "sample": re.compile(r"(°?c|k|k?x|kv|[kmg]pa|bar|(wt|at|vol)?(%|pct))[ _.-]"),
}


class Numbering(NamedTuple):
    """For each file, the number of its slice, and those of any channel, time and sample."""

    slices: list[float]
    others: dict[str, list[float]]

    def gap(self) -> tuple[float, float] | None:
        """The first two neighbours that lie further apart than the others."""
        pairs, widest = pairwise(sorted(set(self.slices))), 1.25 * self.step()  # Names are rounded.
        return next(((a, b) for a, b in pairs if b - a > widest), None)

    def step(self) -> float:
        return min((b - a for a, b in pairwise(sorted(set(self.slices)))), default=1)


def family(path: Path) -> str:
    """The same for names that differ only in their numbers."""
    return re.sub(_NUMBERS[-1], "#", _stem(path))


def _stem(path: Path) -> str:
    plain = plain_name(path)
    return (plain.stem if plain.suffix[1:2].isalpha() else plain.name).lower()


def numbering(paths: Sequence[Path]) -> Numbering | None:
    """None unless one of the numbers tells the slices of each channel and time apart."""
    found = [one for number in _NUMBERS for one in _numberings(paths, number)]
    # Gapless, and best in steps of 1; z0.25 and z0.5 are no slices 25 and 5.
    return min(found, key=lambda n: (bool(n.gap()), n.step() != 1, n.step() > 1), default=None)


def _numberings(paths: Sequence[Path], number: str) -> list[Numbering]:
    pieces = [re.split(number, _stem(path)) for path in paths]
    words = pieces[0][::2]
    if any(one[::2] != words for one in pieces):
        return []
    plain: list[list[float]] = []
    others: dict[str, list[float]] = {}
    for k, (word, following) in enumerate(pairwise([*words[:-1], f"{words[-1]}."])):
        column = [float(one[2 * k + 1].replace(",", ".")) for one in pieces]
        kinds = [kind for kind, label in _LABELS.items() if label.search(word)]
        kinds += [kind for kind, unit in _UNITS.items() if unit.match(following)]
        kind = next(iter(kinds), None)
        if len(set(column)) > 1 and kind:
            others[kind] = column
        elif len(set(column)) > 1:
            plain.append(column)
    for kind in "time", "sample":
        if plain and len(set(others.get(kind, []))) == len(paths):
            del others[kind]  # It is when, or at which setting, each slice was taken.
    return [
        Numbering(column, others)
        for column in plain or [[0.0] * len(paths)]
        if len(set(zip(column, *others.values(), strict=True))) == len(paths)
    ]
