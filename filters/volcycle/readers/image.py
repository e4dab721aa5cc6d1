"""An image from its files."""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

from .frame import Floats
from .images import dicom
from .images.choosing import chosen
from .images.formats import (
    ARCHIVES,
    extension,
    extracted,
    is_image_file,
    layers_of,
    parts_of,
)
from .images.layers import Array, Layers, Reading, require_few
from .images.refusals import explained, naming
from .images.slices import are_dicom, has_series, of_one_scan, slices_of
from .series import Named, paths_of
from .trajectory import FileWarning

NO_DEPTH = "it does not say how far apart its slices are, so voxels are as deep as wide."


class SeveralImages(ValueError):
    """Files that were named together are whole stacks or volumes, and no slices."""


@dataclass(frozen=True, eq=False, repr=False)
class Image:
    """A picture or a volume.

    Attributes:
        values: A number for each pixel, indexed by z, y and x, or by y and x.
        spacing: A pixel's length along each of those axes.
        unit: Of the spacing, such as "µm"; empty if the file does not tell.
        directions: A unit vector for each of those axes, if the file places them in space. None
            for a picture, whose rows run from the top down.
        origin: The centre of the first pixel, if the file places it.
        warnings: What was in doubt in the file, and how it was read.
        periodic: Whether the file holds one cell of a periodic field, as a CHGCAR does.
    """

    values: Array
    spacing: tuple[float, ...]
    unit: str = ""
    directions: Floats | None = None
    origin: Floats | None = None
    warnings: list[str] = field(default_factory=list)
    periodic: bool = False

    def __repr__(self) -> str:
        return f"<Image of shape {self.values.shape}, {self.values.dtype}>"


def read_image(
    path: Named | Sequence[Named],
    *,
    channel: int | None = None,
    time: int | None = None,
    shape: Sequence[int] | None = None,
    dtype: DTypeLike | None = None,
) -> Image:
    """Read a picture, a stack of pages, a volume, or slices.

    Args:
        path: A file in one of the image formats of docs/reference/files.md, maybe compressed.
            Slices are a list of files, a pattern, their folder or a ZIP archive, and are put in the
            order of their numbers.
        channel: Which channel or colour to take, from 0, if there are several.
        time: Which time to take, from 0, if there are several.
        shape: For raw voxels, their count along z, y and x, or y and x. x runs fastest.
        dtype: For raw voxels, their type, such as "uint8", or ">uint16" if the high byte is first.

    Returns:
        The values as they are stored, with the file's spacing and unit, or else a spacing of 1.

    Raises:
        ValueError: A file is missing or damaged, the files are not one gapless series of slices,
            or a channel or a time must be chosen.

    Example:
        image = read_image("scan.tif")
        diagram = persistence(cubical_filtration(image))
    """
    files = slices_of(path)
    image = read_stack(files, Reading(channel, time, shape, dtype, keeps_colours=False))
    for text in image.warnings:
        warnings.warn(f"{files[0]}: {text}", FileWarning, stacklevel=2)
    return squeezed(image)


def squeezed(image: Image) -> Image:
    """A stack of one slice is a picture."""
    if len(values := image.values) > 1:
        return image
    directions = None if image.directions is None else image.directions[1:]
    return replace(image, values=values[0], spacing=image.spacing[1:], directions=directions)


def read_stack(files: Sequence[str], reading: Reading) -> Image:
    """The slices of the files, indexed by z, y, x and any colour."""
    if not files:
        raise ValueError("FileNames is empty: name a picture, a stack or a series of slices.")
    paths = list(map(Path, files))
    if len(paths) == 1 and extension(paths[0]) in ARCHIVES:
        return _of_archive(paths[0], reading)
    if are_dicom(paths) and len(paths) > 1:
        with explained(paths[0].parent):
            layers = dicom.read_series(paths, reading)
        return _image(layers, _values(paths[0].parent, layers, reading))
    # Each file of an OME set gives all of it.
    if len(paths) > 1 and not (reading.rules.checks_series and _are_linked(paths)):
        return _of_slices(paths, reading)
    return _image(*_read(paths[0], reading))


def _are_linked(paths: list[Path]) -> bool:
    return set(paths[1:]) <= set(parts_of(paths[0]))


def _of_archive(archive: Path, reading: Reading) -> Image:
    with extracted(archive) as folder:
        try:
            return read_stack(slices_of(folder), reading)
        except ValueError as error:
            raise ValueError(str(error).replace(str(folder), str(archive))) from None


def _of_slices(paths: list[Path], reading: Reading) -> Image:
    doubts: list[str] = []
    if not reading.rules.checks_series:
        first, values = _read(paths[0], reading)
        return _image(first, np.concatenate([values, *(_read(p, reading)[1] for p in paths[1:])]))
    try:
        with naming(paths[0]):
            paths, settled, doubts = of_one_scan(paths, reading)
    except ValueError:
        _require_slices(paths, reading)  # Whole stacks need not be numbered without gaps.
        raise
    if "channel" in settled:
        reading = replace(reading, channel=None)
    if "time" in settled:
        reading = replace(reading, time=None)
    first, part = _read(paths[0], reading)
    if len(paths) == 1:
        return _image(first, part)
    with naming(paths[0]):
        require_few((len(paths), *part.shape[1:3]), "ZYX")
    values = np.empty((len(paths), *part.shape[1:]), part.dtype)
    usual = _kind(first, part)
    for index, path in enumerate(paths):
        layers, part = _read(path, reading) if index else (first, part)
        if len(part) > 1:
            raise _several_images(path, len(part))
        if _kind(layers, part) != usual:
            raise ValueError(
                f"{path} has a slice of {_kind(layers, part)}, and the first is of {usual}. Save "
                "all slices alike."
            )
        if not np.array_equal(np.asarray(layers.palette), np.asarray(first.palette)):
            doubts.append("its slices have different colour tables, which are not applied.")
        values[index] = part[0]
    return _image(first, values, doubts)


def _require_slices(paths: list[Path], reading: Reading) -> None:
    """By the first of the files that can be read."""
    for path in paths[:3]:
        try:
            count = len(_read(path, reading)[1])
        except ValueError:
            continue
        if count > 1:
            raise _several_images(path, count) from None
        return


def _several_images(path: Path, count: int) -> SeveralImages:
    return SeveralImages(
        f"{path} is a whole volume of {count:,} slices, so the files are several samples, and not "
        "the slices of one. Name one file."
    )


def _read(path: Path, reading: Reading) -> tuple[Layers, Array]:
    layers = reading.rules.adjust(layers_of(path, reading))
    return layers, _values(path, layers, reading)


def _values(path: Path, layers: Layers, reading: Reading) -> Array:
    with naming(path):
        values = chosen(layers, reading)
    if values.ndim == 3 or reading.keeps_colours:
        return values
    return np.ascontiguousarray(grey(values, str(path)))


def _image(layers: Layers, values: Array, further_doubts: Sequence[str] = ()) -> Image:
    z, y, x = layers.spacing
    doubts = [*layers.doubts, *dict.fromkeys(further_doubts)]
    if x and not z and len(values) > 1:
        doubts += [NO_DEPTH]
    if layers.palette is not None and _has_unordered_greys(layers.palette, values[0]):
        doubts += [
            "its values are indices of unordered greys, so a higher value is not always brighter. "
            "For the shades, save it as grey."
        ]
    spacing = float(z or x or 1), float(y or x or 1), float(x or 1)
    place = layers.directions, layers.origin
    return Image(values, spacing, layers.unit, *place, doubts, layers.periodic)


def _has_unordered_greys(palette: Array, values: Array) -> bool:
    """As programs leave them that shrink a file. ImageJ's inverting table is only for display."""
    used = np.unique(values)
    colours = palette.take(used, axis=0, mode="clip")[:, :3].astype(int)
    greys = colours[:, 0]
    is_inverting = np.array_equal(greys, 255 - used.astype(int))
    return bool((greys == colours.T).all() and (np.diff(greys) < 0).any() and not is_inverting)


def _kind(layers: Layers, slices: Array) -> str:
    pixel = f", {layers.spacing[2]:.4g} {layers.unit}".rstrip() if layers.spacing[2] else ""
    return f"{slices.shape[2]} × {slices.shape[1]} ({slices.dtype}{slices.shape[3:] or ''}{pixel})"


def is_image(named: Named) -> bool:
    """Whether a file, a folder or a pattern is for `read_image`, and not for `read`."""
    return os.path.isdir(named) or is_image_file(paths_of(named)[0])


def is_one_scan(paths: list[Path], reading: Reading) -> bool:
    """Whether these images are slices, if maybe with a gap, and not separate samples."""
    if not has_series(paths):
        return False
    if are_dicom(paths) or _are_linked(paths):
        return True
    with suppress(SeveralImages):
        _require_slices(paths, reading)
        return True
    return False


def grey(channels: Array, name: str) -> Array:
    """Grey pictures are often saved as red, green and blue, or with an opacity that is constant."""
    cure = "choose a channel (in ParaView: Channel, or the filter Extract Component)."
    if channels.shape[-1] in (2, 4):
        if channels[..., -1].min() != channels[..., -1].max():
            raise ValueError(
                f"{name} is partly transparent. Save the image without that, or {cure}"
            )
        channels = channels[..., :-1]
    if any((channels[..., k] != channels[..., 0]).any() for k in range(1, channels.shape[-1])):
        raise ValueError(
            f"{name} is in colour, and a diagram needs one number per pixel. Save the image in "
            f"shades of grey, or {cure}"
        )
    return channels[..., 0]
