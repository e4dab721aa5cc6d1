"""The tables that Python's functions return."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .arrays import Array


class Table(dict[str, Array]):
    """Named columns with one value a row, which `pandas.DataFrame` takes as they are.

    A column of vectors is listed by its components: `Center` as `CenterX`, `CenterY` and `CenterZ`,
    and whole numbers such as `PoreIds` as `PoreIds1` and `PoreIds2`. `table["Center"]` still gives
    the vectors.

    Attributes:
        unsplit: The columns as they were given, for VTK, which has arrays of vectors.
    """

    def __init__(self, columns: Mapping[str, Array]) -> None:
        self.unsplit = dict(columns)
        for name, values in columns.items():
            if values.ndim == 1:
                self[name] = values
            else:
                endings = "XYZ" if values.dtype.kind == "f" else range(1, values.shape[1] + 1)
                self.update({f"{name}{endings[k]}": part for k, part in enumerate(values.T)})

    @staticmethod
    def of_row(row: Mapping[str, Any]) -> Table:
        return Table({name: np.array([value]) for name, value in row.items()})

    def row(self, index: int = 0) -> dict[str, Any]:
        """With Python's own numbers and texts."""
        return {name: values[[index]].tolist()[0] for name, values in self.items()}

    def __missing__(self, name: str) -> Array:
        return self.unsplit[name]

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or name in self.unsplit

    def get(self, name: str, default: Any = None) -> Any:
        return super().get(name, self.unsplit.get(name, default))
