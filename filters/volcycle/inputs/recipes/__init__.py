"""What a filtration is made from. It needs no VTK, so the filters and plain Python share it."""
