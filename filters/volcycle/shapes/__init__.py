"""What cycles and volumes are made of, and their measures as tables."""
