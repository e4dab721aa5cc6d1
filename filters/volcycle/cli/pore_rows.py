"""The row of one structure or image in the table of `volcycle pores`."""

from __future__ import annotations

import warnings
from functools import lru_cache
from typing import Any

from ..inputs.atoms.atoms import Atoms, Warn
from ..inputs.atoms.cells import typed_cell
from ..inputs.options import FOR_IMAGES, FOR_POINTS, Request
from ..inputs.resolving import resolve
from ..pores.crystals.cage_kinds import cage_columns
from ..pores.crystals.structure import Structure, checked_probe
from ..pores.images.image_pores import pores_of_image
from ..pores.images.segmented import segmented
from ..readers import FileWarning, read, read_image
from ..readers.image import is_image
from ..runtime.progress import listening

Row = dict[str, Any]
FRAMES, ERROR, WARNINGS = "Frames", "Error", "Warnings"
_opened = lru_cache(maxsize=1)(read)  # A trajectory's frames come one after another.


def request_of(options: dict[str, Any]) -> tuple[Request, float | None]:
    """With the probe's radius."""
    others = dict(options)
    probe = others.pop("probe_radius")
    request = Request.typed(**others)
    if request.lattice is not None:
        typed_cell(request.lattice)  # A wrong one would spoil every row.
    return request, None if probe is None else checked_probe(probe)


def row_of(file: str, frame: int, options: dict[str, Any]) -> Row:
    """Whatever goes wrong is in the row. So is the number of the file's frames, if it opens."""
    row: Row = {}
    doubts: list[str] = []
    try:
        request, probe = request_of(options)
        with warnings.catch_warnings(), listening(lambda text, fraction: None):
            warnings.simplefilter("ignore", FileWarning)
            if is_image(file):  # One table may hold both, so each passes over the other's options.
                row |= _of_image(file, request, doubts.append)
            else:
                frames = _opened(file, **request.for_reader("read"))
                row[FRAMES] = len(frames)
                doubts += (given := frames[frame]).warnings
                row |= _of_atoms(Atoms.of_frame(given), request, probe, doubts.append)
    except MemoryError:
        row[ERROR] = (
            "Memory ran out. Run fewer at a time: set VOLCYCLE_THREADS, or use fewer ranks."
        )
    except (ValueError, OSError) as error:
        row[ERROR] = str(error)
    except Exception as error:
        row[ERROR] = f"This is a fault in volcycle; please report it. {error!r}"
    return row | {WARNINGS: " ".join(dict.fromkeys(doubts))}


def _of_atoms(atoms: Atoms, request: Request, probe: float | None, warn: Warn) -> Row:
    structure = Structure(atoms, request.without(FOR_IMAGES), warn)
    voids = structure.voids(probe)
    space = structure.space(voids)
    row, decisions = space.columns(), structure.decisions
    if structure.crystal.is_periodic:
        sizes = structure.diameters()
        row, decisions = sizes.columns() | row | cage_columns(structure), sizes.decisions
    return {
        "Formula": structure.formula(structure.distinct(voids)),
        **row,
        **{name.capitalize(): text for name, text in decisions.items()},
    }


def _of_image(file: str, request: Request, warn: Warn) -> Row:
    image = read_image(file, **request.for_reader("read_image"))
    unit = request.length_unit
    request = request.without(FOR_POINTS).for_axes(image.values.ndim).for_pores()
    pores = pores_of_image(segmented(resolve(image, request, warn), unit))
    figures = pores.columns() | pores.morphometry().row()
    return figures | {name.capitalize(): text for name, text in pores.decisions.items()}
