"""Points, lattices and simplices, and the exact Delaunay triangulation."""
