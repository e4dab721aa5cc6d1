"""All public names. The package loads this on first use, so that the command starts quickly."""

# ruff: noqa: F401

from .cycles.optimal_cycles import optimal_cycles
from .cycles.optimal_volumes import optimal_volumes, stable_volume_curve, stable_volumes
from .cycles.results import Cycle, Results, Volume
from .fields.simplifying import simplify
from .fields.surfaces import shortest_loops
from .homology.complexes.filtration import Filtration
from .homology.diagram import Diagram, persistence
from .homology.filtrations.distances import signed_distance
from .homology.persistence_trees import Tree, persistence_tree
from .homology.surface import near_surface
from .inputs.atoms.radii import radii_table
from .inputs.constructors import alpha_filtration, cubical_filtration, simplicial_filtration
from .networks.bond_rings import bond_rings
from .networks.functions import network_rings
from .networks.network_rings import NetworkRings
from .pores.crystals.cage_kinds import cages
from .pores.crystals.functions import pore_diameters, pore_sizes, pore_space, widest_path
from .pores.crystals.results import PoreDiameters, PoreSpace, WidestPath
from .pores.images.functions import image_pores, local_thickness
from .readers import Frame, Image, read, read_image
from .shapes.measures import measures
from .shapes.ring_sizes import ring_sizes
from .storage.saving import load, save
from .study.comparing import distance, distance_matrix
from .study.curves import accumulated_persistence, betti_curve
from .study.dendrogram import plot_tree
from .study.images import PersistenceImages, persistence_images
from .study.plots import plot
from .study.scores import atom_scores
from .study.tracking import Tracks, track
