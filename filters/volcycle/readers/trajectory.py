"""A file as a sequence of frames that are read on demand."""

import os
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, overload
from weakref import WeakKeyDictionary

import numpy as np

from . import rounding
from .disorder import most_occupied
from .file import Unfinished
from .frame import Frame, Loader
from .registry import find_frames, format_of
from .series import Named, paths_of
from .text import may_end_in_a_number, to_last_break
from .units import ANGSTROMS, unit_named

# The arrays that say which atom it is, and so hold in every frame.
_IDENTITY = ("id", "type", "typelabel", "mol", "name", "residue", "residue_id", "chain", "radius")


class FileWarning(UserWarning):
    """A file was read, but something in it was in doubt."""


class Frames(Sequence[Frame]):
    def __init__(self, path: Path | str, loaders: list[Loader]) -> None:
        self._path = path
        self._loaders = loaders
        self._unclaimed: dict[Loader, Frame] = {}

    def __len__(self) -> int:
        return len(self._loaders)

    @overload
    def __getitem__(self, index: int) -> Frame: ...
    @overload
    def __getitem__(self, index: slice) -> "Frames": ...
    def __getitem__(self, index: int | slice) -> "Frame | Frames":
        if isinstance(index, slice):
            return Frames(self._path, self._loaders[index])
        if not -len(self) <= index < len(self):
            raise IndexError(f"{self._path} has {len(self)} frame(s), so no frame {index}.")
        load = self._loaders[index]
        try:
            with np.errstate(all="ignore"):  # NaN and infinity pass through.
                frame = self._unclaimed.pop(load, None) or load()
        except MemoryError:
            raise ValueError(f"{self._path}: memory ran out on a frame. Save a part.") from None
        for text in frame.warnings:
            warnings.warn(f"{self._path}: {text}", FileWarning, stacklevel=2)
        if len(self) > 1:
            _trajectories[frame] = self
        return frame

    def __repr__(self) -> str:
        return f"<{len(self)} frame(s) of {self._path}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Frames, (self._path, self._loaders)

    def _check_ending(self) -> None:
        """A cut-off file shows in its last frame. The first caller to want that frame gets it."""
        self._unclaimed[self._loaders[-1]] = last = self[-1]
        _trajectories.pop(last, None)  # Or the two would keep each other alive.


_trajectories: WeakKeyDictionary[Frame, Frames] = WeakKeyDictionary()


def trajectory_of(frame: Frame) -> Frames | None:
    """The frames that this is one of. A changed copy stands alone."""
    return _trajectories.get(frame)


def read(
    path: Named | Sequence[Named],
    *,
    format: str | None = None,
    decimal: str | None = None,
    topology: Named | None = None,
    unit: str | None = None,
    keep_disorder: bool = False,
    growing: bool = False,
) -> Sequence[Frame]:
    """Open a file of atoms or points as a sequence of frames, which are read on demand.

    Args:
        path: A file in one of the formats of docs/reference/files.md, maybe compressed. A list of
            files, or a pattern such as "dump.*.gz", is one trajectory.
        format: The extension to go by instead of the file's own, such as "xyz" or "csv".
        decimal: "." or ",", for a table in which a number such as 1,250 is ambiguous.
        topology: A file of the same atoms in the same order, which gives their elements and
            names: a GRO file for an XTC trajectory, say.
        unit: The unit that the coordinates are in, such as "nm", in place of the file's word.
            "none" is for no unit. Nothing is converted.
        keep_disorder: Keep every alternate location and partly occupied site, and not only the
            most occupied structure.
        growing: A simulation may still be writing. A last frame that is not whole is then left
            out with a warning.

    Returns:
        The frames that are there now. What is appended later does not disturb them.

    Raises:
        ValueError: The file is missing, cut off, ambiguous or malformed. A malformed frame
            other than the last raises when it is read.

    Example:
        last = read("run/dump.*.lammpstrj")[-1]
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f'decimal is {decimal!r}. Use "." or ",".')
    paths = paths_of(path)
    for file in paths:
        if not os.path.isfile(file):
            cause = "it is a folder" if os.path.isdir(file) else "there is no such file"
            raise ValueError(f"{file}: {cause}. Give the path of a file of atoms or points.")
    steps: list[Callable[[Loader], Frame]] = [partial(_finished, unit, keep_disorder)]
    if topology is not None:
        named = read(topology, keep_disorder=True)[0]
        steps.insert(0, partial(_with_topology, paths[0], topology, named))

    def checked(loaders: list[Loader]) -> Frames:
        for step in steps:
            loaders = [partial(step, load) for load in loaders]
        frames = Frames(paths[0] if len(paths) == 1 else f"{paths[0]} to {paths[-1].name}", loaders)
        frames._check_ending()
        return frames

    find = partial(_loaders, format, decimal)
    return _while_growing(find, checked, paths) if growing else checked(find(paths))


def _loaders(format: str | None, decimal: str | None, paths: list[Path]) -> list[Loader]:
    """If the first file has one frame, the others are opened only when they are asked for."""

    def of_file(path: Path) -> list[Loader]:
        return find_frames(path, format_of(path, format), decimal)

    found = of_file(paths[0])
    if len(found) == 1:
        return found + [partial(_step, format, decimal, path.absolute()) for path in paths[1:]]
    for path in paths[1:]:
        try:
            found += of_file(path)
        except Unfinished as error:
            raise Unfinished(error, found + error.whole if path == paths[-1] else []) from None
    return found


def _step(format: str | None, decimal: str | None, path: Path) -> Frame:
    first, *others = _loaders(format, decimal, [path])
    if others:
        raise ValueError(
            f"{path}: it has {len(others) + 1} frames, and the first file of the series has one. "
            "Give a file for each step, or open this one alone."
        )
    return first()


def _while_growing(
    find: Callable[[list[Path]], list[Loader]],
    checked: Callable[[list[Loader]], Frames],
    paths: list[Path],
) -> Frames:
    """The frames that are whole. If there is none, the file's own fault is raised."""
    loaders: list[Loader] = []
    try:
        loaders = find(paths)
        if len(loaders) == 1 or not may_end_in_a_number(paths[-1]):
            return checked(loaders)
        fault = ValueError(f"{paths[-1]}: it may stop inside a number. End it with a line break.")
    except ValueError as error:
        fault = error
    is_file_a_step = len(loaders) == len(paths) > 1
    token = to_last_break.set(True)
    try:
        loaders = loaders if is_file_a_step else find(paths)
    except ValueError as error:
        loaders = error.whole if isinstance(error, Unfinished) else []
    finally:
        to_last_break.reset(token)
    for count in range(len(loaders) - is_file_a_step, max(len(loaders) - 2, 0), -1):
        text = f"only the first {count:,} frame(s) are whole, and are read. ({fault})"
        with suppress(ValueError):
            last = partial(_with_warning, text, loaders[count - 1])
            return checked([*loaders[: count - 1], last])
    raise fault


def _with_warning(text: str, load: Loader) -> Frame:
    frame = load()
    return replace(frame, warnings=[*frame.warnings, text])


def _finished(unit: str | None, keep_disorder: bool, load: Loader) -> Frame:
    frame = load()
    precision = frame.precision or rounding.of_points(frame.points, frame.lattice)
    return as_asked(replace(frame, precision=precision), unit, keep_disorder)


def as_asked(frame: Frame, unit: str | None, keep_disorder: bool) -> Frame:
    """The options of `read` that need no new reading."""
    if unit is not None:
        if not unit_named(unit) and unit.strip().lower() != "none":
            raise ValueError(f"The unit is {unit!r}. Use one of {', '.join(ANGSTROMS)}, or none.")
        frame = replace(frame, unit=unit_named(unit))
    return frame if keep_disorder else most_occupied(frame)


def _with_topology(path: Path, topology_path: object, topology: Frame, load: Loader) -> Frame:
    frame = load()
    cure = "Give a topology with the same atoms in the same order."
    if len(frame.points) != len(topology.points):
        counts = f"{len(frame.points)} atoms, but {topology_path} has {len(topology.points)}"
        raise ValueError(f"{path}: it has {counts}. {cure}")
    arrays = {name: topology.arrays[name].copy() for name in _IDENTITY if name in topology.arrays}
    if "id" in arrays and not np.array_equal(arrays["id"], frame.arrays.get("id", arrays["id"])):
        raise ValueError(f"{path}: its atoms have other ids than those of {topology_path}. {cure}")
    elements = frame.elements if topology.elements is None else topology.elements.copy()
    warnings = [f"in {topology_path}, {text}" for text in topology.warnings] + frame.warnings
    frame = replace(frame, elements=elements, arrays=arrays | frame.arrays, warnings=warnings)
    minor = topology.is_minor if frame.is_minor is None else frame.is_minor
    return replace(frame, unit=frame.unit or topology.unit, is_minor=minor)
