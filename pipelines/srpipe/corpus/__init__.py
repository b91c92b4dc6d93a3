"""Data sets and corpus formats: where the files come from, and how documents are read from them."""
