"""Optimal cycles (the paper's Algorithm 1), optimal volumes (Algorithm 2) and stable volumes."""
