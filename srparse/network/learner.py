"""One step of learning. Its groups go to threads and are summed in order, so their number changes nothing."""

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from srparse import _core
from srparse.network.examples import UNKNOWN_TAG, Group
from srparse.network.optimiser import Optimiser
from srparse.network.settings import NetworkSettings
from srparse.network.torch_network import TorchNetwork, VectorPredictor
from srparse.parsing import VECTOR_UNIT

# Callers may give tags, so some sentences come with all of theirs, and as many with half.
_SHARE_WITH_TAGS = 0.02
_TRAIT_DROPOUT = 0.7  # as a share of the dropout


class _Outcome(NamedTuple):
    loss: float
    weights: Sequence[Tensor]  # the gradients, in the order of the optimiser's weights
    embeddings: Tensor


class Learner:
    def __init__(
        self, network: TorchNetwork, settings: NetworkSettings, dropout: float, predictor: VectorPredictor | None
    ) -> None:
        """There is a `predictor` if a teacher's vectors are to be learnt."""
        self.network, self._predictor = network, predictor
        self._settings, self._dropout = settings, dropout
        self._device = network.embeddings.device
        # The weights stay in float32 either way.
        self._is_halved = self._device.type == "cpu" and _core.has_bfloat16()
        weights = dict(network.named_parameters()) | dict(predictor.named_parameters("predictor") if predictor else ())
        self.optimiser = Optimiser(weights, network.embeddings, torch.bfloat16 if self._is_halved else torch.float32)

    def tensors(self) -> dict[str, Tensor]:
        """All that learning changes."""
        return {name: each.detach() for name, each in self.optimiser.weights.items()} | {
            "embeddings": self.network.embeddings,
            **self.optimiser.state,
        }

    def learn(
        self, groups: Sequence[Group], of_peak: float, step: int, rng: np.random.Generator, pool: Executor
    ) -> float:
        """Learns at this share of the peak rates. Returns the loss on trees and tags, summed over the words."""
        rate, embedding_rate = of_peak * self._settings.learning_rate, of_peak * self._settings.embedding_rate
        groups = [group._replace(traits=self._with_some_unknown(group.traits, rng)) for group in groups]
        # Only the embeddings that the step uses get a gradient.
        used = np.unique(np.concatenate([group.traits.ravel() for group in groups]))
        groups = [group._replace(traits=used.searchsorted(group.traits).astype(np.int32)) for group in groups]
        rows = self._tensor(used)
        embeddings = self.network.embeddings[rows].requires_grad_()

        outcomes = list(pool.map(partial(self._gradients, embeddings), groups, rng.spawn(len(groups))))

        def update(number: int, name: str) -> None:
            self.optimiser.update(name, _total([outcome.weights[number] for outcome in outcomes]), rate, step)

        updates = [pool.submit(update, *numbered) for numbered in enumerate(self.optimiser.weights)]
        self.optimiser.update_embeddings(rows, _total([outcome.embeddings for outcome in outcomes]), embedding_rate)
        for each in updates:
            each.result()
        return sum(outcome.loss for outcome in outcomes)

    def _gradients(self, embeddings: Tensor, group: Group, rng: np.random.Generator) -> _Outcome:
        def drop(words: Tensor) -> Tensor:
            """A sentence loses the same channels in all its words."""
            kept = rng.random((len(words), 1, words.shape[2]), np.float32) >= self._dropout
            return words * torch.from_numpy(kept / np.float32(1 - self._dropout)).to(self._device)

        shown = rng.choice([1, 0.5, 0], (len(group.tags), 1), p=[_SHARE_WITH_TAGS] * 2 + [1 - 2 * _SHARE_WITH_TAGS])
        given_tags = np.where(rng.random(group.tags.shape) < shown, group.tags + 1, 0)
        with torch.autocast(self._device.type, torch.bfloat16, enabled=self._is_halved, cache_enabled=False):
            reading = self.network.read(self._tensor(group.traits), self._tensor(given_tags), embeddings, drop)
            action_scores = self.network.score_states(reading, self._tensor(group.states))
            loss = self._loss(action_scores, group.actions) + self._loss(reading.tag_scores, group.tags)
            with_vectors = loss + self._settings.vector_weight * self._vector_loss(reading.words, group)
        weights = [embeddings, *self.optimiser.weights.values()]
        gradients = torch.autograd.grad(with_vectors / self._settings.batch_words, weights, materialize_grads=True)
        return _Outcome(loss.item(), weights=gradients[1:], embeddings=gradients[0])

    def _loss(self, scores: Tensor, right: np.ndarray) -> Tensor:
        wanted = self._tensor(right).flatten()
        return functional.cross_entropy(scores.flatten(0, 1), wanted, ignore_index=UNKNOWN_TAG, reduction="sum")

    def _vector_loss(self, words: Tensor, group: Group) -> Tensor | float:
        """The mean squared error of each word's vector, summed over the words."""
        if not (self._predictor and len(group.vectors)):
            return 0.0
        predicted = self._predictor(words.index_select(0, self._tensor(group.with_vectors)))
        wanted = torch.from_numpy(group.vectors).to(self._device) * VECTOR_UNIT
        return functional.mse_loss(predicted, wanted, reduction="sum") / wanted.shape[-1]

    def _with_some_unknown(self, traits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """So that it learns to do without a trait, as it must for new words."""
        is_dropped = rng.random(traits.shape) < self._dropout * _TRAIT_DROPOUT
        return np.where(is_dropped, np.arange(_core.TRAITS), traits)

    def _tensor(self, numbers: np.ndarray) -> Tensor:
        return torch.from_numpy(numbers).to(self._device, torch.long)


def _total(parts: Sequence[Tensor]) -> Tensor:
    return sum(parts[1:], parts[0])
