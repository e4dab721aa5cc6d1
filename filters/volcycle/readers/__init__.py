"""Files of atoms and points."""
