"""From a filter's input and properties to the source of its filtration."""

from .common import Warn, named
from .images import image_source
from .meshes import mesh_source
from .points import alpha_source

__all__ = ["Warn", "alpha_source", "image_source", "mesh_source", "named"]
