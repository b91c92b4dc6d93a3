"""Runs resumable tasks through Beam, and keeps the books of a run."""
