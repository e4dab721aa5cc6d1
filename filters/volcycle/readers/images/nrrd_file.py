"""NRRD. pynrrd parses the header. It would hold compressed voxels twice, and knows no LIST."""

import bz2
import gzip
import io
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..text import decoded
from ..units import ANGSTROMS, unit_named
from .layers import CHANNEL, SPACE, TIME, Array, Layers, Reading, placed, require_few
from .refusals import Refusal
from .voxels import chunks_of, data_files, fill

_SPACES = re.compile(r"[ \t]+(?=[-+.,\deE \t]*\))")
_IN_SPACE = ("domain", "space", "???", "none")  # Kinds of axis.
_TEXT = "ascii", "text", "txt"
_UNPACKERS: dict[str, Any] = dict.fromkeys(("gzip", "gz"), gzip.open)
_UNPACKERS |= dict.fromkeys(("bzip2", "bz2"), bz2.open)


def _header(path: Path, is_ascii: bool = False) -> tuple[dict[str, Any], list[Path], int]:
    """With the files of the voxels, and where in each they start."""
    import nrrd

    def lines() -> Iterator[str]:
        for line in iter(stream.readline, b""):
            text = line.decode("ascii", "ignore") if is_ascii else decoded(line)
            if found := re.match(r"data ?file: *(.*)", text):
                files.extend(data_files(path, found[1].strip(), map(os.fsdecode, stream)))
            else:
                yield _SPACES.sub("", text)  # The format allows them in a vector, and pynrrd not.

    files: list[Path] = []
    with path.open("rb") as stream:
        header = nrrd.read_header(lines())
        return (header, files, 0) if files else (header, [path], stream.tell())


def parts(path: Path) -> list[Path]:
    return _header(path)[1]


def read(path: Path, reading: Reading) -> Layers:
    header, files, start = _header(path, is_ascii=not reading.rules.knows_all_spellings)
    count = len(header["sizes"])
    steps = header.get("space directions")
    kinds = [kind.lower() for kind in header.get("kinds", ["domain"] * count)]
    is_space = np.isin(kinds, _IN_SPACE) if steps is None else ~np.isnan(steps).all(axis=1)
    is_space &= np.array(kinds) != "time"
    if is_space.sum() not in (2, 3):
        raise Refusal(
            f"{is_space.sum()} of its axes lie in space. Save a 2D or 3D image, or mark its "
            "channels and times under 'kinds'."
        )
    letters = iter(SPACE[::-1])
    axes = "".join(
        next(letters) if in_space else TIME if kind == "time" else CHANNEL
        for kind, in_space in zip(kinds, is_space, strict=True)
    )
    require_few(header["sizes"], axes)
    values = np.empty(header["sizes"][::-1], _type_of(header))
    for file, part in zip(files, values.reshape(len(files), -1), strict=True):
        with file.open("rb") as stream:
            stream.seek(start)
            _read_part(stream, header, part)

    if steps is None:
        steps = np.diag(np.nan_to_num(header.get("spacings", np.ones(count)), nan=1)[is_space])
        names = np.array(header.get("units", [""] * count))[is_space]
    else:
        steps = steps[is_space, :3]
        names = header.get("space units", [""] * 3)[: steps.shape[1]]
    unit, *_ = units = [unit_named(name) for name in names]
    if set(units) <= set(ANGSTROMS):
        steps = steps * [ANGSTROMS[own] / ANGSTROMS[unit] for own in units]
    return placed(values, axes[::-1], steps, header.get("space origin", np.zeros(3))[:3], unit)


def _type_of(header: dict[str, Any]) -> Any:
    """pynrrd tells it only by reading, so it reads no voxels."""
    import nrrd

    empty = {"dimension": 1, "sizes": np.zeros(1, int), "encoding": "raw", "type": header["type"]}
    is_text = header["encoding"].lower() in _TEXT
    order = {"endian": "little"} if is_text else {k: header[k] for k in header.keys() & {"endian"}}
    return nrrd.read_data(empty | order, io.BytesIO()).dtype


def _read_part(stream: IO[bytes], header: dict[str, Any], part: Array) -> None:
    encoding = header["encoding"].lower()
    for _ in zip(range(header.get("lineskip", header.get("line skip", 0))), stream, strict=False):
        pass
    if encoding in _UNPACKERS:
        stream = _UNPACKERS[encoding](stream)
    if (skipped := header.get("byteskip", header.get("byte skip", 0))) < 0:
        stream.seek(-part.nbytes, os.SEEK_END)
    else:
        stream.seek(skipped, os.SEEK_CUR)
    if encoding == "hex":
        fill(part, [bytes.fromhex("".join(stream.read().decode().split()))])
    elif encoding in _TEXT:
        words = stream.read().replace(b",", b" ").split()
        part[:] = np.array(words).astype(part.dtype).reshape(len(part))
    elif encoding == "raw" or encoding in _UNPACKERS:
        if fill(part, chunks_of(stream)):
            raise ValueError("it has more voxels than its sizes say")
    else:
        raise Refusal(f"its encoding is {encoding!r}. Save it as raw or gzip.")
