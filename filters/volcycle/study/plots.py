"""`plot`: a diagram, a mean of several, or a difference, in matplotlib."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..homology.diagram import Diagram, checked_diagram
from ..inputs.recipes.recipe import recipe_of
from ..runtime.arrays import Values
from .comparing import comparable
from .plotting import (
    BINS,
    KINDS,
    Drawing,
    automatic_range,
    axis_titles,
    checked_bins,
    heading,
    places_of,
)

Ends = tuple[float, float]


def plot(
    diagram: Diagram | Iterable[Diagram],
    degree: int = 1,
    ax: Any = None,
    *,
    births: Ends | None = None,
    deaths: Ends | None = None,
    bins: int | None = None,
    colours: Ends | None = None,
    minus: Diagram | Iterable[Diagram] | None = None,
) -> Any:
    """Draws a diagram with matplotlib.

    Panels that are given the same ranges, bins and colours can be compared.

    Args:
        diagram: Or a part of one. Several give the mean of their histograms.
        degree: Of the pairs to draw.
        ax: The axes to draw into; by default new ones.
        births, deaths: The ends of the axes. Pairs beyond them are marked outside the frame, and
            counted.
        bins: Along each axis. It asks for a histogram.
        colours: The values at the ends of a histogram's colour scale.
        minus: A diagram whose histogram is subtracted, or several for their mean. Each is first
            divided by its number of atoms, points or pixels. The colours span 95% of the bins.

    Returns:
        The axes.

    Example:
        plot(slow, births=(0, 4), deaths=(0, 10), bins=50, minus=fast)
    """
    ours, theirs = _listed(diagram), [] if minus is None else _listed(minus)
    if degree not in range(4):
        raise ValueError(f"The degree is {degree!r}: give 0, 1, 2 or 3.")
    if bins is not None:
        checked_bins(bins, "`bins`")
    if colours is not None and _checked("colours", colours)[0] <= 0 and minus is None:
        raise ValueError(f"`colours` is {colours}: the scale is logarithmic, so start above 0.")
    first, kind, weights = ours[0], KINDS.get(degree, "pairs"), None
    parts = [first.in_degree(degree)]
    title = heading(len(parts[0]), degree)
    if is_mixed := len(ours + theirs) > 1:
        parts = [pairs[pairs.is_finite] for pairs in comparable(ours + theirs, int(degree))]
        title = f"Mean of {len(ours):,} diagrams (degree {degree})"
    if theirs:
        sizes = [max(recipe_of(pairs.filtration).size, 1) for pairs in parts]
        shares = [1 / len(ours)] * len(ours) + [-1 / len(theirs)] * len(theirs)
        weights = np.repeat(np.divide(shares, sizes), list(map(len, parts)))
        title = f"Difference in {kind} (degree {degree})"
    direction, shared = first.filtration.scale.direction, shared_range(parts)
    across = shared if births is None else _checked("births", births)[::direction]
    upwards = shared if deaths is None else _checked("deaths", deaths)[::direction]
    places = np.vstack([places_of(pairs, across, upwards) for pairs in parts])
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(5.2, 4.6), layout="constrained")[1]
    Drawing(
        places,
        np.zeros(len(places), np.bool_),
        across,
        upwards,
        title,
        axis_titles(first.unit, recipe_of(first.filtration).length_unit),
        bins=bins or (BINS if minus is None else 48),
        as_histogram=is_mixed or bins is not None or colours is not None,
        colours=colours,
        weights=weights,
        diagrams=len(ours),
    ).draw(ax)
    return ax


def _listed(given: Diagram | Iterable[Diagram]) -> list[Diagram]:
    diagrams = list(given) if isinstance(given, Iterable) else [given]
    if not diagrams:
        raise ValueError("The list of diagrams is empty: give at least one.")
    return list(map(checked_diagram, diagrams))


def shared_range(diagrams: list[Diagram]) -> Values:
    """The automatic range that holds those of all."""
    direction = diagrams[0].filtration.scale.direction
    filled = [pairs for pairs in diagrams if len(pairs)] or diagrams
    ends = np.concatenate([automatic_range(pairs, direction) for pairs in filled])
    return np.array([ends.min(), ends.max()])[::direction]


def _checked(name: str, ends: Ends) -> Values:
    given = np.asarray(ends)
    is_two = given.shape == (2,) and given.dtype.kind in "iuf"
    if not is_two or not np.isfinite(given).all() or given[0] == given[1]:
        raise ValueError(f"`{name}` is {ends}: give two different values, such as (1, 10).")
    if name == "colours" and given[0] > given[1]:
        raise ValueError(f"`colours` is {ends}: give the lower value first.")
    return np.sort(given.astype(float))
