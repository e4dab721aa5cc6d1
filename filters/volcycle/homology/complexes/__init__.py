"""The flat `Filtration`, and complexes as arrays of faces."""
