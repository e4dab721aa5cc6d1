"""The Delaunay triangulation of a periodic cloud, as a complex on the torus.

Triangulate the points with their images in a margin. A cell whose sphere lies inside the margin
is a cell of the infinite crystal, since no image further out can lie in that sphere. Once these
close up into a torus, they are all of them. In a small cell a simplex may join a point to its own
image, so simplices are told apart by their points and the image shifts between them.

A slab or a tube has spheres of any size at its surface. There the margin is as wide as any simplex
can be, so each point has its true simplices round it.
"""

from __future__ import annotations

import math
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from ...runtime import limits
from ...runtime.arrays import Ids, Points, Values, unique_rows
from .. import cloud
from ..arithmetic import Arithmetic
from ..lattice import Lattice, images_within
from ..precision import Precision
from ..simplices import close, in_space
from . import triangulate
from .alpha_values import Triangulation
from .orthospheres import orthospheres

_FIRST_MARGIN = 1.8  # In mean spacings: enough for a liquid or a glass.
_MARGIN_GROWTH = 1.6
# An empty sphere's radius is at most half the cell's diameter, and about half a vacuum's thickness.
_MARGIN_PER_DIAMETER = 0.51
_MARGIN_PER_VACUUM = 0.55
_LARGEST_RADIUS = 2.0**16  # In diameters. Beyond it, the cell loses digits to the radius.
_BYTES_PER_TWIN = 100
_WRAPPING_ERROR = 2.0**-49  # In the triangulation's unit.


def checked_lattice(given: ArrayLike, width: int) -> Points:
    lattice = cloud.numbers(given, "lattice").astype(np.float64)
    if lattice.shape not in [(count, width) for count in range(1, width + 1)]:
        raise ValueError(
            f"The lattice has the shape {lattice.shape}: give one cell vector of {width} numbers "
            "per row, for each direction that repeats."
        )
    if not np.isfinite(lattice).all():
        raise ValueError("The lattice has an entry that is not finite: give the cell vectors.")
    spans = Lattice(lattice).spans
    if spans[-1] <= 1e-9 * spans[0]:
        raise ValueError("The lattice is flat: its vectors must be non-zero and independent.")
    return lattice


def checked_slack(weights: Values, lattice: Points, precision: Precision) -> Values:
    """How far each point may be off. Refuses what would leave its place in the cell unknown."""
    diameter = Lattice(lattice).diameter
    slack = precision.slack(precision.point_scales(least=diameter))
    if not precision.is_local:
        return slack
    spans = Lattice(lattice).spans
    spacing = math.exp((np.log(spans).sum() - math.log(len(weights))) / len(lattice))
    most = min(spacing, spans.min()) / 2
    if precision.tolerance >= most:
        raise ValueError(
            f"The tolerance is {precision.tolerance:g}, so the cell's points, about {2 * most:.3g} "
            "apart, could not be told from each other or from their own images. Give how far a "
            "coordinate may be off, such as 0.0005 for three decimals."
        )
    cloud.refuse_point(
        precision.step * precision.magnitudes >= most,
        "coordinates so large that their rounding hides its place in the cell",
    )
    cloud.refuse_point(
        np.sqrt(np.abs(weights)) > _LARGEST_RADIUS * diameter,
        "a radius or a weight that is far too large for the cell",
    )
    return slack


def completed(lattice: Points, points: Points, arithmetic: Arithmetic) -> Points:
    """With a vector across each open direction, so long that no two images come near."""
    if len(lattice) == lattice.shape[1]:
        return lattice
    cell = Lattice(lattice, arithmetic)
    across = cell.open_directions
    lengths = 2 * np.ptp(arithmetic.product(points, across.T), axis=0) + cell.lengths.min()
    return np.vstack([lattice, across * lengths[:, None]])


def flattened(
    points: Points, lattice: Points, slack: Values, arithmetic: Arithmetic
) -> tuple[Points, Points]:
    """2D coordinates for a sheet, a ribbon or a straight chain; else the points as they are."""
    axes, product = Lattice(lattice, arithmetic).frame, arithmetic.product
    if len(across := axes[len(lattice) :]) == 2:
        section = product(points, across.T)
        axes[1:] = product(arithmetic.principal_axes(section - section[0]), across)

    def is_level(axis: Points) -> bool:
        heights = product(points, axis[:, None])[:, 0]
        spread = (heights - 2 * slack).max() - (heights + 2 * slack).min()
        return bool(spread <= 1e-12 * np.abs(lattice).max())

    if not len(across) or not is_level(axes[-1]):
        return points, lattice
    plane = axes[:2].T * [1, not (len(lattice) == 1 and is_level(axes[1]))]
    return product(points, plane), product(lattice, plane)


def periodic_triangulation(
    points: Points,
    weights: Values,
    lattice: Points,
    slack: Values,
    per_axis: bool,
    arithmetic: Arithmetic,
) -> tuple[Triangulation, Ids]:
    """The triangulation, and the image shifts from each edge's first input point to its second."""
    box = completed(lattice, points, arithmetic)
    is_closed, cell = len(box) == len(lattice), Lattice(box, arithmetic)
    wraps = np.floor(cell.fractions(points))[:, : len(lattice)]
    points = points - Lattice(lattice, arithmetic).cartesian(wraps)
    if not is_closed:
        across = Lattice(box[len(lattice) :], arithmetic)
        points -= across.cartesian(cell.fractions(points[0])[len(lattice) :])
    diameter = cell.diameter
    # On this grid, adding a lattice vector is exact, so ties break alike in every image.
    unit = cloud.unit_for(4 * diameter, weights)
    points = cloud.on_grid(points / unit, 52)
    box = cloud.on_grid(box / unit, 52)
    lattice = box[: len(lattice)]
    weights = cloud.on_grid(weights / unit**2, 2 * cloud.EXACT_BITS)
    distinct = _distinct_on_torus(points, weights, box, slack / unit + _WRAPPING_ERROR, per_axis)
    if is_closed:
        spacing = (Lattice(lattice).volume / len(distinct)) ** (1 / len(lattice))
        widest = _MARGIN_PER_DIAMETER * diameter / unit + math.sqrt(np.ptp(weights))
        margin = max(_FIRST_MARGIN * spacing, _MARGIN_PER_VACUUM * _vacuum(points, lattice))
        margin = min(margin, widest)
        while not (found := _torus(points[distinct], weights[distinct], lattice, margin)):
            if margin >= widest:
                raise ValueError("The cell cannot be triangulated: its radii are too large for it.")
            margin = min(_MARGIN_GROWTH * margin, widest)
    else:
        found = _slab(points[distinct], weights[distinct], lattice)
    vertices, faces, shifts = found
    ids = distinct[vertices]
    translations = in_space(shifts @ lattice)  # Exact, on that grid.
    mesh = Triangulation(
        faces, ids, distinct, in_space(points[ids]), weights[ids], unit, translations
    )
    second, first = ids[faces[1].T]
    return mesh, shifts + (wraps[first] - wraps[second]).astype(np.int64)


def _vacuum(points: Points, lattice: Points) -> float:
    """The thickest empty layer along a face of the cell. The margin must hold its spheres."""
    cell = Lattice(lattice)
    fractions = np.sort(cell.fractions(points), axis=0)
    gaps = np.diff(fractions, axis=0, append=fractions[:1] + 1).max(axis=0)
    return float((gaps / cell.fractions_per_length).max())


def _distinct_on_torus(
    points: Points, weights: Values, lattice: Points, slack: Values, per_axis: bool
) -> Ids:
    """Wrapping rounds, so a point and its listed image are equal only within their slack.

    Without `per_axis`, as in format 1 of saved diagrams, each cell vector gets the same share of
    its length as the shortest, which in a long cell is far too much.
    """
    from scipy.spatial import cKDTree

    order = cloud.distinct_in_order(points, weights)
    cell = Lattice(lattice)
    # How far a fraction of each cell vector moves, at most, when each coordinate moves by 1.
    rates = np.abs(cell.inverse).sum(axis=0)
    sides = rates.max() / rates if per_axis else np.ones(len(rates))
    places = cell.fractions(points[order]) % 1.0 * sides % sides  # A tiny negative first gives 1.
    reach = slack[order] * rates.max()
    tree = cKDTree(places, boxsize=sides)
    if (2 * reach.max()) ** len(sides) * len(order) > 1e-3 * sides.prod():
        limits.require(
            tree.count_neighbors(tree, 2 * reach.max(), np.inf),
            limits.MAX_SIMPLICES,
            _BYTES_PER_TWIN,
            "pairs of points within the tolerance",
            "Lower the tolerance.",
        )
    a, b = tree.query_pairs(2 * reach.max(), np.inf, output_type="ndarray").T
    gaps = np.abs(places[a] - places[b])
    twins = np.minimum(gaps, sides - gaps).max(axis=1) <= reach[a] + reach[b]
    a, b = order[a[twins]], order[b[twins]]
    # The heavier one stays, or else the better known, or else the first.
    first_stays = np.where(slack[a] == slack[b], a < b, slack[a] < slack[b])
    first_stays = np.where(weights[a] == weights[b], first_stays, weights[a] > weights[b])
    return cast(Ids, order[~np.isin(order, np.where(first_stays, b, a))])


def _torus(
    points: Points, weights: Values, lattice: Points, margin: float
) -> tuple[Ids, list[Ids], Ids] | None:
    """Vertices, faces and edge shifts; None if the margin is too narrow."""
    width = len(lattice)
    cell = Lattice(lattice)
    per_length = cell.fractions_per_length
    ids, shifts = images_within(cell.fractions(points), margin * per_length)
    images = points[ids] + cell.cartesian(shifts)
    tops = triangulate.top_simplices(images, weights[ids])
    if tops.shape[1] <= width:
        return None
    ends = in_space(images).take(tops, axis=0)
    spheres = orthospheres(ends, weights[ids].take(tops))
    reach = np.sqrt(np.maximum(spheres.values + weights.max(), 0)) * (1 + 1e-9)
    beyond = np.abs(cell.fractions(spheres.centres[:, :width]) - 0.5) - 0.5  # The box.
    sure = (beyond <= (margin - reach)[:, None] * per_length).all(axis=1)
    sure &= (beyond <= 1e-6).all(axis=1)  # Each cell has an image with its centre in the box.
    if not sure.any():
        return None

    (vertices, faces, edge_shifts), places = _closed_up(tops[sure], ids, shifts)
    sizes = np.empty(len(faces[-1]))
    corners = ends[sure][:, :, :width]
    sizes[places] = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / math.factorial(width)
    closed = (np.bincount(faces[-1].ravel()) == 2).all()
    euler = sum((-1) ** d * len(level) for d, level in enumerate(faces))
    if not closed or euler or not math.isclose(sizes.sum(), cell.volume):
        return None
    return vertices, faces, edge_shifts


def _slab(points: Points, weights: Values, lattice: Points) -> tuple[Ids, list[Ids], Ids]:
    """The same for a slab or a tube.

    An empty sphere touches only the image of each point that is nearest to its centre. So along the
    lattice, all corners of a simplex lie in one Voronoi cell of the lattice round that centre.
    """
    cell = Lattice(lattice)
    ids, shifts = images_within(cell.fractions(points), cell.voronoi_widths + 1e-6)
    tops = triangulate.top_simplices(points[ids] + cell.cartesian(shifts), weights[ids])
    return _closed_up(tops[~np.take(shifts.any(axis=1), tops[:, 0])], ids, shifts)[0]


def _closed_up(tops: Ids, ids: Ids, shifts: Ids) -> tuple[tuple[Ids, list[Ids], Ids], Ids]:
    """Vertices, faces and edge shifts from simplices of images, and which cell each simplex is."""
    # A label is a point and its shift from the simplex's first point, as one number.
    width = shifts.shape[1]
    span = int(np.ptp(shifts, axis=0).max())
    base = 2 * span + 1
    digits = base ** np.arange(width)[::-1]
    codes = base**width
    labels = ids * codes + (shifts - shifts.min(axis=0)) @ digits

    def canonical(rows: Ids) -> Ids:
        return cast(Ids, rows - (rows[:, :1] % codes - codes // 2))

    cells, places = unique_rows(canonical(labels[tops]))
    rows, faces = close(cells, canonical)
    return (rows[0][:, 0] // codes, faces, rows[1][:, 1:] % codes // digits % base - span), places
