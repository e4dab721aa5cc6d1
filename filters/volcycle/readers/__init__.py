"""Files of atoms, points and images. docs/reference/files.md says what is read and what is
refused."""

from .frame import Frame
from .image import Image, read_image
from .registry import EXTENSIONS, NAME_PATTERNS
from .trajectory import FileWarning, read

__all__ = ["EXTENSIONS", "NAME_PATTERNS", "FileWarning", "Frame", "Image", "read", "read_image"]
