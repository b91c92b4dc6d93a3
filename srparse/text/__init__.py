"""Taggers: parts of speech, and the boundaries of tokens and sentences."""
