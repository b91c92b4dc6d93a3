"""How much of a corpus is read, and in what shards."""

from dataclasses import dataclass

# Patterns for document ids, each with the share to keep. The first that matches counts.
Shares = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class CorpusSettings:
    max_words: int | None = None
    max_bad: float = 0.1
    shard_words: int = 100_000
