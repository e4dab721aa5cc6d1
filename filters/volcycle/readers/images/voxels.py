"""Voxels with nothing between them: raw files, numpy's, and those behind a header."""

import math
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import DTypeLike

from ..file import CHUNK, unpacked
from .layers import SPACE, Array, Layers, Reading, require_few
from .refusals import Refusal

_HOW = (
    'shape=(z, y, x) and dtype="uint8" (in a shell: --shape X Y Z --dtype uint8; in ParaView: '
    "Shape and DataType)"
)


def read_raw(path: Path, reading: Reading) -> Layers:
    size = path.stat().st_size
    if reading.shape is None or reading.dtype is None:
        raise Refusal(
            f"its {size:,} bytes are raw voxels, which do not tell their shape and type. Give "
            f"both, as in {_HOW}, or open the .mhd or .nhdr file that describes them."
        )
    shape, dtype = _checked_shape(reading.shape), _checked_type(reading.dtype)
    require_few(shape, SPACE[-len(shape) :])
    if size != (length := math.prod(shape) * dtype.itemsize):
        raise Refusal(
            f"it has {size:,} bytes, and {' × '.join(map(str, shape[::-1]))} voxels of "
            f"{dtype.name} take {length:,}. Correct the shape or the type. If the file has a "
            "header, describe it in a .mhd file, with HeaderSize."
        )
    return _unplaced(np.fromfile(path, dtype).reshape(shape))


def _checked_shape(given: Sequence[int]) -> tuple[int, ...]:
    sizes = np.asarray(given)
    if sizes.shape not in ((2,), (3,)) or sizes.dtype.kind not in "iu" or sizes.min() < 1:
        raise Refusal(f"the shape is {given}. Give two or three whole numbers above 0.")
    return tuple(sizes.tolist())


def _checked_type(given: DTypeLike) -> np.dtype[Any]:
    """numpy knows ">u2", but not ">uint16"."""
    try:
        if isinstance(given, str) and given.startswith(("<", ">")):
            return np.dtype(given[1:]).newbyteorder(">" if given[0] == ">" else "<")
        return np.dtype(given)
    except TypeError:
        raise Refusal(
            f"the type {given!r} is not known. Give one such as uint8, int16 or float32, with > "
            "before it if the high byte comes first."
        ) from None


def read_numpy(path: Path, _: Reading) -> Layers:
    with path.open("rb") as stream:
        shape, dtype = _numpy_header(stream)
    sizes = [size for size in shape if size != 1] if len(shape) > 3 else shape
    if len(sizes) not in (2, 3) or dtype.kind not in "biuf":
        raise Refusal(f"it holds {dtype} of shape {shape}. Save a 2D or 3D array of numbers.")
    require_few(sizes, SPACE[-len(sizes) :])
    return _unplaced(np.load(path).reshape(sizes))


def is_numpy_image(path: Path) -> bool:
    """An array whose rows have two or three numbers holds points."""
    try:
        with unpacked(path) as (stream, _):
            shape, _ = _numpy_header(stream)
    except ValueError:
        return False
    return len(shape) > 1 and shape[-1] not in (2, 3)


def _numpy_header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    npy = np.lib.format
    is_first = npy.read_magic(stream) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(stream)
    return shape, dtype


def _unplaced(values: Array) -> Layers:
    return Layers(values, SPACE[-values.ndim :], directions=np.eye(3)[::-1], origin=np.zeros(3))


def data_files(header: Path, name: str, later_lines: Iterable[str]) -> list[Path]:
    """NRRD and MetaImage name one file, a LIST on the later lines, or a pattern and its range."""
    names = [name]
    if re.fullmatch(r"LIST(\s+\dD?)?", name, re.I):
        names = [line.strip() for line in later_lines if line.strip()]
    elif found := re.fullmatch(r"(.*%\d*d.*?)\s+(-?\d+)\s+(-?\d+)(?:\s+(-?\d+))?(\s+\d)?", name):
        first, last, step = int(found[2]), int(found[3]), int(found[4] or 1)
        numbers = range(first, last + (1 if step > 0 else -1), step)
        require_few((len(numbers), 32, 32), SPACE)
        names = [found[1] % number for number in numbers]
    return [header.parent / name for name in names]


def chunks_of(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(stream.read, CHUNK), b"")


def inflated(stream: IO[bytes]) -> Iterator[bytes]:
    """Of zlib or gzip, in pieces of bounded size."""
    inflater = zlib.decompressobj(zlib.MAX_WBITS | 32)
    for packed in chunks_of(stream):
        while chunk := inflater.decompress(packed, CHUNK):
            yield chunk
            packed = inflater.unconsumed_tail


def fill(values: Array, chunks: Iterable[bytes]) -> bool:
    """Chunk by chunk, so that there is never a second copy. Returns whether bytes were left."""
    room, done = values.reshape(-1).view(np.uint8).data, 0
    for chunk in chunks:  # To the end, where a checksum is verified.
        room[done : done + len(chunk)] = chunk[: len(room) - done]
        if (done := done + len(chunk)) > len(room):
            return True
    if done < len(room):
        raise ValueError(f"it has {done:,} of its {len(room):,} bytes of voxels")
    return False
