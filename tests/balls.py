"""Small periodic packings of balls, and the room between them by brute force."""

import itertools

import numpy as np
from scipy.spatial.distance import cdist


def structure(seed):
    random = np.random.default_rng(seed)
    width = 2 if seed % 3 == 2 else 3
    lattice = np.eye(width) + np.triu(random.uniform(-0.25, 0.25, (width, width)), 1)
    return random.random((9, width)) @ lattice, random.uniform(0.03, 0.17, 9), lattice


def gaps(places, points, radii, lattice):
    """The distance from each place to the nearest surface, by trying every image."""
    places = (places @ np.linalg.inv(lattice)) % 1 @ lattice
    nearest = np.full(len(places), np.inf)
    for step in itertools.product((-1, 0, 1), repeat=len(lattice)):
        distances = cdist(points + step @ lattice, places) - radii[:, None]
        nearest = np.minimum(nearest, distances.min(axis=0))
    return nearest
