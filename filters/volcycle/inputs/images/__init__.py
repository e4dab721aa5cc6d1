"""Images: their place in space, and their phases."""
