"""Compiling, threads, limits, MPI ranks and safe writing."""
