"""Trains the network, in rounds of gold trees and a teacher's."""

import copy
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import asdict
from itertools import chain

import numpy as np
import torch

from srbase import without_infinity
from srparse import _core
from srparse.learning import AutoChunk, Job, Round, Stored, TrainingData, learn_in_rounds
from srparse.network.decoder import NetworkDecoder, search_of
from srparse.network.examples import ExampleMaker, Examples
from srparse.network.export import integers_of
from srparse.network.learner import Learner
from srparse.network.repertoire import Repertoire
from srparse.network.schedule import RoundTrees, plan_rounds
from srparse.network.settings import NETWORK, NetworkSettings
from srparse.network.terse_forms import terse_forms
from srparse.network.torch_network import TorchNetwork, VectorPredictor
from srparse.network.variation import varied
from srparse.network.vocabulary import commonest_keys
from srparse.network.warm_start import WarmStart, averaged
from srparse.parsing import Model, Vectors
from srparse.text import Tokenizer, fold_of
from srparse.trees import Flat

_WARM_UP = 0.02  # of the training
_MOST_SCORED = 10  # rounds that are scored on dev


class NetworkTrainer:
    """The network's `Trainer`. It learns the gold trees' tags and labels; without any, the teacher's and `start`'s."""

    round_name = "round"
    can_stop_within_a_round = False

    def __init__(self, data: TrainingData, settings: NetworkSettings, start: WarmStart | None = None) -> None:
        """`settings` are resolved: none is left to be chosen."""
        gold, auto = data.gold, [chunk for chunk in data.auto if chunk.words]
        self._data, self._settings, self._shape = data, settings, settings.shape
        self._bins = [_core.Bins(slots) for slots in data.tables.for_training] if data.tables else [None]
        self._plan = plan_rounds(gold, auto, settings)
        count = len(self._plan)
        scored = range(count, 0, -1 - count // _MOST_SCORED)
        self.rounds = [Round(each.words, number in scored) for number, each in enumerate(self._plan, 1)]

        sample = gold or [tree for tree in max(auto, key=lambda chunk: chunk.words).read() if tree.words]
        data.rules.warn_of(data.rules.unknown_labels(sample))
        tracked_heads = data.rules if data.tables else None
        self._repertoire = Repertoire.of(sample, tracked_heads)
        self._keys = commonest_keys(chain([gold], (chunk.read() for chunk in auto)), settings.vocabulary)
        if start:
            self._repertoire = self._repertoire if gold else start.network.repertoire.together_with(self._repertoire)
            if self._repertoire.builds_arcs == start.network.repertoire.builds_arcs:
                self._keys = start.with_new_keys(self._keys)
            else:
                self._keys = start.with_keys_for_other_trees(self._keys, settings.vocabulary)
            start.warn_of_another_language(settings.language, sample)
        self._maker = ExampleMaker(self._repertoire, _core.Vocabulary(self._keys), tracked_heads)
        self.network = self._first_network(start)
        self._before = copy.deepcopy(self.network) if start and 0 < settings.new_share < 1 else None
        dropout = settings.dropout_for(data.gold_words, data.auto_words, from_a_model=bool(start))
        self._learner = Learner(self.network, settings, dropout, self._first_predictor(auto))
        self._steps = 0
        self._loss = 0.0  # for a word, in the round under way

    def run(self, tokenizer: Tokenizer, job: Job) -> Model:
        """Train, and return the round with the best F1 on dev; without one, the last."""
        data, outcome = self._data, learn_in_rounds(self, self._data, job)
        settings = {"scorer": NETWORK, **without_infinity(asdict(self._settings))}
        record = {"settings": settings, "trees": len(data.gold)} | outcome.record
        return Model(tokenizer, self.decoder(outcome.weights), data.rules, data.language, record)

    def learn(self, number: int, threads: int) -> Iterator[float]:
        rng, this = np.random.default_rng([self._settings.seed, number]), self._plan[number - 1]
        self._loss = 0.0
        if not (parts := list(filter(None, self._examples(this, rng)))):
            return
        examples = Examples.joined(parts)
        del parts
        total, done = (float(sum(each.words for each in rounds)) for rounds in (self._plan, self._plan[: number - 1]))
        with _pool_of(threads) as pool:
            for groups in examples.steps(self._settings.batch_words, rng):
                words = sum(group.tags.size for group in groups) / len(examples.tags) * this.words
                elapsed = (done + words / 2) / total
                of_peak = min(elapsed / _WARM_UP, (1 - elapsed) / (1 - _WARM_UP))
                self._steps += 1
                self._loss += self._learner.learn(groups, of_peak, self._steps, rng, pool) / len(examples.tags)
                done += words
                yield words

    def finish_round(self) -> tuple[dict[str, float], str]:
        return {"loss": self._loss}, f"loss {self._loss:.3f} a word"

    def weights(self) -> Stored:
        network = averaged(self._before, self.network, self._settings.new_share) if self._before else self.network
        return {}, integers_of(network, self._keys)

    def decoder(self, weights: Stored) -> NetworkDecoder:
        slots = self._data.tables.slots if self._data.tables else None
        return NetworkDecoder(self._repertoire, self._shape, weights[1], slots, search_of(self._settings))

    def state(self) -> Stored:
        return {"steps": self._steps}, {name: tensor.cpu().numpy() for name, tensor in self._learner.tensors().items()}

    def restore(self, state: Stored) -> None:
        meta, arrays = state
        self._steps = meta["steps"]
        for name, tensor in self._learner.tensors().items():
            tensor.copy_(torch.tensor(arrays[name].reshape(tensor.shape)))

    def _first_network(self, start: WarmStart | None) -> TorchNetwork:
        with torch.random.fork_rng([]):
            torch.manual_seed(self._settings.seed)
            if start:
                network = start.carried_over(self._repertoire, self._keys, self._shape)
            else:
                network = TorchNetwork(self._shape, self._repertoire, len(self._keys))
        return network.to("cuda" if torch.cuda.is_available() else "cpu")

    def _first_predictor(self, auto: Sequence[AutoChunk]) -> VectorPredictor | None:
        sources = chain([self._data.gold_vectors], (chunk.read_vectors() for chunk in auto))
        if not self._settings.vector_weight or not (vectors := next(filter(None, sources), None)):
            return None
        with torch.random.fork_rng([]):
            torch.manual_seed(self._settings.seed)
            predictor = VectorPredictor(self._shape.width, dimensions=next(iter(vectors.values())).shape[1])
        return predictor.to(self.network.embeddings.device)

    def _examples(self, this: RoundTrees, rng: np.random.Generator) -> Iterator[Examples | None]:
        gold, folds, settings = self._data.gold, len(self._bins), self._settings

        def examples(trees: Sequence[Flat], fold: int, vectors: Vectors) -> Examples | None:
            learnt = varied(trees, settings.vary, rng) + terse_forms(trees, settings.terse, rng)
            return self._maker.make(learnt, self._bins[fold], vectors)

        for fold in range(folds):
            trees = [gold[index] for index in this.gold.tolist() if fold_of(index, len(gold), folds) == fold]
            yield examples(trees, fold, self._data.gold_vectors)
        for chunk in this.chunks:
            yield examples(chunk.read(), chunk.fold_among(folds), chunk.read_vectors())


@contextmanager
def _pool_of(threads: int) -> Iterator[Executor]:
    """Our threads share the work, and torch uses one for each, since its own sums depend on how many it has."""
    before = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with ThreadPoolExecutor(threads, initializer=torch.set_num_threads, initargs=(1,)) as pool:
            yield pool
    finally:
        torch.set_num_threads(before)
