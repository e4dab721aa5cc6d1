"""MetaImage. ITK's reader is not used: a damaged header crashes it, and ParaView with it."""

import os
import re
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..frame import Floats
from ..units import unit_named
from .layers import CHANNEL, SPACE, TIME, Array, Layers, Reading, placed, require_few
from .refusals import Refusal
from .voxels import chunks_of, data_files, fill, inflated

_LONGEST_LINE = 1 << 16
_SIZES = {"CHAR": 1, "SHORT": 2, "INT": 4, "LONG": 4, "LONG_LONG": 8}
_TYPES = {"MET_FLOAT": "f4", "MET_DOUBLE": "f8"}
_TYPES |= {f"MET_{name}": f"i{size}" for name, size in _SIZES.items()}
_TYPES |= {f"MET_U{name}": f"u{size}" for name, size in _SIZES.items()}
_DATA = "elementdatafile"


class _Header(dict[str, str]):
    """By its keys, in lower case."""

    def __init__(self, path: Path, separators: str = "=:") -> None:
        with path.open("rb") as stream:
            while _DATA not in self:  # It comes last.
                if not (line := stream.readline(_LONGEST_LINE)):
                    raise ValueError("its header has no ElementDataFile")
                if found := re.match(rf"\W*(\w+)\s*[{separators}]+(.*)", os.fsdecode(line)):
                    self[found[1].lower()] = found[2].strip()
            is_local = self[_DATA].upper() == "LOCAL"
            self.start = stream.tell() if is_local else 0
            lines = map(os.fsdecode, stream)
            self.files = [path] if is_local else data_files(path, self[_DATA], lines)

    def __missing__(self, key: str) -> str:
        raise ValueError(f"its header has no {key}")

    def is_set(self, name: str, default: str = "") -> bool:
        return self.get(name, default).lower().startswith(("t", "1"))

    def numbers(self, names: str, default: Any) -> Floats:
        """Each has several names."""
        given = [self[name] for name in names.split() if name in self]
        numbers = np.array(given[0].split() if given else default, float)
        return numbers.ravel()[: np.size(default)].reshape(np.shape(default))


def parts(path: Path) -> list[Path]:
    return _Header(path).files


def read(path: Path, reading: Reading) -> Layers:
    knows_all = reading.rules.knows_all_spellings
    header = _Header(path) if knows_all else _Header(path, "=")
    count = int(header["ndims"])
    if count not in (2, 3, 4):
        raise Refusal(f"it has {count} dimensions. Save a 2D or 3D image.")
    sizes = [int(size) for size in header["dimsize"].split()[:count]]
    shape = (*sizes[::-1], int(header.get("elementnumberofchannels", 1)))
    axes = (TIME + SPACE)[-count:] + CHANNEL
    require_few(shape, axes)
    is_big = header.is_set("binarydatabyteordermsb") or header.is_set("elementbyteordermsb")
    values = np.empty(shape, "<>"[is_big] + _TYPES[header["elementtype"].upper().split("_ARR")[0]])
    for file, part in zip(header.files, values.reshape(len(header.files), -1), strict=True):
        with file.open("rb") as stream:
            _read_part(stream, header, part)
    directions = header.numbers("transformmatrix rotation orientation", np.eye(count))
    steps = directions * header.numbers("elementspacing elementsize", np.ones(count))[:, None]
    origin = header.numbers("offset position origin", np.zeros(count))
    unit = unit_named(header.get("distanceunits", "")) if knows_all else ""
    return placed(values, axes, steps[:3, :3], origin[:3], unit)


def _read_part(stream: IO[bytes], header: _Header, part: Array) -> None:
    skipped = int(header.get("headersize", 0))
    from_end = max(stream.seek(0, os.SEEK_END) - part.nbytes, header.start)
    stream.seek(from_end if skipped < 0 else skipped or header.start)
    if header.is_set("binarydata", "true"):
        fill(part, inflated(stream) if header.is_set("compresseddata") else chunks_of(stream))
    else:
        part[:] = np.array(stream.read().split()[: len(part)]).astype(part.dtype).reshape(len(part))
