"""The size of a TIFF file's pixels, as OME, ImageJ, Avizo and microscopes write it down."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple
from xml.etree import ElementTree

from ..units import ANGSTROMS, MICROMETRE, unit_named
from .layers import FileRules, Spacing

_MICROMETRES = {2: 25400, 3: 10000}  # In each unit of resolution.
_FINEST_PRINT = 25400 / 1200  # In micrometres. A coarser resolution is for printing.
_TESCAN = 50431  # Its tag.
_NUMBER = r"[-+]?[\d.]+(?:[eE][-+]?\d+)?"


class Scale(NamedTuple):
    spacing: Spacing = (None, None, None)
    unit: str = ""
    data_bar: int = 0  # The rows of text that a microscope has added below the picture.


def scale_of(file: Any, page: Any, slices: int, rules: FileRules) -> Scale:
    if file.is_ome:
        return _of_ome(file.ome_metadata)
    if rules.asks_instruments and not file.is_imagej:
        for maker in _of_fei, _of_zeiss, _of_tescan, _of_lsm:
            if scale := maker(file, page):
                return scale
        if box := re.match(rf"BoundingBox((?:\s+{_NUMBER}){{6}})", page.description):
            return _of_avizo(box[1], (page.imagewidth, page.imagelength, slices))
    return _of_resolution(file.imagej_metadata or {}, page, rules)


def _of_ome(xml: str) -> Scale:
    pixels = ElementTree.fromstring(xml).find(".//{*}Pixels")
    given = {} if pixels is None else pixels.attrib
    sizes = [given.get(f"PhysicalSize{axis}") for axis in "ZYX"]
    units = [given.get(f"PhysicalSize{axis}Unit", MICROMETRE) for axis in "ZYX"]
    return _in_one_unit([size and float(size) for size in sizes], units)


def _of_resolution(notes: dict[str, Any], page: Any, rules: FileRules) -> Scale:
    """TIFF's own tags, and ImageJ's notes on them."""
    ratios = [page.tags.valueof(f"{axis}Resolution", (1, 1)) for axis in "YX"]
    y, x = (length / count if count else None for count, length in ratios)
    if notes.get("unit", "inch") != "inch":  # ImageJ also keeps a resolution for printing.
        escape = r"(?i)\\u([\da-f]{4})" if rules.knows_all_spellings else r"(?i)\\u(00b5)"
        units = [str(notes.get(f"{axis}unit", notes["unit"])) for axis in ("z", "y", "")]
        units = [re.sub(escape, lambda code: chr(int(code[1], 16)), unit) for unit in units]
        is_stack = notes.get("slices", 1) > 1  # It leaves out a spacing of 1.
        return _in_one_unit([notes.get("spacing", 1 if is_stack else None), y, x], units)
    scale = _MICROMETRES.get(page.tags.valueof("ResolutionUnit", 2))
    if scale and x and y and max(x, y) * scale < _FINEST_PRINT:
        return Scale((notes.get("spacing", 0) * scale or None, y * scale, x * scale), MICROMETRE)
    if "spacing" in notes and "unit" not in notes:
        return _in_one_unit([notes["spacing"], y, x], [""] * 3)
    return Scale()


def _of_avizo(box: str, sizes: Sequence[int]) -> Scale:
    """The box runs through the centres of the outer voxels, and has no unit."""
    bounds = [float(word) for word in box.split()]
    spans = [high - low for low, high in zip(bounds[::2], bounds[1::2], strict=True)]
    steps = [span / (size - 1) if size > 1 else 0 for span, size in zip(spans, sizes, strict=True)]
    return _in_one_unit(steps[::-1], [""] * 3)


def _of_fei(file: Any, page: Any) -> Scale | None:
    notes = file.fei_metadata or {}
    scan, image = notes.get("Scan", {}), notes.get("Image", {})
    if not notes or image.get("ResolutionX", page.imagewidth) != page.imagewidth:
        return None  # Another program has resized it, and kept the notes.
    bar = notes.get("PrivateFei", {}).get("DatabarHeight") or 0
    rows = image.get("ResolutionY") or page.imagelength - bar
    return _of_metres(None, scan.get("PixelHeight"), scan.get("PixelWidth"))._replace(
        data_bar=page.imagelength - rows
    )


def _of_zeiss(file: Any, _page: Any) -> Scale | None:
    notes = file.sem_metadata or {}
    _name, *size = notes.get("ap_image_pixel_size") or notes.get("ap_pixel_size") or [""]
    return _in_one_unit([None, size[0], size[0]], [size[1]] * 3) if len(size) == 2 else None


def _of_tescan(_file: Any, page: Any) -> Scale | None:
    if not isinstance(notes := page.tags.valueof(_TESCAN), bytes):
        return None
    pattern = rf"(PixelSize[XY]|ImageStripSize)=({_NUMBER})"
    given = {key: float(value) for key, value in re.findall(pattern, notes.decode("latin-1"))}
    return _of_metres(None, given.get("PixelSizeY"), given.get("PixelSizeX"))._replace(
        data_bar=int(given.get("ImageStripSize", 0))
    )


def _of_lsm(file: Any, _page: Any) -> Scale | None:
    notes = file.lsm_metadata
    return _of_metres(*(notes.get(f"VoxelSize{axis}") for axis in "ZYX")) if notes else None


def _of_metres(*sizes: float | None) -> Scale:
    return _in_one_unit([size and float(size) * 1e6 for size in sizes], [MICROMETRE] * 3)


def _in_one_unit(sizes: Sequence[Any], names: Sequence[str]) -> Scale:
    *_, unit = units = [unit_named(name) for name in names]
    scales = [
        ANGSTROMS[own] / ANGSTROMS[unit] if {own, unit} <= {*ANGSTROMS} else 1 for own in units
    ]
    spacing = tuple(abs(float(s)) * k if s else None for s, k in zip(sizes, scales, strict=True))
    return Scale(spacing, unit if any(spacing) else "")
