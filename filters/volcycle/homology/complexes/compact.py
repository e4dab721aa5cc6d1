"""Stand-ins for a filtration's largest arrays, which an image can do without."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from ...runtime.arrays import Array, Ids, Values


@dataclass(frozen=True, eq=False)
class RankedValues:
    """Ascending values, held as small indices into the distinct ones. It reads like an array."""

    levels: Values
    ranks: Ids

    def __len__(self) -> int:
        return len(self.ranks)

    def __getitem__(self, cells: Any) -> Values:
        return cast(Values, self.levels[self.ranks[cells]])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self[:], dtype)

    def searchsorted(self, values: Values, side: Any = "left", sorter: None = None) -> Ids:
        """What `np.searchsorted` calls."""
        # In the ranks' own type, or numpy would convert them all.
        wanted = np.searchsorted(self.levels, values, side).astype(self.ranks.dtype)
        return np.searchsorted(self.ranks, wanted)


class LazyFaces(Sequence[Ids]):
    """The face arrays by dimension, each built when it is first asked for."""

    def __init__(self, count: int, build: Callable[[int], Ids]) -> None:
        self._kept: list[Ids | None] = [None] * count
        self._build = build

    def __len__(self) -> int:
        return len(self._kept)

    def __getitem__(self, dimension: Any) -> Any:
        faces = self._kept[dimension] = self.without_keeping(dimension)
        return faces

    def without_keeping(self, dimension: int) -> Ids:
        kept = self._kept[dimension]
        return self._build(dimension % len(self)) if kept is None else kept
