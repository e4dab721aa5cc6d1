"""A diagram drawn with matplotlib, and the choices that ParaView's plot shares with it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..homology.diagram import Diagram
from ..readers.units import full_unit
from ..runtime.arrays import Array, Ids, Mask, Points, Values

KINDS = {0: "components", 1: "rings", 2: "cavities"}
DOT, PICKED, INK = "#1a59d9", "#e60d4d", "#262626"
NEVER = 1.06  # The height of essential pairs in a plot, whose axes run from 0 to 1.
OFF_SCALE = 0.025  # How far outside the frame a pair that lies beyond it is marked.
BINS, _MOST_BINS = 128, 4096  # Along each axis of a histogram.
MOST_DOTS = 3000  # Pairs at more places than this are drawn as a histogram.

# As parts of an axis.
_SAME_PLACE = 1e-6
DOT_RADIUS = 0.008
_LABEL_SIZE, _LETTER = np.array([0.09, 0.035]), 0.02
_MOST_LABELS = 20
_LONGEST = 5  # So many of the longest-lived pairs are always within the frame.
_MOST_BINS_IN_SCALE = 0.95  # Of a difference. The others get the colours at its ends.
_SQUARE = np.array([[0, 1, 1, 0], [0, 0, 1, 1]])


def heading(count: int, degree: int) -> str:
    kind = "all degrees" if degree < 0 else f"degree {degree}"
    return f"{count:,} {'pair' if count == 1 else 'pairs'} of {kind}"


def axis_titles(unit: str, length_unit: str = "") -> tuple[str, str]:
    return f"Birth ({full_unit(unit, length_unit)})", f"Death ({full_unit(unit, length_unit)})"


def automatic_range(pairs: Diagram, direction: int) -> Values:
    """That of most pairs, widened to hold the longest-lived."""
    ends, longest = direction * range_of_most(pairs, direction), pairs.most_persistent(_LONGEST)
    essential = pairs.birth[~pairs.is_finite][:_LONGEST]  # Such as a field's highest peak.
    values = direction * np.concatenate([longest.birth, longest.death, essential])
    low, high = values.min(initial=np.inf), values.max(initial=-np.inf)
    margin = 0.04 * (max(high, ends[1]) - min(low, ends[0]))
    wider = np.where([low < ends[0], high > ends[1]], [low - margin, high + margin], ends)
    if wider[1] != ends[1]:  # The first margin must grow with the range.
        wider[0] = min(wider[0], ends[0] - margin / 2)
    found: Values = direction * wider
    return found


def range_of_most(pairs: Diagram, direction: int) -> Values:
    """All values, but for a few that lie far beyond the rest, as those of stray points do."""
    values = np.unique(direction * np.append(pairs.birth, pairs.death[pairs.is_finite]))
    if len(values) < 2:
        middle = values[0] if len(values) else 0.0
        values = middle + (0.1 * abs(middle) or 1.0) * np.array([-1.0, 1.0])
    low, high = values[0], values[-1]
    if len(values) > 20:
        low, high = np.quantile(values, [0.05, 0.95], method="nearest")
        births, deaths, spread = direction * pairs.birth, direction * pairs.death, high - low
        # A ring or cavity that is born with the rest and lives on is what users look for.
        usual = (births >= low - 10 * spread) & (births <= high + 10 * spread)
        usual &= deaths <= high + np.where(pairs.degree > 0, 1000, 10) * spread
        usual &= deaths - births > 0.05 * (deaths - low)  # The others hug the diagonal.
        low, high = births[usual].min(initial=low), deaths[usual].max(initial=high)
    ends: Values = direction * (np.array([low, high]) + (high - low) * np.array([-0.04, 0.04]))
    return ends


def checked_bins(bins: int, name: str = "Bins") -> int:
    if not (isinstance(bins, int | np.integer) and 1 <= bins <= _MOST_BINS):
        raise ValueError(f"{name} is {bins!r}: give a whole number from 1 to {_MOST_BINS}.")
    return bins


def along(ends: Values, values: Values) -> Values:
    """Where the values lie on an axis that runs from 0 to 1."""
    parts: Values = (values - ends[0]) / (ends[1] - ends[0])
    return parts


def ticks(ends: Values, most: int = 6) -> list[tuple[float, str]]:
    """Each one's place along the axis, and its label."""
    from matplotlib.ticker import MaxNLocator

    low, high = sorted(ends.tolist())
    values = np.asarray(MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high))
    step = values[1] - values[0]
    digits = max(6, 1 + math.ceil(math.log10(max(abs(low), abs(high)) / step)))
    values = values[(values >= low) & (values <= high)]
    labels = [f"{value:.{digits}g}" for value in values]
    return list(zip(along(ends, values).tolist(), labels, strict=True))


def places_of(pairs: Diagram, births: Values, deaths: Values) -> Points:
    """In the unit square with these ends, OFF_SCALE outside it, or at the height NEVER."""
    exact = np.column_stack([along(births, pairs.birth), along(deaths, pairs.death)])
    places = np.where(exact > 1, 1 + OFF_SCALE, np.where(exact < 0, -OFF_SCALE, exact))
    places[~pairs.is_finite, 1] = NEVER
    return places


def multiplicities(places: Points) -> Ids:
    """For each place in the unit square, how many pairs lie there."""
    steps = np.rint(places[:, :2] / _SAME_PLACE).astype(np.int64)
    keys = (steps[:, 0] << 32) + steps[:, 1]
    _, group, counts = np.unique(keys, return_inverse=True, return_counts=True)
    found: Ids = counts[group]
    return found


def is_dense(counts: Ids) -> bool:
    """From the multiplicities. A crystal has many pairs at few places, and is best seen as dots."""
    return bool((1 / counts).sum() > MOST_DOTS)


def count_labels(places: Points, counts: Ids) -> list[tuple[str, float, float, int]]:
    """A text and a place for coinciding pairs, the longest-lived first, where no dot is.

    The last number is 1 if the text ends at the place, and 0 if it starts there.
    It counts the pairs of all dots that touch this one, which a reader takes for a single dot.
    """
    places = places[:, :2]
    spots = np.unique(places[counts > 1].round(5), axis=0)
    spots = spots[np.argsort(spots[:, 0] - spots[:, 1], kind="stable")]
    labels: list[tuple[str, float, float, int]] = []
    while len(spots) and len(labels) < _MOST_LABELS:
        x, y = spots[0].tolist()
        under = counts[np.hypot(*(places - spots[0]).T) <= 2 * DOT_RADIUS]
        if (under > 1).mean() > 0.5:  # Else a few coincide by chance, in a crowd of others.
            text = f"×{len(under):,}"
            labels += [(text, at, y, ends) for at, ends in _room_for(text, x, y, places)[:1]]
        spots = spots[(np.abs(spots - spots[0]) > _LABEL_SIZE).any(axis=1)]
    return labels


def _room_for(text: str, x: float, y: float, places: Points) -> list[tuple[float, int]]:
    """The sides of a dot that are free: where the text would start, with 0, or end, with 1."""
    gap, width = 2 * DOT_RADIUS, _LETTER * len(text)
    offsets = places[np.abs(places[:, 1] - y) < _LABEL_SIZE[1] / 2 + DOT_RADIUS, 0] - x
    return [
        (x + way * gap, int(way < 0))
        for way in (1, -1)
        if -0.02 < x + way * (gap + width) < 1
        and not ((way * offsets > gap - DOT_RADIUS) & (way * offsets < gap + width)).any()
    ]


@dataclass(frozen=True)
class Drawing:
    """All that a figure of a diagram shows."""

    places: Points  # In the unit square, OFF_SCALE outside it, or at the height NEVER.
    picked: Mask
    births: Array  # The values at the ends of each axis.
    deaths: Array
    heading: str
    titles: tuple[str, str]
    bins: int = BINS
    as_histogram: bool = False  # However few the pairs.
    colours: tuple[float, float] | None = None  # The values at the ends of the colour scale.
    weights: Values | None = None  # What each pair adds to its bin, in a difference.
    diagrams: int = 1  # The number of which a histogram is the mean.

    def draw(self, ax: Any) -> None:
        places, essential = self.places[:, :2], self.places[:, 1] == NEVER
        sides = np.sign(places - places.clip(0, 1))
        sides[essential, 1] = 0
        within = ~sides.any(axis=1)
        finite, essential = within & ~essential, within & essential
        counts = multiplicities(places[within])
        top = NEVER + 0.04 if (places[:, 1] == NEVER).any() else 1.0
        x, y = self._values(self.places[:, 0], self.places[:, 1])
        ax.axline((self.births[0],) * 2, slope=1, color="0.5", linewidth=0.7, zorder=1)
        if self.as_histogram or is_dense(counts):
            self._draw_histogram(ax, finite)
        else:
            ax.scatter(x[finite], y[finite], s=12, color=DOT, linewidths=0, zorder=2)
            for text, *place, anchor in count_labels(places[within], counts):
                side = ("left", "right")[anchor]
                ax.text(*self._values(*place), text, ha=side, va="center", fontsize="x-small")
        if top > 1:
            ax.axhline(self._values(0, NEVER)[1], color="0.5", linewidth=0.7, linestyle=":")
            ax.scatter(x[essential], y[essential], s=28, marker="^", color=INK, zorder=2)
            ax.text(-0.02, NEVER / top, "never", ha="right", va="center", transform=ax.transAxes)
        if not within.all():
            self._draw_off_scale(ax, places[~within], sides[~within])
        if self.picked.any():
            look = {"s": 45, "color": PICKED, "zorder": 3, "clip_on": False}
            ax.scatter(x[self.picked], y[self.picked], label="picked", **look)
        if self.picked.any() or not within.all():
            ax.legend(loc="lower right")
        ax.set_xlim(*self.births)
        ax.set_ylim(self.deaths[0], self._values(0, top)[1])
        low, high = sorted(self.deaths)
        ax.set_yticks([tick for tick in ax.get_yticks() if low <= tick <= high])
        ax.set(xlabel=self.titles[0], ylabel=self.titles[1])
        ax.set_title(self.heading, pad=6 if within.all() else 14)
        ax.set_box_aspect(top)

    def _values(self, x: Any, y: Any) -> tuple[Any, Any]:
        births, deaths = self.births, self.deaths
        return births[0] + x * (births[1] - births[0]), deaths[0] + y * (deaths[1] - deaths[0])

    def _draw_off_scale(self, ax: Any, places: Points, sides: Points) -> None:
        """Outside the frame, each as an arrowhead that points to where its pair lies."""
        from matplotlib.markers import MarkerStyle

        ax.axhline(self.deaths[1], color=INK, linewidth=0.8)  # Under "never", the scale ends here.
        for axis, column in zip("yx", sides.T, strict=True):
            if (column < 0).any():
                ax.tick_params(axis, pad=10)
        label: str | None = f"{len(places):,} off the scale"
        for side in np.unique(sides, axis=0):
            some = places[(sides == side).all(axis=1)]
            some = some[np.unique(np.rint(some / DOT_RADIUS), axis=0, return_index=True)[1]]
            marker = MarkerStyle(">").rotated(rad=np.arctan2(side[1], side[0]))
            look = {"s": 20, "facecolors": "none", "edgecolors": INK, "linewidths": 0.6}
            ax.scatter(*self._values(*some.T), marker=marker, label=label, clip_on=False, **look)
            label = None

    def _draw_histogram(self, ax: Any, finite: Mask) -> None:
        from matplotlib.collections import PolyCollection
        from matplotlib.colors import LogNorm, Normalize

        edges = np.linspace(0, 1, self.bins + 1)
        across, upwards = self.places[finite, :2].T
        totals = np.histogram2d(across, upwards, (edges, edges))[0] / self.diagrams
        columns, rows = np.nonzero(totals)
        norm: Normalize = LogNorm(*self.colours or (1 / self.diagrams, max(totals.max(), 10)))
        if self.weights is not None:
            weights = self.weights[finite]
            totals = np.histogram2d(across, upwards, (edges, edges), weights=weights)[0]
            # One crowded bin at the diagonal would leave all others white.
            sizes = np.abs(totals[np.abs(totals) > 1e-9 * np.abs(weights).max(initial=0)])
            largest = np.quantile(sizes, _MOST_BINS_IN_SCALE, method="lower") if len(sizes) else 1
            norm = Normalize(*self.colours or (-largest, largest))
        left, bottom, side = edges[columns, None], edges[rows, None], 1 / self.bins
        x, y = self._values(left + side * _SQUARE[0], bottom + side * _SQUARE[1])
        # Only the bins that hold pairs, as polygons: an image would not be a vector drawing.
        squares = PolyCollection(
            list(np.stack([x, y], axis=2)),
            array=totals[columns, rows],
            norm=norm,
            cmap=None if self.weights is None else "RdBu_r",
            edgecolors="face",
            linewidths=0.1,
        )
        ax.add_collection(squares)
        shown = totals[columns, rows]
        under, over = (shown < norm.vmin).any(), (shown > norm.vmax).any()
        extend = ("neither", "min", "max", "both")[under + 2 * over]
        # It takes its room from this panel, with its numbers and its title.
        bar = ax.figure.colorbar(squares, ax=ax, extend=extend, fraction=0.27, pad=0.04, shrink=0.6)
        if self.weights is not None:
            bar.ax.yaxis.set_major_formatter("{x:.3g}")  # A common factor would meet the title.
            bar.ax.tick_params(labelsize="small")
        bar.set_label("Pairs per bin" + " and point" * (self.weights is not None))
        bar.solids.set(rasterized=False, edgecolor="face")  # Else viewers show seams.
