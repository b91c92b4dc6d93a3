"""The passes over a corpus: read, split, drop repeats, parse, count and bin."""
