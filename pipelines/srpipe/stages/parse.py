"""Parses shards of sentences, and chains the stages from files to a parsed corpus."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from srparse.parsing import Decoded, Search
from srparse.trees import TreebankWarnings
from srpipe.corpus import (
    Conventions,
    CorpusSettings,
    Part,
    Reader,
    joined_lines,
    parsed,
    write_vectors,
    write_with_facts,
)
from srpipe.execution import Run, Summary, Task, storage
from srpipe.stages.accounts import Accounts
from srpipe.stages.dedupe import Drops, find_drops
from srpipe.stages.models import SharedModel
from srpipe.stages.relabel import remove_labels
from srpipe.stages.shards import Shard
from srpipe.stages.sources import Source, read_in_turn
from srpipe.stages.split import Split

# Not .parquet: DuckDB, given the corpus's folder, would read these too.
_PART = ".part"
_VECTORS = ".vectors"
_FIRST_RELEASES_PART = re.compile(r"[0-9a-f]{32}\.parquet")


class CorpusParser(NamedTuple):
    """The model that parses a corpus, and how it searches."""

    model: SharedModel
    search: Search
    learns_abbreviations: bool = False  # its tokeniser does, from the text that it splits
    keeps_vectors: bool = False  # of a neural teacher's words, for a student to learn

    def as_input(self) -> list[Any]:
        """Stands for it among a task's inputs."""
        return [self.model.sha256, self.search, *(["vectors"] if self.keeps_vectors else [])]

    def vectors_path(self, task: Task) -> str:
        """Where the task keeps its vectors. Empty if none are kept."""
        return task.path(_VECTORS) if self.keeps_vectors else ""

    def decode(self, lines: bytes, vectors_path: str = "") -> Decoded:
        model = self.model.load()
        if not vectors_path:
            return model.decode(lines, self.search)
        decoded, vectors = model.decode_with_vectors(lines)
        write_vectors(vectors_path, vectors)
        return decoded


class Corpus(NamedTuple):
    """What the stages made of some sources."""

    parts: list[Part]
    counts: dict[str, dict[str, int]]
    labels: Counter[str]  # of trees that were read, not parsed here
    shards: list[Shard]
    sources: list[Source]  # of each part


@dataclass(frozen=True)
class ParseShard(Task):
    """Makes a part of a split's sentences. Without a parser, they are trees already."""

    stage = "parse"
    split: Split
    drops: Drops
    parser: CorpusParser | None
    conventions: Conventions | None
    words: int

    def inputs(self) -> Any:
        parser = self.parser and self.parser.as_input()
        return [self.split.fingerprint, self.drops.checksum, parser, self.conventions and self.conventions.as_input()]

    @property
    def size(self) -> int:
        return self.words

    @property
    def vectors_path(self) -> str:
        return self.parser.vectors_path(self) if self.parser else ""

    def part(self, summary: Summary) -> Part:
        return Part.of(self.path(_PART), self.fingerprint, summary)._replace(vectors_path=self.vectors_path)

    def run(self) -> Summary:
        sentences = storage.read_arrow(self.split.path(".arrow"))
        if self.drops.checksum:
            sentences = sentences.take(np.setdiff1d(np.arange(len(sentences)), self.drops.rows()))
        # The shard is one batch on every runner, so even the teacher's rounding does not depend on the runner.
        rows = parse_table(sentences, self.parser, self.conventions, self.vectors_path)
        return {"sentences": len(sentences), **write_with_facts(self.path(_PART), rows)}


def parse_table(
    sentences: pa.Table, parser: CorpusParser | None, conventions: Conventions | None, vectors_path: str = ""
) -> pa.Table:
    """The rows of a parsed corpus, from those of a split."""
    columns = {name: sentences[name] for name in sentences.column_names}
    trees = joined_lines(columns.pop("line"))
    if parser:
        trees, columns["score"], _ = parser.decode(trees, vectors_path)
    return parsed.table_of(trees, columns, conventions)


def parse_corpus(
    run: Run,
    files: Sequence[tuple[str, Reader]],
    parser: CorpusParser | None,
    settings: CorpusSettings,
    *,
    drops_repeats: bool = False,
    conventions: Conventions | None = None,
) -> Corpus:
    """Take files through all stages, as one source."""
    source = Source(files, settings.max_words, keeps_groups=True)
    return parse_sources(run, [source], parser, settings, {} if drops_repeats else None, conventions)


def parse_sources(
    run: Run,
    sources: Sequence[Source],
    parser: CorpusParser | None,
    settings: CorpusSettings,
    held_out: Mapping[str, Sequence[bytes]] | None = None,
    conventions: Conventions | None = None,
) -> Corpus:
    """Take sources through all stages. The parts get their heads, relations and lemmas by `conventions`.

    With `held_out` (even an empty one), repeats are dropped, and so are its sentences, each under its reason.
    """
    accounts = Accounts(run, settings.max_bad)
    shards = read_in_turn(run, sources, accounts, settings.shard_words)

    model, learns = (parser.model, parser.learns_abbreviations) if parser else (None, False)
    splits = [Split(run.work, shard, model, learns) for shard, _ in shards]
    summaries = run.stage("split", splits, "words")
    labels: Counter[str] = Counter()
    noticed = TreebankWarnings()
    for split, summary in zip(splits, summaries, strict=True):
        accounts.add_rejects(split, summary)
        labels.update(summary["labels"])
        for row in summary["warnings"]:
            noticed.add(**row)
    noticed.warn()
    sizes = [summary["sentences"] for summary in summaries]
    accounts.check(good=sum(sizes))

    drops = [Drops()] * len(splits) if held_out is None else find_drops(run, splits, sizes, held_out, accounts)
    tasks = [
        ParseShard(run.work, s, d, parser, conventions, summary["words"])
        for s, d, summary in zip(splits, drops, summaries, strict=True)
    ]
    _remove_first_releases_parts(run)
    done = run.stage("parse", tasks, "words")
    accounts.add("sentences", "parsed", sum(summary["sentences"] for summary in done))
    parts = [task.part(summary) for task, summary in zip(tasks, done, strict=True)]
    parts = remove_labels(run, parts, [source.remove_labels for _, source in shards], conventions, accounts)
    accounts.add("words", "parsed", sum(part.words for part in parts))
    return Corpus(parts, accounts.close(), labels, [shard for shard, _ in shards], [source for _, source in shards])


def _remove_first_releases_parts(run: Run) -> None:
    """Remove working files that DuckDB would read beside the corpus. They have no checksums, so none is reused."""
    folder = storage.join(run.work, ParseShard.stage)
    for name in filter(_FIRST_RELEASES_PART.fullmatch, storage.names_in(folder)):
        storage.delete(storage.join(folder, name))
