"""A lasting id for each ring and cavity of a trajectory, and when it formed and broke.

A ring of bonds is its bonds: it exists in every frame that has all of them, whether or not it is
the ring of a pair there. Any other cycle goes on as its best match in the next frame: among
atoms by the atoms that they share, and in a field by where their volumes lie.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sized
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from .. import names
from ..cycles.options import Options
from ..cycles.results import ResultSet
from ..fields.extents import Extents, is_field, matches
from ..homology.diagram import Diagram
from ..inputs.columns import Columns, rows, stacked
from ..inputs.recipes.recipe import recipe_of
from ..networks.formulas import formulas
from ..picks.representing import representatives
from ..runtime.arrays import Array, Ids, Points, offsets_of
from ..runtime.progress import progress_bar, step
from ..shapes.shapes import Shapes
from .bond_names import BondNames, ring_name
from .comparing import comparable
from .matching import LEAST_OVERLAP, Overlap, atoms_of_cycles, labelled, one_to_one, overlaps


class Tracks(NamedTuple):
    lives: Columns  # A row for each unbroken run of frames in which a track exists.
    frames: Columns  # A row for each track in each of those frames.


class _Sightings(NamedTuple):
    """The tracks that exist in one frame."""

    track_ids: Ids
    pair_ids: Ids
    shares: Array
    measures: Columns | None = None  # In a field.


def track(diagrams: Iterable[Diagram], degree: int = 1) -> Tracks:
    """Gives each ring or cavity of a trajectory a lasting id.

    Args:
        diagrams: Those of successive frames.
        degree: 1 for rings, 2 for cavities.

    Returns:
        Two tables: `lives`, with when each formed and broke, and `frames`.

    Example:
        diagrams = (persistence(alpha_filtration(frame, bonds="Si-O=2.0")) for frame in frames)
        lives = track(diagrams).lives
    """
    tracker = Tracker(degree)
    count = len(diagrams) if isinstance(diagrams, Sized) else 0
    with progress_bar():
        for frame, pairs in enumerate(comparable(diagrams, degree)):
            with step(f"Frame {frame:,}", frame, count or 2 * frame + 1):
                tracker.add(pairs, _solve)
    return tracker.tracks()


def _solve(pairs: Diagram, on_bonds: bool) -> ResultSet:
    result_set = representatives(pairs, Options(False, math.inf), on_bonds)
    result_set.require_finished("the tracks", "")
    return result_set


class Tracker:
    def __init__(self, degree: int) -> None:
        if degree < 1:
            raise ValueError(f"The degree is {degree}: give 1 for rings or 2 for cavities.")
        self._degree = degree
        self._kind: tuple[object, ...] = ()
        # Of each track, as it was first seen.
        self._atoms: list[Ids] = []
        self._compositions: list[str] = []
        # Of each frame.
        self._seen: list[_Sightings] = []
        self._bonds: list[Ids] = []
        self._names = BondNames()
        self._rings: dict[tuple[int, ...], int] = {}  # The track of each walk along bonds.
        self._latest: list[Ids] = []  # The atoms of the last frame's cycles.
        self._extents = Extents.of_rows([])  # In a field, their volumes.

    def add(self, pairs: Diagram, solve: Callable[[Diagram, bool], ResultSet]) -> None:
        """The next frame. `solve` gives rings of bonds if told to, and else optimal volumes."""
        recipe, bonds = recipe_of(pairs.filtration), pairs.filtration.bonds
        ids = recipe.atom_ids
        on_bonds = self._degree == 1 and bonds is not None
        known_by = "places" if is_field(recipe) else recipe.size if ids is None else "ids"
        self._require_alike(on_bonds, known_by)
        pairs = pairs[(pairs.degree == self._degree) & pairs.is_finite]
        pairs = pairs[pairs.is_bonded] if on_bonds else pairs
        result_set = solve(pairs, on_bonds) if len(pairs) else ResultSet.empty(pairs)
        result_set = result_set.take(np.flatnonzero(result_set.cycles.sizes))
        if on_bonds and bonds is not None:
            named = self._names.of(labelled(bonds.ends, ids), bonds.vectors, recipe.lattice)
            self._bonds.append(np.abs(named))
            self._seen.append(self._recognise_rings(result_set, ids, recipe.lattice))
        else:
            self._seen.append(self._match_cycles(result_set, ids))

    def tracks(self) -> Tracks:
        seen = list(self._intact_rings()) if self._bonds else self._seen
        none = _Sightings(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))
        track_ids, pair_ids, shares = (
            np.concatenate([s[k] for s in (none, *seen)]) for k in range(3)
        )
        frames = np.arange(len(seen)).repeat([len(s.track_ids) for s in seen] or 0)
        order = np.lexsort((frames, track_ids))
        track_ids, frames = track_ids[order], frames[order]
        goes_on = (np.diff(track_ids, prepend=-1) == 0) & (np.diff(frames, prepend=-1) == 1)
        firsts = np.flatnonzero(~goes_on)
        lengths = np.diff(firsts, append=len(frames))
        owners, ends = track_ids[firsts], frames[firsts] + lengths
        atoms = [self._atoms[owner] for owner in owners.tolist()]
        lives = {
            "TrackId": owners,
            "Formed": frames[firsts],
            "Broke": np.where(ends < len(seen), ends, -1),
            "Frames": lengths,
            names.POINT_COUNT: np.array([len(some) for some in atoms], np.int64),
            names.COMPOSITION: np.array(self._compositions, object)[owners],
            "Atoms": np.fromiter(atoms, object, len(atoms)),
        }
        sightings = {names.PAIR_ID: pair_ids[order], names.MATCH: shares[order]}
        sightings |= rows(stacked([s.measures for s in seen if s.measures]), order)
        return Tracks(lives, {"TrackId": track_ids, "Frame": frames, **sightings})

    def _require_alike(self, on_bonds: bool, atoms: object) -> None:
        self._kind = self._kind or (on_bonds, atoms)
        frame = len(self._seen)
        if on_bonds != self._kind[0]:
            raise ValueError(
                f"Only one of frames 0 and {frame} has bonds. Give all frames the same rule, such "
                'as "Si-O=2.0" in place of "auto".'
            )
        if atoms != self._kind[1]:
            raise ValueError(
                f"Frames 0 and {frame} do not have the same points, so those cannot be matched by "
                "their order. Give the atoms of every frame a column `id`."
            )

    def _start(self, points: Ids, ids: Ids | None, elements: Array | None) -> int:
        """A new track."""
        owners = np.zeros(len(points), np.int64)
        formula = "" if elements is None else formulas(elements[points], owners, 1)[0]
        self._atoms.append(labelled(points, ids))
        self._compositions.append(formula)
        return len(self._atoms) - 1

    def _recognise_rings(
        self, result_set: ResultSet, ids: Ids | None, lattice: Points | None
    ) -> _Sightings:
        """Each simple loop of a pair's cycle is a ring of its own."""
        shapes = Shapes(result_set)
        loops, placed = shapes.loops, shapes.cycles
        vectors = np.diff(placed.positions[loops.ends], axis=1)[:, 0]
        bonds = self._names.of(
            labelled(placed.point_ids[loops.ends], ids), vectors, lattice
        ).tolist()
        is_alone = np.bincount(loops.owners)[loops.owners] == 1
        pair_of: dict[int, int] = {}
        for loop, (start, stop) in enumerate(pairwise(offsets_of(loops.sizes).tolist())):
            if (name := ring_name(bonds[start:stop])) not in self._rings:
                points = loops.point_ids[start:stop]
                self._rings[name] = self._start(points, ids, result_set.filtration.elements)
            if is_alone[loop]:
                pair_of[self._rings[name]] = result_set.pairs.pair_id[loops.owners[loop]]
        track_ids, pair_ids = np.array(list(pair_of.items()), np.int64).reshape(-1, 2).T
        return _Sightings(track_ids, pair_ids, np.ones(len(pair_of)))

    def _intact_rings(self) -> Iterator[_Sightings]:
        """In each frame, also those that became a pair's ring only later."""
        needed = np.abs(np.fromiter(chain.from_iterable(self._rings), np.int64))
        starts = offsets_of(np.array([len(atoms) for atoms in self._atoms], np.int64))
        for bonds, own in zip(self._bonds, self._seen, strict=True):
            lacking = np.append(0, np.cumsum(~np.isin(needed, bonds)))
            intact = np.flatnonzero(np.diff(lacking[starts]) == 0)
            pair_of = np.full(len(self._atoms), -1)
            pair_of[own.track_ids] = own.pair_ids
            yield _Sightings(intact, pair_of[intact], np.ones(len(intact)))

    def _match_cycles(self, result_set: ResultSet, ids: Ids | None) -> _Sightings:
        points = atoms_of_cycles(result_set, None)
        cycles = [labelled(some, ids) for some in points]
        track_ids, shares = np.full(len(cycles), -1), np.ones(len(cycles))
        if is_field(result_set.filtration.recipe):
            earlier, self._extents = self._extents, Extents.of(result_set)
            found = matches(earlier, self._extents, result_set.filtration.geometry.lattice)
            ranked = list(map(Overlap._make, found))
        else:
            ranked = overlaps(self._latest, cycles, LEAST_OVERLAP)
        for match in one_to_one(ranked):
            track_ids[match.later] = self._seen[-1].track_ids[match.earlier]
            shares[match.later] = match.share
        for new in np.flatnonzero(track_ids < 0).tolist():
            track_ids[new] = self._start(points[new], ids, result_set.filtration.elements)
        self._latest = cycles
        return _Sightings(track_ids, result_set.pairs.pair_id, shares, _measures(result_set))


def _measures(result_set: ResultSet) -> Columns | None:
    """How a field's features move and grow."""
    if not is_field(result_set.filtration.recipe) or not len(result_set.pairs):
        return None
    numbers, pairs = Shapes(result_set).numbers, result_set.pairs
    sizes = (
        ("SmoothLength", "ProjectedArea") if result_set.degree == 1 else ("SmoothArea", "Volume")
    )
    centres = zip(("CenterX", "CenterY", "CenterZ"), numbers["Center"].T, strict=True)
    lives = {names.BIRTH: pairs.birth, names.DEATH: pairs.death}
    return {**lives, **dict(centres), **{name: numbers[name] for name in sizes}}
