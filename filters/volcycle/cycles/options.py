"""What a caller may choose about any volume or cycle."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass

_BY_SIZE = {None: None, "count": False, "size": True}


@dataclass(frozen=True)
class Options:
    integer: bool
    deadline: float
    radius: float | None = None
    by_size: bool | None = None  # A cell costs its size, not 1. By default only in a mesh.

    @staticmethod
    def checked(
        method: str, time_limit: float | None, radius: float | None = None, cost: str | None = None
    ) -> Options:
        if method not in ("linear", "integer"):
            raise ValueError(f'The method is {method!r}: choose "linear" or "integer".')
        if cost not in _BY_SIZE:
            raise ValueError(f'The cost is {cost!r}: choose "count" or "size".')
        if time_limit is None:
            time_limit = math.inf
        if not time_limit >= 0:
            raise ValueError(f"The time limit is {time_limit}: give seconds, or None.")
        if radius is not None and not radius > 0:
            raise ValueError(f"The radius is {radius}: give a positive length, or None.")
        tick = time.get_clock_info("monotonic").resolution  # On Windows it can be 16 ms.
        return Options(
            method == "integer", time.monotonic() + time_limit - tick, radius, _BY_SIZE[cost]
        )
