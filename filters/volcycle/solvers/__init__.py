"""The one l1 problem, and a file for each method that solves it."""
