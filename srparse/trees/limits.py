"""Limits on input, far above real use. Past them, input is refused before any work is done."""

MAX_WORDS = 100_000  # in a sentence
MAX_DEPTH = 100_000  # of nested brackets
