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
from srparse.network.sums import sums_of_rows

# What the core's integers can hold.
MAX_EMBEDDING = 127 * EMBEDDING_UNIT
_MAX_NORMALISED, _MAX_HIDDEN = 63 * NORMALISED.unit, 127 * RECTIFIED.unit
_EPSILON = 1e-3
_FIRST_SPREAD = 0.05
_PREDICTOR_WIDTH = 256


class Reading(NamedTuple):
    words: Tensor  # [sentence, word, width]
    roles: Tensor  # [sentence, fence, role, hidden]
    head_roles: Tensor | None  # [sentence, word, head role, hidden], in a dependency parser
    tag_scores: Tensor  # [sentence, word, tag]


class TorchNetwork(nn.Module):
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
        self.head_roles = nn.Linear(width, _core.HEAD_ROLES * shape.hidden) if repertoire.builds_arcs else None

    def read(
        self, traits: Tensor, given_tags: Tensor, embeddings: Tensor, drop: Callable[[Tensor], Tensor] = lambda x: x
    ) -> Reading:
        """All that is worked out once for each word. The sentences are of one length, and so need no padding.

        `traits` is [sentence, word, trait], as rows of `embeddings`. `given_tags` count from 1; 0 is none.
        """
        sentences, length, _ = traits.shape
        half = self.shape.width // 2

        words = sums_of_rows(embeddings, traits.flatten(0, 1)).view(sentences, length, -1)
        tag_embeddings = functional.pad(self.tag_embeddings.clamp(-MAX_EMBEDDING, MAX_EMBEDDING), (0, 0, 1, 0))
        words = words + functional.embedding(given_tags, tag_embeddings)
        for layer in self.layers:
            # Torch gives the rightward half first; a word keeps it second, beside the fence that it has read up to.
            words = words + layer(drop(_normalised(words)))[0].roll(half, -1)
        words = drop(_normalised(words))

        # A fence is the second half of the word before it, and the first half of the word after.
        fences = functional.pad(words.flatten(1), (half, half)).view(sentences, length + 1, -1)
        head_roles = self.head_roles(words).unflatten(2, (_core.HEAD_ROLES, -1)) if self.head_roles else None
        return Reading(words, self.roles(fences).unflatten(2, (_core.ROLES, -1)), head_roles, self.tagger(words))

    def score_states(self, reading: Reading, states: Tensor) -> Tensor:
        """[sentence, state, action]. `states` is [sentence, state, fences, heads and rows], as in `state_inputs.h`."""
        # One table holds all that states sum: the learnt rows, each fence in each role, and each word in each of its.
        parts = [self.state_rows, reading.roles.flatten(0, 2)]
        places = [len(parts[0]) + _places_in(reading.roles, states[..., : _core.ROLES])]
        rows = states[..., _core.ROLES :]
        if reading.head_roles is not None:
            # A missing item's head is -1, and adds nothing.
            padded = functional.pad(reading.head_roles, (0, 0, 0, 0, 1, 0))
            places.append(sum(map(len, parts)) + _places_in(padded, rows[..., : _core.HEAD_ROLES] + 1))
            parts.append(padded.flatten(0, 2))
            rows = rows[..., _core.HEAD_ROLES :]
        hidden = sums_of_rows(torch.cat(parts), torch.cat([*places, rows], -1).flatten(0, 1))
        scores: Tensor = self.chooser(functional.hardtanh(hidden, 0, _MAX_HIDDEN))
        return scores.view(*states.shape[:2], -1)


class VectorPredictor(nn.Module):
    """Predicts a teacher's vector of a word from the network's. It serves only the training, and no model stores it."""

    def __init__(self, width: int, dimensions: int) -> None:
        super().__init__()
        self.inner, self.outer = nn.Linear(width, _PREDICTOR_WIDTH), nn.Linear(_PREDICTOR_WIDTH, dimensions)

    def forward(self, words: Tensor) -> Tensor:
        predicted: Tensor = self.outer(self.inner(words).relu())
        return predicted


def _places_in(roles: Tensor, positions: Tensor) -> Tensor:
    """For [sentence, state, role] positions, their rows in `roles` once that is flat."""
    sentences, length, count = roles.shape[:3]
    firsts = length * torch.arange(sentences, device=positions.device)[:, None, None]
    return (firsts + positions) * count + torch.arange(count, device=positions.device)


def _normalised(words: Tensor) -> Tensor:
    scaled = functional.rms_norm(words, words.shape[-1:], eps=_EPSILON)
    return functional.hardtanh(scaled, -_MAX_NORMALISED, _MAX_NORMALISED)
