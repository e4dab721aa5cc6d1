"""TIFF, by tifffile: which of its pages are the image. `tiff_scale` says how large it is."""

import logging
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from .layers import Array, Layers, Reading, require_few
from .refusals import Refusal
from .tiff_scale import scale_of

_WHITE_IS_ZERO, _PALETTE, _CMYK = 0, 3, 5
_LOSS = re.compile("corrupt|invalid page|offset to|is missing|failed to|expected|incomplete")


@contextmanager
def _strictly() -> Iterator[None]:
    """tifffile logs a broken chain of pages, or missing ones, and goes on with the rest."""
    faults: list[str] = []
    thread = threading.get_ident()

    def note(record: logging.LogRecord) -> bool:
        if record.thread == thread and _LOSS.search(text := record.getMessage()):
            faults.append(re.sub(r"^<.*?> ", "", text))
        return record.thread != thread

    logger = logging.getLogger("tifffile")
    logger.addFilter(note)
    try:
        yield
    finally:
        logger.removeFilter(note)
    if faults:
        raise ValueError(faults[0])


def parts(path: Path) -> list[Path]:
    from tifffile import TiffFile

    with _strictly(), TiffFile(path) as file:
        return _linked(path, file)


def _linked(path: Path, file: Any) -> list[Path]:
    """The other files of an OME set. A file knows itself by its UUID, whatever its name."""
    if not file.is_ome:
        return []
    root = ElementTree.fromstring(file.ome_metadata)
    links = (link for link in root.iterfind(".//{*}UUID") if link.text != root.get("UUID"))
    names = dict.fromkeys(link.get("FileName") for link in links)
    return [path.parent / name for name in names if name]


def read(path: Path, reading: Reading) -> Layers:
    from tifffile import TIFF, TiffFile

    with _strictly(), TiffFile(path) as file:
        for other in _linked(path, file):
            other.stat()
        series, previews = _without_previews(file.series)
        page = series[0].keyframe
        if page.compression not in TIFF.DECOMPRESSORS:
            raise Refusal(f"its compression {page.compression!r} is not read. Save it without.")
        if page.photometric == _CMYK:
            raise Refusal("it is in the colours of a printer. Save it in shades of grey.")
        values, axes = _of_pages(series, file.is_ome) if series[1:] else _of_series(series[0])
        if file.is_imagej and file.imagej_metadata.get("images", 1) > values.size // page.size:
            raise ValueError(f"it lacks some of its {file.imagej_metadata['images']} pages")
        if values.dtype == np.bool_:
            values = values.view(np.uint8)
            values *= 1 if page.photometric == _PALETTE else 255
        slices = values.shape[axes.index("Z")] if "Z" in axes else 1
        scale = scale_of(file, page, slices, reading.rules)
        layers = Layers(
            values,
            axes,
            scale.spacing,
            scale.unit,
            doubts=tuple(f"a page of {kind} is taken for a preview." for kind in previews),
            white_is_zero=page.photometric == _WHITE_IS_ZERO,
            palette=_palette(page),
            is_imagej=file.is_imagej,
        )
    if 0 < scale.data_bar < page.imagelength:
        rows = (slice(None),) * axes.index("Y") + (slice(-scale.data_bar),)
        return replace(layers, values=values[rows])
    return layers


def _without_previews(series: list[Any]) -> tuple[list[Any], list[str]]:
    """And the kinds of those previews that are not marked as such."""
    kinds: dict[str, list[Any]] = {}
    for one in [one for one in series if not one.keyframe.is_reduced] or series:
        kinds.setdefault(f"{one.keyframe.shape} of {one.dtype}", []).append(one)

    def rank(kind: str) -> tuple[int, ...]:
        page = kinds[kind][0].keyframe
        pages = sum(one.size for one in kinds[kind]) // page.size
        return pages, page.imagelength * page.imagewidth, -page.samplesperpixel

    main, *others = sorted(kinds, key=rank, reverse=True)
    image = kinds[main][0].keyframe
    for kind in others:
        page = kinds[kind][0].keyframe
        size = max(page.imagelength / image.imagelength, page.imagewidth / image.imagewidth)
        is_rendered = page.samplesperpixel > 2 > image.samplesperpixel and page.dtype == np.uint8
        if rank(kind)[0] > 1 or not (size <= 0.5 or is_rendered):
            raise Refusal(f"it has pages of {main} and {kind}. Save all slices alike.")
    return kinds[main], others


def _of_series(series: Any) -> tuple[Array, str]:
    # Pages of no stated meaning are slices.
    axes = series.axes if "Z" in series.axes else re.sub("[IQ]", "Z", series.axes)
    require_few(series.shape, axes)
    values = series.asarray()
    if values.shape != series.shape:
        raise ValueError(f"it announces the shape {series.shape}, but has {values.shape}")
    return values, axes


def _of_pages(series: list[Any], is_ome: bool) -> tuple[Array, str]:
    """tifffile parts pages that were appended one by one, or that differ in how they are stored."""
    if is_ome or any(one.kind != "generic" and one.size > one.keyframe.size for one in series):
        raise Refusal(f"it holds {len(series)} separate images. Save one of them alone.")
    pages = sorted((page for one in series for page in one), key=lambda page: page.index)
    first = series[0].keyframe
    require_few(shape := (len(pages), *first.shape), axes := f"Z{first.axes}")
    values = np.empty(shape, first.dtype)
    for index, page in enumerate(pages):
        values[index] = page.asarray()
    return values, axes


def _palette(page: Any) -> Array | None:
    if page.photometric != _PALETTE or page.colormap is None:
        return None
    colours: Array = page.colormap.T
    return (colours >> 8 if colours.max() > 255 else colours).astype(np.uint8)
