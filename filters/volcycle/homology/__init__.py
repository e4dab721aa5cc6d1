"""Filtrations, their diagrams, and persistence trees (the paper's Algorithms 3 and 4)."""
