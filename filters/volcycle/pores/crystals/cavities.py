"""The cavities of a persistence diagram, as a probe finds them."""

from __future__ import annotations

import numpy as np

from ...cycles.costs import cell_sizes
from ...cycles.free_radius import has_atoms, has_radii, own_centres, selected_ids
from ...cycles.placement import placed_corners
from ...cycles.results import ResultSet
from ...geometry.neighbours import Neighbours
from ...geometry.simplices import SimplexGeometry
from ...homology.diagram import Diagram
from ...runtime.arrays import Points, Values, offsets_of, ranges
from ...runtime.progress import progress
from .contacts import Balls, contacts_of
from .covering import NONE, covering_pores
from .sampling import SETS, spread, with_error

_IN_CAVITY = 2048  # Places in each set, for each cavity,
_IN_ALL = 2**16  # and at most in all cavities together.
_AT_ONCE = 2**20


def centre_of(cavity: Diagram) -> Points:
    """Of the sphere that fills it last."""
    filtration = cavity.filtration
    if len(cavity) != 1 or not has_atoms(filtration) or not cavity.is_finite[0]:
        raise ValueError(
            "A path starts at one finite pair of a diagram of atoms, such as "
            f"diagram.in_degree(2).most_persistent(1). This is {cavity!r}."
        )
    corners = placed_corners(filtration, int(cavity.degree[0]) + 1, cavity.death_index)
    return np.asarray(own_centres(filtration, *corners)[0])


def occupiable_columns(
    result_set: ResultSet, probe: float, radii: Values | None = None
) -> dict[str, Values]:
    """The part of each volume that a probe can cover, whether or not it can get there; 0 for a
    result that is no cavity. The `radii` of the input's atoms are by default the diagram's."""
    filtration, volumes = result_set.filtration, result_set.placed_volumes
    geometry, count = filtration.geometry, len(result_set.pairs)
    if not has_atoms(filtration) or (radii is None and not has_radii(filtration)):
        raise ValueError(
            "A probe needs atoms with radii: make the diagram with them, such as radii='vdw'."
        )
    assert isinstance(geometry, SimplexGeometry) and geometry.weights is not None
    estimates = np.zeros((count, SETS))
    if volumes is not None and volumes.chains.dimension == 3 and len(volumes.corners):
        ids = selected_ids(filtration)
        radii = np.sqrt(np.maximum(geometry.weights, 0)) if radii is None else radii
        balls = Balls(geometry.positions(ids), radii[ids], geometry.lattice, False)
        corners = volumes.positions[volumes.corners]
        covered = _covered_in(balls, corners, probe, min(_IN_CAVITY * count, _IN_ALL))
        np.add.at(estimates, volumes.chains.owners, covered)
    return dict(
        zip(("OccupiableVolume", "OccupiableVolumeError"), with_error(estimates), strict=True)
    )


def _covered_in(balls: Balls, corners: Points, probe: float, in_all: int) -> Values:
    """For each tetrahedron, an estimate from each set of places."""
    sizes, middles = cell_sizes(corners, 3, False), corners.mean(axis=1)
    reach = np.linalg.norm(corners - middles[:, None], axis=2).max() + 2 * probe + balls.radii.max()
    near = np.flatnonzero(
        Neighbours(middles, balls.lattice, reach).clearance(balls.points, 0 * sizes) <= reach
    )
    contacts = contacts_of(balls, near, probe, probe, probe)
    counts = np.ceil(in_all * sizes / (sizes.sum() or 1)).astype(np.int64).clip(1)
    owners, sequence = np.arange(len(sizes)).repeat(counts), spread(1, counts.max(), 3)[0, 0]
    steps, shifts = sequence[ranges(0 * counts, counts)], spread(len(sizes), 1, 3, seed=1)[:, :, 0]
    shares, step = np.empty((len(sizes), SETS)), max(_AT_ONCE // len(owners), 1)
    for first in range(0, SETS, step):
        progress("Filling the cavities", first / SETS)
        fractions = (steps[:, None] + shifts[owners, first : first + step]) % 1
        # The gaps between three sorted fractions are even weights for the corners.
        places = np.diff(np.sort(fractions), prepend=0, append=1) @ corners[owners]
        is_free, pores = covering_pores(balls, contacts, probe, places.reshape(-1, 3))
        is_covered = (is_free | (pores != NONE)).reshape(len(owners), -1)
        tallies = np.add.reduceat(is_covered, offsets_of(counts)[:-1], dtype=np.int64)
        shares[:, first : first + step] = tallies / counts[:, None]
    return np.asarray(shares * sizes[:, None])
