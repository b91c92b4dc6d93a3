"""How much of a corpus is read, and in what shards."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CorpusSettings:
    max_words: int | None = None
    max_bad: float = 0.1
    shard_words: int = 100_000
