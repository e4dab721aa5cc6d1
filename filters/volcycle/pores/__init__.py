"""The empty space of a crystal or an image: its channels and pockets, and what passes them."""
