"""Work on threads.

Compiled code cannot be interrupted, so long steps run on worker threads while the caller's
thread waits, reports progress and stays open to Ctrl-C.
"""

from __future__ import annotations

import contextvars
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from .arrays import Array, offsets_of
from .progress import checkpoint, give_up_on, progress_bar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_POLL_SECONDS = 0.1
_CHUNK = 1 << 17


class ArrayPool:
    """Work arrays that a thread borrows and leaves as found, so that no pair pays for new ones."""

    def __init__(self) -> None:
        self._idle: dict[object, list[Any]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy starts empty."""
        return ArrayPool, ()

    @contextmanager
    def borrow(self, kind: object, allocate: Callable[[], Any]) -> Iterator[Any]:
        idle = self._idle.setdefault(kind, [])
        try:
            arrays = idle.pop()
        except IndexError:
            arrays = allocate()
        yield arrays
        idle.append(arrays)


def thread_count() -> int:
    if chosen := os.environ.get("VOLCYCLE_THREADS"):
        if not chosen.isdigit() or int(chosen) < 1:
            raise ValueError(f"VOLCYCLE_THREADS is {chosen!r}: set it to a whole number from 1.")
        return int(chosen)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_background(function: Callable[[], _Result]) -> _Result:
    return in_threads(lambda _: function(), [None])[0]


@progress_bar()
def in_threads(function: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
    """Map over the items, starting them in order."""
    results: list[Any] = [None] * len(items)
    waiting = iter(range(len(items)))
    stop = threading.Event()

    def work() -> None:
        give_up_on(stop)
        for index in waiting:  # Not a future for each item, of which there can be a million.
            checkpoint()
            results[index] = function(items[index])

    count = min(thread_count(), len(items))
    pool = ThreadPoolExecutor(count or 1)
    try:
        running = {pool.submit(contextvars.copy_context().run, work) for _ in range(count)}
        while running:
            done, running = wait(running, _POLL_SECONDS, FIRST_EXCEPTION)
            for future in done:
                future.result()
            if running:
                checkpoint()
    finally:
        stop.set()
        pool.shutdown(wait=False)
    return results


def in_chunks(
    function: Callable[[int, int], _Result], size: int, chunk: int = _CHUNK
) -> list[_Result]:
    """Map function(start, stop) over range(size)."""
    if size <= chunk:
        return [function(0, size)]
    return in_threads(lambda at: function(at, min(at + chunk, size)), range(0, size, chunk))


def concatenated(parts: Sequence[Array]) -> Array:
    """Of arrays of one type. Most of the time goes to getting fresh memory, which threads share."""
    offsets = offsets_of(np.array([len(part) for part in parts]))
    if offsets[-1] <= _CHUNK:
        return np.concatenate(parts)
    whole = np.empty((offsets[-1], *parts[0].shape[1:]), parts[0].dtype)
    in_threads(lambda k: np.copyto(whole[offsets[k] : offsets[k + 1]], parts[k]), range(len(parts)))
    return whole
