"""A problem one dimension below the top of a manifold, restated as a flow in the dual graph.

Take any one feasible chain z. Every other differs from it by the boundary of a potential on the
nodes, and by a sum of auxiliary chains: the fillings of older rings that die before the seed, and
in a periodic cell the essential cycles. Cells that may not be used are barred. The potential must
be equal across them, so they join the nodes into regions.

Now take a flow f on the usable cells that

1. is nowhere greater than the cell's cost,
2. is conserved at every region, and
3. sums to zero over every auxiliary chain.

By 2 and 3, f·x is the same for every feasible chain x, and by 1 it is at most x's norm. So f·z is
a lower bound, and by the duality of linear programs the greatest such bound is the optimum.

On flows and cuts in a complex, see W. Maxwell and A. Nayyeri, Generalized max-flows and min-cuts
in simplicial complexes (2021), arXiv:2106.14116.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..homology.complexes.filtration import Filtration
from ..runtime.arrays import Ids, Mask, Values
from ..runtime.compiling import kernel, unsigned
from ..runtime.progress import checkpoint
from ..runtime.threads import ArrayPool
from .chains import Chains
from .dual_graph import DualGraph, SparseFlow, add_flow, conserve
from .effort import Effort
from .fillings import Fillings
from .problem import Problem, Problems, cost_of, last_face

_ROUNDING = 1e-12  # Of the flow's value, on a cell whose flow is zero in exact arithmetic.
# Under a limit: the most steps of the reduction, which can fill in without bound on a large torus.
_LEAST_STEPS, _STEPS_PER_CELL = 3e7, 40
_WORK_PER_ENTRY = 30  # Of an auxiliary chain.
_MOST_ENTRIES = 2e7


def has_flow_form(problems: Problems) -> bool:
    return problems.filtration.manifold and problems.dimension == problems.filtration.dimension - 1


class _Reduction(NamedTuple):
    fillings: Fillings
    cells: Ids  # The compound ones,
    pivots: Ids  # with their pivots
    last_faces: Ids  # and their own last faces.

    @staticmethod
    def of(problems: Problems, fillings: Fillings) -> _Reduction:
        cells = fillings.compound()
        return _Reduction(
            fillings, cells, fillings.pivots[cells], problems.faces[cells].max(axis=1)
        )

    def auxiliary_cells(self, problem: Problem) -> Ids:
        """The filling of a cell with only free faces adds nothing that the others do not span."""
        seed, last_cell, last_free = problem
        usable = (self.cells <= last_cell) & (self.cells != seed)
        cells: Ids = self.cells[usable & (self.pivots <= last_free) & (last_free < self.last_faces)]
        return cells


_graphs: WeakKeyDictionary[Filtration, tuple[DualGraph, Mask]] = WeakKeyDictionary()
_reductions: WeakKeyDictionary[Filtration, _Reduction] = WeakKeyDictionary()


class FlowForms:
    """What some problems on one filtration share. It is made once, in less time than the diagram.

    A repeated cell, where work is limited, has few problems. There each gets a reduction of its
    own, without the free faces, in which nine tenths of the work would lie.
    """

    def __init__(self, problems: Problems, is_limited: bool = False) -> None:
        if (filtration := problems.filtration) not in _graphs:
            graph = DualGraph.of(filtration)
            in_forest = np.zeros(len(problems.faces), np.bool_)
            in_forest[graph.stems] = True
            _graphs[filtration] = graph, in_forest
        self.graph, self._in_forest = _graphs[filtration]
        if not is_limited and filtration not in _reductions:
            _reductions[filtration] = _Reduction.of(problems, Fillings(problems, self._in_forest))
        self._shared = None if is_limited else _reductions[filtration]
        self.pool = ArrayPool()

    def of(self, problem: Problems, effort: Effort | None = None) -> FlowForm | None:
        """None if the problem has no feasible chain, or if the effort is over."""
        (seed, last_cell, last_free), effort = problem.only, effort or Effort()
        if effort.is_over:
            return None
        reduction = self._reduction_for(problem)
        fillings = reduction.fillings
        if last_cell >= fillings.count:
            effort.left = 0
        if effort.is_over or fillings.pivots[seed] > last_free:
            return None
        cells = reduction.auxiliary_cells(problem.only)
        most = min(effort.left / _WORK_PER_ENTRY, _MOST_ENTRIES) if effort.is_limited else math.inf
        sides = fillings.chains(cells, np.full(len(cells), last_free), most)
        effort.spend(_WORK_PER_ENTRY * len(sides.cells))
        if len(sides.cells) >= most:
            effort.left = 0
            return None
        return FlowForm(problem, self.graph, self.first_chains(problem, fillings), sides, self.pool)

    def first_chains(self, problems: Problems, fillings: Fillings | None = None) -> Chains:
        """A feasible chain for each problem that has one."""
        fillings = fillings or self._reduction_for(problems).fillings
        found = fillings.chains(problems.seeds, problems.last_free)
        closing = np.flatnonzero(self._in_forest[problems.seeds])
        if not len(closing):
            return found
        walls = [_cavity_wall(self.graph, problems[np.array([index])]) for index in closing]
        places = np.arange(len(problems))
        places[closing] = len(problems) + np.arange(len(closing))
        return Chains.joined([found, *walls]).take(places)

    def _reduction_for(self, problems: Problems) -> _Reduction:
        if self._shared:
            return self._shared
        skipped = self._in_forest[: problems.last_cells.max() + 1]
        steps = _LEAST_STEPS + _STEPS_PER_CELL * len(self._in_forest)
        fillings = Fillings(problems, skipped, int(problems.last_free.min()), steps)
        return _Reduction.of(problems, fillings)


def _cavity_wall(graph: DualGraph, problem: Problems) -> Chains:
    """For a seed in the forest: the boundary of the younger of the regions on its two sides."""
    checkpoint()  # Each wall takes a pass over the whole complex.
    seed, last_cell, _ = problem.only
    regions = graph.regions(last_cell)
    inside = (regions == regions[graph.ends[seed]].min()).astype(np.int8)
    wall = inside[graph.ends[:, 0]] - inside[graph.ends[:, 1]]
    return Chains.seeded(problem, np.flatnonzero(wall), wall[wall != 0] / wall[seed])


@dataclass(frozen=True, eq=False)
class FlowForm:
    problem: Problems  # Just one.
    graph: DualGraph
    start: Chains  # The feasible chain z, with the seed first.
    sides: Chains  # Each with a cell first that is in no other.
    pool: ArrayPool

    def bound(self, cells: Ids, values: Values) -> float:
        """What a flow on these distinct cells proves. It may be inexact: it is first mended to meet
        conditions 2 and 3, and then scaled to meet condition 1."""
        problem, sides = self.problem, self.sides
        with self.pool.borrow("flow", lambda: SparseFlow.allocate(self.graph)) as flow:
            flow.values[cells] = values
            count = len(carrying := cells[values != 0])
            flow.cells[:count] = carrying
            count = _cancel_sums(sides.offsets, sides.cells, sides.coefficients, flow, count)
            # No auxiliary chain has a cell of the forest, so this keeps their sums at zero.
            carrying = flow.cells[: conserve(self.graph, flow, count)]
            value = float((self.start.coefficients[1:] * flow.values[self.start.cells[1:]]).sum())
            given = problem.faces, problem.costs, problem.only
            load = _greatest_load(*given, carrying, flow.values, _ROUNDING * value)
            flow.values[carrying] = 0
        return float(problem.cost(problem.seeds)[0] + max(value, 0) / max(load, 1))


@kernel
def _cancel_sums(
    offsets: Ids, cells: Ids, coefficients: Values, flow: SparseFlow, count: int
) -> int:
    """Of the flow over each auxiliary chain, on its first cell. Returns the new count of cells."""
    for auxiliary in range(len(offsets) - 1):
        total = 0.0
        for at in range(offsets[auxiliary], offsets[auxiliary + 1]):
            total += coefficients[at] * flow.values[unsigned(cells[unsigned(at)])]
        if total != 0:
            count = add_flow(flow, count, cells[offsets[auxiliary]], -total)
    return count


@kernel
def _greatest_load(
    faces: Ids, costs: Values, problem: Problem, cells: Ids, flow: Values, rounding: float
) -> float:
    """The greatest ratio of flow to cost. A cell with only free faces must carry none."""
    load = 0.0
    for cell in cells:
        if cell <= problem.last_cell and abs(flow[cell]) > rounding and cell != problem.seed:
            if last_face(faces, cell) <= problem.last_free:
                return np.inf
            load = max(load, abs(flow[cell]) / cost_of(costs, cell))
    return load
