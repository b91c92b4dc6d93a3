"""The two ways from encoded words to a tree: spans, and non-binary transitions."""
