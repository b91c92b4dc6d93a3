"""Reads corpus files as documents. A record that cannot be read is reported, and reading goes on."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from srbase import (
    COMPRESSED,
    Block,
    CutOffError,
    InputError,
    Readable,
    decompressed,
    fault_in,
    read_blocks,
    whole_paragraphs,
)
from srparse.documents.articles import read_articles, read_xml
from srparse.documents.records import CUT_OFF, Piece, Record, SetAside

TEXT_FORMATS = ("auto", "text", "jsonl", "parquet", "jats")
_SUFFIXES = {
    **dict.fromkeys((".jsonl", ".ndjson", ".json"), "jsonl"),
    **dict.fromkeys((".parquet", ".pq"), "parquet"),
    **dict.fromkeys((".xml", ".nxml"), "jats"),
}
_PIECE = 1 << 16  # characters; a longer document is cut at paragraphs
_PARAGRAPH_BREAK = re.compile(r"(\n\s*\n)")
_ROWS_AT_ONCE = 256


def _format_of(path: str) -> str:
    name = path.lower()
    name = next((name.removesuffix(suffix) for suffix in COMPRESSED if name.endswith(suffix)), name)
    return next((kind for suffix, kind in _SUFFIXES.items() if name.endswith(suffix)), "text")


@dataclass(frozen=True)
class Reader:
    format: str = "auto"
    encoding: str | None = None
    text_field: str = "text"
    id_field: str = "id"

    def format_for(self, name: str) -> str:
        return _format_of(name) if self.format == "auto" else self.format

    def read(self, file: Readable, name: str) -> Iterator[Record]:
        """`file` needs only `read`. `name` helps to tell the format, and goes into ids and messages."""
        try:
            yield from _FORMATS[self.format_for(name)](self, file, name)
        except CutOffError as error:
            yield SetAside("documents", CUT_OFF, str(error))
        except InputError as error:
            yield SetAside("documents", "unreadable file", str(error))

    def text(self, file: Readable, name: str) -> Iterator[Record]:
        """The file is one document. A bad paragraph is left out, and offsets still count it."""
        offset, first = 0, True
        for block in whole_paragraphs(self._blocks(file, name)):
            line = block.line
            for part in _PARAGRAPH_BREAK.split(block.text) if fault_in(block.text) else [block.text]:
                if fault := fault_in(part):
                    where = line + part.count("\n", 0, fault[0])
                    yield SetAside("paragraphs", "not text", f"{name}, line {where}: {fault[1]}")
                elif part.strip():
                    yield Piece(name, offset, part, first)
                    first = False
                offset += len(part)
                line += part.count("\n")

    def jsonl(self, file: Readable, name: str) -> Iterator[Record]:
        for number, line in self._lines(file, name):
            place = f"{name}, line {number}"
            if fault := fault_in(line):
                yield SetAside("documents", "not text", f"{place}: {fault[1]}")
            elif line.strip():
                try:
                    record = json.loads(line)
                except (ValueError, RecursionError) as error:
                    yield SetAside("documents", "not JSON", f"{place}: is not JSON ({getattr(error, 'msg', error)})")
                else:
                    yield from self._document(record, place, f"{name}:{number}")

    def parquet(self, file: Readable, name: str) -> Iterator[Record]:
        for number, row in _rows(file, name, {self.text_field, self.id_field}):
            yield from self._document(row, f"{name}, row {number}", f"{name}:{number}")

    def jats(self, file: Readable, name: str) -> Iterator[Record]:
        for document, text in read_articles(decompressed(file, name), name):
            yield from _pieces(document, text)

    def sagadb(self, file: Readable, name: str) -> Iterator[Record]:
        """The Icelandic Saga Database's XML, without its verse."""
        paragraphs = read_xml(file, name).iter("paragraph")
        yield from _pieces(name, "\n\n".join("".join(each.itertext()).strip() for each in paragraphs))

    def squad(self, file: Readable, name: str) -> Iterator[Record]:
        """The passages of a question-answering set in SQuAD's JSON."""
        try:
            passages = [
                each["context"]
                for article in json.loads(decompressed(file, name).read())["data"]
                for each in article["paragraphs"]
            ]
        except (ValueError, LookupError, TypeError) as error:
            raise InputError(f"{name}: is not in SQuAD's layout ({error})") from None
        for number, text in enumerate(passages, 1):
            yield from self._document({self.text_field: text}, f"{name}, passage {number}", f"{name}:{number}")

    def trees(self, file: Readable, name: str) -> Iterator[Record]:
        """Unparsed trees. Each starts at a bracket in the first column, so a bad one spoils no other."""
        if _format_of(name) == "parquet":
            records: Iterable[tuple[int, Any]] = ((n, row.get("tree")) for n, row in _rows(file, name, {"tree"}))
        else:
            records = _tree_records(self._lines(file, name))
        for index, (number, text) in enumerate(records):
            fault = fault_in(text) if isinstance(text, str) else (0, "has no text in a column named 'tree'")
            if fault:
                yield SetAside("sentences", "not text", f"{name}, line {number}: {fault[1]}")
            else:
                yield Piece(name, number, text, index == 0)

    def _blocks(self, file: Readable, name: str) -> Iterator[Block]:
        return read_blocks(file, name, self.encoding, lenient=True)

    def _lines(self, file: Readable, name: str) -> Iterator[tuple[int, str]]:
        for block in self._blocks(file, name):
            yield from enumerate(block.text.split("\n")[:-1], block.line)

    def _document(self, record: object, place: str, fallback_id: str) -> Iterator[Record]:
        if not isinstance(record, dict) or not isinstance(text := record.get(self.text_field), str):
            yield SetAside("documents", "no text", f"{place}: has no text in {self.text_field!r}; see --text-field")
            return
        document = fallback_id if record.get(self.id_field) is None else str(record[self.id_field])
        if fault_in(text) or fault_in(document):
            yield SetAside("documents", "not text", f"{place}: holds a NUL or half of a surrogate pair")
        else:
            yield from _pieces(document, text)


_FORMATS: dict[str, Callable[[Reader, Readable, str], Iterator[Record]]] = {
    "text": Reader.text,
    "jsonl": Reader.jsonl,
    "parquet": Reader.parquet,
    "jats": Reader.jats,
    "sagadb": Reader.sagadb,
    "squad": Reader.squad,
    "trees": Reader.trees,
}


def _pieces(document: str, text: str) -> Iterator[Piece]:
    offset = 0
    blocks = (Block(1, text[start : start + _PIECE]) for start in range(0, len(text), _PIECE))
    for block in whole_paragraphs(blocks) if len(text) > _PIECE else [Block(1, text)]:
        yield Piece(document, offset, block.text, offset == 0)
        offset += len(block.text)


def _rows(file: Readable, name: str, columns: set[str]) -> Iterator[tuple[int, dict[str, Any]]]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        source = pq.ParquetFile(decompressed(file, name))
        present = [column for column in source.schema_arrow.names if column in columns]
        batches = source.iter_batches(_ROWS_AT_ONCE, columns=present or None, use_threads=False)
        yield from enumerate((row for batch in batches for row in batch.to_pylist()), 1)
    except (pa.ArrowException, UnicodeDecodeError, OSError) as error:
        raise InputError(f"{name}: is not readable Parquet ({error})") from None


def _tree_records(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    start = 1
    held: list[str] = []
    for number, line in lines:
        if line.startswith("(") and held:
            yield start, "\n".join(held)
            start, held = number, []
        held.append(line)
    if held:
        yield start, "\n".join(held)
