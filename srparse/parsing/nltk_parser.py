"""NLTK's parser interface."""

from collections.abc import Iterable, Iterator, Sequence

import nltk

from srparse.api import Parser


class NltkParser(nltk.parse.ParserI):  # type: ignore[misc]
    def __init__(self, parser: Parser) -> None:
        self._parser = parser

    def parse(self, sent: Sequence[str]) -> Iterator[nltk.Tree]:
        return iter([self._parser.parse(sent).to_nltk()])

    def parse_sents(self, sents: Iterable[Sequence[str]]) -> Iterator[Iterator[nltk.Tree]]:
        return (iter([parse.to_nltk()]) for parse in self._parser.parse_many(sents))
