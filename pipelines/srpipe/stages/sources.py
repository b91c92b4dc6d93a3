"""A corpus of several sources, each with its own budget of words."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from srparse.documents import Reader
from srpipe.corpus import Shares
from srpipe.execution import Run
from srpipe.stages.accounts import Accounts
from srpipe.stages.read import Shard, read_files


class Source(NamedTuple):
    files: Sequence[tuple[str, Reader]]
    max_words: int | None = None
    remove_labels: tuple[str, ...] = ()  # from its trees, once they are parsed
    keep: Shares = ()


class SourcedShard(NamedTuple):
    shard: Shard
    source: Source


def read_in_turn(run: Run, sources: Sequence[Source], accounts: Accounts, shard_words: int) -> list[SourcedShard]:
    """One shard of each source, then the next of each.

    So whatever streams the corpus gets a mixture, and a larger budget leaves the order of the old shards alone.
    """
    by_source = []
    for source in sources:
        shards = read_files(
            run, source.files, accounts, shard_words=shard_words, max_words=source.max_words, keep=source.keep
        )
        by_source.append([SourcedShard(shard, source) for shard in shards])
    return [each for turn in zip_longest(*by_source) for each in turn if each is not None]
