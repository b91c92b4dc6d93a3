"""The network in torch, for training. The core's `network/` computes the same in integers."""

from collections.abc import Callable
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from srparse import _core
from srparse.network.integers import EMBEDDING_UNIT, NORMALISED, RECTIFIED
from srparse.network.repertoire import Repertoire
from srparse.network.settings import Shape

# What the core's integers can hold.
MAX_EMBEDDING = 127 * EMBEDDING_UNIT
_MAX_NORMALISED, _MAX_HIDDEN = 63 * NORMALISED.unit, 127 * RECTIFIED.unit
_EPSILON = 1e-3
_FIRST_SPREAD = 0.05


class Batch(NamedTuple):
    """Sentences of one length, which need no padding."""

    traits: Tensor  # [sentence, word, trait], as rows of the embeddings
    given_tags: Tensor  # [sentence, word], from 1; 0 where none is given
    states: Tensor  # [sentence, state, fences and then rows], as `state_inputs.h` has them


class Scores(NamedTuple):
    tags: Tensor  # [sentence, word, tag]
    actions: Tensor  # [sentence, state, action]


class Twin(nn.Module):
    embeddings: Tensor

    def __init__(self, shape: Shape, repertoire: Repertoire, keys: int) -> None:
        super().__init__()
        self.shape = shape
        width, tags, actions = shape.width, len(repertoire.tags), len(repertoire.actions)
        # A step touches few embeddings, so the optimiser updates those itself, and they are no parameter.
        self.register_buffer("embeddings", torch.randn(_core.TRAITS + keys, width) * _FIRST_SPREAD)
        self.tag_embeddings = nn.Parameter(torch.randn(tags, width) * _FIRST_SPREAD)
        self.layers = nn.ModuleList(
            nn.LSTM(width, width // 2, batch_first=True, bidirectional=True) for _ in range(shape.layers)
        )
        self.tagger = nn.Linear(width, tags)
        self.roles = nn.Linear(width, _core.ROLES * shape.hidden)
        self.state_rows = nn.Parameter(torch.zeros(_core.SHARED_STATE_ROWS + 2 * actions, shape.hidden))
        self.chooser = nn.Linear(shape.hidden, actions)

    def forward(self, batch: Batch, embeddings: Tensor, drop: Callable[[Tensor], Tensor] = lambda x: x) -> Scores:
        """`embeddings` holds the rows that the batch's traits point to."""
        sentences, length, _ = batch.traits.shape
        half = self.shape.width // 2

        words = functional.embedding_bag(batch.traits.flatten(0, 1), embeddings, mode="sum").view(sentences, length, -1)
        tag_embeddings = functional.pad(self.tag_embeddings.clamp(-MAX_EMBEDDING, MAX_EMBEDDING), (0, 0, 1, 0))
        words = words + functional.embedding(batch.given_tags, tag_embeddings)
        for layer in self.layers:
            # Torch gives the rightward half first; a word keeps it second, beside the fence that it has read up to.
            words = words + layer(drop(_normalised(words)))[0].roll(half, -1)
        words = drop(_normalised(words))

        # A fence is the second half of the word before it, and the first half of the word after.
        fences = functional.pad(words.flatten(1), (half, half)).view(sentences, length + 1, -1)
        parts = torch.cat([self.state_rows, self.roles(fences).view(-1, self.shape.hidden)])
        hidden = functional.embedding_bag(self._parts_of(batch).flatten(0, 1), parts, mode="sum")
        actions = self.chooser(functional.hardtanh(hidden, 0, _MAX_HIDDEN))
        return Scores(self.tagger(words), actions.view(sentences, batch.states.shape[1], -1))

    def _parts_of(self, batch: Batch) -> Tensor:
        """What each state sums, as places among the state rows and then [sentence, fence, role]."""
        sentences, length, _ = batch.traits.shape
        device = batch.states.device
        fences, rows = batch.states[..., : _core.ROLES], batch.states[..., _core.ROLES :]
        fences = fences + (length + 1) * torch.arange(sentences, device=device)[:, None, None]
        roles = len(self.state_rows) + fences * _core.ROLES + torch.arange(_core.ROLES, device=device)
        return torch.cat([roles, rows], -1)


def _normalised(words: Tensor) -> Tensor:
    scaled = functional.rms_norm(words, words.shape[-1:], eps=_EPSILON)
    return functional.hardtanh(scaled, -_MAX_NORMALISED, _MAX_NORMALISED)
