"""The pores of an image, and the throats that join them."""
