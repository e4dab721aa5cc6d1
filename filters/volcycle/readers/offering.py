"""Which files the readers offer to open in ParaView, and for which they are the better choice."""

import re
from contextlib import suppress
from pathlib import Path

from .formats import rmc, xyz
from .images.formats import IMAGE_EXTENSIONS, extension, is_image_file
from .registry import TABLES, format_of
from .text import head

# ParaView's readers of pictures are sound, and anything may be called .bin.
OFFERED_IMAGES = tuple(
    name for name in IMAGE_EXTENSIONS if name not in ("png", "jpg", "jpeg", "bmp", "bin")
)
# ParaView's readers of these crash, keep one page, swap bytes or lose the axes.
PREFERRED_IMAGES = "tif", "tiff", "nrrd", "nhdr", "mha", "mhd", "mrc", "map", "rec", "hdr", "img"


def holds_atoms(path: Path) -> bool:
    """Or points, as far as its name and first lines tell."""
    try:
        return not is_image_file(path) and bool(format_of(path, None))
    except ValueError:
        return False


def surely_holds_atoms(path: Path) -> bool:
    """Tables may hold anything. PLOT3D's grids are .xyz too, and MotionFX's motions .cfg."""
    with suppress(ValueError):
        format, lines = format_of(path, None), head(path).split("\n")
        if format == "xyz":
            is_grid = "\0" in lines[0] or re.match(
                r"\s*\d+\s+(\d+\s+){2}[\d\s]*[-.]", _start(lines)
            )
            return xyz.starts_with_count(lines) and not is_grid
        if format == "cfg":
            return bool(re.search(f"Number of particles|{rmc.SIGNATURE}", _start(lines), re.I))
        return format not in TABLES and holds_atoms(path)
    return False


def _start(lines: list[str]) -> str:
    return " ".join(lines[:20])


def surely_holds_an_image(path: Path) -> bool:
    if extension(path) in ("map", "rec"):  # Geographers' files of these names are text.
        with suppress(OSError), path.open("rb") as stream:
            return b"\0" in stream.read(1024)
    return extension(path) in PREFERRED_IMAGES and is_image_file(path) and not is_map(path)


def is_map(path: Path) -> bool:
    """A GeoTIFF, which keeps the coordinates that GDAL gives it."""
    from tifffile import TiffFile

    with suppress(Exception), TiffFile(path) as tiff:  # Whatever the fault, it is then no map.
        return bool(tiff.is_geotiff)
    return False
