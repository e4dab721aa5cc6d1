"""NRRD, by pynrrd, and MetaImage, by numpy. They place their voxels in space.

ITK's reader of MetaImage is not used: a damaged header crashes it, and ParaView with it.
"""

import math
import os
import re
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry.lattice import FullLattice, Lattice
from ..frame import Floats
from ..units import ANGSTROMS, unit_named
from .layers import CHANNEL, SPACE, TIME, Array, Layers, Refusal, require_few

_SPACES = re.compile(rb"[ \t]+(?=[-+.,\deE \t]*\))")
_IN_SPACE = ("domain", "space", "???", "none")  # NRRD's kinds of axis.
_LONGEST_LINE = 1 << 16
_SIZES = {"CHAR": 1, "SHORT": 2, "INT": 4, "LONG": 4, "LONG_LONG": 8}
_META_TYPES = {"MET_FLOAT": "f4", "MET_DOUBLE": "f8"}
_META_TYPES |= {f"MET_{name}": f"i{size}" for name, size in _SIZES.items()}
_META_TYPES |= {f"MET_U{name}": f"u{size}" for name, size in _SIZES.items()}


def _placed(values: Array, axes: str, steps: Floats, origin: Floats, unit: str = "") -> Layers:
    """`steps` has a row for each axis in space, from x on."""
    whole, start = np.eye(3), np.zeros(3)
    whole[: len(steps), : steps.shape[1]], start[: len(origin)] = steps, origin
    if len(steps) == 2:
        whole[2] = np.cross(*whole[:2]) / np.linalg.norm(whole[0])
    lengths = Lattice(whole).lengths
    directions = whole / lengths[:, None]
    if not (np.isfinite(start).all() and FullLattice(directions).volume > 1e-6):
        raise Refusal("its axes span no volume. Correct their directions and spacing.")
    spacing = (lengths[2] if len(steps) == 3 else None, lengths[1], lengths[0])
    return Layers(values, axes, spacing, unit, directions[::-1], start)


def read_nrrd(path: Path) -> Layers:
    import nrrd

    with path.open("rb") as stream:
        # The format allows spaces inside a vector, and pynrrd does not.
        header = nrrd.read_header(_SPACES.sub(b"", line) for line in iter(stream.readline, b""))
        count = len(header["sizes"])
        spacings = np.nan_to_num(header.get("spacings", np.ones(count)), nan=1)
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
        values = nrrd.read_data(header, stream, str(path), "C")
    if steps is None:
        steps, names = (
            np.diag(spacings[is_space]),
            np.array(header.get("units", [""] * count))[is_space],
        )
    else:
        steps, names = (
            steps[is_space, :3],
            header.get("space units", [""] * 3)[: steps.shape[1]][:3],
        )
    unit, *_ = units = [unit_named(name) for name in names]
    if set(units) <= set(ANGSTROMS):
        steps = steps * [ANGSTROMS[own] / ANGSTROMS[unit] for own in units]
    return _placed(values, axes[::-1], steps, header.get("space origin", np.zeros(3))[:3], unit)


def read_meta_image(path: Path) -> Layers:
    header: dict[str, str] = {}
    with path.open("rb") as stream:
        while "elementdatafile" not in header:  # It comes last.
            if not (line := stream.readline(_LONGEST_LINE)):
                raise ValueError("its header has no ElementDataFile")
            key, _, value = os.fsdecode(line).partition("=")
            header[key.strip().lower()] = value.strip()
        start = stream.tell()

    def numbers(names: str, default: Any) -> Floats:
        """Each has several names."""
        given = [header[name] for name in names.split() if name in header]
        return np.array(given[0].split() if given else default, float).reshape(np.shape(default))

    count = int(header["ndims"])
    if count not in (2, 3, 4):
        raise Refusal(f"it has {count} dimensions. Save a 2D or 3D image.")
    sizes = [int(size) for size in header["dimsize"].split()[:count]]
    shape = (*sizes[::-1], int(header.get("elementnumberofchannels", 1)))
    axes = (TIME + SPACE)[-count:] + CHANNEL
    if min(shape) < 1:
        raise ValueError(f"its DimSize is {sizes}")
    require_few(shape, axes)
    values = _meta_values(path, start, header, math.prod(shape)).reshape(shape)
    directions = numbers("transformmatrix rotation orientation", np.eye(count))
    steps = directions * numbers("elementspacing elementsize", np.ones(count))[:, None]
    return _placed(values, axes, steps[:3, :3], numbers("offset position origin", [0] * count)[:3])


def _meta_values(path: Path, start: int, header: dict[str, str], count: int) -> Array:
    def is_set(name: str, default: str = "") -> bool:
        return header.get(name, default).lower().startswith(("t", "1"))

    is_big = is_set("binarydatabyteordermsb") or is_set("elementbyteordermsb")
    dtype = np.dtype("<>"[is_big] + _META_TYPES[header["elementtype"].removesuffix("_ARRAY")])
    name = header["elementdatafile"]
    if name.split()[0] == "LIST" or "%" in name:
        raise Refusal("its voxels lie in several files. Save them in one, as .mha.")
    if name.upper() != "LOCAL":
        path, start = path.parent / name, 0
    length, skipped = count * dtype.itemsize, int(header.get("headersize", 0))
    with path.open("rb") as stream:
        stream.seek(max(path.stat().st_size - length, start) if skipped < 0 else skipped or start)
        if not is_set("binarydata", "true"):
            return np.array(stream.read().split()[:count]).astype(dtype)
        if is_set("compresseddata"):
            data = zlib.decompressobj(zlib.MAX_WBITS | 32).decompress(stream.read(), length)
        else:
            data = stream.read(min(length, path.stat().st_size))
    if len(data) < length:
        raise ValueError(f"it has {len(data):,} of its {length:,} bytes of voxels")
    return np.frombuffer(data, dtype).copy()
