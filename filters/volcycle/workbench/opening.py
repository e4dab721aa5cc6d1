"""Choosing the reader for what a user names."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..inputs.options import Request, given_in
from ..pipeline.inputs.settings import settings_for
from ..readers.image import is_image, slices_of
from ..readers.offering import is_map
from ..readers.registry import format_of
from ..readers.series import Named, paths_of
from .file_dialog import READERS, filter_name
from .proxies import values

# These swap bytes, drop directions, or give whatever is in memory for a file that is cut off.
_UNSOUND_READERS = "NrrdReader", "MetaFileSeriesReader", "TIFFReader", "TIFFSeriesReader"


def open_files(named: Named | Sequence[Named], format: str | None = None) -> Any:
    """One file, or several: the steps of a trajectory, or an image's slices or their folder."""
    from paraview import simple

    first, *later = paths = paths_of(named)
    name = {"registrationName": first.name}
    if not format and all(map(is_image, paths)):
        return simple.ImageStack(FileNames=slices_of(paths), **name)
    try:
        format_of(first, format)
    except ValueError:
        if format:
            raise
        if later:
            raise ValueError(
                "Only slices, or files of atoms, can be opened together: name one file."
            ) from None
        if first.suffix.lower() == ".vti":  # ParaView has several readers, and would take any.
            return simple.XMLImageDataReader(FileName=str(first), **name)
        return _with_any_reader(first)
    reader = simple.CoordinateReader(FileName=str(first), Format=format or "", **name)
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
    if "GDAL" in kind and is_map(Path(files[0])):
        return source
    whole = open_files(files)
    if proxy.GetProperty("UseCustomDataSpacing") and source.UseCustomDataSpacing:
        whole.Spacing = list(source.CustomDataSpacing)
    simple.Hide(source)
    return whole


def set_reading(source: Any, request: Request) -> None:
    """Gives the source the options that are for a reader."""
    settings = settings_for(request)
    for option in given_in(request):
        if option.paraview and option.subjects in (("atom files",), ("image files",)):
            name = option.paraview.name
            is_ours = filter_name(source) in READERS
            if not is_ours or source.GetProperty(name) is None:
                raise ValueError(
                    f"The option {option.name.replace('_', ' ')!r} is for volcycle's reader of "
                    f"{option.subjects[0]}, and not for this input: leave it out."
                )
            setattr(source, name, settings[name])


def _with_any_reader(path: Path) -> Any:
    from paraview import simple

    try:
        reader = simple.OpenDataFile(str(path))
    except RuntimeError as error:
        raise ValueError(f"Neither volcycle nor ParaView can open {path}: {error}") from None
    for name in (
        "PointArrayStatus",
        "CellArrayStatus",
    ):  # Some readers, as of CGNS, load none unasked.
        if name in reader.ListProperties() and not len(getattr(reader, name)):
            getattr(reader, name).SelectAll()
    return reader
