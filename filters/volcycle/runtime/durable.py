"""Writing results so that a crash leaves a whole file or none."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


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
