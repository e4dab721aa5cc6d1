"""Image files. The module of each format gives a file as `Layers`, and `formats` chooses it."""
