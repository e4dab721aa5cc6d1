"""Large arrays that the ranks of an MPI job make together, and that none holds in its own memory.

Each machine keeps such an array once, in a temporary file that its ranks map. A rank reads it as
any other array, and the system loads only the pages that are read, and may drop them again.
"""

from __future__ import annotations

import math
import os
import platform
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

import numpy as np

from .arrays import Array, offsets_of
from .ranks import Ranks

Piece = tuple[Sequence[int], Array]  # The indices of its first corner, and its values.

ALONE = Ranks()
_LEAST_MAPPED = 1 << 20  # Bytes.
_BYTES_AT_A_TIME = 1 << 22
_team: ContextVar[Ranks] = ContextVar("team", default=ALONE)


@contextmanager
def working_as(team: Ranks) -> Iterator[None]:
    """For a job that all these ranks begin together, and may therefore split."""
    token = _team.set(team)
    try:
        yield
    finally:
        _team.reset(token)


def current_team() -> Ranks:
    return _team.get()


def own_part(team: Ranks, count: int) -> slice:
    """This rank's run of so many layers or slabs."""
    return slice(count * team.rank // team.size, count * (team.rank + 1) // team.size)


def pooled(team: Ranks, shape: Sequence[int], dtype: np.dtype, pieces: list[Piece]) -> Array:
    """The array that all ranks' pieces make up."""
    whole, is_writer = _allocated(team, tuple(map(int, shape)), dtype)

    def write(arrived: Sequence[Piece | None]) -> None:
        for corner, values in filter(None, arrived if is_writer else []):
            whole[tuple(map(slice, corner, np.add(corner, values.shape[: len(corner)])))] = values

    parts = _in_parts(pieces, _BYTES_AT_A_TIME // team.size)
    while any(arrived := team.gather(lambda: next(parts, None))):
        team.together(lambda: write(arrived))
    return whole


def stacked(team: Ranks, own: Array) -> Array:
    """All ranks' layers, in the order of the ranks."""
    if team.size == 1:
        return np.ascontiguousarray(own)
    starts = offsets_of(np.array(team.gather(lambda: len(own))))
    return pooled(team, (starts[-1], *own.shape[1:]), own.dtype, [([starts[team.rank]], own)])


def gathered_arrays(team: Ranks, own: list[Array]) -> list[Array]:
    """All ranks' flat arrays of one type, in the order of the ranks."""
    if team.size == 1:
        return own
    kinds = team.gather(lambda: [(len(array), array.dtype) for array in own])
    lengths, types = zip(*(kind for some in kinds for kind in some), strict=True)
    starts, first = offsets_of(np.array(lengths)), sum(map(len, kinds[: team.rank]))
    pieces: list[Piece] = [([starts[first + k]], array) for k, array in enumerate(own)]
    return np.split(pooled(team, starts[-1:].tolist(), types[0], pieces), starts[1:-1])


def _in_parts(pieces: list[Piece], most_bytes: int) -> Iterator[Piece]:
    for (first, *others), values in pieces:
        layers = max(most_bytes // (values[:1].nbytes or 1), 1)
        for start in range(0, len(values), layers):
            yield (first + start, *others), values[start : start + layers]


def _allocated(team: Ranks, shape: tuple[int, ...], dtype: np.dtype) -> tuple[Array, bool]:
    """With whether this rank is the one to fill it."""
    size = math.prod(shape) * dtype.itemsize
    if team.size == 1 or size < _LEAST_MAPPED:
        return np.empty(shape, dtype), True
    machines = team.gather(platform.node)
    writer = machines.index(machines[team.rank])
    with ExitStack() as files:  # A file loses its name here, and its space with its last map.
        paths = team.gather(lambda: _reserved(files, size) if team.rank == writer else "")
        return team.together(lambda: _mapped(paths[writer], shape, dtype)), team.rank == writer


def _reserved(files: ExitStack, size: int) -> str:
    """The zeros are written, since a full disk would later end the process without a word."""
    try:
        file = files.enter_context(tempfile.NamedTemporaryFile(buffering=0, prefix="volcycle-"))  # noqa: SIM115
        while left := size - file.tell():
            file.write(bytes(min(left, _BYTES_AT_A_TIME)))
    except OSError as error:
        raise ValueError(
            f"The ranks of a machine share {size / 1e9:.2f} GB in {tempfile.gettempdir()}: "
            f"{error.strerror}. Set TMPDIR to a folder with room."
        ) from None
    return file.name


def _mapped(path: str, shape: tuple[int, ...], dtype: np.dtype) -> Array:
    temporary = getattr(os, "O_TEMPORARY", 0)  # Windows opens such a file in no other way.
    with open(path, "r+b", opener=lambda name, flags: os.open(name, flags | temporary)) as file:
        return np.asarray(np.memmap(file, dtype, "r+", shape=shape))
