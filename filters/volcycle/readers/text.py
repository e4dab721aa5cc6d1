"""A text file, however it was saved: the one place that knows encodings and compression."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import tempfile
import threading
import weakref
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeVar

from .frame import Frame

Result = TypeVar("Result")

CUT_OFF = "If the file is cut off, copy it again; otherwise correct it here."

_CHUNK = 1 << 22
_DECOMPRESSORS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
# Marks that editors add, and typographic spaces and minus signs.
_PLAIN = {"\ufeff": "", "\x1a": "", "\xa0": " ", "\u202f": " ", "\u2212": "-"}


class BadLine(Exception):
    """What a parser raises: the index of a line among those it was given, then cause and cure."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(index, message)
        self.index, self.message = index, message


class Piece(NamedTuple):
    """The bytes that hold one frame, and the function that parses their lines."""

    start: int
    stop: int
    parse: Callable[[list[str]], Frame]


def quote(text: str) -> str:
    """Text from a file, short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:40] + "...")


def decode(data: bytes) -> str:
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    for fancy, plain in _PLAIN.items():
        text = text.replace(fancy, plain)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(head: bytes) -> str | None:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if re.match(rb"([^\0]\0){3}", head):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){3}", head) else None


class Text:
    """Random access to the lines of a file, without holding it in memory.

    A compressed, UTF-16 or CR-only file is first copied to a plain temporary one. Files are
    not memory-mapped, as a simulation that rewrote one would then end the process.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._location = path.absolute()
        self._lock = threading.RLock()
        try:
            self._copy = self._plain_copy()
        except (EOFError, UnicodeError, zlib.error, lzma.LZMAError, gzip.BadGzipFile) as error:
            message = f"{path}: the file is cut off or damaged ({error}). Copy or save it again."
            raise ValueError(message) from None
        except OSError as error:
            raise self._unreadable(error) from None
        with self.open() as stream:
            self.size = stream.seek(0, io.SEEK_END)
            self._tail = self._read_tail(stream)

    def _plain_copy(self) -> IO[bytes] | None:
        with self.path.open("rb") as stream:
            magic = stream.read(8)
        opener = next((f for key, f in _DECOMPRESSORS.items() if magic.startswith(key)), None)
        with (opener or open)(self.path, "rb") as stream:
            head = stream.read(1 << 16)
            encoding = _wide_encoding(head)
            if not (opener or encoding or re.search(rb"\r[^\r\n]", head)):
                return None
            stream.seek(0)
            copy = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, copy.close)
            # Latin-1 passes every byte through unchanged.
            with io.TextIOWrapper(stream, encoding or "latin-1") as reader:
                while chunk := reader.read(_CHUNK):
                    copy.write(chunk.encode("utf-8" if encoding else "latin-1"))
            return copy

    def _unreadable(self, error: OSError) -> ValueError:
        cause = error.strerror or error
        return ValueError(f"{self.path}: it cannot be read ({cause}). Check the file.")

    def _read_tail(self, stream: IO[bytes]) -> bytes:
        stream.seek(max(self.size - 256, 0))
        return stream.read(min(self.size, 256))

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            if self._copy is None:
                with self._location.open("rb") as stream:
                    yield stream
            else:
                with self._lock:
                    self._copy.seek(0)
                    yield self._copy
        except OSError as error:
            raise self._unreadable(error) from None

    def head(self) -> list[str]:
        """The first lines, enough to tell formats apart."""
        with self.open() as stream:
            return decode(stream.read(1 << 16)).split("\n")

    def find(self, start_of_line: bytes) -> Iterator[tuple[int, str]]:
        """The offset and text of each line that starts with a pattern, in either letter case."""
        pattern = re.compile(rb"\n(?:\xef\xbb\xbf)?[ \t]*(?:%s)[^\n]*" % start_of_line, re.I)
        offset = 0
        with self.open() as stream:
            while offset < self.size and (chunk := stream.read(_CHUNK) + stream.readline()):
                for match in pattern.finditer(b"\n" + chunk[: self.size - offset]):
                    yield offset + match.start(), decode(match[0][1:]).rstrip()
                offset += len(chunk)

    def error(self, offset: int, message: str, lines_below: int = 0) -> ValueError:
        # Lines are counted only here, so that finding the frames need not count them.
        line = 1 + lines_below
        with self.open() as stream:
            for done in range(0, offset, _CHUNK):
                line += stream.read(min(_CHUNK, offset - done)).count(b"\n")
        return ValueError(f"{self.path}, line {line}: {message}")

    def parse(self, start: int, stop: int, parser: Callable[[list[str]], Result]) -> Result:
        """Give the lines between two offsets to a parser, and locate what it objects to."""
        with self.open() as stream:
            # A running simulation may append to the file, but not replace it.
            if self._read_tail(stream) != self._tail:
                raise ValueError(f"{self.path}: it has changed since it was opened. Reload it.")
            stream.seek(start)
            data = stream.read(stop - start)
        if b"\0" in data:
            message = "this is not text. Save the file as text, or copy it again if it is damaged."
            raise self.error(start + data.index(b"\0"), message)
        try:
            return parser(decode(data).split("\n"))
        except BadLine as bad:
            raise self.error(start, bad.message, bad.index) from None
