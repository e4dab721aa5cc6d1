"""A diagram to a file and back, without a filter."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from ... import names
from ...homology.diagram import Diagram
from ...inputs.recipes.recipe import Recipe, recipe_of
from ...storage.packing import PREFIX, unpacked
from ..bridge.convert import column, columns_of
from ..bridge.ranks import Ranks
from ..bridge.writers import atomically, write_grid
from ..state.cache import CachedDiagram, forget
from ..state.pair_set import PairSet
from ..state.receiving import pairs_of_input
from .diagrams import as_diagram, grid_with_cells


def write_diagram(path: Path, pairs: Diagram, arrays: Mapping[str, ArrayLike]) -> None:
    if path.suffix.lower() != ".vtu":
        raise ValueError(f"{path}: end the name in .vtu, by which ParaView knows the format.")
    if not path.parent.is_dir():
        raise ValueError(f"{path}: there is no such folder. Make it first.")
    pairing, recipe = pairs.pairing, recipe_of(pairs.filtration)
    options = {**recipe.options, "field": pairing.field}
    options.pop("degrees", None)
    if pairing.degrees is not None:
        options["degrees"] = list(pairing.degrees)
    whole = Diagram(pairing, np.arange(len(pairing.degree)))
    given = PairSet(replace(recipe, options=options), CachedDiagram(whole), pairs)
    grid = grid_with_cells(given, pairs)
    for name, values in arrays.items():
        numbers = np.asarray(values)
        if name in names.DIAGRAM_ARRAYS or not name:
            raise ValueError(f"An array cannot be called {name!r}: choose another name.")
        if numbers.shape != (len(pairs),) or numbers.dtype.kind not in "biuf":
            raise ValueError(f"The array {name!r} must have {len(pairs)} numbers, one a pair.")
        grid.point_data[name] = numbers
    with atomically(path) as draft:
        write_grid(as_diagram(given, grid), draft)


def read_recipe(path: Path) -> Recipe | None:
    fields = _read(path).GetFieldData()
    return unpacked(lambda name: column(fields, name))


def _read(path: Path) -> Any:
    if not path.is_file():
        raise ValueError(f"{path}: there is no such file.")
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    if reader.CanReadFile(str(path)):
        reader.Update()
    data = reader.GetOutput()
    if not any(name.startswith(PREFIX) for name in columns_of(data.GetFieldData())):
        raise ValueError(
            f"{path} holds no diagram, or is damaged. Give a diagram that was saved as a binary "
            "or appended .vtu; for a file of atoms, use read()."
        )
    return data


def read_diagram(path: Path) -> Diagram:
    data = _read(path)
    given = pairs_of_input(data, Ranks(), warnings.warn)
    forget(given.recipe)
    ids = column(data.GetPointData(), names.PAIR_ID)
    return given.pairs if ids is None else given.with_ids(ids.astype(np.int64).tolist())
