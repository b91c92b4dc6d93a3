"""NLTK's parser interface."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

import nltk

from srparse.parsing.result import Parse


class _Parser(Protocol):
    def parse(self, words: Sequence[str]) -> Parse: ...

    def parse_many(self, sentences: Iterable[Sequence[str]]) -> Iterator[Parse]: ...


class NltkParser(nltk.parse.ParserI):  # type: ignore[misc]
    def __init__(self, parser: _Parser) -> None:
        self._parser = parser

    def parse(self, sent: Sequence[str]) -> Iterator[nltk.Tree]:
        return iter([self._parser.parse(sent).to_nltk()])

    def parse_sents(self, sents: Iterable[Sequence[str]]) -> Iterator[Iterator[nltk.Tree]]:
        return (iter([parse.to_nltk()]) for parse in self._parser.parse_many(sents))
