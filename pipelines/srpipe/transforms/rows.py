"""What passes between the transforms. Each has a Beam schema."""

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from srbase import InputError
from srpipe.execution import beam


class Passage(NamedTuple):
    """A document, or the paragraphs of a long one from character `start` on."""

    document: str | None
    text: str
    start: int = 0


class Sentence(NamedTuple):
    """A row of a parsed corpus. One that was given as words has no text or offsets."""

    document: str | None
    start: int | None
    end: int | None
    text: str | None
    words: Sequence[str]
    tags: Sequence[str]
    word_starts: Sequence[int] | None
    word_ends: Sequence[int] | None
    tree: str
    score: float | None


class BadRecord(NamedTuple):
    """As a line of the commands' `_set-aside.jsonl`."""

    unit: str
    reason: str
    detail: str


class Counts(NamedTuple):
    """The records of a batch of trees, packed."""

    words: int
    packed: bytes


for _row in Passage, Sentence, BadRecord, Counts:
    beam.coders.registry.register_coder(_row, beam.coders.RowCoder)


def field(row: Any, name: str) -> Any:
    """Of a row with a schema, or of a dictionary such as Beam reads from Parquet. None if it has no such field."""
    return row.get(name) if isinstance(row, Mapping) else getattr(row, name, None)


def tree_of(row: Any) -> str:
    tree = field(row, "tree")
    if not isinstance(tree, str) or not tree.startswith("(") or "\n" in tree:
        raise InputError(f"a row needs a field `tree`, with a tree on one line; found {reprlib.repr(row)}")
    return tree
