"""Atoms and points: their cell, radii, bonds and selection."""
