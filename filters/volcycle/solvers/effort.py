"""A limit on the work for one problem. It is a count and no clock, so that a result depends on
neither the machine nor its load."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from .chains import Chains


@dataclass
class Effort:
    """The unit is one step of the first-order method on one cell: a few nanoseconds."""

    left: float = math.inf
    # Whether an optimum much like this chain would be of no use, so that it need not be proven.
    is_futile: Callable[[Chains], bool] | None = None
    was_futile: bool = False

    @property
    def is_limited(self) -> bool:
        return self.left < math.inf

    @property
    def is_over(self) -> bool:
        return self.left <= 0 or self.was_futile

    def spend(self, work: float) -> None:
        self.left -= work


def unlimited(index: int) -> Effort:
    return Effort()
