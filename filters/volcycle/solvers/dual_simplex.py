"""The dual simplex method for the problem of `problem.py`, run on the complex itself.

No matrix is built. The method starts with the seed alone and repairs one constraint at a time, so
it reads only cells near the answer, and its cost does not depend on the size of the complex. The
duals y stay feasible throughout: |y·∂c| ≤ cost(c) for every usable cell c. So they bound the
optimum at any moment, and prove it once no constraint is left to repair.

A constraint comes into play when a cell of the chain first touches it. It then gets a slot, which
indexes the duals and the columns of the basis inverse, and a row of the basis, which holds what is
left over on that face until a cell takes the row. Slot 0 stands for all other faces, and its dual
stays 0. Row 0 holds the seed.

The leaving row is chosen by dual steepest edge, as in Q. Huangfu and J. A. J. Hall, Parallelizing
the dual revised simplex method (2018), doi:10.1007/s12532-017-0130-5.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Array, Ids, Values
from ..runtime.compiling import kernel, subkernel, unsigned
from ..runtime.threads import ArrayPool
from .problem import PROOF_GAP, Incidence, Incumbents, Problem, Problems, cost_of

MOST_FACES = 1536  # The basis inverse fills in, and takes the square of this in memory.

_ZERO = 1e-9
_JITTER = 1e-8  # Costs differ by this share, which breaks ties and prevents cycling.
_PIVOTS_PER_ROW = 4  # A problem that needs more is left to the next method.
_LEFTOVER = -1  # In place of a cell, in a row that holds what is left over on a face.
_inverses = ArrayPool()  # Shared by all filtrations: they would outweigh a small one.


class _Inverse(NamedTuple):
    """The basis inverse. Between problems all three are zero."""

    entries: Values  # By row and slot.
    pattern: Array  # A byte for each entry that is not zero, by slot and row.
    words: Array  # The same memory, to skip eight rows at a time.

    @staticmethod
    def allocate(size: int) -> _Inverse:
        # The padding spreads a column over the cache's sets.
        pattern = np.zeros((size, size // 8 * 8 + 64), np.uint8)
        return _Inverse(np.zeros((size, size + 8)), pattern, pattern.view(np.uint64))


class _Rows(NamedTuple):
    """An entry for each row of the basis."""

    cell: Ids
    value: Values  # The cell's coefficient, or what is left over.
    sign: Values  # That the value may have; 0 for a leftover, which must vanish.
    weight: Values  # The squared norm of this row of the inverse.
    column: Values  # The entering cell's boundary in terms of the basis; else zero.
    touched: Ids  # Lists the rows where `column` is not zero.


class _Duals(NamedTuple):
    """An entry for each slot."""

    face: Ids
    y: Values
    step: Values  # The direction in which y moves in this pivot.
    support: Ids  # Lists the slots where `step` is not zero.
    pivot_row: Values  # The leaving row of the new inverse, in the order of `support`.


def solve_locally(problems: Problems, most_faces: int) -> Incumbents:
    """A problem that needs more faces is left unsolved, with the chain reached so far."""
    count = len(problems)
    # Each chain gets room for its longest, but only the pages that are written cost memory.
    found = Incumbents.unsolved(count)._replace(
        cells=np.empty(count * most_faces, np.int32), coefficients=np.empty(count * most_faces)
    )
    cell, face = np.empty((2, most_faces), np.int32)
    touched, support = np.empty((2, most_faces + 1), np.uint32)
    value, sign, weight, column, y, step, pivot_row = np.zeros((7, most_faces))
    rows = _Rows(cell, value, sign, weight, column, touched)
    duals = _Duals(face, y, step, support, pivot_row)
    borrowed = _inverses.borrow(most_faces, lambda: _Inverse.allocate(most_faces))
    with problems.slots() as slot, borrowed as inverse:
        end = _solve_each(problems.incidence, *problems.columns, slot, inverse, rows, duals, found)
    return found._replace(
        cells=found.cells[:end].copy(), coefficients=found.coefficients[:end].copy()
    )


@kernel
def _solve_each(
    cells: Incidence,
    seeds: Ids,
    last_cells: Ids,
    last_free: Ids,
    slot: Ids,
    inverse: _Inverse,
    rows: _Rows,
    duals: _Duals,
    found: Incumbents,
) -> int:
    """Fills in `found`, and returns how many cells it has."""
    end = 0
    for i in range(len(seeds)):
        problem = Problem(seeds[i], last_cells[i], last_free[i])
        repaired, used = _solve(cells, problem, slot, inverse, rows, duals)
        norm = 0.0
        for row in range(used):
            if abs(rows.value[row]) > _ZERO and rows.cell[row] != _LEFTOVER:
                norm += abs(rows.value[row]) * cost_of(cells.costs, rows.cell[row])
                found.cells[end] = rows.cell[row]
                found.coefficients[end] = rows.value[row]
                found.sizes[i] += 1
                end += 1
        found.bounds[i] = _bound(cells, problem, slot, duals, used)
        found.solved[i] = repaired and norm - found.bounds[i] <= PROOF_GAP * norm
        _clear(slot, inverse, duals, used)
    return end


@subkernel
def _solve(
    cells: Incidence, problem: Problem, slot: Ids, inverse: _Inverse, rows: _Rows, duals: _Duals
) -> tuple[bool, int]:
    """Returns whether all constraints are met, and how many rows and slots are in use."""
    capacity = len(rows.cell)
    width = len(cells.signs)
    rows.cell[0] = problem.seed
    entering = problem.seed
    leaving = 0  # The seed enters at its own row.
    used = 1
    support_size = 0
    for _ in range(_PIVOTS_PER_ROW * capacity):
        if used + width > capacity:
            break
        for k in range(width):
            face = cells.faces[entering, k]
            if face > problem.last_free and not slot[face]:
                slot[face] = used
                duals.face[used] = face
                rows.cell[used] = _LEFTOVER
                rows.value[used] = 0.0
                rows.sign[used] = 0.0
                rows.weight[used] = 1.0
                inverse.entries[used, used] = 1.0
                inverse.pattern[used, used] = 1
                used += 1

        height = _fill_column(cells, entering, slot, inverse, rows, used)
        amount = 1.0
        if leaving:
            _pivot(inverse, rows, duals, leaving, height, support_size)
            amount = rows.value[leaving] / rows.column[leaving]
        for k in range(height):
            row = rows.touched[k]
            rows.value[row] -= amount * rows.column[row]
            rows.column[row] = 0.0
        rows.value[leaving] = amount

        leaving = _steepest_row(rows, used)
        if not leaving:
            return True, used

        # Along this step the bound rises, and every other cell of the basis stays tight.
        direction = 1.0 if rows.value[leaving] > 0 else -1.0
        support_size = 0
        for place in range(1, used):
            duals.step[place] = entry = direction * inverse.entries[unsigned(leaving), place]
            duals.support[unsigned(support_size)] = place
            support_size += entry != 0
        entering, sign, length = _ratio_test(cells, problem, slot, duals, support_size)
        if entering < 0:
            break
        rows.cell[leaving] = entering
        rows.sign[leaving] = sign
        for k in range(support_size):
            place = duals.support[k]
            duals.y[place] += length * duals.step[place]
            duals.step[place] = 0.0
    return False, used


@subkernel
def _steepest_row(rows: _Rows, used: int) -> int:
    """The row that is furthest from feasible along its dual edge; 0 if all are feasible."""
    best = 0
    best_score = _ZERO * _ZERO
    for row in range(1, used):
        value = rows.value[row]
        if (value * value > best_score * rows.weight[row]) & (value * rows.sign[row] <= 0):
            best = row
            best_score = value * value / rows.weight[row]
    return best


@subkernel
def _ratio_test(
    cells: Incidence, problem: Problem, slot: Ids, duals: _Duals, support_size: int
) -> tuple[int, float, float]:
    """The cell that first stops y along the step, its sign, and how far y gets."""
    entering = -1
    sign = 0.0
    length = np.inf
    for place in range(support_size):
        face = unsigned(duals.face[duals.support[place]])
        for at in range(cells.coface_offsets[face], cells.coface_offsets[face + 1]):
            cell = unsigned(cells.cofaces[unsigned(at)])
            if cell > problem.last_cell:
                break
            rate = 0.0
            level = 0.0
            for k in range(len(cells.signs)):
                other = unsigned(slot[unsigned(cells.faces[cell, k])])
                rate += cells.signs[k] * duals.step[other]
                level += cells.signs[k] * duals.y[other]
            way, cost = math.copysign(1.0, rate), cost_of(cells.costs, cell)
            if cost - way * level >= length * abs(rate):  # As for most, even without the jitter.
                continue
            scrambled = (cell * cell * 40503 + cell * 2654435761) & 0xFFFFFFFF  # Any hash will do.
            room = cost * (1 + _JITTER * 2.0**-32 * scrambled) - way * level
            if room < length * abs(rate) and abs(rate) > _ZERO and cell != problem.seed:
                entering, sign, length = cell, way, max(room, 0.0) / abs(rate)
    return entering, sign, length


@subkernel
def _fill_column(
    cells: Incidence, cell: int, slot: Ids, inverse: _Inverse, rows: _Rows, used: int
) -> int:
    """Writes `rows.column` and `rows.touched` for this cell, and returns how many are touched."""
    faces = cells.faces
    height = 0
    for word in range((used + 7) // 8):
        any_set = False
        for k in range(faces.shape[1]):
            any_set |= inverse.words[slot[faces[cell, k]], word] != 0
        if not any_set:
            continue
        for row in range(8 * word, 8 * word + 8):
            rows.touched[unsigned(height)] = row
            is_set = 0
            for k in range(faces.shape[1]):
                is_set |= inverse.pattern[unsigned(slot[unsigned(faces[cell, k])]), unsigned(row)]
            height += is_set
    count, height = height, 0
    for at in range(count):
        row, entry = rows.touched[at], 0.0
        for k in range(faces.shape[1]):
            entry += cells.signs[k] * inverse.entries[row, unsigned(slot[unsigned(faces[cell, k])])]
        rows.column[row] = entry * (abs(entry) > _ZERO)
        rows.touched[unsigned(height)] = row
        height += abs(entry) > _ZERO
    return height


@subkernel
def _pivot(
    inverse: _Inverse, rows: _Rows, duals: _Duals, leaving: int, height: int, support_size: int
) -> None:
    """Updates the inverse and the weights for the entering column."""
    entries = inverse.entries
    pivot = rows.column[leaving]
    for k in range(support_size):
        entries[leaving, duals.support[k]] /= pivot
        duals.pivot_row[k] = entries[leaving, duals.support[k]]
    rows.weight[leaving] /= pivot * pivot
    for touched in range(height):
        row = rows.touched[touched]
        if row == leaving:
            continue
        factor = rows.column[row]
        change = 0.0
        for k in range(support_size):
            place = duals.support[k]
            old = entries[row, place]
            new = old - factor * duals.pivot_row[k]
            kept = abs(new) > _ZERO
            entries[row, place] = new * kept
            inverse.pattern[place, row] = kept
            change += new * new - old * old
        rows.weight[row] += change


@subkernel
def _bound(cells: Incidence, problem: Problem, slot: Ids, duals: _Duals, used: int) -> float:
    """What y proves about the optimum, checked afresh against every cell that it touches."""
    worst = 1.0
    gain = 0.0
    for place in range(1, used):
        face = duals.face[place]
        for at in range(cells.coface_offsets[face], cells.coface_offsets[face + 1]):
            cell = cells.cofaces[at]
            if cell > problem.last_cell or duals.y[place] == 0:
                break
            level = 0.0
            for k in range(len(cells.signs)):
                level += cells.signs[k] * duals.y[slot[cells.faces[cell, k]]]
            if cell == problem.seed:
                gain = -level
            else:
                worst = max(worst, abs(level) / cost_of(cells.costs, cell))
    return cost_of(cells.costs, problem.seed) + gain / worst


@subkernel
def _clear(slot: Ids, inverse: _Inverse, duals: _Duals, used: int) -> None:
    """Zeroes the slots, the duals and the inverse, in the time that it took to fill them."""
    for place in range(1, used):
        slot[duals.face[place]] = 0
        duals.y[place] = 0.0
        duals.step[place] = 0.0
        for word in range((used + 7) // 8):
            if inverse.words[place, word]:
                for row in range(8 * word, 8 * word + 8):
                    if inverse.pattern[place, row]:
                        inverse.entries[row, place] = 0.0
                inverse.words[place, word] = 0
