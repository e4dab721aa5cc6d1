"""Resuming the tables that `volcycle pores` of release 0.3.0 began. `tests/stored` has a sample."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Collection
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

RELEASE = "0.3.0"
NOTICE = f"Measured by volcycle {RELEASE}, which lacked some columns."
_OPTIONS = (
    *("probe_radius", "periodic", "radii", "bonds", "radius_array", "lattice", "length_unit"),
    *("keep_disorder", "channel", "time", "threshold", "solid", "spacing"),
)
_RENAMED = {
    f"{kind}Volume{per}": f"{kind}ProbeCenterVolume{per}"
    for kind in ("", "Blocked")
    for per in ("", "Fraction", "PerGram")
}


def is_former(columns: Collection[str]) -> bool:
    """Of a row or a header."""
    return "VolumeFraction" in columns or ("Porosity" in columns and "NetworkPores" not in columns)


def former_digest(file: str, options: dict[str, Any]) -> str:
    """The one that the same command gave the file's rows; empty if it has a newer option."""
    if any(value is not None for name, value in options.items() if name not in _OPTIONS):
        return ""
    given = {name: options[name] for name in _OPTIONS}
    given["cell"], given["keep_disorder"] = given.pop("lattice"), bool(given["keep_disorder"])
    given["bonds"] = None if given["bonds"] == "auto" else given["bonds"]
    digest = hashlib.sha256(json.dumps([RELEASE, file, given], sort_keys=True).encode())
    for path in sorted(filter(Path.is_file, Path(file).glob("[!.]*"))) or [Path(file)]:
        with suppress(OSError), path.open("rb") as stream:
            for chunk in iter(partial(stream.read, 1 << 20), b""):
                digest.update(chunk)
    return digest.hexdigest()


def updated(row: dict[str, Any]) -> dict[str, Any]:
    """Such a row under today's names, with a warning that tells where it is from."""
    row = {_RENAMED.get(name, name): value for name, value in row.items()}
    if "LimitingDiameter" in row:
        row |= {"LCD": row["LargestDiameter"], "PLD": row["LimitingDiameter"]}
    return row | {"Warnings": f"{row['Warnings']} {NOTICE}".strip()}
