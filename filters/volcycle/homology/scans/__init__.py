"""Images too large to store their cells: the cost follows the voxels and the pairs."""
