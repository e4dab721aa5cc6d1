"""DICOM, by pydicom. Its headers, and not its files' names, say which slices make a scan."""

import math
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .layers import COLOUR, SPACE, TIME, Array, Layers, Reading, placed, require_few, rescaled
from .refusals import Refusal, explained

_MAGIC = 128, b"DICM"
# Lossless JPEG and JPEG-LS, which are common in CT. pydicom has no decoder of its own for them.
_JPEG = {f"1.2.840.10008.1.2.4.{n}": "jpeg" + "ls" * (n >= 80) for n in (57, 70, 80, 81)}
_SAME_PLACE = 1e-3  # Of a pixel's width.


class _Slice(NamedTuple):
    path: Path
    frame: int
    header: Any
    groups: list[Any]  # Of a file of many frames: what holds for this one, and for all.

    def get(self, name: str, default: Any = None) -> Any:
        values = (holder.get(name) for holder in (*self.groups, self.header))
        return next((value for value in values if value not in (None, "")), default)


def is_dicom(path: Path) -> bool:
    with path.open("rb") as stream:
        stream.seek(_MAGIC[0])
        return stream.read(4) == _MAGIC[1]


def read(path: Path, reading: Reading) -> Layers:
    return read_series([path], reading)


def read_series(paths: Sequence[Path], _: Reading) -> Layers:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pydicom")  # Of names and dates that we pass over.
        slices: list[_Slice] = []
        for path in paths:
            with explained(path):
                slices += _slices_in(path)
        _require_one_series(slices)
        slices.sort(key=lambda one: (int(one.get("InstanceNumber", 0)), one.frame))
        first = slices[0]
        across = np.reshape(first.get("ImageOrientationPatient", [1, 0, 0, 0, 1, 0]), (2, 3))
        widths = first.get("PixelSpacing", first.get("ImagerPixelSpacing"))  # Of rows first.
        steps = across.astype(float) * np.array(widths or [1, 1], float)[::-1, None]
        order, step, origin = _arranged(slices, steps)
        values = _values([slices[k] for k in order.ravel()])
    values = values.reshape(*order.shape, *values.shape[1:])
    axes = (TIME + SPACE + COLOUR)[: values.ndim]
    layers = placed(values, axes, steps if step is None else np.vstack([steps, step]), origin, "mm")
    return layers if widths else replace(layers, spacing=(None, None, None), unit="")


def _slices_in(path: Path) -> Iterator[_Slice]:
    """None for a file with no picture, such as DICOMDIR or a report."""
    import pydicom

    header = pydicom.dcmread(path, defer_size=1024, force=True)  # Old files have no preamble.
    if "Rows" not in header:
        kind = header.file_meta.get("MediaStorageSOPClassUID", header.get("SOPClassUID"))
        if not (kind and len(header)) or "Image Storage" in kind.name:
            raise ValueError("it ends before its pixels")
        return
    count = int(header.get("NumberOfFrames") or 1)
    require_few((count, header.Rows, header.Columns), SPACE)
    shared = list(header.get("SharedFunctionalGroupsSequence", []))
    own = header.get("PerFrameFunctionalGroupsSequence", [])
    for frame in range(count):
        elements = (one for group in [*own[frame : frame + 1], *shared] for one in group)
        groups = [one.value[0] for one in elements if one.VR == "SQ" and one.value]
        yield _Slice(path, frame, header, groups)


def _require_one_series(slices: list[_Slice]) -> None:
    if not slices:
        raise Refusal("it holds no DICOM picture. Name the slices, or their folder.")
    series = Counter(one.get("SeriesInstanceUID") for one in slices)
    if len(series) > 1:
        examples = {one.get("SeriesInstanceUID"): one.path.name for one in reversed(slices)}
        listed = ", ".join(f"{n} such as {examples[uid]}" for uid, n in series.most_common(4))
        raise Refusal(
            f"its slices are of {len(series)} DICOM series: {listed}. Name the files of one."
        )
    for name in "Rows", "Columns", "PixelRepresentation", "PixelSpacing", "ImageOrientationPatient":
        usual = np.array(slices[0].get(name, 0), float)
        for one in slices:
            if not np.allclose(np.array(one.get(name, 0), float), usual, 1e-3, 1e-3 * (usual == 0)):
                raise Refusal(
                    f"{slices[0].path.name} and {one.path.name} differ in {name}. Name only the "
                    "slices of one volume."
                )


def _arranged(slices: list[_Slice], steps: Array) -> tuple[Array, Array | None, Array]:
    """The slices' indices by time and z; the step between them, if known; and the first's place."""
    first, normal = slices[0], np.cross(*steps)
    normal /= math.hypot(*normal) or 1
    stated = first.get("SpacingBetweenSlices") or first.get("SliceThickness")
    step = float(stated) * normal if stated else None
    places = np.array([one.get("ImagePositionPatient", [np.nan] * 3) for one in slices], float)
    is_one_place = len(slices) > 1 and first.header is slices[-1].header and not first.groups
    if is_one_place and (offsets := first.get("GridFrameOffsetVector")):
        places += np.outer(np.array(offsets, float), normal)
    elif is_one_place or np.isnan(places).any():
        _require_all_numbers(slices)
        is_film = first.get("FrameTime") or first.get("FrameTimeVector")
        order = np.arange(len(slices)).reshape((-1, 1) if is_film else (1, -1))
        return order, step, np.nan_to_num(places[0])

    width = np.linalg.norm(steps[0])
    heights = np.round((places - places[0]) @ normal / (_SAME_PLACE * width))
    counts = np.unique(heights, return_counts=True)[1]
    if counts.min() != counts.max():
        raise Refusal("some of its slices lie at the same place. Name each slice once.")
    order = np.argsort(heights, kind="stable").reshape(len(counts), -1).T
    places = places[order[0]]
    if len(places) > 1:
        step = (places[-1] - places[0]) / (len(places) - 1)  # A tilted gantry shears it.
        gaps = np.linalg.norm(np.diff(places, axis=0), axis=1)
        # Positions are rounded, but a missing slice doubles a gap.
        if gaps.max() > 1.1 * gaps.min():
            below, above = (slices[k].path.name for k in order[0, gaps.argmax() :][:2])
            raise Refusal(
                f"its slices lie {gaps.min():g} mm apart, but {below} and {above} lie "
                f"{gaps.max():g} mm apart. Add the missing slices, or name an evenly spaced part."
            )
    return order, step, places[0]


def _require_all_numbers(slices: list[_Slice]) -> None:
    numbers = [int(one.get("InstanceNumber", 0)) for one in slices if not one.frame]
    if (np.diff(numbers) != 1).any():
        raise Refusal(
            "its slices state no positions, and their InstanceNumber has gaps or repeats. Add the "
            "missing slices, or name each slice once."
        )


def _values(slices: list[_Slice]) -> Array:
    first = slices[0].header
    require_few((len(slices), first.Rows, first.Columns), SPACE)
    values = None
    in_files = sorted(range(len(slices)), key=lambda k: (slices[k].path, slices[k].frame))
    for path, places in groupby(in_files, key=lambda k: slices[k].path):
        with explained(path):
            for place, pixels in zip(places, _frames(path), strict=True):
                if values is None:
                    values = np.empty((len(slices), *pixels.shape), pixels.dtype)
                values[place] = pixels
    assert values is not None
    shape = (-1, *[1] * (values.ndim - 1))
    slopes = np.reshape([float(one.get("RescaleSlope", 1)) for one in slices], shape)
    intercepts = np.reshape([float(one.get("RescaleIntercept", 0)) for one in slices], shape)
    return rescaled(values, slopes, intercepts)


def _frames(path: Path) -> Iterator[Array]:
    import imagecodecs
    import pydicom

    file = pydicom.dcmread(path, defer_size=1024, force=True)
    syntax = file.file_meta.get("TransferSyntaxUID", pydicom.uid.ImplicitVRLittleEndian)
    if syntax in _JPEG:
        count, unused = int(file.get("NumberOfFrames") or 1), file.BitsAllocated - file.BitsStored
        dtype = f"{'ui'[file.PixelRepresentation]}{file.BitsAllocated // 8}"
        for frame in pydicom.encaps.generate_frames(file.PixelData, number_of_frames=count):
            pixels = getattr(imagecodecs, f"{_JPEG[syntax]}_decode")(frame).astype(dtype)
            yield pixels << unused >> unused  # This restores the sign.
        return
    if syntax.is_compressed and not pydicom.pixels.get_decoder(syntax).is_available:
        raise Refusal(f"it is compressed as {syntax.name}, which is not read. Save it without.")
    is_plain = is_dicom(path) and not syntax.is_deflated  # Then it is read frame by frame.
    file.file_meta.TransferSyntaxUID = syntax
    yield from pydicom.pixels.iter_pixels(path if is_plain else file)
