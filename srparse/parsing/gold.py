"""Parses the words of gold trees, so that a back end can be scored."""

from collections.abc import Sequence

from srbase import ordered_map
from srparse.parsing.search import AnyDecoder, Search
from srparse.text import lines_of
from srparse.trees import Flat

_SENTENCES_A_BATCH = 200


def parse_gold(decoder: AnyDecoder, gold: Sequence[Flat], threads: int, search: Search | None = None) -> list[str]:
    """The decoder's trees for the words of gold trees."""
    batches = (lines_of(gold[i : i + _SENTENCES_A_BATCH]) for i in range(0, len(gold), _SENTENCES_A_BATCH))
    parsed = ordered_map(lambda lines: decoder.decode(lines, search).lines, batches, threads)
    return b"".join(parsed).decode().split("\n")[:-1]
