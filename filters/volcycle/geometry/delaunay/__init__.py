"""From points to an exact, weighted, periodic triangulation."""
