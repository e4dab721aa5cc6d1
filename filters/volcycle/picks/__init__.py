"""Which pairs are meant when none is picked, and which kind of result each gets."""
