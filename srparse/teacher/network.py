"""An encoder with a tag head and a decoder."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

import torch
from torch import Tensor, nn

from srparse.teacher.decoders.spans import SpanDecoder
from srparse.teacher.decoders.transitions import TransitionDecoder
from srparse.teacher.encoder import Encoder, trait_vocabulary
from srparse.teacher.pretrained import Pretrained
from srparse.teacher.settings import BILSTM, NeuralSettings
from srparse.text import plain_form, tag_set
from srparse.trees import Flat, Span


class Prediction(NamedTuple):
    tag_scores: Tensor  # [word, tag] log probabilities
    spans: list[Span]
    score: float


class Network(nn.Module):
    def __init__(self, spec: dict[str, Any], pretrained: Pretrained | None = None) -> None:
        """`spec` is JSON: all that it takes to build the network again, but the weights."""
        super().__init__()
        self.spec = spec
        self.settings = settings = NeuralSettings(**spec["settings"])
        # Models of format version 1 learnt each way of writing a mark apart.
        self._plain_marks = bool(spec.get("plain_marks"))
        self.tags = [str(tag) for tag in spec["tags"]]
        self.tag_numbers = {tag: number for number, tag in enumerate(self.tags)}
        pretrained = pretrained or (spec["pretrained"] and Pretrained(spec["pretrained"]))
        self.encoder = Encoder(spec["traits"], pretrained, settings.width, settings.dropout)
        self.tagger = nn.Linear(self.encoder.size, len(self.tags))
        self.decoder = (
            SpanDecoder(spec["symbols"], self.encoder.size, settings.likely)
            if settings.decoder == "span"
            else TransitionDecoder(spec["symbols"], self.encoder.size, settings)
        )

    @classmethod
    def untrained(cls, trees: Sequence[Flat], settings: NeuralSettings) -> "Network":
        pretrained = None if settings.encoder == BILSTM else Pretrained.download(settings)
        spec = {
            "settings": asdict(settings),
            "tags": tag_set(trees),
            "traits": trait_vocabulary(plain_form(word) for tree in trees for word in tree.words),
            "symbols": (SpanDecoder if settings.decoder == "span" else TransitionDecoder).symbols_of(trees),
            "pretrained": pretrained and pretrained.spec,
            "plain_marks": True,
        }
        return cls(spec, pretrained)

    def loss(self, trees: Sequence[Flat]) -> Tensor:
        encoded = self.encoder([self._as_seen(tree.words) for tree in trees])
        gold = torch.tensor([self.tag_numbers[tag] for tree in trees for tag in tree.tags], device=encoded.device)
        scores = torch.cat(list(self._tag_scores(encoded, [len(tree.words) for tree in trees])))
        return self.decoder.loss(encoded, trees) + nn.functional.nll_loss(scores, gold, reduction="sum")

    def predict(self, sentences: Sequence[Sequence[str]]) -> list[Prediction]:
        encoded, lengths = self.encoder(list(map(self._as_seen, sentences))), list(map(len, sentences))
        trees = self.decoder.predict(encoded, lengths)
        return [
            Prediction(tags.cpu(), *tree) for tags, tree in zip(self._tag_scores(encoded, lengths), trees, strict=True)
        ]

    def length_of(self, words: Sequence[str]) -> int:
        """The positions that a sentence takes in a batch."""
        return self.encoder.length_of(self._as_seen(words))

    def _as_seen(self, words: Sequence[str]) -> Sequence[str]:
        return list(map(plain_form, words)) if self._plain_marks else words

    def _tag_scores(self, encoded: Tensor, lengths: Sequence[int]) -> Iterator[Tensor]:
        scores = self.tagger(encoded).float().log_softmax(-1)
        return (row[1 : 1 + length] for row, length in zip(scores, lengths, strict=True))
