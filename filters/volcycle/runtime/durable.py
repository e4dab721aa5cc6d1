"""Writing results so that a crash leaves a whole file or none, and no two jobs mix theirs."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from .ranks import Ranks


@contextmanager
def atomically(path: Path, last: str = "") -> Iterator[Path]:
    """Yields a name to write a file or folder under; it gets its real name once it is on disk.

    A folder that is there already keeps its other files, and gets the one called `last` last.
    """
    draft = path.with_name(f".{path.name}.partial")
    shutil.rmtree(draft, ignore_errors=True)
    yield draft
    for file in draft.iterdir() if draft.is_dir() else [draft]:
        with file.open("rb+") as stream:
            os.fsync(stream.fileno())
    if draft.is_dir() and path.is_dir():
        for file in sorted(draft.iterdir(), key=lambda file: file.name == last):
            file.replace(path / file.name)
        draft.rmdir()
    else:
        draft.replace(path)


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
