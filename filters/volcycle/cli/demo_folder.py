"""A folder that the demo writes into again and again, and that a user may save into too."""

from __future__ import annotations

import hashlib
import itertools
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_RECORD = ".volcycle-demo.json"  # The digest of each file as the demo left it.


class DemoFolder:
    def __init__(self, path: Path) -> None:
        path.mkdir(parents=True, exist_ok=True)
        self.path, record = path, path / _RECORD
        self._ours: dict[str, str] = json.loads(record.read_text()) if record.exists() else {}
        self.kept: dict[str, str] = {}  # The user's files, each with the name that ours got.

    @contextmanager
    def writing(self, name: str) -> Iterator[Path]:
        """Yields the path for that name or, if a user's file has it, such as state-2.pvsm."""
        wanted = self.path / name
        numbered = (wanted.with_stem(f"{wanted.stem}-{n}") for n in itertools.count(2))
        path = next(filter(self._is_free, itertools.chain([wanted], numbered)))
        if path != wanted:
            self.kept[name] = path.name
        yield path
        self._ours[path.name] = _digest(path)
        (self.path / _RECORD).write_text(json.dumps(self._ours))

    def _is_free(self, path: Path) -> bool:
        return not path.exists() or (path.is_file() and self._ours.get(path.name) == _digest(path))


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
