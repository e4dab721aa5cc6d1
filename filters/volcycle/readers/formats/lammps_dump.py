"""The text dumps of LAMMPS."""

import re
from functools import partial
from pathlib import Path

import numpy as np

from ...geometry.lattice import Lattice
from .. import rounding
from ..cell import is_two_dimensional
from ..frame import PERIODIC, Arrays, Floats, Frame, Loader, Periodic
from ..names import are_symbols, elements_of, unless_all_carbon
from ..numbers import finite_floats, is_count, is_number
from ..rows import Rows, filled, split_rows, words
from ..text import BadLine, Text, quote
from ..units import OF_LAMMPS

_CUT_OFF = "If the file is cut off, copy it again or delete it from this line on."
_ITEM = re.compile(r"\s*ITEM:\s*(NUMBER\s+OF\s+ATOMS|BOX\s+BOUNDS|ATOMS|)(.*)", re.I)
_INTEGER_COLUMN = re.compile(r"id|type|mol|proc|procp1|i[xyz]|i2?_.*")
_VECTORS = {"velocity": ("vx", "vy", "vz"), "force": ("fx", "fy", "fz")}


def frames(path: Path) -> list[Loader]:
    text = Text(path)
    starts: list[int] = []
    after_atoms, unit = True, ""
    for offset, line in text.find(b"ITEM:"):
        if after_atoms:
            starts.append(offset if starts else 0)
        item = line.partition(":")[2].lstrip()[:5].upper()
        after_atoms = item == "ATOMS"
        if item == "UNITS" and not unit:  # Only the first frame has it.
            below = text.read(offset, offset + 200).partition(b"\n")[2].decode("ascii", "ignore")
            unit = OF_LAMMPS.get("".join(words(below.lower())[:1]), "")
    return text.frames(starts, partial(_parse, unit))


def _parse(unit: str, lines: list[str]) -> Frame:
    indices = filled(lines)
    items: dict[str, int] = {}
    for place, index in enumerate(indices):
        if match := _ITEM.match(lines[index]):
            items[" ".join(match[1].upper().split())] = place
            if "ATOMS" in items:
                break
    for item in ("NUMBER OF ATOMS", "BOX BOUNDS", "ATOMS"):
        if item not in items:
            raise BadLine(0, f"this frame has no 'ITEM: {item}'. {_CUT_OFF}")
    count_line = indices[items["NUMBER OF ATOMS"] + 1]
    if not is_count(count := " ".join(words(lines[count_line]))):
        raise BadLine(count_line, f"{quote(count)} is not a number of atoms. Correct it.")
    header, *atoms = indices[items["ATOMS"] :]
    atoms = [index for index in atoms if lines[index][0] != "#"]
    if len(atoms) != int(count):
        raise BadLine(0, f"this frame announces {count} atoms, but has {len(atoms)}. {_CUT_OFF}")
    origin, lattice, periodic = _box(lines, indices[items["BOX BOUNDS"] :][:4])
    names = words(re.split("(?i)atoms", lines[header], maxsplit=1)[-1])
    names = [name if "_" in name else name.lower() for name in names]
    # A two-dimensional simulation has a box that is centred on z = 0.
    flat = not {"z", "zs", "zu", "zsu"} & set(names) and origin[2] == -lattice[2, 2] / 2
    for suffix in ("", "s", "u", "su"):
        axes = [axis + suffix for axis in ("xy" if flat else "xyz")]
        if set(axes) <= set(names):
            break
    else:
        raise BadLine(header, "these columns hold no positions. Dump x y z, or xs ys zs.")
    rows = split_rows(lines, atoms, len(names))
    points = rows.points(map(names.index, axes))
    precision = 0.0
    if "s" in suffix:
        precision = rounding.of_fractions(points, lattice)
        points = origin[: len(axes)] + Lattice(lattice[: len(axes), : len(axes)]).cartesian(points)
    if flat:
        points = np.pad(points, ((0, 0), (0, 1)))
    if flat or is_two_dimensional(points, origin, lattice):
        periodic = periodic[0], periodic[1], False
    arrays = _arrays(rows, {name: c for c, name in enumerate(names) if name not in axes})
    # A parallel run lists its atoms in another order in each frame.
    order = np.argsort(arrays["id"], kind="stable") if "id" in arrays else slice(None)
    arrays = {name: array[order] for name, array in arrays.items()}
    elements = elements_of(arrays.pop("element"), arrays) if "element" in arrays else None
    warnings: list[str] = []
    elements = unless_all_carbon(elements, arrays, warnings)
    if elements is None and are_symbols(np.unique(arrays.get("typelabel", ["?"])).tolist()):
        elements = elements_of(arrays["typelabel"], {})
    points = points[order]
    return Frame(
        points, elements, lattice, periodic, arrays, warnings, unit=unit, precision=precision
    )


def _arrays(rows: Rows, columns: dict[str, int]) -> Arrays:
    arrays: Arrays = {}
    for name, column in columns.items():
        if name in ("element", "typelabel"):
            arrays[name] = rows.strings(column)
        elif name == "type" and len(rows) and not is_number(rows.row(0)[column]):
            arrays["typelabel"] = rows.strings(column)
        elif _INTEGER_COLUMN.fullmatch(name):
            arrays[name] = rows.integers(column, name)
        else:
            arrays[name] = rows.values(column)
    for vector, parts in _VECTORS.items():
        if all(part in arrays and arrays[part].dtype.kind == "f" for part in parts):
            arrays[vector] = np.column_stack([arrays.pop(part) for part in parts])
    return arrays


def _box(lines: list[str], indices: list[int]) -> tuple[Floats, Floats, Periodic]:
    """The origin, cell vectors and periodic directions."""
    header, *bounds = indices
    keywords = words(lines[header].lower())
    flags = [word == "pp" for word in keywords if re.fullmatch("[pfsm]{2}", word)]
    if len(bounds) != 3 or len(flags) not in (0, 3):
        raise BadLine(header, "the box needs three boundary flags and three lines. Correct it.")
    periodic = (flags[0], flags[1], flags[2]) if flags else PERIODIC
    width = 4 if "abc" in keywords else 3 if "xy" in keywords else 2
    box = np.array([finite_floats(words(lines[i]), width, i, "the box") for i in bounds])
    if width == 4:
        return box[:, 3], box[:, :3].copy(), periodic
    xy, xz, yz = box[:, 2] if width == 3 else (0.0, 0.0, 0.0)
    # A tilted cell is written as its bounding box.
    low = box[:, 0] - [min(0, xy, xz, xy + xz), min(0, yz), 0]
    high = box[:, 1] - [max(0, xy, xz, xy + xz), max(0, yz), 0]
    return low, np.diag(high - low) + np.array([[0, 0, 0], [xy, 0, 0], [xz, yz, 0]]), periodic
