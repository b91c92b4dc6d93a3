"""The model file: tokeniser, tagger, transition system, weights, head rules and dependency bins."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from srbase import Arrays, Format, InputError, StrPath
from srparse.parsing.search import AnyDecoder, Decoded, Search
from srparse.parsing.vectors import GivesVectors, Vectors
from srparse.text import Lemmatiser, Tokenizer
from srparse.trees import HeadRules, Int32s, Language, Span

MODEL_FORMAT = Format("parser model", b"SRPARSE\n", 3)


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
    lemmatiser: Lemmatiser | None = None  # of a dependency parser

    def decode(
        self, lines: bytes, search: Search, *, k: int = 1, tags: Int32s | None = None, required: Sequence[Span] = ()
    ) -> Decoded:
        """The decoder's trees, with their lemmas if the model has learnt any."""
        if required and self.rules.is_for_dependency_trees:
            raise InputError("a dependency parser takes no required brackets")
        return self._with_lemmas(self.decoder.decode(lines, search, k=k, tags=tags, required=required))

    def decode_with_vectors(self, lines: bytes) -> tuple[Decoded, Vectors]:
        assert isinstance(self.decoder, GivesVectors)
        decoded, vectors = self.decoder.decode_with_vectors(lines)
        return self._with_lemmas(decoded), vectors

    def _with_lemmas(self, decoded: Decoded) -> Decoded:
        if not self.lemmatiser:
            return decoded
        return Decoded(self.lemmatiser.added_to(decoded.arrays), decoded.scores, decoded.counts)

    def save(self, path: StrPath) -> None:
        assert isinstance(self.decoder, Storable)
        (meta, arrays), (decoder_meta, decoder_arrays) = self.stored_without_decoder(), self.decoder.stored()
        MODEL_FORMAT.write(path, meta | decoder_meta, {**arrays, **decoder_arrays})

    def stored_without_decoder(self) -> tuple[dict[str, Any], Arrays]:
        meta, arrays = self.tokenizer.stored()
        meta |= {"heads": self.rules.text, "language": self.language.text, "training": self.training}
        return meta | ({"lemmas": self.lemmatiser.stored()} if self.lemmatiser else {}), arrays

    @classmethod
    def restored(cls, meta: dict[str, Any], arrays: Arrays, decoder: AnyDecoder) -> "Model":
        rules, language = HeadRules(meta["heads"]), Language(meta["language"])
        lemmatiser = Lemmatiser.restored(meta["lemmas"]) if "lemmas" in meta else None
        return cls(Tokenizer.restored(meta, arrays), decoder, rules, language, meta["training"], lemmatiser)
