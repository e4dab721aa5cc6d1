"""Which kind of result a pair gets: a ring of bonds, an optimal volume or a stable volume."""

from __future__ import annotations

import numpy as np

from ..cycles.optimal_volumes import volumes_of
from ..cycles.options import Options
from ..cycles.results import ResultSet
from ..homology.diagram import Diagram
from ..networks.bond_rings import bond_rings_of
from ..runtime.arrays import Values


def representatives(
    pairs: Diagram,
    options: Options,
    follow_bonds: bool,
    epsilon: float | Values = 0.0,
    sub_volume: bool = False,
) -> ResultSet:
    """Of pairs of one degree. A ring of bonds has no epsilon."""
    on_bonds = pairs.is_bonded if follow_bonds else np.zeros(len(pairs), np.bool_)
    epsilons = np.asarray(epsilon)[~on_bonds] if np.ndim(epsilon) else np.asarray(epsilon)
    result_sets = volumes_of(pairs[~on_bonds], epsilons, sub_volume, options).result_sets
    if not on_bonds.any():
        return result_sets[0]
    return ResultSet.joined([*result_sets, bond_rings_of(pairs[on_bonds], options)]).of_pairs(pairs)
