"""The resumable passes over a corpus: read, split, drop repeats, parse, count and bin."""

from srpipe.stages.mine import batch_parts, mine_tables, publish_tables
from srpipe.stages.models import SharedModel
from srpipe.stages.parse import Corpus, Teacher, parse_corpus

__all__ = ["Corpus", "SharedModel", "Teacher", "batch_parts", "mine_tables", "parse_corpus", "publish_tables"]
