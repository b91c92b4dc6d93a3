"""Makes up the raw text that a treebank's tokens could have come from, to train the tokeniser on.

A treebank shows where tokens end but not where the spaces were. So neighbours are joined at
random, as often as such neighbours are written together. The tokeniser then learns this
treebank's conventions: a hyphen inside a token, or between two, looks the same in the text.
"""

import random
from collections.abc import Collection, Iterable, Sequence

# Markers that `learn_segments` in the core reads.
_JOINED, _SENTENCE = "\x01", "\x02"

Spellings = dict[str, tuple[str, str]]

# A token of raw text, and the opening and closing forms that a treebank may write it as.
_ESCAPES: Spellings = {
    '"': ("``", "''"),
    "“": ("``", "``"),
    "”": ("''", "''"),
    "‘": ("`", "`"),
    "’": ("'", "'"),
    "{": ("-LCB-", "-LCB-"),
    "}": ("-RCB-", "-RCB-"),
    "[": ("-LSB-", "-LSB-"),
    "]": ("-RSB-", "-RSB-"),
    "—": ("--", "--"),
    "…": ("...", "..."),
}
_CLOSERS = frozenset([*".,;:!?)]}”’…%", "''", "...", "-RCB-", "-RSB-"])
_OPENERS = frozenset([*"([{“‘`$£€¿¡", "``", "-LCB-", "-LSB-"])
_LINKS = frozenset("-/–‐‑")
_SENTENCES_A_PARAGRAPH = 8


def spellings_of(vocabulary: Collection[str]) -> Spellings:
    """The escapes that the treebank uses in place of what people type."""
    curled = {word.replace("'", "’"): (word, word) for word in sorted(vocabulary) if _is_clitic(word)}
    return {
        typed: forms
        for typed, forms in (_ESCAPES | curled).items()
        if typed not in vocabulary and all(form in vocabulary for form in forms)
    }


def detokenize(sentences: Iterable[Sequence[str]], spellings: Spellings, chance: random.Random) -> list[str]:
    """Paragraphs of marked text."""
    typed_as: dict[str, list[str]] = {}
    for typed, forms in spellings.items():
        for form in dict.fromkeys(forms):
            typed_as.setdefault(form, [] if form.endswith("B-") else [form]).append(typed)
    paragraphs, parts, count = [], [], 0
    for words in sentences:
        parts.append(_SENTENCE if _is_ideograph(words[0][0]) else " " + _SENTENCE)
        previous = ""
        for word in words:
            if previous:
                plain = previous[-1].isalpha() and word.isalpha() and word.isascii()
                parts.append(_JOINED if not plain and chance.random() < _join_rate(previous, word) else " ")
            parts.append(chance.choice(typed_as[word]) if word in typed_as else word)
            previous = word
        count += 1
        # A heading has no full stop: only the layout tells where it ends.
        if count == _SENTENCES_A_PARAGRAPH or previous[-1].isalnum():
            paragraphs.append("".join(parts))
            parts, count = [], 0
    return [*paragraphs, "".join(parts)]


def _join_rate(left: str, right: str) -> float:
    if _is_ideograph(left[-1]) or _is_ideograph(right[0]):
        return 1
    if right in _CLOSERS or left in _OPENERS or _is_clitic(right):
        return 0.98
    if left in _LINKS or right in _LINKS:
        return 0.9
    if left in _CLOSERS or right in _OPENERS:
        return 0.1
    if left[-1].isdigit() and right[0].isalpha():
        return 0.1 if len(right) < 3 and left[0].isdigit() else 0
    return 0 if (left[-1].isalnum() and right[0].isalnum()) or (len(left) > 1 and left[-1] == ".") else 0.6


def _is_clitic(word: str) -> bool:
    return word.lower() == "n't" or (word[0] == "'" and len(word) <= 3 and word[1:].isalpha())


def _is_ideograph(character: str) -> bool:
    return "\u3001" <= character <= "\u9fff" or "\uff01" <= character <= "\uff65"
