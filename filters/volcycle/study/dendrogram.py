"""A persistence tree laid out along the filtration's values, and drawn with matplotlib."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..cycles.options import Options
from ..cycles.results import Volume, result_sets_of
from ..homology.diagram import Diagram
from ..homology.persistence_trees import Tree
from ..inputs.recipes.recipe import recipe_of
from ..picks.families import Family, children_of, has_tree, longest_branches, with_children
from ..picks.representing import representatives
from ..readers.units import full_unit
from ..runtime.arrays import Ids, Mask, Points, Values
from .plotting import DOT, INK, KINDS, along, ticks

BRANCHES = 20
BREAK = "//"  # On the axis, where its scale changes.
MOST_LABELLED = 60  # With more branches, their numbers would run into each other.
# Near percolation, all branches join within a sliver of the axis. That part is then stretched.
_MOST_JOINTS, _SLIVER, _STRETCHED = 0.85, 0.25, 0.5
_MARGINS = np.array([-0.04, 0.04])


@dataclass(frozen=True)
class Dendrogram:
    """A row for each pair. Its branch runs over its lifetime, and is linked to its parent's."""

    pair_id: Ids
    rows: Ids
    tips: Values  # The free end of each branch: a cavity's death, or else the birth.
    joints: Values  # The other end. That of an essential pair is the end of the axis.
    parent_rows: Ids  # Its own row if it has no parent.
    anchors: Values  # Where on its parent's row the link ends.
    is_finite: Mask
    marks: Values  # The values at the axis's ends, in the filtration's order, and at any break.
    places: Values  # Where those lie, from 0 to 1.
    trunk: list[Any]  # The row, the value and the name of what several roots join; or empty.
    heading: str
    axis_title: str

    @staticmethod
    def of(family: Family, unit: str) -> Dendrogram:
        pairs, of_cavities = family.pairs, family.is_of_cavities
        finite, ends = pairs.is_finite, _range_of(pairs)
        tips = np.where(finite & of_cavities, pairs.death, pairs.birth)
        joints = np.where(
            finite, pairs.birth if of_cavities else pairs.death, ends[1 - of_cavities]
        )
        # The branches that join nearest to their parent's tip lie nearest to it, so none cross.
        nearness = along(ends, joints) * (1 if of_cavities else -1)
        parents, loose = family.parents, (family.parents < 0) & finite
        if has_trunk := loose.sum() > 1:
            start = joints[loose][nearness[loose].argmax()]
            parents = np.append(-1, np.where(loose, 0, np.where(parents < 0, -1, parents + 1)))
            tips, joints, nearness = np.r_[start, tips], np.r_[start, joints], np.r_[0, nearness]
        rows = _rows(parents, nearness)
        above = np.where(parents < 0, np.arange(len(parents)), parents)
        anchors = joints.clip(*np.sort([tips[above], joints[above]], axis=0))
        own = slice(int(has_trunk), None)
        name = "outside" if of_cavities else "the rest"
        return Dendrogram(
            pairs.pair_id,
            rows[own],
            tips[own],
            joints[own],
            rows[above][own],
            anchors[own],
            finite,
            *_axis(ends, joints[own][finite], of_cavities),
            [int(rows[0]), float(tips[0]), name] if has_trunk else [],
            _heading(family),
            f"Birth to death ({unit})",
        )

    def packed(self) -> dict[str, Any]:
        """As JSON takes it."""
        return {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in vars(self).items()}

    @staticmethod
    def unpacked(packed: Mapping[str, Any]) -> Dendrogram:
        arrays = [f.name for f in fields(Dendrogram) if f.type not in ("str", "list[Any]")]
        given: dict[str, Any] = {k: np.array(v) if k in arrays else v for k, v in packed.items()}
        return Dendrogram(**given)

    @property
    def height(self) -> int:
        """In rows."""
        return max(len(self.rows) + bool(self.trunk), 1)

    def along(self, values: Any) -> Values:
        """Where the values lie on the axis."""
        order = np.argsort(self.marks)
        places: Values = np.interp(values, self.marks[order], self.places[order])
        return places

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """Each one's place and label. Each scale has at least two, or it could not be read."""
        found: list[tuple[float, str]] = []
        for piece in np.argsort(np.abs(np.diff(self.marks))).tolist():  # The stretched one first.
            start, stop = self.places[piece : piece + 2].tolist()
            counts = itertools.count(max(round(most * (stop - start)), 2))
            tries = (ticks(self.marks[piece : piece + 2], count) for count in counts)
            for part, text in next(own for own in tries if len(own) > 1):
                place = start + part * (stop - start)
                if all(abs(place - other) > 0.5 / most for other, _ in found):
                    found.append((place, text))
        return sorted(found)

    @property
    def paths(self) -> Points:
        """For each pair, the value and row of its tip, joint, link's bend and anchor."""
        values = np.column_stack([self.tips, self.joints, self.joints, self.anchors])
        rows = np.column_stack([self.rows, self.rows, self.parent_rows, self.parent_rows])
        return np.stack([values, rows], axis=2)

    @property
    def placed(self) -> Points:
        """The paths, with places on the axis for values."""
        paths = self.paths
        return np.stack([self.along(paths[..., 0]), paths[..., 1]], axis=2)

    def labels(self) -> list[tuple[str, float, int, bool]]:
        """For each tip a text, its place and row, and whether the text lies to the right of it."""
        places = self.along(self.tips)
        rightwards = places > self.along(self.joints)
        texts = [
            f"{pair}" + " (never dies)" * (not is_finite)
            for pair, is_finite in zip(self.pair_id.tolist(), self.is_finite, strict=True)
        ]
        tips = zip(texts, places.tolist(), self.rows.tolist(), rightwards.tolist(), strict=True)
        found = list(tips) if len(texts) <= MOST_LABELLED else []
        if self.trunk:
            row, value, name = self.trunk
            found.append((name, float(self.along(value)), row, bool(rightwards.any())))
        return found

    def draw(self, ax: Any, colours: Mapping[int, Any]) -> None:
        """`colours` are those of the marked pairs, by their ids."""
        from matplotlib.collections import LineCollection

        shades = [colours.get(pair, DOT) for pair in self.pair_id.tolist()]
        widths = [3 if pair in colours else 1.6 for pair in self.pair_id.tolist()]
        paths = self.placed
        ax.add_collection(LineCollection(list(paths[:, 1:]), colors=INK, linewidths=0.7))
        ax.add_collection(LineCollection(list(paths[:, :2]), colors=shades, linewidths=widths))
        ax.scatter(*paths[:, 0].T, s=14, c=shades, zorder=3)
        for place in self.places[1:-1]:
            ax.axvline(place, color="0.7", linewidth=0.7, linestyle=":", zorder=0)
            ax.text(place, 0, BREAK, ha="center", va="center", transform=ax.get_xaxis_transform())
        for text, place, row, is_right in self.labels():
            ax.annotate(
                text,
                (place, row),
                (5 if is_right else -5, 0),
                textcoords="offset points",
                ha="left" if is_right else "right",
                va="center",
                color=INK,
                fontsize="x-small",
            )
        ax.set_xticks(*zip(*self.ticks(7), strict=True))
        ax.set(xlim=(0, 1), ylim=(-0.7, self.height - 0.3), yticks=[])
        ax.set(xlabel=self.axis_title, title=self.heading)
        ax.spines[["left", "right", "top"]].set_visible(False)


def _range_of(pairs: Diagram) -> Values:
    values = np.append(pairs.birth, pairs.death[pairs.is_finite])
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    ends: Values = np.array([low, high]) + (high - low or abs(high) or 1.0) * _MARGINS
    return ends[:: pairs.filtration.scale.direction]


def _axis(ends: Values, joints: Values, from_start: bool) -> tuple[Values, Values]:
    """The marks and their places. Most joints lie near the start of the axis, or near its end."""
    parts = along(ends, joints) if from_start else 1 - along(ends, joints)
    if len(np.unique(parts)) > 3:
        reach = np.quantile(parts, _MOST_JOINTS, method="lower")
        if parts.min() < reach < _SLIVER:
            start, stop = ends if from_start else ends[::-1]
            # The margin shrinks, or the stretch would go to that.
            margin = 0.06 * (reach - parts.min())
            marks = start + np.array([parts.min() - margin, reach + margin, 1]) * (stop - start)
            return marks if from_start else marks[::-1], np.array([0, _STRETCHED, 1])
    return ends, np.array([0.0, 1.0])


def _rows(parents: Ids, nearness: Values) -> Ids:
    """Children take turns below and above their parent. Each subtree has a band of its own."""
    below, above, rows = np.zeros((3, len(parents)), np.int64)
    children: list[list[int]] = [[] for _ in parents]
    for node in np.argsort(-nearness, kind="stable").tolist():
        if parents[node] >= 0:
            children[parents[node]].append(node)
    for node in reversed(range(len(parents))):  # First each row as seen from its parent's.
        for child in children[node]:
            size = below[child] + 1 + above[child]
            if below[node] < above[node]:
                rows[child] = -(below[node] + 1 + above[child])
                below[node] += size
            else:
                rows[child] = above[node] + 1 + below[child]
                above[node] += size
    used = 0
    for node, parent in enumerate(parents.tolist()):
        rows[node] += rows[parent] if parent >= 0 else used + below[node]
        used += (parent < 0) * (below[node] + 1 + above[node])
    found: Ids = rows
    return found


def _heading(family: Family) -> str:
    pairs, degree = family.pairs, family.degree
    kind = KINDS.get(degree, "pairs")
    if not len(pairs):
        return f"No {kind} to show"
    if has_tree(pairs, degree):
        return f"Tree of {kind}: {len(pairs):,} of {family.among:,}"
    root = f"{'Ring' if degree == 1 else 'Pair'} {pairs.pair_id[0]}"
    if family.among == 1:
        return f"{root} has no children"
    if family.among == 2 and len(pairs) == 2:
        return f"{root} with its child"
    some = f"{len(pairs) - 1:,} of " * (len(pairs) < family.among)
    return f"{root} with {some}its {family.among - 1:,} children"


def checked_branches(count: int, name: str) -> int:
    if operator.index(count) < 1:
        raise ValueError(f"{name} is {count}: give the number of branches to draw, from 1.")
    return count


def plot_tree(tree: Tree | Volume, ax: Any = None, *, branches: int = BRANCHES) -> Any:
    """Draws a persistence tree with matplotlib, as a dendrogram along the filtration's values.

    Each branch runs from its pair's birth to its death, and has its pair id at its tip. The
    axes run from 0 to 1, with the values as labels: where the joints crowd, that part is stretched.

    Args:
        tree: From `persistence_tree`. Or one volume, such as a ring's, to draw with its children.
        ax: The axes to draw into; by default new ones.
        branches: How many of the longest-lived pairs to draw.

    Returns:
        The axes.

    Example:
        plot_tree(persistence_tree(diagram), branches=30)
    """
    checked_branches(branches, "`branches`")
    if isinstance(tree, Tree):
        family = longest_branches(tree, branches, np.empty(0, np.int64))
    elif isinstance(tree, Volume):
        ((_, result),) = result_sets_of([tree])
        pairing, options = result.pairs.pairing, Options.checked("linear", None)
        children = children_of(result, Diagram(pairing, np.arange(len(pairing.degree))))
        family = with_children(
            result.pairs, children, branches, lambda some: representatives(some, options, True)
        )
    else:
        raise ValueError(f"Give a persistence_tree() or one volume, not a {type(tree).__name__}.")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(5.2, 4.6), layout="constrained")[1]
    unit = full_unit(family.pairs.unit, recipe_of(family.pairs.filtration).length_unit)
    Dendrogram.of(family, unit).draw(ax, {})
    return ax
