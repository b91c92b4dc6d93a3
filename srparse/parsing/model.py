"""The model file: tokeniser, tagger, transition system, weights, head rules and dependency bins."""

from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from srbase import Arrays, Format, StrPath
from srparse.parsing.search import AnyDecoder
from srparse.text import Tokenizer
from srparse.trees import HeadRules, Language

MODEL_FORMAT = Format("parser model", b"SRPARSE\n", 2)


@runtime_checkable
class Storable(Protocol):
    """A decoder that fits in this file. The teacher has a format of its own."""

    def stored(self) -> tuple[dict[str, Any], Arrays]: ...


@dataclass(frozen=True)
class Model:
    tokenizer: Tokenizer
    decoder: AnyDecoder
    rules: HeadRules
    language: Language
    training: dict[str, Any]  # how it was made; for people, not for parsing

    def save(self, path: StrPath) -> None:
        assert isinstance(self.decoder, Storable)
        (tokenizer, tokenizer_arrays), (decoder, arrays) = self.tokenizer.stored(), self.decoder.stored()
        meta = (
            tokenizer | decoder | {"heads": self.rules.text, "language": self.language.text, "training": self.training}
        )
        MODEL_FORMAT.write(path, meta, {**tokenizer_arrays, **arrays})

    @classmethod
    def restored(cls, meta: dict[str, Any], arrays: Arrays, decoder: AnyDecoder) -> "Model":
        rules, language = HeadRules(meta["heads"]), Language(meta["language"])
        return cls(Tokenizer.restored(meta, arrays), decoder, rules, language, meta["training"])
