"""A long job that is shared among ranks, and goes on where an earlier run was stopped."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import TypeVar

from .ranks import Ranks

_Item = TypeVar("_Item")
_Ranks = TypeVar("_Ranks", bound=Ranks)


def resume(
    items: Sequence[_Item],
    is_done: Callable[[_Item], bool],
    work: Callable[[Sequence[_Item], _Ranks], None],
    ranks: _Ranks,
) -> list[_Item]:
    """Does the items that are not done, and returns those. Call it within `claimed`.

    `work` gets some items and the ranks that share them. It must store each result whole or not at
    all, so that `is_done` holds after a crash.
    """
    mine = range(ranks.rank, len(items), ranks.size)
    places = chain(*ranks.gather(lambda: [k for k in mine if not is_done(items[k])]))
    pending = [items[k] for k in sorted(places)]
    ranks.share(pending, work)
    return pending


@contextmanager
def claimed(folder: Path, ranks: Ranks) -> Iterator[None]:
    """Makes the folder, and keeps other jobs out. The claim ends with the process at the latest."""
    from filelock import FileLock, Timeout

    def claim() -> None:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            held.enter_context(FileLock(lock, timeout=0))
        except Timeout:
            raise ValueError(
                f"Another job is writing to {folder}. Wait for it, or choose another output. To "
                "share out one job, start it with mpirun."
            ) from None
        held.callback(tidy)

    def tidy() -> None:
        with suppress(OSError):  # Windows lets only the lock itself remove it.
            lock.unlink()

    lock = folder / ".lock"
    with ExitStack() as held:
        ranks.on_first(claim)
        yield
