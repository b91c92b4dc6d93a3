"""Reads corpus files as documents, for the commands, the pipelines and the Python API alike."""

from srparse.documents.readers import TEXT_FORMATS, Piece, Reader, SetAside

__all__ = ["TEXT_FORMATS", "Piece", "Reader", "SetAside"]
