"""A text file as lines, with errors that name the line."""

import io
import json
import re
import statistics
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import TypeVar

from .file import CHUNK, HEAD, File, unpacked
from .frame import MOST_ATOMS, Frame, Loader

Result = TypeVar("Result")

CUT_OFF = "If the file is cut off, copy it again; otherwise correct it here."
TOO_LARGE = f"this is past the limit of {MOST_ATOMS:,} atoms or points in a frame. Save a part."
_MOST_LINES = 8 * MOST_ATOMS  # An atom may have further lines, for its velocity and its bonds.
_MOST_BYTES = 400 * MOST_ATOMS
_LONGEST_LINE = 8 * CHUNK
_TOO_LONG = f"a line is longer than {_LONGEST_LINE:,} bytes. Save it as text, an atom a line."
# Marks that editors add, and typographic spaces and minus signs.
_PLAIN = {"\ufeff": "", "\x1a": "", "\xa0": " ", "\u202f": " ", "\u2212": "-"}


# While it is set, a text ends at its last line break: the rest is still being written.
to_last_break: ContextVar[bool] = ContextVar("to_last_break", default=False)


class BadLine(Exception):
    """What a parser raises: the index of a line among those it was given, then cause and cure."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(index, message)
        self.index, self.message = index, message


def quote(text: str) -> str:
    """Text from a file, short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:40] + "...")


def decoded(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # The first encoding that fits: numbers are no language, so nothing is gained by sampling.
    encodings = ["utf_8", "cp1252", "latin_1"]
    text = str(from_bytes(data, steps=1, chunk_size=1, threshold=9, cp_isolation=encodings).best())
    for fancy, plain in _PLAIN.items():
        text = text.replace(fancy, plain)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def keywords(line: bytes) -> str:
    """A line's ASCII, which is all that it takes to find the frames."""
    return line.decode("ascii", "ignore").strip(" \t\r\n\x1a")


def _head(path: Path) -> tuple[bytes, str]:
    """The first bytes, and which UTF they are in."""
    with unpacked(path) as (stream, _):
        data = stream.read(HEAD)
    if not data:
        raise ValueError(f"{path}, line 1: the file is empty. Copy or save it again.")
    return data, json.detect_encoding(data)


def head(path: Path) -> str:
    """The first lines of any file, good enough to tell formats apart."""
    data, encoding = _head(path)
    return io.TextIOWrapper(io.BytesIO(data), encoding, "ignore").read()


def may_end_in_a_number(path: Path) -> bool:
    """Whether a plain text stops, without a line break, in a word shorter than those above it."""
    with path.open("rb") as stream:
        stream.seek(max(stream.seek(0, 2) - 4096, 0))
        tail = stream.read()
    words = [line.split()[-1] for line in tail.splitlines() if line.split()]
    if not tail.isascii() or b"\0" in tail or tail[-1:].isspace() or len(words) < 2:
        return False
    *above, last = (len(word.partition(b".")[2]) for word in words)
    return words[-1][-1:] in b"0123456789." and last < statistics.median_high(above)


def _is_too_large(chunks: Iterable[bytes], most_lines: int) -> bool:
    lines = size = 0
    for chunk in chunks:
        lines += chunk.count(b"\n")
        size += len(chunk)
        if lines > most_lines or size > _MOST_BYTES:
            return True
    return False


class Text(File):
    """Its bytes are ASCII or a superset, and its lines end in LF, if need be in a copy."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        with self.open() as stream:
            for offset in range(0, self.size - _LONGEST_LINE, _LONGEST_LINE):
                stream.seek(offset)
                pieces = (stream.read(HEAD) for _ in range(_LONGEST_LINE // HEAD))
                if not any(b"\n" in piece for piece in pieces):
                    raise self.error(offset, _TOO_LONG)
            if to_last_break.get():
                stream.seek(start := max(self.size - HEAD, 0))
                self.size = start + stream.read(self.size - start).rfind(b"\n") + 1
                self._tail = self._read_tail(stream)

    def _is_plain(self) -> bool:
        data, encoding = _head(self.path)
        return super()._is_plain() and encoding == "utf-8" and not re.search(rb"\r[^\r\n]", data)

    def _plain_chunks(self) -> Iterator[bytes]:
        return _utf8_chunks(self.path)

    def find(self, start: bytes, unless: bytes = b"") -> Iterator[tuple[int, str]]:
        """The offset and text of each line that starts with a pattern, in either letter case.

        `unless` saves time: it is how the many lines of atoms start.
        """
        skip = unless and b"(?!%s)" % unless
        pattern = re.compile(rb"\n%s[ \t\xef\xbb\xbf]*(?:%s)[^\n]*" % (skip, start), re.I)
        offset = 0
        with self.open() as stream:
            while offset < self.size and (chunk := stream.read(CHUNK) + stream.readline()):
                for match in pattern.finditer(b"\n" + chunk[: self.size - offset]):
                    yield offset + match.start(), match[0][1:].decode("ascii", "ignore").rstrip()
                offset += len(chunk)

    def _chunks(self, start: int, stop: int) -> Iterator[bytes]:
        return (self.read(at, min(at + CHUNK, stop)) for at in range(start, stop, CHUNK))

    def error(self, offset: int, message: str, lines_below: int = 0) -> ValueError:
        # Lines are counted only here, so that finding the frames need not count them.
        line = 1 + lines_below + sum(chunk.count(b"\n") for chunk in self._chunks(0, offset))
        return ValueError(f"{self.path}, line {line}: {message}")

    def parse(self, start: int, stop: int, parser: Callable[[list[str]], Result]) -> Result:
        """Give the lines between two offsets to a parser, and locate what it objects to."""
        if stop - start > _MOST_LINES and _is_too_large(self._chunks(start, stop), _MOST_LINES):
            raise self.error(start, TOO_LARGE)
        data = self.read(start, stop)
        if b"\0" in data:
            message = "this is not text. Save the file as text, or copy it again if it is damaged."
            raise self.error(start + data.index(b"\0"), message)
        try:
            return parser(decoded(data).split("\n"))
        except BadLine as bad:
            raise self.error(start, bad.message, bad.index) from None

    def frames(self, starts: list[int], parser: Callable[[list[str]], Frame]) -> list[Loader]:
        """Each frame runs from its offset to the next one."""
        stops = [*starts[1:], self.size]
        return [partial(self.parse, *span, parser) for span in zip(starts, stops, strict=False)]


def _utf8_chunks(path: Path) -> Iterator[bytes]:
    encoding = _head(path)[1]
    with unpacked(path) as (stream, _):
        reader = io.TextIOWrapper(stream, encoding, "surrogateescape")
        unbroken = 0
        while unbroken < _LONGEST_LINE and (chunk := reader.read(CHUNK)):
            unbroken = 0 if "\n" in chunk else unbroken + len(chunk)
            yield chunk.encode("utf-8", "surrogateescape")
    if unbroken >= _LONGEST_LINE:
        raise ValueError(f"{path}: {_TOO_LONG}")


def require_few_rows(path: Path, most_rows: int) -> None:
    """Stops at the limit, where opening the file as a `Text` would unpack all of it."""
    if _is_too_large(_utf8_chunks(path), most_rows):
        raise ValueError(f"{path}: {TOO_LARGE}")
