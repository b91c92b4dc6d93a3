"""The shift-reduce parser: its model, its training and its results."""
