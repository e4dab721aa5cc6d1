"""A network of bonds: its rings as papers count them, their surfaces, and its cages."""
