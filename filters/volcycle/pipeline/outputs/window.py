"""Where a plot draws each pair. It travels downstream, so that picks land on its dots."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...homology.diagram import Diagram
from ...runtime.arrays import Mask, Points, Values
from ...storage import former_diagrams
from ...study.plotting import OFF_SCALE, places_of

# Pairs that a plot does not show stay in its output, so that zooming changes no result.
OUT_OF_SIGHT = -9.0


@dataclass(frozen=True)
class Window:
    births: Values  # The values at 0 and 1 of each axis.
    deaths: Values
    degree: int = -1
    zoomed: bool = False  # Pairs beyond it are then out of sight, and otherwise in its margin.

    @staticmethod
    def unpacked(numbers: Values) -> Window:
        numbers = former_diagrams.window_numbers(numbers)
        return Window(numbers[:2], numbers[2:4], int(numbers[4]), bool(numbers[5]))

    def packed(self) -> Values:
        return np.array([*self.births, *self.deaths, self.degree, self.zoomed], float)

    def places(self, pairs: Diagram) -> Points:
        places = places_of(pairs, self.births, self.deaths)
        hidden = (pairs.degree != self.degree) & (self.degree >= 0)
        if self.zoomed:
            hidden |= off_scale(places)
        places[hidden] = OUT_OF_SIGHT
        return places


def off_scale(places: Points) -> Mask:
    is_outside = np.isin(places[:, :2], (-OFF_SCALE, 1 + OFF_SCALE))
    return np.asarray(is_outside.any(axis=1))


def in_sight(places: Points) -> Mask:
    seen: Mask = places[:, 0] != OUT_OF_SIGHT
    return seen
