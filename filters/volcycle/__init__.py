"""Which atoms make this point of my persistence diagram?

The public API is what this module exports, as documented in docs/python.md, and
`volcycle.workbench` inside ParaView. All other modules are private.
"""

from .core.alpha import alpha_filtration
from .core.cubical import cubical_filtration
from .core.cycles import optimal_cycles
from .core.diagram import persistence
from .core.measures import measures
from .core.simplicial import simplicial_filtration
from .core.surface import near_surface
from .core.trees import persistence_tree
from .core.volumes import optimal_volumes, stable_volume_curve, stable_volumes
from .readers import read

__version__ = "0.1.0"
__all__ = [
    "alpha_filtration",
    "cubical_filtration",
    "measures",
    "near_surface",
    "optimal_cycles",
    "optimal_volumes",
    "persistence",
    "persistence_tree",
    "read",
    "simplicial_filtration",
    "stable_volume_curve",
    "stable_volumes",
]
