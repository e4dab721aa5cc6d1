"""Which reader an image file gets."""

import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..file import opened
from ..registry import COMPRESSED, EXTENSIONS, NAME_PATTERNS
from . import densities, dicom, meta_image, mrc, nifti, nrrd_file, pictures, tiff, voxels
from .layers import MOST_VALUES, Layers, Reading
from .refusals import Refusal, explained

Reader = Callable[[Path, Reading], Layers]

_READERS: dict[str, Reader] = {
    **dict.fromkeys(("tif", "tiff", "btf", "lsm"), tiff.read),
    **dict.fromkeys(("png", "jpg", "jpeg", "bmp"), pictures.read),
    **dict.fromkeys(("nrrd", "nhdr"), nrrd_file.read),
    **dict.fromkeys(("mha", "mhd"), meta_image.read),
    **dict.fromkeys(("nii", "hdr", "img"), nifti.read),
    **dict.fromkeys(("mrc", "map", "ccp4", "rec"), mrc.read),
    **dict.fromkeys(("dcm", "dicom", "ima"), dicom.read),
    **dict.fromkeys(("cube", "cub"), densities.read_cube),
    **dict.fromkeys(("raw", "vol", "bin"), voxels.read_raw),
    "npy": voxels.read_numpy,
}
ARCHIVES = "zip", "npz"
IMAGE_EXTENSIONS = (*_READERS, *ARCHIVES)
_PARTS: dict[Reader | None, Callable[[Path], list[Path]]] = {
    tiff.read: tiff.parts,
    nrrd_file.read: nrrd_file.parts,
    meta_image.read: meta_image.parts,
    nifti.read: nifti.parts,
}
_TIFF_STARTS = b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"
# What lies beside VASP's files under their names, as in CHGCAR.log and CHGCAR.vti.
_NOT_VASPS = {*EXTENSIONS, "log", "md", "json", "py", "sh", "pdf", "vti", "vtk"} - {"vasp"}


def plain_name(path: Path) -> Path:
    """Without the extension of a compression."""
    return path.with_suffix("") if path.suffix[1:].lower() in COMPRESSED else path


def extension(path: Path) -> str:
    return plain_name(path).suffix[1:].lower()


def reader_of(path: Path) -> Reader | None:
    """By the file's name or, as DICOM files have any name, by its mark."""
    reader = _READERS.get(extension(path))
    if reader is nifti.read and not all(map(Path.exists, nifti.parts(path))):
        reader = None  # Many formats use these extensions.
    is_other = extension(path) in _NOT_VASPS or any(map(path.match, NAME_PATTERNS))
    if densities.vasp_name(path) and not (reader or is_other):
        return densities.read_vasp
    with suppress(OSError):
        return reader or (dicom.read if dicom.is_dicom(path) else None)
    return reader


def is_image_file(path: Path) -> bool:
    reader = reader_of(path)
    if reader is voxels.read_numpy:
        return voxels.is_numpy_image(path)
    return reader is not None or extension(path) in ARCHIVES


def parts_of(path: Path) -> list[Path]:
    """The other files that hold this one's voxels."""
    if parts := _PARTS.get(reader_of(path)):
        with suppress(Exception):  # Reading it will name the cause.
            return [part for part in parts(path) if part != path]
    return []


def layers_of(path: Path, reading: Reading) -> Layers:
    with explained(path), _decompressed(path) as plain:
        with plain.open("rb") as stream:
            if not (start := stream.read(4)):
                raise Refusal("it is empty, as if cut off. Copy or save it again.")
        is_tiff = start in _TIFF_STARTS
        reader = reader_of(plain)
        if reading.shape is not None or reading.dtype is not None:
            if reader not in (None, voxels.read_raw):
                raise Refusal("it tells its own shape and type, which are for raw voxels only.")
            return voxels.read_raw(plain, reading)
        if reader in (None, pictures.read, tiff.read) and is_tiff:  # Extensions are often wrong.
            return tiff.read(plain, reading)
        if reader is None:
            return _of_unknown_kind(plain, reading)
        return (pictures.read if reader is tiff.read else reader)(plain, reading)


def _of_unknown_kind(path: Path, reading: Reading) -> Layers:
    from PIL import UnidentifiedImageError

    try:
        return pictures.read(path, reading)
    except UnidentifiedImageError:
        raise Refusal(
            f"its format is none of those that are read as images ({', '.join(_READERS)}, CHGCAR). "
            "Save it as one of them, or for raw voxels give their shape and type."
        ) from None


def _require_small(size: int) -> None:
    if size > MOST_VALUES * 8:
        raise Refusal(f"it unpacks to over {MOST_VALUES * 8:,} bytes. Crop or downsample it.")


@contextmanager
def _decompressed(path: Path) -> Iterator[Path]:
    if plain_name(path) == path:
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, plain_name(path).name)
        with plain.open("wb") as copy, opened(path) as (stream, _):
            for chunk in voxels.chunks_of(stream):
                copy.write(chunk)
                _require_small(copy.tell())
        yield plain


@contextmanager
def extracted(archive: Path) -> Iterator[Path]:
    """A temporary folder with the files of a ZIP archive, as ImageJ and data banks write them."""
    with tempfile.TemporaryDirectory() as folder:
        with explained(archive), zipfile.ZipFile(archive) as file:
            _require_small(sum(member.file_size for member in file.infolist()))
            file.extractall(folder)
        shutil.rmtree(Path(folder, "__MACOSX"), ignore_errors=True)
        root = Path(folder)
        while len(inside := list(root.glob("[!.]*"))) == 1 and inside[0].is_dir():
            root = inside[0]
        yield root
