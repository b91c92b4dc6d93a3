"""Feature templates, their compilation for the core, and trained weights."""
