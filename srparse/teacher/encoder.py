"""Words in context: learnt embeddings, with or without a pretrained encoder, under a BiLSTM."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

import torch
from torch import Tensor, nn

from srparse.teacher.pretrained import Pretrained

_EMBEDDING = 48
_TRAITS = 5
_FEWEST_SIGHTINGS = 2


def _traits(word: str) -> list[str]:
    lower = word.lower()
    shape = "".join("X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c for c in word)
    short_shape = re.sub(r"(.)\1+", r"\1\1", shape)[:8]
    return [f"w {lower}", f"p {word[:2]}", f"s {lower[-3:]}", f"e {word[-1:]}", f"x {short_shape}"]


def trait_vocabulary(words: Iterable[str]) -> list[str]:
    counts = Counter(trait for word in words for trait in _traits(word))
    return sorted(trait for trait, count in counts.items() if count >= _FEWEST_SIGHTINGS)


def known_words(traits: Iterable[str]) -> list[str]:
    return [trait.removeprefix("w ") for trait in traits if trait.startswith("w ")]


def run_lstm(lstm: nn.LSTM, vectors: Tensor) -> Tensor:
    """Always in float32: many processors have no LSTM kernel for bfloat16."""
    with torch.autocast(vectors.device.type, enabled=False):
        outputs: Tensor = lstm(vectors.float())[0]
    return outputs


class BiLstm(nn.Module):
    """Each direction sees the padding last, so a sentence's result does not depend on its batch."""

    def __init__(self, inputs: int, width: int) -> None:
        super().__init__()
        self.rightward = nn.LSTM(inputs, width, batch_first=True)
        self.leftward = nn.LSTM(inputs, width, batch_first=True)

    def forward(self, vectors: Tensor, lengths: Tensor) -> Tensor:
        rows = torch.arange(len(vectors))[:, None]
        mirrored = (lengths[:, None] - 1 - torch.arange(vectors.shape[1])) % vectors.shape[1]
        leftward = run_lstm(self.leftward, vectors[rows, mirrored])[rows, mirrored]
        return torch.cat([run_lstm(self.rightward, vectors), leftward], -1)


class Encoder(nn.Module):
    def __init__(self, traits: Sequence[str], pretrained: Pretrained | None, width: int, dropout: float) -> None:
        super().__init__()
        self.size = 2 * width
        self.pretrained = pretrained
        self.embedding = nn.Embedding(len(traits) + 1, _EMBEDDING)
        nn.init.normal_(self.embedding.weight, std=0.1)
        self.mix = nn.Linear(_TRAITS * _EMBEDDING + (pretrained.size if pretrained else 0), self.size)
        self.boundary = nn.Parameter(torch.zeros(self.size))
        self.layers = nn.ModuleList(BiLstm(self.size, width) for _ in range(1 if pretrained else 2))
        self.dropout = nn.Dropout(dropout)
        self.norm = nn.LayerNorm(self.size)
        numbers = {trait: number for number, trait in enumerate(traits, 1)}
        self._numbers = lru_cache(1 << 17)(lambda word: [numbers.get(trait, 0) for trait in _traits(word)])

    def length_of(self, words: Sequence[str]) -> int:
        """The positions that a sentence takes in a batch."""
        return self.pretrained.length_of(words) if self.pretrained else len(words)

    def forward(self, sentences: Sequence[Sequence[str]]) -> Tensor:
        """[sentence, 1 + word, size], with a boundary before and after each sentence."""
        longest, device = max(map(len, sentences)), self.boundary.device
        rows = [[*map(self._numbers, words), *[[0] * _TRAITS] * (longest - len(words))] for words in sentences]
        traits = torch.tensor(rows, device=device)
        if self.training:
            # So that it learns to do without them, as it must for new words.
            traits = traits * (torch.rand(traits.shape, device=device) >= self.dropout.p)
        inputs = [self.embedding(traits).flatten(2), *([self.pretrained(sentences)] if self.pretrained else [])]
        vectors = nn.functional.pad(self.mix(torch.cat(inputs, -1)).float(), (0, 0, 1, 1))
        lengths = torch.tensor([len(words) + 2 for words in sentences])
        vectors[:, 0] = vectors[torch.arange(len(sentences)), lengths - 1] = self.boundary
        for layer in self.layers:
            vectors = vectors + layer(self.dropout(vectors), lengths)
        encoded: Tensor = self.dropout(self.norm(vectors))
        return encoded
