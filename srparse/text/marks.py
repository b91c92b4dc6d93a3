"""Treebanks and tokenisers write quotation marks and brackets in many ways. A network sees only one of them."""

from collections.abc import Sequence

_PLAIN_WORDS = {"``": '"', "''": '"', "`": "'", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_PLAIN_CHARACTERS = str.maketrans("“”‘’", "\"\"''")

_JOINS_LEFT = frozenset({*",.;:?!)]}%-/", "...", "n't", "'s", "'re", "'ve", "'ll", "'d", "'m"})
_JOINS_RIGHT = frozenset("([{$-/")


def plain_form(word: str) -> str:
    return _PLAIN_WORDS.get(word) or word.translate(_PLAIN_CHARACTERS)


def spaced(words: Sequence[str]) -> list[str]:
    """Plain forms, each with a space before it where running text most often has one."""
    written: list[str] = []
    in_quotation = joined = False
    for at, word in enumerate(words):
        closes = word == '"' and (in_quotation or at == len(words) - 1)
        opens = word == '"' and not closes
        written.append(word if joined or closes or word.lower() in _JOINS_LEFT else f" {word}")
        joined = opens or word in _JOINS_RIGHT
        in_quotation = opens or (in_quotation and not closes)
    return written
