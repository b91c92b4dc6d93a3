"""The resumable passes over a corpus: read, split, drop repeats, parse, count and bin."""

from srpipe.stages.mine import batch_parts, mine_tables, publish_tables
from srpipe.stages.models import SharedModel
from srpipe.stages.parse import Corpus, Teacher, parse_corpus, parse_sources
from srpipe.stages.sources import Source

__all__ = [
    "Corpus",
    "SharedModel",
    "Source",
    "Teacher",
    "batch_parts",
    "mine_tables",
    "parse_corpus",
    "parse_sources",
    "publish_tables",
]
