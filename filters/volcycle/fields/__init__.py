"""What is particular to fields and surfaces: simplifying, following, and shortest loops."""
