"""CIF files of crystals, and mmCIF files of macromolecules. gemmi parses each data block."""

import html
import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...geometry.lattice import Lattice
from .. import disorder, symmetry
from ..cell import lattice_of
from ..crystal_disorder import Sites, atom_occupancies, minor_in_crystal
from ..elements import atomic_number, atomic_numbers, masses_of, symbols
from ..frame import OPEN, PERIODIC, Arrays, Floats, Frame, Loader
from ..names import IN_CRYSTAL, numbers_of_names
from ..numbers import finite_floats
from ..rows import Rows, check_last_number
from ..site_masses import SITE_MASS
from ..text import CUT_OFF, BadLine, Text
from ..units import ANGSTROM

_CELL = [f"_cell_length_{x}" for x in "abc"]
_CELL += [f"_cell_angle_{x}" for x in ("alpha", "beta", "gamma")]
_OPERATORS = ("_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz")
_HALL_SYMBOLS = ("_space_group_name_hall", "_symmetry_space_group_name_hall")
_GROUP_NAMES: tuple[str, ...] = ("_space_group_name_h-m_alt", "_symmetry_space_group_name_h-m")
_GROUP_NAMES += tuple(f"_space_group_name_h-m{form}" for form in ("_full", "_ref", ""))
_SETTINGS = ("_space_group_it_coordinate_system_code",)
_GROUP_NUMBERS = ("_space_group_it_number", "_symmetry_int_tables_number")
_TEXTS = {"label": "name", "label_atom_id": "name", "label_comp_id": "residue"}
_TEXTS |= {"auth_asym_id": "chain", "label_alt_id": "altloc"}
_VALUES = {"occupancy": "occupancy", "charge": "charge", "b_iso_or_equiv": "b_factor"}
_VALUES |= {"auth_seq_id": "residue_id"}
# A ligand of the PDB or of a refinement dictionary has tags of its own.
_COMPONENT = "_chem_comp_atom_"
_COMPONENT_AXES = ("model_cartn_{}", "pdbx_model_cartn_{}_ideal", "{}")
_MODEL = "pdbx_pdb_model_num"
_UNKNOWN = {"?", ".", ""}
_UNQUOTED = re.compile(r'(\s*_\S+\s+)((?:(?!\s_)[^"])+?)\s*(\s#.*)?')
_MOST_UNQUOTED = 50


class Column(NamedTuple):
    """The values of one tag, and the line of each."""

    cells: list[str]
    lines: list[int]


Block = dict[str, Column]  # Tags are in lower case, with mmCIF's dots as underscores.


def frames(path: Path) -> list[Loader]:
    """Each data block with atoms is a frame, and so is each model of an mmCIF block."""
    text = Text(path)
    tags_at = {0: ""}
    start = 0
    is_in_text = False
    of_sites = rb"_atom_site[._](?:fract_|cartn_|pdbx_pdb_mod)"
    of_component = rb"_chem_comp_atom[._](?:\w*cartn_)?x"
    marks = rb";|data_|(?:loop_[ \t]+)?(?:%s|%s)" % (of_sites, of_component)
    for offset, line in text.find(marks):
        if line.startswith(";"):
            is_in_text = not is_in_text
        elif not is_in_text:
            start = offset if line.lstrip().lower().startswith("data_") else start
            tags_at[start] = tags_at.get(start, "") + line.lower()
    found: list[Loader] = []
    for (start, tags), stop in zip(tags_at.items(), [*tags_at, text.size][1:], strict=True):
        if "_atom" in tags:
            models = text.parse(start, stop, _models) if _MODEL in tags else [None]
            found += [partial(text.parse, start, stop, partial(_parse, m)) for m in models]
    return found


def _block(lines: list[str]) -> Block:
    import gemmi

    lines = [re.sub(r"(?i)^(\s*data_.*)?", "data_x ", lines[0]), *lines[1:]]
    for _ in range(_MOST_UNQUOTED):
        try:
            data = "\n".join(lines).encode("ascii", "xmlcharrefreplace")  # CIF has no accents.
            document = gemmi.cif.read_string(data, check_level=0)
            break
        except ValueError as error:
            place = re.match(r"\w*:(\d+)\S* (.*)", str(error))
            index, cause = (int(place[1]) - 1, place[2]) if place else (0, str(error))
            fault = BadLine(index, f"this is not valid CIF ({cause[:100]}). {CUT_OFF}")
            # A value such as P 21/c, typed without quotes, gets them.
            if not (pair := _UNQUOTED.fullmatch(lines[index][:999])):
                raise fault from None
            lines[index] = f'{pair[1]}"{pair[2]}"'
    else:
        raise fault
    block: Block = {}
    items = [item for item in document[0] if item.pair or item.loop]
    stops = [item.line_number for item in items[1:]] + [len(lines)]
    for item, stop in zip(items, stops, strict=False):
        tags, values = (item.loop.tags, item.loop.values) if item.loop else zip(item.pair)
        tags = [tag.lower().replace(".", "_") for tag in tags]
        places = [item.line_number - 1]
        if item.loop:
            places = _lines_of_rows(lines, places[0], stop, len(tags), item.loop.length())
        for k, tag in enumerate(tags):
            cells = list(values[k :: len(tags)])
            joined = "".join(cells)
            if any(mark in joined for mark in "'\";"):
                cells = [html.unescape(gemmi.cif.as_string(cell).strip() or cell) for cell in cells]
            block[tag] = Column(cells, places)
    return _sites_of_component(block) | block


def _sites_of_component(block: Block) -> Block:
    """The first set of coordinates that is complete, unless the block has sites too."""
    if "_atom_site_fract_x" in block or "_atom_site_cartn_x" in block:
        return {}
    for axes in _COMPONENT_AXES:
        tags = {f"cartn_{axis}": axes.format(axis) for axis in "xyz"}
        x = block.get(_COMPONENT + tags["cartn_x"])
        if x and not _UNKNOWN & set(x.cells):
            tags |= {"label": "atom_id", "type_symbol": "type_symbol"}
            present = {new: block.get(_COMPONENT + old) for new, old in tags.items()}
            return {f"_atom_site_{new}": column for new, column in present.items() if column}
    return {}


def _lines_of_rows(lines: list[str], first: int, stop: int, width: int, rows: int) -> list[int]:
    """gemmi tells only where a loop starts, so count the words from there."""
    text = re.sub(r"""'.{0,200}?'(?!\S)|".{0,200}?"(?!\S)""", "word", "\n".join(lines[first:stop]))
    counts = list(map(len, map(str.split, re.sub("#.*", "", text).split("\n"))))
    # The keyword loop_ and the tags come before the values.
    below = np.searchsorted(np.cumsum(counts), 1 + width * np.arange(1, rows + 1), side="right")
    return list((first + np.minimum(below, len(counts) - 1)).tolist())


def _models(lines: list[str]) -> list[str | None]:
    return list(dict.fromkeys(_block(lines).get(f"_atom_site_{_MODEL}", Column([], [])).cells))


def _first(block: Block, tags: tuple[str, ...]) -> Column | None:
    columns = (block[tag] for tag in tags if tag in block)
    return next((c for c in columns if c.cells and c.cells[0] not in _UNKNOWN), None)


def _without_uncertainty(cells: list[str]) -> list[str]:
    if ")" not in "".join(cells):
        return cells
    return [re.sub(r"\(\d+\)$", "", cell) if cell.endswith(")") else cell for cell in cells]


def _is_among(cells: list[str], values: set[str]) -> NDArray[np.bool_]:
    return np.fromiter(map(values.__contains__, cells), bool, len(cells))


def _sites(block: Block, kind: str, model: str | None, warnings: list[str]) -> dict[str, Rows]:
    """The columns of the model's atoms, without dummy sites and those of unknown position."""
    x, places = block.get(f"_atom_site_{kind}_x", Column([], []))
    columns = {
        tag.removeprefix("_atom_site_"): column.cells
        for tag, column in block.items()
        if tag.startswith("_atom_site_") and len(column.cells) == len(x)
    }
    unknown = ["?"] * len(x)
    axes = [columns.get(f"{kind}_{axis}", unknown) for axis in "xyz"]
    is_atom = ~_is_among(columns.get("calc_flag", unknown), {"dum", "DUM"})
    if model is not None and _MODEL in columns:
        is_atom &= _is_among(columns[_MODEL], {model})
    is_placed = ~np.any([_is_among(axis, _UNKNOWN) for axis in axes], axis=0)
    if not (kept := np.flatnonzero(is_atom & is_placed).tolist()):
        raise BadLine(
            0,
            "this data block has no atoms with _atom_site_fract_x, _y and _z. "
            "If the file is cut off, copy it again.",
        )
    if unplaced := np.count_nonzero(is_atom & ~is_placed):
        warnings.append(f"{unplaced} site(s) have no known position, and are left out.")
    if len(kept) < len(x):
        columns = {name: [cells[k] for k in kept] for name, cells in columns.items()}
        places = [places[k] for k in kept]
    return {name: Rows(_without_uncertainty(cells), 1, places) for name, cells in columns.items()}


def _parse(model: str | None, lines: list[str]) -> Frame:
    block = _block(lines)
    kind = "fract" if "_atom_site_fract_x" in block else "cartn"
    warnings: list[str] = []
    sites = _sites(block, kind, model, warnings)
    check_last_number(sites[f"{kind}_z"], lines)
    points = np.column_stack([sites[f"{kind}_{axis}"].floats(0, axis) for axis in "xyz"])
    arrays: Arrays = {new: sites[old].strings(0) for old, new in _TEXTS.items() if old in sites}
    arrays |= {new: sites[old].values(0) for old, new in _VALUES.items() if old in sites}
    numbers = np.zeros(len(points), dtype=np.int64)
    if "type_symbol" in sites:
        numbers = atomic_numbers(sites["type_symbol"].strings(0))
    labels = sites["label"].cells if "label" in sites else [""] * len(points)
    lattice = _lattice(block, required=kind == "fract")
    is_macromolecule = kind == "cartn" and ("label_comp_id" in sites or "group_pdb" in sites)
    periodic, precision, disordered = OPEN, 0.0, None
    if "altloc" in arrays:
        arrays["altloc"] = np.where(np.isin(arrays["altloc"], [*_UNKNOWN]), "", arrays["altloc"])
        if not any(arrays["altloc"]):
            del arrays["altloc"]
    minor = disorder.minor_in_residues(arrays, len(points), True) if is_macromolecule else None
    if lattice is not None and not is_macromolecule:
        if not (finite := (np.abs(points) < 1e15).all(axis=1)).all():
            line = sites[f"{kind}_x"].lines[int(finite.argmin())]
            raise BadLine(line, "this site is not at a finite position. Correct or remove it.")
        fractions = points if kind == "fract" else Lattice(lattice).fractions(points)
        starts = [label[:2] for label in labels]
        by_start = {start: atomic_number(start) or atomic_number(start[:1]) for start in {*starts}}
        kinds = np.where(numbers, numbers, [by_start[start] for start in starts])
        operators = _operators(block, lattice, warnings)
        if len(operators) > 1:  # The ties that symmetry makes are exact, however sites are rounded.
            precision = float(np.spacing(np.abs(lattice).max()))
        shares, listed = disorder.occupancies_in(arrays, len(points)), fractions
        fractions, copied = symmetry.fill_cell(listed, kinds, operators, lattice)
        arrays = {name: array[copied] for name, array in arrays.items()}
        if (shares < disorder.FULL).any():
            groups, assemblies = (
                sites[tag].strings(0) if tag in sites else np.full(len(listed), "")
                for tag in ("disorder_group", "disorder_assembly")
            )
            disordered = Sites(
                listed, kinds, shares, groups, assemblies, operators, lattice, fractions, copied
            )
            minor = minor_in_crystal(disordered)
        points, periodic, numbers = Lattice(lattice).cartesian(fractions), PERIODIC, numbers[copied]
        labels = [labels[site] for site in copied.tolist()]
    if not numbers.all():
        # Without their numbers the labels are few, however many the sites.
        names = [label.rstrip("0123456789") for label in labels]
        by_label = numbers_of_names(names, [IN_CRYSTAL] * len(names), points, warnings)
        numbers = np.where(numbers, numbers, by_label)
    if disordered:
        arrays[SITE_MASS] = atom_occupancies(disordered) * masses_of(numbers)
    frame = Frame(points, symbols(numbers), lattice, periodic, arrays, warnings, unit=ANGSTROM)
    minor = minor if minor is not None and minor.any() else None
    return replace(frame, precision=precision, is_minor=minor, sites=disordered)


def _lattice(block: Block, *, required: bool) -> Floats | None:
    parameters, lines = [], []
    for tag in _CELL:
        if column := _first(block, (tag,)):
            parameters += finite_floats(_without_uncertainty(column.cells), 1, column.lines[0], tag)
            lines.append(column.lines[0])
        elif "angle" in tag:
            parameters.append(90.0)  # The standard's default.
        elif required:
            raise BadLine(0, f"this data block has no {tag}. Add it, or copy the file again.")
        else:
            return None
    lattice = lattice_of(parameters, lines[0])
    if lattice is None and required:
        raise BadLine(lines[0], "fractional coordinates need a real cell. Correct its lengths.")
    return lattice


def _operators(block: Block, lattice: Floats, warnings: list[str]) -> Floats:
    """From the least ambiguous source: the list, the Hall symbol, then the name."""
    if listed := _first(block, _OPERATORS):
        if len(listed.cells) > symmetry.MOST_OPERATORS:
            raise BadLine(listed.lines[0], "no space group has so many operators. Correct them.")
        operators = np.array([symmetry.parse_operator(*row) for row in zip(*listed, strict=True)])
        if symmetry.misfit(operators, lattice) > symmetry.LARGEST_MISFIT:
            warnings.append("the listed operators are no symmetries of the cell. Check both.")
        return operators
    if hall := _first(block, _HALL_SYMBOLS):
        by_hall = symmetry.operators_of_hall(hall.cells[0])
        if by_hall is not None and symmetry.misfit(by_hall, lattice) <= symmetry.LARGEST_MISFIT:
            return by_hall
    if name := _first(block, _GROUP_NAMES):
        setting, symbol = _first(block, _SETTINGS), name.cells[0]
        origin = setting.cells[0] if setting and setting.cells[0] in ("1", "2") else ""
        return symmetry.operators_of_group(symbol, origin, lattice, name.lines[0])
    if (hint := hall or _first(block, _GROUP_NUMBERS)) and hint.cells[0] != "1":
        raise BadLine(
            hint.lines[0],
            "the space group has neither its operators nor a name that fits the cell. "
            "List the operators under _symmetry_equiv_pos_as_xyz.",
        )
    return np.eye(3, 4)[None]
