"""From what a user names to the inputs that it stands for, and to the files that those read."""

from collections.abc import Iterable
from pathlib import Path

from .formats.xyz_comment import cp2k_cell_file
from .image import is_one_scan
from .images.formats import is_image_file, parts_of
from .images.layers import Reading
from .images.slices import files_in, images_in, without_notes
from .offering import surely_holds_atoms
from .series import Named, paths_of


def inputs_of(named: str, reading: Reading) -> list[str]:
    """A folder or a pattern of slices is one input. Otherwise each file of a folder is one, as is
    each image of a pattern; a pattern of atoms is one trajectory."""
    if (folder := Path(named)).is_dir():
        files, images = files_in(folder), images_in(folder)
        if not images:
            return list(map(str, files)) or [named]
        slices = without_notes(images)
        # Beside images, a table or a scanner's settings are a note.
        atoms = list(filter(surely_holds_atoms, files))
    else:
        images = slices = paths_of(named)
        atoms = []
        if len(images) == 1 or not all(map(is_image_file, images)):
            return [named]
    if is_one_scan(slices, reading):
        return [named, *map(str, atoms)]
    return list(map(str, sorted(images + atoms)))


def files_behind(names: Iterable[Named]) -> list[Path]:
    """All whose content counts: the files of a pattern, a folder's slices, a header's voxels."""
    paths = [path for name in names for path in paths_of(name)]
    found = dict.fromkeys(
        file for path in paths for file in (_slices_in(path) if path.is_dir() else [path])
    )
    held: dict[Path, None] = {}
    for file in (file for file in found if file not in held):
        held |= dict.fromkeys(filter(None, [*parts_of(file), cp2k_cell_file(file)]))
    return list(found | held)


def _slices_in(folder: Path) -> list[Path]:
    return without_notes(images_in(folder))
