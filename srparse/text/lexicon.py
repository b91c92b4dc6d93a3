"""What the tokeniser knows of words, learnt from unlabelled text.

Abbreviations are found as in Punkt (Kiss and Strunk 2006): they are short, and nearly always have a full stop.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from enum import StrEnum
from functools import cache

import numpy as np
from numpy.typing import NDArray

from srbase import composed
from srparse import _core
from srparse.resources import content_lines, read_data


class Use(StrEnum):
    """`native/text/lexicon.h` has the same letters."""

    # Of words, which are listed in lower case. One with a hyphen is listed if it is commoner so than without.
    WORD = "w"
    LOWER_CASE = "l"  # seldom has a capital inside a sentence
    STARTER = "s"  # and often starts one
    COMPOUND_PART = "c"  # keeps its hyphen at the end of a line
    LABEL = "b"  # a letter after it is no initial: "vitamin D"
    # Of abbreviations, which are listed as written, with their full stop.
    ABBREVIATION = "a"
    TITLE = "t"  # never ends a sentence
    BEFORE_NUMBER = "n"  # an ordinary word too, as "No." is
    BEFORE_LOWER_CASE = "m"  # likewise, as "min." is


Lexicon = dict[str, set[Use]]

_MOST_CHARACTERS = 40_000_000  # of raw text that are read: about 6M words
_CHARACTERS_AT_ONCE = 1_000_000
_MOST_WORDS = 50_000
_LONGEST_WORD, _LONGEST_ABBREVIATION, _LONGEST_AMBIGUOUS = 30, 10, 6

_BLANK_LINE = re.compile(r"\n[ \t\r]*\n")
_LETTER = r"[^\W\d_]"
_WORD = re.compile(rf"{_LETTER}+")
_HYPHENATED = re.compile(rf"(?<!\w)({_LETTER}+)-(?=({_LETTER}+))")
_NOT_LOWER_CASE = rf"([^\W\d_a-z]{_LETTER}*)"
_INSIDE_SENTENCE = re.compile(rf" (?<=[^\W\d_A-Z] ){_NOT_LOWER_CASE}")
_AFTER_STOP = re.compile(rf"[.?!]\s{_NOT_LOWER_CASE}")
_DOTTED = re.compile(rf"[(\[\"“]?((?:{_LETTER}{{1,{_LONGEST_ABBREVIATION}}}\.){{1,5}})([,;:]?)")
# A chunk between spaces that has a full stop, and the word after it.
_STOPPED = re.compile(r"(?<!\S)(\S{1,20}\.[,;:]?)(?=\s+(\S\w{0,30}))")


class _Counts:
    def __init__(self) -> None:
        self.words: Counter[str] = Counter()
        self.hyphenated: Counter[tuple[str, str]] = Counter()
        # These two leave out most words in lower case.
        self.inside_sentence: Counter[str] = Counter()
        self.after_stop: Counter[str] = Counter()
        self.followers: defaultdict[str, Counter[str]] = defaultdict(Counter)  # of each word with a full stop

    def add(self, text: str) -> None:
        self.words.update(_WORD.findall(text))
        self.hyphenated.update(_HYPHENATED.findall(text.lower()))
        self.inside_sentence.update(_INSIDE_SENTENCE.findall(text))
        self.after_stop.update(_AFTER_STOP.findall(text))
        for chunk, follower in _STOPPED.findall(text):
            if dotted := _DOTTED.fullmatch(chunk):
                self.followers[dotted[1]][dotted[2] or follower] += 1


def learn_lexicon(paragraphs: Iterable[str]) -> Lexicon:
    counts = _Counts()
    for text in _joined(paragraphs):
        counts.add(composed(text))
    lexicon = _words(counts)
    known = merged(built_in_lexicon(), lexicon)
    for dotted in counts.followers:
        if uses := _uses_of_dotted(dotted, counts, known):
            lexicon[dotted] = uses
    return lexicon


def bounded(paragraphs: Iterable[str]) -> Iterator[str]:
    """The paragraphs at the start of the text. No more of it is read."""
    left = _MOST_CHARACTERS
    for text in [paragraphs] if isinstance(paragraphs, str) else paragraphs:
        yield from _BLANK_LINE.split(text[:left])
        left -= len(text) + 1
        if left <= 0:
            return


def _joined(paragraphs: Iterable[str]) -> Iterator[str]:
    """A mark after each paragraph tells its last full stop from one inside it."""
    batch, size = [], 0
    for paragraph in paragraphs:
        batch += [paragraph, " ¶ "]
        size += len(paragraph)
        if size >= _CHARACTERS_AT_ONCE:
            yield "".join(batch)
            batch, size = [], 0
    yield "".join(batch)


def _words(counts: _Counts) -> Lexicon:
    in_any_case: Counter[str] = Counter()
    for word, count in counts.words.items():
        if len(word) <= _LONGEST_WORD and word.lower().isalpha():
            in_any_case[word.lower()] += count
    lexicon: Lexicon = {}
    for word, _ in in_any_case.most_common(_MOST_WORDS):
        lexicon[word] = {Use.WORD}
        capitalised = word.capitalize()
        if capitalised != word and counts.words[word] > 5 * counts.inside_sentence[capitalised]:
            lexicon[word].add(Use.LOWER_CASE)
            if counts.after_stop[capitalised] >= 20 + 10 * counts.inside_sentence[capitalised]:
                lexicon[word].add(Use.STARTER)
    for (left, right), count in counts.hyphenated.items():
        if left + right in lexicon and count > in_any_case[left + right]:
            lexicon[f"{left}-{right}"] = {Use.WORD}
    return lexicon


def _uses_of_dotted(dotted: str, counts: _Counts, known: Lexicon) -> set[Use]:
    followers = counts.followers[dotted]
    stopped = followers.total()
    before_number = sum(count for word, count in followers.items() if word[0].isdigit())
    # No sentence starts with a comma, and few in lower case.
    inside = sum(count for word, count in followers.items() if word in ",;:" or (word.islower() and word.isalpha()))
    final = sum(count for word, count in followers.items() if word == "¶" or _starts_sentence(word, known))
    share = stopped / max(stopped, counts.words[dotted[:-1]])

    if dotted.count(".") > 1:
        return {Use.ABBREVIATION} if max(map(len, dotted.split("."))) <= 3 and final < stopped else set()
    if stopped < 2 or (len(dotted) == 2 and dotted.isupper()):
        return set()
    # The longer the word, the more evidence it needs.
    always_stopped = share >= 0.8 and stopped >= len(dotted) - 2 and final <= stopped / 3
    goes_on = share >= 0.4 and inside >= 2 and inside + before_number >= stopped / 2
    if always_stopped or goes_on:
        return {Use.ABBREVIATION}
    uses = set()
    if len(dotted) <= _LONGEST_AMBIGUOUS and before_number >= max(3, stopped / 2):
        uses.add(Use.BEFORE_NUMBER)
    if len(dotted) <= _LONGEST_AMBIGUOUS and inside >= max(2, stopped / 3):
        uses.add(Use.BEFORE_LOWER_CASE)
    return uses


def _starts_sentence(word: str, known: Lexicon) -> bool:
    return word.istitle() and bool(known.get(word.lower(), set()) & {Use.STARTER, Use.LOWER_CASE})


@cache
def built_in_lexicon() -> Lexicon:
    lexicon: Lexicon = {}
    for _, line in content_lines(read_data("english", ".lexicon")):
        use, *words = line.split()
        for word in words:
            lexicon.setdefault(word, set()).add(Use[use.upper()])
    return lexicon


def merged(first: Lexicon, second: Lexicon) -> Lexicon:
    return first | {word: uses | first.get(word, set()) for word, uses in second.items()}


def packed(lexicon: Lexicon) -> NDArray[np.int64]:
    """As the core reads it and a model stores it: hashed, and in order."""
    return np.sort(np.array([_core.lexicon_entry(word, "".join(uses)) for word, uses in lexicon.items()], np.int64))
