"""Manifests of the data sets that commands accept by name. This package holds data only."""
