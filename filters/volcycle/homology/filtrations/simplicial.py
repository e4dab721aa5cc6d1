"""Any simplicial filtration, from its simplices."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ...geometry import cloud
from ...geometry.simplices import SimplexGeometry, facets, in_space, no_faces, simplex_signs
from ...runtime.arrays import Ids, Points, Values, ranges, unique_rows
from ..complexes.filtration import Filtration, orient, sort_cells


def listed_filtration(ids: Ids, widths: Ids, given: Values, points: Points | None) -> Filtration:
    """Of simplices whose point ids are laid end to end, with a value for each."""
    starts = np.cumsum(widths) - widths
    rows = []
    levels = []
    for width in range(1, widths.max(initial=1) + 1):
        chosen = widths == width
        rows.append(ids[ranges(starts[chosen], widths[chosen])].reshape(-1, width))
        levels.append(given[chosen])
    point_ids = np.unique(ids).astype(np.int64)
    rows = [np.searchsorted(point_ids, _ascending(level)) for level in rows]
    faces = _linked(rows, levels, point_ids)
    coordinates = None if points is None else in_space(cloud.checked_points(points))
    if coordinates is not None and ids.max(initial=-1) >= len(coordinates):
        raise ValueError(f"Point {ids.max()} is used, but only {len(coordinates)} are given.")
    orders, signs = sort_cells(levels, faces), simplex_signs(len(faces))
    manifold = len(faces) > 2 and len(orient(faces[-1], signs[-1], len(faces[-2]))) > 0
    geometry = SimplexGeometry(faces, point_ids[rows[0][orders[0], 0]], coordinates)
    return Filtration(levels, faces, signs, geometry, manifold)


def finite_values(given: ArrayLike, count: int, owner: str) -> Values:
    values = cloud.numbers(given, "values").astype(np.float64)
    if values.shape != (count,):
        raise ValueError(f"Give one value per {owner}, {count} in all, not {values.shape}.")
    if not (finite := np.isfinite(values)).all():
        index = np.argmin(finite)
        raise ValueError(
            f"The value of {owner} {index} (counting from 0) is {values[index]}: give a finite one."
        )
    return values


def _ascending(rows: Ids) -> Ids:
    ordered = np.sort(rows.astype(np.int64), axis=1)
    if (repeats := (np.diff(ordered, axis=1) == 0).any(axis=1)).any():
        raise ValueError(f"Simplex {tuple(rows[repeats][0].tolist())} repeats a point: remove it.")
    return ordered


def _linked(rows: list[Ids], values: list[Values], point_ids: Ids) -> list[Ids]:
    def name(row: Ids) -> str:
        return str(tuple(point_ids[row].tolist())).replace(",)", ")")

    faces = [no_faces(len(rows[0]))]
    for d, level in enumerate(rows):
        wanted = facets(rows[d + 1]) if d + 1 < len(rows) else level[:0]
        distinct, places = unique_rows(np.concatenate([level, wanted]))
        listed = places[: len(level)]
        index = np.full(len(distinct), -1, np.int32)
        index[listed] = np.arange(len(level))
        if (twice := index[listed] != np.arange(len(level))).any():
            raise ValueError(f"Simplex {name(level[twice][0])} is listed twice: keep one.")
        if d + 1 == len(rows):
            break
        found = index[places[len(level) :]]
        if (missing := found < 0).any():
            at = np.argmax(missing)
            coface = name(rows[d + 1][at // (d + 2)])
            raise ValueError(f"Face {name(wanted[at])} of simplex {coface} is missing: add it.")
        if (late := values[d][found] > values[d + 1].repeat(d + 2)).any():
            at = np.argmax(late)
            coface = name(rows[d + 1][at // (d + 2)])
            value = values[d + 1][at // (d + 2)]
            raise ValueError(
                f"Face {name(wanted[at])} enters at {values[d][found[at]]}, after its coface "
                f"{coface} at {value}: give it a value that is no later."
            )
        faces.append(found.reshape(-1, d + 2))
    return faces
