"""The neural parser in torch: an encoder with a tag head and a decoder."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

import torch
from torch import Tensor, nn

from srbase import InputError
from srparse.parsing import VECTOR_UNIT
from srparse.teacher.decoders.spans import SpanDecoder
from srparse.teacher.decoders.subtrees import SubtreeDecoder
from srparse.teacher.decoders.transitions import TransitionDecoder
from srparse.teacher.encoder import Encoder, trait_vocabulary
from srparse.teacher.pretrained import Pretrained
from srparse.teacher.settings import NeuralSettings
from srparse.text import plain_form, tag_set
from srparse.trees import Flat, Span, is_dependency_tree


class Prediction(NamedTuple):
    tag_scores: Tensor  # [word, tag] log probabilities
    spans: list[Span]
    score: float
    vectors: Tensor  # [word, dimension], in 8-bit multiples of `VECTOR_UNIT`


def decoder_spec(trees: Sequence[Flat], settings: NeuralSettings) -> dict[str, Any]:
    """The part of a network's `spec` that depends on the trees' brackets."""
    if not any(map(is_dependency_tree, trees[:1])):
        kind = SpanDecoder if settings.decoder == "span" else TransitionDecoder
        return {"symbols": kind.symbols_of(trees), "builds_arcs": False}
    if settings.decoder != "span":
        raise InputError("a teacher learns dependency trees only with decoder=span")
    return {"symbols": SubtreeDecoder.symbols_of(trees), "builds_arcs": True}


class NeuralParser(nn.Module):
    def __init__(self, spec: dict[str, Any], pretrained: Pretrained | None = None) -> None:
        """`spec` is JSON: all that it takes to build the network again, but the weights."""
        super().__init__()
        self.spec = spec
        self.settings = settings = NeuralSettings.restored(spec["settings"])
        # Models of format version 1 learnt each way of writing a mark apart.
        self._plain_marks = bool(spec.get("plain_marks"))
        self.tags = [str(tag) for tag in spec["tags"]]
        self.tag_numbers = {tag: number for number, tag in enumerate(self.tags)}
        pretrained = pretrained or (spec["pretrained"] and Pretrained(spec["pretrained"]))
        self.encoder = Encoder(spec["traits"], pretrained, settings.width, settings.dropout)
        self.tagger = nn.Linear(self.encoder.size, len(self.tags))
        self.decoder: SpanDecoder | TransitionDecoder
        if spec.get("builds_arcs"):
            self.decoder = SubtreeDecoder(spec["symbols"], self.encoder.size)
        elif settings.decoder == "span":
            self.decoder = SpanDecoder(spec["symbols"], self.encoder.size, settings.likely)
        else:
            self.decoder = TransitionDecoder(spec["symbols"], self.encoder.size, settings)

    @classmethod
    def untrained(cls, trees: Sequence[Flat], settings: NeuralSettings, tagged: Sequence[Flat] = ()) -> "NeuralParser":
        """A network for the labels of `trees`, and for their words and tags and those of `tagged`."""
        pretrained = Pretrained.download(settings) if settings.is_pretrained else None
        spec = {
            "settings": asdict(settings),
            "tags": tag_set([*trees, *tagged]),
            "traits": trait_vocabulary(plain_form(word) for tree in [*trees, *tagged] for word in tree.words),
            **decoder_spec(trees, settings),
            "pretrained": pretrained and pretrained.spec,
            "plain_marks": True,
        }
        return cls(spec, pretrained)

    def loss(self, trees: Sequence[Flat], tagged: Sequence[Flat] = ()) -> Tensor:
        """The loss on the tags and brackets of `trees`, and on the tags alone of `tagged`."""
        sentences = [*trees, *tagged]
        encoded = self.encoder([self.as_seen(each.words) for each in sentences])
        gold = torch.tensor([self.tag_numbers[tag] for each in sentences for tag in each.tags], device=encoded.device)
        scores = torch.cat(list(self._tag_scores(encoded, [len(each.words) for each in sentences])))
        tagging = nn.functional.nll_loss(scores, gold, reduction="sum")
        return tagging + self.decoder.loss(encoded[: len(trees)], trees) if trees else tagging

    def predict(self, sentences: Sequence[Sequence[str]]) -> list[Prediction]:
        encoded, lengths = self.encoder(list(map(self.as_seen, sentences))), list(map(len, sentences))
        trees = self.decoder.predict(encoded, lengths)
        rounded = (encoded / VECTOR_UNIT).round().clamp(-127, 127).to("cpu", torch.int8)
        return [
            Prediction(tags.cpu(), *tree, vectors[1 : 1 + len(tags)])
            for tags, tree, vectors in zip(self._tag_scores(encoded, lengths), trees, rounded, strict=True)
        ]

    def length_of(self, words: Sequence[str]) -> int:
        """The positions that a sentence takes in a batch."""
        return self.encoder.length_of(self.as_seen(words))

    def as_seen(self, words: Sequence[str]) -> Sequence[str]:
        """The words as the encoder is given them."""
        return list(map(plain_form, words)) if self._plain_marks else words

    def _tag_scores(self, encoded: Tensor, lengths: Sequence[int]) -> Iterator[Tensor]:
        scores = self.tagger(encoded).float().log_softmax(-1)
        return (row[1 : 1 + length] for row, length in zip(scores, lengths, strict=True))
