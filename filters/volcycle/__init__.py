"""Which atoms make this point of my persistence diagram?

The public API is what this module exports, as documented in docs/reference, and
`volcycle.workbench` inside ParaView. All other modules are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.4.0"
__all__ = [
    "Cycle",
    "Diagram",
    "Filtration",
    "Frame",
    "Image",
    "NetworkRings",
    "PersistenceImages",
    "PoreDiameters",
    "PoreSpace",
    "Results",
    "Tracks",
    "Tree",
    "Volume",
    "WidestPath",
    "accumulated_persistence",
    "alpha_filtration",
    "atom_scores",
    "betti_curve",
    "bond_rings",
    "cages",
    "cubical_filtration",
    "distance",
    "distance_matrix",
    "image_pores",
    "load",
    "local_thickness",
    "measures",
    "near_surface",
    "network_rings",
    "optimal_cycles",
    "optimal_volumes",
    "persistence",
    "persistence_images",
    "persistence_tree",
    "plot",
    "plot_tree",
    "pore_diameters",
    "pore_sizes",
    "pore_space",
    "radii_table",
    "read",
    "read_image",
    "ring_sizes",
    "save",
    "shortest_loops",
    "signed_distance",
    "simplicial_filtration",
    "simplify",
    "stable_volume_curve",
    "stable_volumes",
    "track",
    "widest_path",
]


def __dir__() -> list[str]:
    return __all__


if TYPE_CHECKING:
    from .api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(".api", __name__), name)
