"""One kind of filtration a file."""
