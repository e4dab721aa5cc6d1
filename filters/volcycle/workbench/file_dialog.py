"""Our readers in File > Open and in `OpenDataFile`.

Of the readers that accept a file, ParaView takes the first by name: a script gets it, and the
dialog preselects it. So each of ours has a double whose name comes last, and which takes no file
from a stock reader, and one whose name comes early, and which steers the dialog. They also carry
volcycle's name, which the readers' own labels cannot, as those are their names in scripts.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..names import Filter
from ..readers import EXTENSIONS, NAME_PATTERNS, offering
from ..readers.images.densities import VASP_NAMES
from ..readers.images.formats import is_image_file
from ..readers.registry import COMPRESSED, TABLES

_EARLY, _LAST = "C_", "zz_"  # The former comes after the CSV reader, and before GDAL's.
# By these extensions a script would get the reader of another format, and PLOT3D's aborts on atoms.
_NAMESAKES = "xyz", "cfg"


class Offer(NamedTuple):
    description: str
    extensions: Sequence[str]
    patterns: Sequence[str]
    accepts: Callable[[Path], bool]


class Double(NamedTuple):
    name: str
    label: str
    hint: str
    can_read_file: Callable[[Any, str], int]


_OFFERS = {
    Filter.READER: (
        Offer(
            "Atoms with their cell",
            [name for name in EXTENSIONS if name not in TABLES],
            NAME_PATTERNS,
            offering.surely_holds_atoms,
        ),
        Offer("Atoms or points, also in tables", EXTENSIONS, NAME_PATTERNS, offering.holds_atoms),
    ),
    Filter.STACK: (
        Offer("Scientific images", offering.PREFERRED_IMAGES, [], offering.surely_holds_an_image),
        Offer(
            "Scans and densities",
            [*offering.OFFERED_IMAGES, *COMPRESSED],
            [f"{name}*" for name in VASP_NAMES],
            is_image_file,
        ),
    ),
}
READERS = tuple(_OFFERS)
# It offers no file, but ParaView reloads only what has such a hint.
PLAIN_HINT = '<ReaderFactory file_description="volcycle"/>'


def filter_name(source: Any) -> str:
    """Its XML name, and for a double that of its reader."""
    return str(source.GetXMLName()).removeprefix(_EARLY).removeprefix(_LAST)


def doubles_of(name: str, label: str) -> Iterator[Double]:
    preferred, offered = _OFFERS[name]

    def is_preferred(path: Path, caller: Any) -> bool:
        """A script has a Python caller. A server cannot tell who asks."""
        from paraview.modules.vtkRemotingCore import vtkProcessModule as process

        is_dialog = caller is None and process.GetProcessType() == process.PROCESS_CLIENT
        may_lead = is_dialog or path.suffix[1:].lower() in _NAMESAKES
        return may_lead and _is_listed(path, preferred) and preferred.accepts(path)

    def early(_self: Any, file: str) -> int:
        return int(is_preferred(Path(file), sys._getframe().f_back))

    def last(_self: Any, file: str) -> int:
        path = Path(file)
        return int(offered.accepts(path) and not is_preferred(path, sys._getframe().f_back))

    yield Double(_EARLY + name, f"Volcycle {label}", _hint(preferred), early)
    yield Double(_LAST + name, f"{label} (volcycle)", _hint(offered), last)


def _is_listed(path: Path, offer: Offer) -> bool:
    return path.suffix[1:].lower() in offer.extensions or any(map(path.match, offer.patterns))


def _hint(offer: Offer) -> str:
    extensions = " ".join([*offer.extensions, *map(str.upper, offer.extensions)])
    patterns = f'filename_patterns="{" ".join(offer.patterns)}"' * bool(offer.patterns)
    description = f'file_description="{offer.description} (volcycle)"'
    return f'<ReaderFactory {description} extensions="{extensions}" {patterns}/>'
