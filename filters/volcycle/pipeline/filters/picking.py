"""What the filters that take picked pairs share."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ...cycles.results import ResultSet
from ...homology.diagram import Diagram
from ...names import MATCH, Port
from ...picks.choosing import Choice, longest_lived
from ...solvers.solutions import Status
from ..bridge.convert import add_columns
from ..inputs.settings import choice_of
from ..state.anchors import Anchor
from ..state.following import BrokenRing, Followed, follow
from ..state.following_fields import follow_in_field
from .algorithm import Ports
from .diagram_filter import DiagramFilter


class _Answer(NamedTuple):
    question: object
    window: list[float] | None
    answer: tuple[Diagram, list[ResultSet]]
    shares: list[float] | None
    broken: list[BrokenRing]
    warnings: list[str]


class PickingFilter(DiagramFilter, abstract=True):
    """Has `PairIds`, which stay on their atoms when the diagram changes."""

    takes_essential = False

    def __init__(self) -> None:
        super().__init__()
        self._anchor: Anchor | None = None
        self._last: _Answer | None = None
        self._shares: list[float] | None = None  # Of each result, while a pick is followed.
        self.broken: list[BrokenRing] = []

    def compute(self, data: Any) -> Ports:
        self._shares, self.broken = None, []
        ports = super().compute(data)
        if self._shares and Port.MEASURES in ports:
            add_columns(ports[Port.MEASURES].GetRowData(), {MATCH: np.array(self._shares)})
        return ports

    def GetCurrentAnchor(self) -> str:
        """The client copies it to `PickAnchor`, so that state files keep it."""
        return str(self._anchor or "")

    def change(self, name: str, value: Any) -> None:
        if name == "PickAnchor" and value != self.GetCurrentAnchor():
            self._anchor = None
            self.Modified()
        # These are the client's business: no need to run again.
        if name in ("PickAnchor", "FollowSelection"):
            setattr(self.settings, name, value)
        else:
            super().change(name, value)

    def solve(self, pairs: Diagram) -> list[ResultSet]:
        """The cycles that this filter gives these pairs, by which a pick is followed."""
        return self.optimal_volumes(pairs[pairs.is_finite])

    def gives_rings_of_bonds(self) -> bool:
        return False

    def chosen(self) -> tuple[Diagram, list[ResultSet]]:
        """Zooming a plot upstream runs this filter again, and must not start the search anew."""
        given, last = self.given, self._last
        question = self.GetMTime(), given.recipe.key, given.pairs.pair_id.tobytes()
        window = None if given.plot_range is None else given.plot_range.tolist()
        if last and last.question == question and last.window != window:
            answer, self._shares, self.broken = last.answer, last.shares, last.broken
            for text in last.warnings:
                self.warn(text)
        else:
            answer = self._choose()
        warnings = list(self._warnings)
        self._last = _Answer(question, window, answer, self._shares, self.broken, warnings)
        return answer

    def _choose(self) -> tuple[Diagram, list[ResultSet]]:
        return self.picked() or self.longest_lived(choice_of(self.settings))

    def longest_lived(self, choice: Choice) -> tuple[Diagram, list[ResultSet]]:
        pairs = longest_lived(self.given.pairs, choice, self.warn, self.takes_essential)
        return pairs, self.solve(pairs)

    def picked(self) -> tuple[Diagram, list[ResultSet]] | None:
        """The pairs that `PairIds` stands for, with their cycles; None if it is empty."""
        given, ids = self.given, self.settings.PairIds
        anchor = self._anchor or Anchor.parsed(self.settings.PickAnchor)
        tracked = ids and self.settings.TrackAtoms
        if tracked and anchor and anchor.ids == ids:
            if (same_pairs := anchor.ids_in(given.recipe, given.diagram)) is None:
                return self._follow(anchor)
            if same_pairs != ids:
                self._anchor = anchor
                return (pairs := given.with_ids(same_pairs)), self.solve(pairs)
        self._anchor = None
        if not ids:
            return None
        result_sets = self.solve(pairs := given.with_ids(ids))
        self._anchor = Anchor.of(ids, given.recipe, result_sets, anchor) if tracked else None
        return pairs, result_sets

    def _follow(self, anchor: Anchor) -> tuple[Diagram, list[ResultSet]]:
        self._anchor = anchor
        if anchor.trail:
            followed, self._anchor = follow_in_field(anchor, self.given, self.solve, self.warn)
        else:
            followed = follow(anchor, self.given, self.solve, self.gives_rings_of_bonds())
            self._warn_of_atoms(anchor, followed)
        self._shares, self.broken, result_sets = (
            followed.shares,
            followed.broken,
            followed.result_sets,
        )
        ids = [pair for result_set in result_sets for pair in result_set.pairs.pair_id.tolist()]
        return self.given.with_ids(ids), result_sets

    def _warn_of_atoms(self, anchor: Anchor, followed: Followed) -> None:
        self.warn(
            "PairIds were picked in another frame or diagram, so the pairs whose cycles have "
            "the same atoms are shown. Untick TrackAtoms to take the ids as they are."
        )
        if (worst := min(followed.shares, default=1)) < 1:
            self.warn(f"A cycle shares only {math.floor(100 * worst)}% of its atoms with the pick.")
        if any((result_set.status == Status.FOLLOWED).any() for result_set in followed.result_sets):
            self.warn(
                "A picked ring is intact, but no pair's own in this frame. It has no volume, "
                "and the birth and death of a pair that shares atoms with it."
            )
        if followed.broken:
            self.warn("Some picked rings have lost a bond in this frame, and so have no results.")
        if followed.lost or len(anchor.cycles) < len(set(anchor.ids)):
            self.warn("Some picked cycles do not exist in this frame, and are not shown.")
