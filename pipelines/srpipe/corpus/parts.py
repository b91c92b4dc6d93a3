"""One Parquet file of a parsed corpus, with a row for each sentence."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from srbase import InputError
from srparse.parsing import Vectors
from srparse.trees import Flat, TreeBatch, default_rules, read_written
from srpipe.corpus.conventions import Conventions
from srpipe.corpus.vector_files import read_vectors
from srpipe.execution import as_utf8, storage

SCHEMA = pa.schema(
    [
        ("document", pa.string()),
        ("start", pa.int64()),
        ("end", pa.int64()),
        ("text", pa.string()),
        ("words", pa.list_(pa.string())),
        ("tags", pa.list_(pa.string())),
        ("word_starts", pa.list_(pa.int64())),
        ("word_ends", pa.list_(pa.int64())),
        ("tree", pa.string()),
        ("score", pa.float64()),
        # From version 3 on.
        ("heads", pa.list_(pa.int32())),
        ("relations", pa.list_(pa.string())),
        ("lemmas", pa.list_(pa.string())),
        ("metadata", pa.string()),
        # From a model of Universal Dependencies only.
        ("upos", pa.list_(pa.string())),
        ("xpos", pa.list_(pa.string())),
        ("features", pa.list_(pa.string())),
    ],
    metadata={"srparse.format": "3"},
)
_FROM_RULES = ("heads", "relations", "lemmas", "upos", "xpos", "features")
_OFFSETS = ("start", "end", "word_starts.list.element", "word_ends.list.element")
_REPETITIVE = ["document", "metadata", *(f"{name}.list.element" for name in ("words", "tags", *_FROM_RULES))]
# A search shares row groups among its threads, and shows the first one's hits at once.
_ROWS_A_GROUP = 4096


class Part(NamedTuple):
    """A part's file, and what the corpus's index says of it."""

    path: str
    fingerprint: str
    words: int
    checksum: str = ""  # empty if unknown, and then `fields` is unknown too
    fields: tuple[str, ...] = ()  # of its documents' metadata
    vectors_path: str = ""  # in a run's working files, if the teacher's word vectors were kept for a student

    @classmethod
    def of(cls, path: str, fingerprint: str, facts: Mapping[str, Any]) -> "Part":
        """The part that has these `facts`."""
        return cls(path, fingerprint, int(facts["words"]), facts.get("sha256", ""), tuple(facts.get("fields", ())))

    def facts(self) -> dict[str, Any]:
        """What an index or a task's summary records of the part."""
        return {"words": self.words, "sha256": self.checksum, "fields": self.fields}

    def read(self, *columns: str) -> pa.Table:
        """Those columns. One that an older part lacks is all nulls."""
        try:
            # All at once: a part is small, and in an object store each seek is a request.
            data = storage.read_bytes(self.path)
            if self.checksum and hashlib.sha256(data).hexdigest() != self.checksum:
                raise ValueError("its checksum is wrong")
            table = pq.ParquetFile(pa.BufferReader(data), page_checksum_verification=True).read(
                columns, use_threads=False
            )
            if "tree" in columns and "tree" not in table.column_names:
                raise ValueError("it has no trees")
        except (pa.ArrowException, OSError, ValueError) as error:
            raise InputError(f"{self.path}: is missing or damaged ({error}); parse that corpus again") from None
        for name in columns:
            if name not in table.column_names:
                table = table.append_column(name, pa.nulls(len(table), SCHEMA.field(name).type))
        return table

    def trees(self) -> list[Flat]:
        return [read_written(line) for line in self.read("tree")["tree"].to_pylist()]

    def vectors(self) -> Vectors:
        return read_vectors(self.vectors_path) if self.vectors_path else {}

    def described(self) -> "Part":
        """The part with its checksum and fields, which are read from its file if they are unknown."""
        if self.checksum:
            return self
        return self._replace(checksum=storage.checksum(self.path), fields=_fields_in(self.read("metadata")))


def joined_lines(lines: pa.ChunkedArray) -> bytes:
    """The strings, each followed by a newline."""
    return b"\n".join([*lines.cast(pa.binary()).to_pylist(), b""])


def metadata_text(metadata: Mapping[str, str]) -> str | None:
    """A document's metadata as its column holds it."""
    return as_utf8(json.dumps(dict(metadata), ensure_ascii=False)) if metadata else None


def table_of(trees: bytes, columns: Mapping[str, Any], conventions: Conventions | None = None) -> pa.Table:
    """The rows of trees that stand a line each. A column that is not given is null.

    Words and tags come from the trees. So do heads and the like, which are null without `conventions`.
    """
    batch = TreeBatch(trees, conventions.rules if conventions else default_rules())
    known = {name: column for name, column in columns.items() if name not in _FROM_RULES}
    known |= batch.arrow_columns() if conventions else _words_and_tags(batch)
    known["tree"] = pa.array(trees.split(b"\n")[:-1], pa.string())
    return pa.table([known.get(field.name, pa.nulls(len(batch), field.type)) for field in SCHEMA], schema=SCHEMA)


def _words_and_tags(batch: TreeBatch) -> dict[str, pa.ListArray]:
    columns = {"words": batch.words, "tags": batch.tags}
    return {name: pa.ListArray.from_arrays(batch.arrays.word_bounds, each.to_arrow()) for name, each in columns.items()}


def write_with_facts(path: str, table: pa.Table) -> dict[str, Any]:
    """Write a part, and return its `Part.facts`."""
    sink = pa.BufferOutputStream()
    pq.write_table(
        table,
        sink,
        row_group_size=_ROWS_A_GROUP,
        compression="zstd",
        use_dictionary=_REPETITIVE,
        column_encoding=dict.fromkeys(_OFFSETS, "DELTA_BINARY_PACKED"),
        write_statistics=["document"],
        write_page_checksum=True,
    )
    with storage.creating(path) as file:
        file.write(data := sink.getvalue())
    words = sum(len(chunk.flatten()) for chunk in table["words"].chunks)
    return Part(path, "", words, hashlib.sha256(data).hexdigest(), _fields_in(table)).facts()


def write_table(path: str, table: pa.Table) -> int:
    """Write a part, and return its number of words."""
    return int(write_with_facts(path, table)["words"])


def write_part(path: str, trees: bytes, columns: Mapping[str, Any]) -> int:
    """Write trees, a line each, with their other columns. Returns the number of words."""
    return write_table(path, table_of(trees, columns))


def _fields_in(table: pa.Table) -> tuple[str, ...]:
    texts = pc.unique(table["metadata"]).drop_null().to_pylist()
    return tuple(sorted({field for text in texts for field in json.loads(text)}))
