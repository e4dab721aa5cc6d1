"""Which reader a file gets."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from .formats import (
    arrays,
    cif,
    codes,
    dcd,
    gromacs,
    lammps_data,
    lammps_dump,
    molecules,
    pdb,
    rmc,
    table,
    xyz,
)
from .frame import Loader
from .text import head

TABLES = "csv", "tsv", "txt", "dat"
_READERS: dict[str, Callable[[Path], list[Loader]]] = {
    **dict.fromkeys(("xyz", "extxyz", "exyz"), xyz.frames),
    **dict.fromkeys(("lammpstrj", "dump", "lammpsdump"), lammps_dump.frames),
    **dict.fromkeys(("data", "lmp"), lammps_data.frames),
    **dict.fromkeys(("pdb", "ent"), pdb.frames),
    **dict.fromkeys(("cif", "mmcif"), cif.frames),
    "gro": molecules.gro_frames,
    **dict.fromkeys(("sdf", "mol"), molecules.sdf_frames),
    "mol2": molecules.mol2_frames,
    **dict.fromkeys(TABLES, table.frames),
    **dict.fromkeys(("vasp", "poscar", "contcar"), codes.vasp_frames),
    "xdatcar": partial(codes.vasp_frames, is_xdatcar=True),
    **dict.fromkeys(("config", "revcon", "history"), codes.dl_poly_frames),
    **{extension: partial(codes.frames, extension) for extension in codes.FORMATS},
    "xtc": gromacs.xtc_frames,
    "trr": gromacs.trr_frames,
    "dcd": dcd.frames,
    "traj": arrays.ase_frames,
    "gsd": arrays.gsd_frames,
    "npy": arrays.numpy_frames,
}
COMPRESSED = ("gz", "bz2", "xz")
EXTENSIONS: tuple[str, ...] = (*_READERS, *COMPRESSED)

# Programs whose files go by a name, as in dump.melt and POSCAR_2, instead of an extension.
_NAMES = ("POSCAR", "CONTCAR", "XDATCAR", "CONFIG", "REVCON", "HISTORY")
NAME_PATTERNS = ("dump.*", "data.*", *(f"{name}*" for name in _NAMES))
# Programs whose users choose any name. The first lines tell.
_SIGNATURES = {
    "dump": r"ITEM:\s*(TIMESTEP|NUMBER\s+OF\s+ATOMS)",
    "data": r"(\d+\s+atom\s+types|[-+.,\de]+\s+[-+.,\de]+\s+xlo\s+xhi)\s*(#|$)",
    "pwo": r"Program PWSCF v",
    "pwi": r"&system\b",
}
_VAGUE = ("txt", "dat", "data", "lmp")  # Each is used for several formats.
_TECPLOT = re.compile(r"^[ \t]*(ZONE[ \t]+\w+[ \t]*=|VARIABLES[ \t]*=|#!TDV)", re.I | re.M)
_PARAVIEWS_OWN = re.compile(r"<\?xml|<VTKFile|# vtk|ply\n|NRRD|[^\0]*\0")  # As in data.vti.


def format_of(path: Path, format: str | None) -> str:
    """The extension whose reader applies."""
    known = ", ".join(_READERS)
    if format is not None:
        if (name := str(format).lower().strip(". ")) not in _READERS:
            raise ValueError(f"{path}: the format {format!r} is not known. Use one of {known}.")
        return name
    first, *suffixes = path.name.lower().split(".")
    if suffixes and suffixes[-1] in COMPRESSED:
        suffixes.pop()
    if suffixes[-1:] == ["dat"] and path.is_file() and _TECPLOT.search(head(path)):
        raise ValueError(
            f"{path}: it is a Tecplot file. Open it with ParaView's Tecplot Reader, or pass "
            'format="dat" for its rows as points.'
        )
    if suffixes and suffixes[-1] in _READERS:
        return suffixes[-1]
    start = head(path)
    found = [name.lower() for name in _NAMES if path.name.startswith(name)]
    if first in _READERS and (first in ("dump", "data") or not suffixes):
        found = [first]
    if (found := found or _signed(start.split("\n"))) and not _PARAVIEWS_OWN.match(start):
        return found[0]
    raise ValueError(
        f"{path}: the extension does not tell the format. "
        f"Rename the file or pass format, as one of {known}."
    )


def _signed(lines: list[str]) -> list[str]:
    starts = [line.strip()[:200] for line in lines[:50]]
    return [
        format
        for format, signature in _SIGNATURES.items()
        if any(re.match(signature, start, re.I) for start in starts)
    ]


def find_frames(path: Path, format: str, decimal: str | None) -> list[Loader]:
    lines = head(path).split("\n")
    reader = _READERS[format]
    is_counted = xyz.atom_count(lines[0]) is not None
    is_vague = format in (*_VAGUE, "dump", "traj") or path.name.startswith(("dump.", "data."))
    if (is_vague or (format == "xyz" and not is_counted)) and (signed := _signed(lines)):
        reader = _READERS[signed[0]]
    elif format == "cfg" and re.search(rmc.SIGNATURE, " ".join(lines[:5]), re.I):
        reader = rmc.frames
    elif format in _VAGUE and is_counted:
        reader = xyz.frames
    elif format == "xyz" and not xyz.starts_with_count(lines):
        reader = table.frames
    found = table.frames(path, decimal) if reader is table.frames else reader(path)
    if not found:
        raise ValueError(
            f"{path}, line 1: no atoms were found in the format {format!r}. "
            "If the file is cut off, copy it again; if it is of another kind, pass format."
        )
    return found
