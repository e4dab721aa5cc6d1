"""Which files are the slices of one scan."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ..series import Named, in_order, paths_of
from . import dicom
from .choosing import chosen_index
from .formats import IMAGE_EXTENSIONS, extension, is_image_file, parts_of, reader_of
from .layers import Reading
from .numbering import family, numbering
from .refusals import Refusal

_HEADERS = "mhd", "nhdr", "hdr"
_OF_NOTES = "png", "jpg", "jpeg", "bmp", "raw", "bin", "npy", "npz", "zip"
_PREVIEW = re.compile(r"preview|thumb|overview|screenshot|snapshot|_spr\.", re.I)  # Or SkyScan's.


def files_in(folder: Path) -> list[Path]:
    return in_order(path for path in folder.glob("[!.]*") if path.is_file())


def images_in(folder: Path) -> list[Path]:
    """Without the files that only hold the voxels of another."""
    images = [path for path in files_in(folder) if is_image_file(path)]
    held: set[Path] = set()
    for path in sorted(images, key=lambda path: extension(path) not in _HEADERS):
        if path not in held and (extension(path) in _HEADERS or ".ome." in path.name.lower()):
            held.update(parts_of(path))
    return [path for path in images if path not in held]


def without_notes(images: list[Path]) -> list[Path]:
    """Beside a series, a lone preview, photograph or file of numbers is a note."""
    kinds = {path: _kind(path) for path in images}
    counts = Counter(kinds.values())
    if len(counts) == len(images):
        return images
    usual = extension(max(images, key=lambda path: counts[kinds[path]]))

    def is_note(path: Path) -> bool:
        is_other = extension(path) in _OF_NOTES and extension(path) != usual
        return counts[kinds[path]] == 1 and bool(is_other or _PREVIEW.search(path.name))

    return [path for path in images if not is_note(path)]


def _kind(path: Path) -> str:
    return "" if reader_of(path) is dicom.read else family(path)


def has_series(paths: Sequence[Path]) -> bool:
    """Whether any two of the files may be slices of one scan, by their names."""
    kinds = set(map(_kind, paths))
    numbers = numbering(paths) if len(kinds) == 1 and all(kinds) else None
    are_samples = numbers is not None and len(set(numbers.others.get("sample", []))) == len(paths)
    return len(kinds) < len(paths) and not are_samples


def are_dicom(paths: Sequence[Path]) -> bool:
    return all(reader_of(path) is dicom.read for path in paths)


def slices_of(named: Named | Sequence[Named]) -> list[str]:
    """The files of a list, a pattern or a folder, in the order of their slices' numbers."""
    paths = paths_of(named)
    if len(paths) == 1 and (folder := paths[0]).is_dir():
        paths = without_notes(images_in(folder))
        if not paths:
            known = ", ".join(IMAGE_EXTENSIONS)
            raise ValueError(f"{folder} holds no slices ({known}): name a file.")
    if len(paths) == 1 or are_dicom(paths):
        return list(map(str, paths))
    families = {family(path): path.name for path in paths}
    if len(families) > 1:
        one, other, *_ = families.values()
        raise ValueError(
            f"{one} and {other} are not slices of one series, whose names differ only in their "
            "numbers. Name the slices alone."
        )
    numbers = numbering(paths := in_order(paths))
    order = sorted(range(len(paths)), key=numbers.slices.__getitem__ if numbers else None)
    return [str(paths[k]) for k in order]


def of_one_scan(paths: list[Path], reading: Reading) -> tuple[list[Path], set[str], list[str]]:
    """The slices of the chosen channel and time; which of those two the names have settled; and
    any doubts. Files whose names are not numbered alike are taken as they are."""
    if len(set(map(family, paths))) > 1 or len({path.name for path in paths}) == 1:
        return paths, set(), []
    if not (numbers := numbering(paths)):
        raise Refusal(
            f"the files from it to {paths[-1].name} are several series, as no one number in their "
            "names tells them all apart. Name one series, as a pattern or a list."
        )
    if "sample" in numbers.others:
        raise Refusal(
            f"by their names, the files from it to {paths[-1].name} are several samples or places, "
            "and not the slices of one. Name one of them, or number the slices plainly."
        )
    kept = list(range(len(paths)))
    for kind, column in numbers.others.items():
        labels = sorted(set(column))
        label = labels[chosen_index(kind, len(labels), reading, "the names of its series tell of")]
        kept = [k for k in kept if column[k] == label]
    kept.sort(key=numbers.slices.__getitem__, reverse=_descends(numbers.slices))
    chosen = numbers._replace(slices=[numbers.slices[k] for k in kept])
    if gap := chosen.gap():
        below, above = (paths[kept[chosen.slices.index(number)]].name for number in gap)
        missing = dict.fromkeys(f"{n:g}" for n in (gap[0] + chosen.step(), gap[1] - chosen.step()))
        raise Refusal(
            f"its series has a gap between {below} and {above}: slices are missing "
            f"({' to '.join(missing)}). Add them, or name a part with no gap."
        )
    is_thinned = chosen.step() > 1 and len(kept) > 1
    doubts = [f"its slices are numbered in steps of {chosen.step():g}."] * is_thinned
    return [paths[k] for k in kept], set(numbers.others), doubts


def _descends(numbers: list[float]) -> bool:
    """That order is meant. Any other, such as 1, 10, 2, is the alphabet's."""
    return numbers == sorted(numbers, reverse=True)
