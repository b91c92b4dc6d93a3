"""Finding input files and decoding them."""
