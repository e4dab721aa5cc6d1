"""Grids and tables as files."""

from __future__ import annotations

import csv
import os
import re
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

from ...runtime.durable import atomically
from .convert import columns_of

__all__ = ["atomically", "write_grid", "write_table"]

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_grid(grid: Any, path: Path) -> None:
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(_with_safe_names(grid))
    writer.SetFileName(os.fsencode(path))  # A name need not be UTF-8.
    if not writer.Write() or writer.GetErrorCode():
        raise OSError(f"{path} cannot be written: check the folder and the free space.")


def _with_safe_names(grid: Any) -> Any:
    """VTK puts array names into its XML as they are."""
    copy = grid.NewInstance()
    copy.ShallowCopy(grid)
    for arrays in copy.GetPointData(), copy.GetCellData():
        for name in list(columns_of(arrays)):
            if (safe := _as_attribute(name)) != name:
                array = arrays.GetAbstractArray(name).NewInstance()
                array.DeepCopy(arrays.GetAbstractArray(name))
                array.SetName(safe)
                arrays.RemoveArray(name)
                arrays.AddArray(array)
    return copy


def _as_attribute(name: str) -> str:
    """A character that XML cannot hold in any form is spelt out, as in \\x01."""
    spelt = _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], name)
    return escape(spelt, {'"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"})


def write_table(table: Any, path: Path) -> None:
    columns = {}
    for name, values in columns_of(table.GetRowData()).items():
        parts = (
            {name: values}
            if values.ndim == 1
            else {f"{name}:{k}": v for k, v in enumerate(values.T)}
        )
        columns.update({title: part.tolist() for title, part in parts.items()})
    with path.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([list(columns), *zip(*columns.values(), strict=True)])
