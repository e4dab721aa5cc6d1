"""The bytes of a file, unpacked, for any number of threads and processes at once."""

import mmap
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import IO, Any

from .frame import Loader

CHUNK = 1 << 20
HEAD = 1 << 16  # Enough bytes to tell formats apart.
_TAIL = 256


class Unfinished(ValueError):
    """The file stops inside a frame. `whole` are those before it."""

    def __init__(self, message: object, whole: Sequence[Loader] = ()) -> None:
        super().__init__(str(message))
        self.whole = list(whole)


@contextmanager
def opened(path: Path) -> Iterator[tuple[IO[bytes], bool]]:
    """The content as a stream, and whether the file is compressed."""
    from xopen import xopen

    # Given no name, xopen goes by the content: browsers unpack a file and keep its .gz.
    with (
        open(path, "rb") as named,
        open(named.fileno(), "rb", closefd=False) as nameless,
        xopen(nameless, "rb", threads=0) as stream,
    ):
        yield stream, stream is not nameless


@contextmanager
def unpacked(path: Path) -> Iterator[tuple[IO[bytes], bool]]:
    """As `opened`, with errors that name the file."""
    try:
        with opened(path) as content:
            yield content
    except Exception as error:  # Each decompressor has exceptions of its own.
        if isinstance(error, OSError) and error.strerror:
            cause = f"it cannot be read ({error.strerror}). Check the file."
        else:
            cause = f"the file is cut off or damaged ({error}). Copy or save it again."
        raise ValueError(f"{path}: {cause}") from None


class File:
    """Random access to a file, without holding it in memory.

    A compressed file is first copied to a temporary one. The file itself is not memory-mapped,
    as a simulation that rewrote it would then end the process.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._location = path.absolute()
        self._copy: IO[bytes] | None = None
        if not self._is_plain():
            self._copy = self._plain_copy()
        with self.open() as stream:
            stream.seek(0, 2)
            self.size: int = stream.tell()
            self._tail = self._read_tail(stream)

    def _is_plain(self) -> bool:
        with unpacked(self.path) as (_, is_compressed):
            return not is_compressed

    def _plain_chunks(self) -> Iterator[bytes]:
        with unpacked(self.path) as (stream, _):
            yield from iter(partial(stream.read, CHUNK), b"")

    def _plain_copy(self) -> IO[bytes]:
        try:
            copy = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, copy.close)
            copy.writelines(self._plain_chunks())
            copy.flush()
        except OSError as error:
            cure = "Set TMPDIR to a folder with room for it, or unpack it first."
            raise ValueError(f"{self.path}: it cannot be unpacked ({error}). {cure}") from None
        if not copy.tell():
            raise ValueError(f"{self.path}, line 1: the file is empty. Copy or save it again.")
        return copy

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopen, (type(self), self._location, self.size, self._tail)

    def open(self) -> Any:
        """A binary stream with its own position. Forked workers would share that of a kept one."""
        try:
            if self._copy is None:
                return self._location.open("rb")
            return mmap.mmap(self._copy.fileno(), 0, access=mmap.ACCESS_READ)
        except OSError as error:
            cause = f"it cannot be read ({error.strerror}). Check the file."
            raise ValueError(f"{self.path}: {cause}") from None

    def _read_tail(self, stream: Any) -> bytes:
        stream.seek(0, 2)
        stream.seek(min(max(self.size - _TAIL, 0), stream.tell()))
        return bytes(stream.read(min(self.size, _TAIL)))

    @contextmanager
    def unchanged(self) -> Iterator[Any]:
        """As `open`. A running simulation may have appended to the file, but not replaced it."""
        with self.open() as stream:
            if self._read_tail(stream) != self._tail:
                raise ValueError(f"{self.path}: it has changed since it was opened. Reload it.")
            stream.seek(0)
            yield stream

    def read(self, start: int, stop: int) -> bytes:
        with self.unchanged() as stream:
            stream.seek(start)
            return bytes(stream.read(stop - start))

    def unfinished(self, whole: Sequence[Loader]) -> Unfinished:
        cause = f"it is cut off inside frame {len(whole)}. Copy or save it again."
        return Unfinished(f"{self.path}: {cause}", whole)

    @contextmanager
    def read_as(self, format: str) -> Iterator[None]:
        """Turn whatever a library raises on a damaged file into a message about that file."""
        try:
            yield
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # The errors of chemfiles are no Exception.
            if str(error).startswith(str(self.path)):
                raise
            cause = " ".join(str(error).split())[:300] or type(error).__name__
            raise ValueError(
                f"{self.path}: it is cut off, damaged or not {format} ({cause}). "
                "Copy or save it again; if it is of another kind, pass format."
            ) from None


@lru_cache(maxsize=1)  # A worker gets the same file with each task, and should unpack it once.
def _reopen(kind: type[File], path: Path, size: int, tail: bytes) -> File:
    file = kind.__new__(kind)
    # An error while unpickling would hang a pool of workers. It comes again with the first read.
    with suppress(ValueError):
        kind.__init__(file, path)
    file.size, file._tail = size, tail
    return file
