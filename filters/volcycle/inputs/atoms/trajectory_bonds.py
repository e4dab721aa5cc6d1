"""One rule of automatic bonds for all frames of a trajectory."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from ...readers import FileWarning, Frame
from ...runtime.arrays import Points
from ...runtime.progress import checkpoint
from ..columns import atomic_numbers_in
from ..options import Request
from .atoms import Atoms, Trajectory
from .auto_bonds import Sample, network_of
from .cells import cell_of

# A small frame has too few of the rarer bonds, so those that follow it count too.
_ENOUGH_ATOMS, _MOST_FRAMES = 3000, 10
_known: WeakKeyDictionary[Trajectory, dict[object, str | None]] = WeakKeyDictionary()


def auto_rule(atoms: Atoms, request: Request, lattice: Points | None) -> str:
    """That of the atoms' trajectory or, if they have none, their own."""
    numbers, rule = atomic_numbers_in(atoms.arrays), None
    if atoms.trajectory is not None and numbers is not None:
        is_own = request.lattice is None and atoms.lattice is not None  # Then each frame has one.
        cell = repr((request.periodic, None if lattice is None else is_own or lattice.tolist()))
        rules = _known.setdefault(atoms.trajectory, {})
        if (key := (hash(numbers.tobytes()), atoms.unit, cell)) not in rules:
            rules[key] = _of_trajectory(atoms, request, lattice)
        rule = rules[key]
    return network_of([(atoms, lattice)]).rule if rule is None else rule


def tried_frames(count: int) -> list[int]:
    """0, 1, 2, 4 and so on, and the last."""
    return sorted({0, count - 1, *(2**k for k in range((count - 1).bit_length()))})


def _of_trajectory(atoms: Atoms, request: Request, lattice: Points | None) -> str | None:
    """The first tried frame whose network has most of the atoms decides, or else the one with the
    most rings. None if the file is a collection of structures with different atoms."""
    assert atoms.trajectory is not None
    count, best, most = len(atoms.trajectory), None, 0

    def samples(indices: Sequence[int]) -> Iterator[Sample]:
        return filter(None, (_sample(atoms, index, request, lattice) for index in indices))

    for index in tried_frames(count):
        if (sample := next(samples([index]), None)) is None:
            if index == 0:
                return None
            continue
        network = network_of([sample])
        spans = bool(network.rings) and 2 * network.largest_piece > len(atoms.points)
        if spans or network.rings > most:
            best, most = (index, sample, network.rule), network.rings
        if spans:
            break
    if best is None:
        return ""
    index, sample, rule = best
    stop = min(index + min(_ENOUGH_ATOMS // len(atoms.points), _MOST_FRAMES), count)
    later = list(samples(range(index + 1, stop)))
    return (later and network_of([sample, *later]).rule) or rule


def _sample(atoms: Atoms, index: int, request: Request, lattice: Points | None) -> Sample | None:
    """Another frame, if it is sound and has the same elements."""
    assert atoms.trajectory is not None
    checkpoint()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FileWarning)
            frame = atoms.trajectory[index]
        other = Atoms.of_frame(frame) if isinstance(frame, Frame) else frame
        other = replace(other, unit=atoms.unit)
        if lattice is not None and other.lattice is not None:
            own = cell_of(other, request, lambda _: None)
            lattice = lattice if own is None else own
    except ValueError:  # It is reported when that frame is asked for.
        return None
    ours, theirs = (atomic_numbers_in(some.arrays) for some in (atoms, other))
    is_alike = theirs is not None and ours is not None and np.array_equal(ours, theirs)
    return (other, lattice) if is_alike and np.isfinite(other.points).all() else None
