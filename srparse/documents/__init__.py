"""Reads corpus files as documents, for the commands, the pipelines and the Python API alike.

`Reader.read` takes any binary stream. It yields each document as `Piece`s of bounded size, and a `SetAside` for
each record that it cannot read. `whole_documents` joins the pieces.
"""

from srparse.documents.readers import TEXT_FORMATS, Reader
from srparse.documents.records import CUT_OFF, Document, Piece, Record, SetAside, whole_documents

__all__ = ["CUT_OFF", "TEXT_FORMATS", "Document", "Piece", "Reader", "Record", "SetAside", "whole_documents"]
