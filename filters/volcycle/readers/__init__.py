"""Files of atoms and points. docs/files.md says what is read and what is refused."""

from .formats import EXTENSIONS
from .frame import Frame
from .frames import read

__all__ = ["EXTENSIONS", "Frame", "read"]
