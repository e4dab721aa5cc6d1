"""Choosing the reader for what a user names."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..inputs.request import Request
from ..names import Filter
from ..pipeline.inputs.settings import reader_settings_for
from ..readers.image import is_image, slices_of
from ..readers.registry import format_of
from ..readers.series import Named, paths_of
from .proxies import values

# These swap bytes, drop directions, or give whatever is in memory for a file that is cut off.
_UNSOUND_READERS = "NrrdReader", "MetaFileSeriesReader", "TIFFReader", "TIFFSeriesReader"


def open_files(named: Named | Sequence[Named]) -> Any:
    """One file, or several: the steps of a trajectory, or an image's slices or their folder."""
    from paraview import simple

    first, *later = paths = paths_of(named)
    name = {"registrationName": first.name}
    if all(map(is_image, paths)):
        return simple.ImageStack(FileNames=slices_of(paths), **name)
    try:
        format_of(first, None)
    except ValueError:
        if later:
            raise ValueError(
                "Only slices, or files of atoms, can be opened together: name one file."
            ) from None
        if first.suffix.lower() == ".vti":  # ParaView has several readers, and would take any.
            return simple.XMLImageDataReader(FileName=str(first), **name)
        return _with_any_reader(first)
    reader = simple.CoordinateReader(FileName=str(first), **name)
    if later:
        reader.LaterFiles = list(map(str, later))
    return reader


def with_all_pages(source: Any) -> Any:
    """Our own source in place of a reader of ParaView's that may misread the image. GDAL's, which
    it offers first for a TIFF stack, gives only the first page."""
    from paraview import simple

    kind, proxy = source.GetXMLName(), source.SMProxy
    if "GDAL" not in kind and kind not in _UNSOUND_READERS:
        return source
    files = values(proxy, "FileNames" if proxy.GetProperty("FileNames") else "FileName")
    is_series = kind == "MetaFileSeriesReader" and len(files) > 1  # Its files are time steps.
    if is_series or not all(map(is_image, files)):
        return source
    if "GDAL" in kind and _is_map(files[0]):
        return source
    whole = open_files(files)
    if proxy.GetProperty("UseCustomDataSpacing") and source.UseCustomDataSpacing:
        whole.Spacing = list(source.CustomDataSpacing)
    simple.Hide(source)
    return whole


def _is_map(file: str) -> bool:
    """A map keeps the coordinates that GDAL gives it."""
    from tifffile import TiffFile

    with suppress(ValueError, OSError), TiffFile(file) as tiff:
        return bool(tiff.is_geotiff)
    return False


def set_reading(source: Any, request: Request) -> None:
    for name, value in reader_settings_for(request).items():
        if (
            source.GetXMLName() not in (Filter.READER, Filter.STACK)
            or source.GetProperty(name) is None
        ):
            raise ValueError(f"The option {name} is not for this input: leave it out.")
        setattr(source, name, value)


def set_topology(source: Any, topology: Named | None) -> None:
    if topology is None:
        return
    if source.GetXMLName() != Filter.READER:
        raise ValueError("A topology is for a file of atoms that the Coordinate Reader opens.")
    source.Topology = os.fspath(topology)


def _with_any_reader(path: Path) -> Any:
    from paraview import simple

    try:
        return simple.OpenDataFile(str(path))
    except RuntimeError as error:
        raise ValueError(f"Neither volcycle nor ParaView can open {path}: {error}") from None
