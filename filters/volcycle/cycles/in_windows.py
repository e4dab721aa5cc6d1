"""Optima in a scan, from solvers that need stored cells.

Each problem is solved in a window round its seed, with the faces on the window's rim left free.
That only drops constraints: any chain of the whole image, cut down to the window, is one there too.
So the window's optimum is a lower bound, and if it uses none of the freedom, it is optimal in the
whole image. Otherwise the window grows.

A window may outgrow the time or the memory. The result is then the reduction's own filling, which
is valid but not small, or the path of the fewest edges. Chains of the top dimension need no window,
and are flooded.
"""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..homology.scans.pairing import ScanPairing
from ..homology.scans.parts import Box, Part
from ..homology.scans.routes import route
from ..homology.scans.scan import Scan
from ..runtime import limits
from ..runtime.arrays import Ids, Mask
from ..runtime.memory import free_memory
from ..runtime.progress import progress
from ..runtime.threads import in_threads, thread_count
from ..solvers.chains import Chains
from ..solvers.deadline import run_until
from ..solvers.problem import PROOF_GAP, Problems
from ..solvers.solutions import GRACE_SECONDS, Solutions, Status
from ..solvers.trees import is_top_of_manifold
from .checks import Checked, Condition, checked_solutions
from .in_space import solved
from .options import Options
from .scan_chains import checked_in_scan, in_scan, problems_in, with_moves

Solve = Callable[[Solutions, Ids, Options], None]

FIRST_REACH = 8  # Pixels, from the seed to each side of its first window.
_GROWTH, _GROWTH_ELSEWHERE = 1.6, 1.2  # Of a side that the chain has reached, and of the others.
_BYTES_PER_VOXEL = {1: 250, 2: 900}  # Of a window, by the chain's dimension.
_SHARE_OF_MEMORY = 0.6  # Of what is free.
_SIDE_BY_SIDE = 64**3  # Voxels. A larger window has all threads to itself.
_QUICK = 40**3  # Voxels for each problem. Such a window may take until the very deadline,
_TIME_FOR_FILLINGS = 0.15  # and the others leave this part of the time.
_SLOW = 128**3  # Voxels. Beyond this, a window of squares takes minutes or more.
_SLOW_WARNING = (
    "A result reaches far through the image, and its proof may take hours. With a time limit it "
    "gets a valid volume and a lower bound. Its stable volume is much quicker."
)


def solved_in_windows(
    pairing: ScanPairing,
    problems: Problems,
    solve: Solve,
    options: Options,
    condition: Condition | None = None,
) -> Checked:
    """As `in_space.solved`, for problems whose cells are the keys of this pairing's scan."""
    if is_top_of_manifold(problems):
        tree = pairing.trees[problems.dimension - 1]
        sizes, cells = tree.cells(problems.seeds, problems.last_free)
        chains = Chains(problems.dimension, sizes, cells, np.ones(len(cells)))
        status = np.full(len(problems), Status.OPTIMAL, np.int32)
        return checked_in_scan(problems, status, chains.norms(problems), chains, options, condition)
    search = _Search(problems, solve, options)
    search.run()
    search.fall_back(pairing)
    # What is unfinished after that moment has not failed.
    options = replace(options, deadline=search.early)
    chains = Chains.joined(search.parts).take(search.places)
    return checked_in_scan(problems, search.status, search.bounds, chains, options, condition)


class _Window(NamedTuple):
    box: Box
    rows: Ids  # Of its problems.


class _Outcome(NamedTuple):
    """Of a window's problems."""

    found: Checked  # With keys. A chain that is not valid in the whole image is empty.
    escapes: Chains  # If a chain has used the rim: some cells, with those where it did.


class _Search:
    def __init__(self, problems: Problems, solve: Solve, options: Options) -> None:
        scan = problems.filtration
        assert isinstance(scan, Scan)
        self.scan, self.problems, self.solve, self.options = scan, problems, solve, options
        seconds = options.deadline - (now := time.monotonic())
        self.early = min(now + (1 - _TIME_FOR_FILLINGS) * seconds, options.deadline)
        self.status = np.full(len(problems), Status.TIME_LIMIT, np.int32)
        self.bounds = problems.cost(problems.seeds)
        none = np.zeros(1, np.int64), np.empty(0, np.int64), np.empty(0)
        self.parts = [Chains(problems.dimension, *none)]
        self.places = np.zeros(len(problems), np.int64)  # Among the parts' chains.
        self.chain_count, self.cell_count = 1, 0  # In the parts.
        self.taken_up = 0  # Problems, each once for each of its windows.
        self.is_begun = np.zeros(len(problems), np.bool_)
        self.centres = np.column_stack(scan.sites.coordinates(problems.seeds)) & ~1
        # By problem, side and axis, in pixels.
        self.reaches = np.full((len(problems), 2, 3), FIRST_REACH)

    def run(self) -> None:
        """All problems get each size of window before any gets the next."""
        left = np.arange(len(self.problems))
        each = _BYTES_PER_VOXEL[self.problems.dimension]
        most = min(_SHARE_OF_MEMORY * free_memory() / each, limits.MAX_STORED_VOXELS)
        while len(left) and time.monotonic() < self.options.deadline:
            windows = self._windows(left, most)
            for window in windows:
                if window.box.voxels > most:
                    self.status[window.rows] = Status.TOO_LARGE
            small = min(_SIDE_BY_SIDE, most / thread_count())
            together = [window for window in windows if window.box.voxels <= small]
            alone = [window for window in windows if small < window.box.voxels <= most]
            is_unbounded = self.problems.dimension == 2 and self.options.deadline == math.inf
            if is_unbounded and alone and alone[-1].box.voxels > _SLOW:
                warnings.warn(_SLOW_WARNING, stacklevel=2)
            outcomes = in_threads(self._solved, together) if len(together) > 1 else []
            outcomes += map(self._solved, (together + alone)[len(outcomes) :])
            grown = map(self._record, together + alone, outcomes)
            left = np.concatenate([left[:0], *grown])

    def _box(self, rows: Ids) -> Box:
        low = self.centres[rows] - 2 * self.reaches[rows, 0]
        high = self.centres[rows] + 2 * self.reaches[rows, 1] + 2
        return Box(low.min(axis=0), high.max(axis=0)).within(self.scan.sites)

    def _windows(self, rows: Ids, most: float) -> list[_Window]:
        """Neighbours share one, where that is less work. The smallest come first."""
        widths = np.log2(8 * self.reaches[rows].max(axis=(1, 2))).astype(np.int64)
        tiles = np.column_stack([widths, self.centres[rows] >> widths[:, None]])
        tile_of = np.unique(tiles, axis=0, return_inverse=True)[1].ravel()
        in_order = rows[np.argsort(tile_of, kind="stable")]
        windows = []
        for group in np.split(in_order, np.cumsum(np.bincount(tile_of))[:-1]):
            box = self._box(group)
            if box.voxels <= min(most, len(group) * self._box(group[:1]).voxels):
                windows.append(_Window(box, group))
            else:
                windows += [_Window(self._box(one), one) for one in group[:, None]]
        return sorted(windows, key=lambda window: window.box.voxels)

    def _solved(self, window: _Window) -> _Outcome | None:
        """None if there is no time or no memory for it."""
        options = self.options
        if window.box.voxels > _QUICK * len(window.rows):
            options = replace(options, deadline=self.early)
        if time.monotonic() >= options.deadline:
            return None
        self.taken_up += len(window.rows)
        text = f"Solving in a window of {window.box.voxels:,} pixels"
        progress(text, 1 - 0.5 ** (self.taken_up / len(self.status)))
        try:
            return self._outcome(window, options)
        except MemoryError:  # What a solver needs is known only roughly beforehand.
            self.status[window.rows] = Status.TOO_LARGE
            return None

    def _outcome(self, window: _Window, options: Options) -> _Outcome:
        problems, dimension = self.problems[window.rows], self.problems.dimension
        part = Part.window(self.scan, window.box, 1 if dimension == 1 else self.scan.dimension)
        own = problems_in(part, problems)

        def solve(solutions: Solutions, indices: Ids) -> None:
            self.solve(solutions, indices, options)

        is_ring = dimension == 1 and (problems.last_free < 0).all() and (own.last_free >= 0).all()
        posed = replace(own, last_free=problems.last_free) if is_ring else own
        found = solved(posed, solve, options)
        if self.scan.is_infinite:
            found = found._replace(chains=with_moves(posed, found.chains))
        found = in_scan(part, found)
        if is_ring:
            solve(to_rim := Solutions(own, options.deadline), np.arange(len(own)))
            return _rings(problems, found, in_scan(part, checked_solutions(to_rim, options)))
        chains, faces = found.chains, found.boundaries
        escapes = faces.where(faces.cells > problems.last_free[faces.owners])
        late = chains.where(_is_late(problems, chains))
        escapes = _side_by_side(escapes, late)
        chains = chains.where((escapes.sizes == 0)[chains.owners])
        return _Outcome(found._replace(chains=chains), escapes)

    def _record(self, window: _Window, outcome: _Outcome | None) -> Ids:
        """Returns the problems that need a wider window."""
        if outcome is None:
            return window.rows[:0]
        rows, (found, escapes) = window.rows, outcome
        has_escaped, has_chain = escapes.sizes > 0, np.flatnonzero(found.chains.sizes)
        self._keep(rows[has_chain], found.chains.take(has_chain))
        self.is_begun[rows] = True
        self.status[rows] = np.where(has_escaped, Status.TIME_LIMIT, found.status)
        # A radius may widen with the window, and a bound within one does not hold beyond it.
        earlier = self.bounds[rows] if self.options.radius is None else 0
        self.bounds[rows] = np.maximum(earlier, found.bounds)

        places = np.column_stack(self.scan.sites.coordinates(escapes.cells))
        periods = np.array([period or 1 << 62 for period in self.scan.sites.periods])
        is_reached = np.zeros((len(rows), 2, 3), np.bool_)
        for side, planes in enumerate(window.box):
            entries, axes = np.nonzero((places - planes) % periods == 0)
            is_reached[escapes.owners[entries], side, axes] = True
        centres = self.centres[rows]
        had = np.stack([centres - window.box.low, window.box.high - 2 - centres], axis=1) // 2
        wider = self.reaches[rows] * _GROWTH_ELSEWHERE
        self.reaches[rows] = np.ceil(np.where(is_reached, np.maximum(had * _GROWTH, wider), wider))
        return rows[has_escaped]

    def _keep(self, rows: Ids, chains: Chains) -> None:
        self.places[rows] = self.chain_count + np.arange(len(rows))
        self.parts.append(chains)
        self.chain_count += len(rows)
        self.cell_count += len(chains.cells)
        limits.require_output(self.cell_count)

    def fall_back(self, pairing: ScanPairing) -> None:
        """Give a valid chain to each problem that was taken up and has none."""
        is_late = (self.status == Status.TIME_LIMIT) & self.is_begun
        rows = np.flatnonzero((is_late | (self.status == Status.TOO_LARGE)) & (self.places == 0))
        dimension, periods = self.problems.dimension, self.scan.sites.periods
        if dimension == 2:  # A closed surface has no filling.
            rows = rows[self.problems.last_free[rows] >= 0]
        ready: list[Chains] = []

        def fill() -> None:
            for seed, last_cell, last_free in zip(*self.problems[rows].columns, strict=True):
                if dimension == 1:
                    entries = route(self.scan, seed, last_cell, last_free)
                else:
                    entries = pairing.filling(seed, last_free)
                cells, coefficients, shifts = entries
                moves = shifts[:, np.flatnonzero(periods)] if self.scan.is_infinite else None
                sizes = np.array([len(cells)])
                chain = Chains(dimension, sizes, cells, coefficients.astype(float), moves)
                order = np.lexsort((shifts.any(axis=1), cells != seed))
                ready.append(chain.of_entries(sizes, order))

        if len(rows):
            run_until(self.options.deadline + GRACE_SECONDS, "Valid volumes", fill)
        if found := ready.copy():
            self._keep(rows[: len(found)], Chains.joined(found))


def _is_late(problems: Problems, chains: Chains) -> Mask:
    """Only a cell of the rim can be."""
    return chains.cells > problems.last_cells[chains.owners]


def _side_by_side(first: Chains, second: Chains) -> Chains:
    """Only their cells count."""
    order = np.argsort(np.append(first.owners, second.owners), kind="stable")
    cells = np.append(first.cells, second.cells)[order]
    return Chains(0, first.sizes + second.sizes, cells, np.ones(len(cells)))


def _rings(problems: Problems, closed: Checked, to_rim: Checked) -> _Outcome:
    """Shortest paths cannot choose between a ring and the rim, so both were tried. A ring that
    leaves the window is no shorter than the two paths from its seed to the rim."""
    chains = closed.chains
    is_valid = ~chains.any(_is_late(problems, chains))
    is_best = is_valid & (closed.bounds <= to_rim.bounds * (1 + PROOF_GAP))
    is_best |= to_rim.chains.sizes == 0
    status = np.where(to_rim.status == Status.TIME_LIMIT, Status.TIME_LIMIT, closed.status)
    bounds = np.minimum(closed.bounds, to_rim.bounds)
    found = Checked(status, bounds, chains.where(is_valid[chains.owners]), closed.boundaries)
    paths = to_rim.chains.where(~is_best[to_rim.chains.owners])
    vertices = problems.faces[paths.cells].ravel()
    return _Outcome(found, Chains(0, 2 * paths.sizes, vertices, np.ones(len(vertices))))
