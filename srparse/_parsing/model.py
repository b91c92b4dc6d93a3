"""The model file: tokeniser, tagger, transition system, weights, head rules and dependency bins."""

import math
from dataclasses import dataclass
from typing import Any

from lexdeps._base.atomic import StrPath
from lexdeps._base.container import Format
from srparse._features.weights import Weights
from srparse._parsing.decoder import Decoder, Search
from srparse._parsing.systems.automaton import Automaton
from srparse._settings import Settings
from srparse._text.tagger import Tagger
from srparse._text.tokenizer import Tokenizer
from srparse._trees.heads import HeadRules

MODEL_FORMAT = Format("parser model", b"SRPARSE\n", 1)


@dataclass(frozen=True)
class Model:
    tokenizer: Tokenizer
    decoder: Decoder
    rules: HeadRules
    training: dict[str, Any]  # how it was made; for people, not for parsing

    def save(self, path: StrPath) -> None:
        decoder = self.decoder
        parts = {
            "tokenizer": self.tokenizer.weights.stored("tokenizer"),
            "tagger": decoder.tagger.weights.stored("tagger"),
            "parser": decoder.weights.stored("parser"),
            "system": decoder.automaton.stored(),
        }
        meta = {name: part[0] for name, part in parts.items()} | {
            "spellings": self.tokenizer.spellings,
            "tags": decoder.tagger.tags,
            "heads": self.rules.text,
            "search": without_infinity(decoder.search._asdict()),
            "training": self.training,
        }
        arrays = {name: array for part in parts.values() for name, array in part[1].items()}
        MODEL_FORMAT.write(path, meta, arrays if decoder.slots is None else arrays | {"bins": decoder.slots})

    @classmethod
    def load(cls, path: StrPath) -> "Model":
        with MODEL_FORMAT.reading(path) as (meta, arrays):
            tokenizer, tagger, parser = (
                Weights.restored(name, meta[name], arrays) for name in ("tokenizer", "tagger", "parser")
            )
            search = Search.of(Settings(**{"cutoff": math.inf} | meta["search"]))
            automaton = Automaton.restored(meta["system"], arrays)
            decoder = Decoder(Tagger(meta["tags"], tagger), automaton, parser, arrays.get("bins"), search)
            spellings = {typed: (str(opening), str(closing)) for typed, (opening, closing) in meta["spellings"].items()}
            return cls(Tokenizer(tokenizer, spellings), decoder, HeadRules(meta["heads"]), meta["training"])


def without_infinity(settings: dict[str, Any]) -> dict[str, Any]:
    """JSON has no infinity, so a setting without a limit is left out."""
    return {name: value for name, value in settings.items() if value != math.inf}
