"""The recipe in a diagram's field data.

Reading one checks its digest, which for a scan takes longer than a pick. So a large one is read
once, and is then known by its arrays, which filters pass on as they are.
"""

from __future__ import annotations

import weakref
from typing import Any

from ...inputs.recipes.recipe import Recipe
from ...storage.packing import PREFIX, unpacked
from ..bridge.convert import column
from .pair_set import OF_PLOT

_LEAST_KIBIBYTES = 1024
_read: weakref.WeakValueDictionary[tuple[int, ...], Recipe] = weakref.WeakValueDictionary()


def recipe_in(fields: Any) -> Recipe | None:
    names = (fields.GetArrayName(index) or "" for index in range(fields.GetNumberOfArrays()))
    own = [name for name in names if name.startswith(PREFIX) and name not in OF_PLOT]
    arrays = [fields.GetAbstractArray(name) for name in own]
    # No two of VTK's objects, and no two states of one, have the same time stamp.
    stamps = tuple(sorted(array.GetMTime() for array in arrays))
    recipe = _read.get(stamps) or unpacked(lambda name: column(fields, name))
    if recipe and sum(array.GetActualMemorySize() for array in arrays) >= _LEAST_KIBIBYTES:
        _read[stamps] = recipe
    return recipe
