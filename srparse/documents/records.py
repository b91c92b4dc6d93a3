"""What readers yield: pieces of documents, and reports of what could not be read."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from srbase import MAX_LINE

MAX_RECORD = MAX_LINE  # characters of one row, JSON object or article
TOO_LARGE = f"is larger than the limit of {MAX_RECORD:,} characters for one record"
CUT_OFF = "cut off"  # the reason of a file whose rest is lost
ATTACHMENTS = "attachments"  # the unit of pictures and the like in an archive, which are not bad records


class Document(NamedTuple):
    """A document's id and its text, with a blank line between paragraphs."""

    id: str
    text: str


class Piece(NamedTuple):
    """A document, or the part of it from `offset` on. For a tree, the offset is its line."""

    document: str
    offset: int
    text: str
    starts_document: bool = True
    records: int = 1  # to weigh against bad ones: in plain text, where one can be set aside, each paragraph


class SetAside(NamedTuple):
    unit: str  # "documents", "paragraphs", "sentences" or ATTACHMENTS
    reason: str
    detail: str


Record = Piece | SetAside


def whole_documents(records: Iterable[Record]) -> Iterator[Document | SetAside]:
    """Join each document's pieces. Newlines stand in for what was left out, so offsets hold.

    Only a plain text file can be longer than `MAX_RECORD`. It comes in several parts, with one id.
    """
    document, parts, start, end = "", list[str](), 0, 0
    for record in records:
        ends_document = record.starts_document if isinstance(record, Piece) else record.unit != "paragraphs"
        if parts and (ends_document or end - start > MAX_RECORD):
            yield Document(document, "".join(parts))
            parts, start = [], end
        if isinstance(record, SetAside):
            yield record
            continue
        if record.starts_document:
            document, start, end = record.document, 0, 0
        parts += ["\n" * (record.offset - end), record.text]
        end = record.offset + len(record.text)
    if parts:
        yield Document(document, "".join(parts))
