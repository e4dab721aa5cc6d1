"""The alpha filtration: the Delaunay simplices, in the order that growing balls meet."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from ...geometry import cloud
from ...geometry.arithmetic import PORTABLE, Arithmetic
from ...geometry.delaunay import periodic
from ...geometry.delaunay.alpha_values import Triangulation, alpha_values, open_triangulation
from ...geometry.lattice import Lattice, reduced
from ...geometry.precision import Precision
from ...geometry.simplices import SimplexGeometry, in_space, simplex_signs
from ...runtime.arrays import Ids, Mask, Points, Values, extents
from ...runtime.progress import progress
from ...runtime.threads import in_background
from ..complexes.filtration import Filtration, Scale, sort_cells
from .tied_triangles import order_tied_triangles


def _signed_root(values: Values) -> Values:
    return cast(Values, np.sign(values) * np.sqrt(np.abs(values)))


def _signed_square(radii: Values) -> Values:
    return radii * np.abs(radii)


SQUARED_RADIUS = Scale("squared radius")
RADIUS = Scale("radius", _signed_root, _signed_square)


class AlphaRules(NamedTuple):
    """Only `storage` asks for other rules, to reproduce what earlier releases saved."""

    local_margins: bool = True  # Each simplex's margin for ties follows its own points.
    arithmetic: Arithmetic = PORTABLE
    orders_ties: bool = True  # Else rounding decides a crystal's death cells.


TODAY = AlphaRules()


def alpha_filtration(
    points: ArrayLike,
    weights: ArrayLike | None = None,
    lattice: ArrayLike | None = None,
    *,
    infinite: bool = False,
    selected: Mask | None = None,
    tolerance: float = 0.0,
    squared: bool = True,
    rules: AlphaRules = TODAY,
) -> Filtration:
    """At value t, point i is a ball of squared radius t + weights[i].

    With a lattice it is the torus, unless `infinite`. Points that are not `selected` are in no
    simplex.
    """
    given = cloud.checked_points(points)
    masses = cloud.checked_weights(len(given), None, weights)
    cell = None if lattice is None else periodic.checked_lattice(lattice, given.shape[1])
    if not 0 <= tolerance < math.inf:
        raise ValueError(f"The tolerance is {tolerance}: give a length, or 0 for none.")
    precision = Precision.of(given, tolerance, rules.local_margins)
    ids = np.arange(len(given)) if selected is None else np.flatnonzero(selected)
    result = in_background(
        lambda: _build(given.astype(np.float64), masses, cell, precision, ids, rules)
    )
    result.scale = SQUARED_RADIUS if squared else RADIUS
    result.is_infinite = infinite and result.geometry.lattice is not None
    result.contractible |= result.is_infinite
    return result


def _require_small_tolerance(points: Points, precision: Precision) -> None:
    extent = extents(points).max() if len(points) else 0
    if precision.is_local and 0 < extent <= precision.tolerance:
        raise ValueError(
            f"The tolerance is {precision.tolerance:g}, and the whole cloud only {extent:.3g} "
            "wide. Give how far a coordinate may be off, such as 0.0005 for three decimals."
        )


def _triangulated(
    points: Points,
    weights: Values,
    lattice: Points | None,
    precision: Precision,
    arithmetic: Arithmetic,
) -> tuple[Triangulation, Ids | None, float]:
    """With a lattice, also the edges' shifts and the cell's diameter."""
    if lattice is None:
        _require_small_tolerance(points, precision)
        cloud.require_exact_range(weights, precision)
        points = cloud.flattened(points, precision, arithmetic)
        return open_triangulation(points, weights), None, 0.0
    slack = periodic.checked_slack(
        weights, periodic.completed(lattice, points, arithmetic), precision
    )
    points, lattice = periodic.flattened(points, lattice, slack, arithmetic)
    found = periodic.periodic_triangulation(
        points, weights, lattice, slack, precision.is_local, arithmetic
    )
    return *found, Lattice(periodic.completed(lattice, points, arithmetic)).diameter


def _build(
    points: Points,
    weights: Values,
    lattice: Points | None,
    precision: Precision,
    ids: Ids,
    rules: AlphaRules,
) -> Filtration:
    """Of the points with these ids."""
    progress("Triangulating", 0.0)
    lattice = None if lattice is None or not len(ids) else reduced(lattice, rules.arithmetic)
    own = replace(precision, magnitudes=precision.magnitudes[ids])
    mesh, shifts, diameter = _triangulated(
        points[ids], weights[ids], lattice, own, rules.arithmetic
    )
    progress("Measuring simplices", 0.6)
    values, faces = alpha_values(mesh), mesh.faces
    progress("Sorting simplices", 0.7)
    orders = sort_cells(values, faces)
    geometry = SimplexGeometry(
        faces,
        ids[mesh.point_ids[orders[0]]],
        in_space(points),
        None if lattice is None else in_space(lattice),
        None if shifts is None else shifts[orders[1]],
        weights,
    )
    noise, ties = precision.margins(weights, mesh.unit, diameter)
    is_distinct = np.zeros(len(ids), np.bool_)
    is_distinct[mesh.distinct_ids] = True
    is_hidden = is_distinct.copy()
    is_hidden[mesh.point_ids] = False
    result = Filtration(
        values,
        faces,
        simplex_signs(len(faces)),
        geometry,
        manifold=len(faces) > 2,
        contractible=lattice is None,
        noise=noise,
        ties=ties,
        duplicate_points=ids[~is_distinct],
        hidden_points=ids[is_hidden],
        is_selection=len(ids) < len(points),
    )
    if rules.orders_ties and lattice is not None and result.dimension == 3:
        order_tied_triangles(result)
    return result
