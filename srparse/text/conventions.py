"""How a treebank writes quotation marks, brackets and fused words."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple


class Forms(NamedTuple):
    opening: str
    closing: str


# For a token as people type it, the treebank's forms. `"` and `'` stand for all double and all single marks.
Spellings = dict[str, Forms]
FusedWords = list[tuple[str, str]]

_ESCAPES = {"{": "-LCB-", "}": "-RCB-", "[": "-LSB-", "]": "-RSB-", "—": "--", "…": "..."}
_DOUBLE_MARKS = [Forms('"', '"'), Forms("``", "''"), Forms("“", "”"), Forms("„", "“")]
_STRAIGHT = Forms("'", "'")

# Words that people write as one, and that English treebanks cut in two.
_FUSED = [("can", "not"), ("gon", "na"), ("wan", "na"), ("got", "ta"), ("out", "ta"), ("lem", "me"), ("gim", "me")]
_NEGATED = ("do", "does", "did", "ca", "wo", "is", "was", "are", "were", "has", "have", "could", "would", "should")
# And those that they write without an apostrophe, where that makes no other common word.
_CONTRACTED = [
    *((verb, "n't") for verb in _NEGATED),
    *[("i", "'m"), ("i", "'ve"), ("you", "'re"), ("they", "'re"), ("that", "'s"), ("what", "'s"), ("there", "'s")],
]


def spellings_of(counts: Counter[str]) -> Spellings:
    """Of several ways to write a quotation mark, the commonest."""
    spellings = {typed: Forms(form, form) for typed, form in _ESCAPES.items() if counts[form] and not counts[typed]}
    spellings['"'] = max(_DOUBLE_MARKS, key=lambda forms: sum(counts[form] for form in set(forms)))
    straight, curly = (sum(count for word, count in counts.items() if mark in word and word != "''") for mark in "'’")
    apostrophe = "’" if curly > straight else "'"
    # A mark that only opens is rarer than its partner, which is an apostrophe too.
    opening = max("`‘", key=counts.__getitem__)
    spellings["'"] = Forms(opening if 10 * counts[opening] > counts[apostrophe] else apostrophe, apostrophe)
    return spellings


def completed(old: Spellings) -> Spellings:
    """The spellings of a version 1 model list only what its treebank lacked. They imply the rest."""
    spellings = dict(old)
    straight_apostrophes = any("’" in typed for typed in old)
    if "“" in old or "”" in old:
        spellings.setdefault('"', Forms("``", "''"))
    if straight_apostrophes:
        spellings.setdefault('"', Forms('"', '"'))
        spellings["'"] = Forms("`", "'") if "‘" in old else _STRAIGHT
    return spellings


def fused_words_of(sentences: Sequence[Sequence[str]]) -> FusedWords:
    """Those that the treebank has more often in two parts than in one."""
    lowered = " ".join([" ".join(words) for words in sentences]).lower().replace("’", "'").split(" ")
    candidates = {(start, end): (start, end.replace("'", "")) for start, end in [*_FUSED, *_CONTRACTED]}
    apart, whole = Counter(pair for pair in pairwise(lowered) if pair in candidates), Counter(lowered)
    return [parts for pair, parts in candidates.items() if apart[pair] > whole["".join(parts)]]
