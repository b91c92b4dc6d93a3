"""The network's training: rounds, the choice of the best on dev, and checkpoints."""

import hashlib
import json
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import torch

from srbase import Advance, Arrays, Format, InputError, Progress, remove_partials_of, without_infinity
from srparse import _core
from srparse.evaluation import score_lines
from srparse.network.decoder import NetworkDecoder, search_of
from srparse.network.examples import ExampleMaker, Examples
from srparse.network.export import integers_of
from srparse.network.learner import Learner
from srparse.network.repertoire import Repertoire
from srparse.network.schedule import Round, plan_rounds
from srparse.network.settings import NETWORK, NetworkSettings
from srparse.network.twin import Twin
from srparse.network.variation import varied
from srparse.network.vocabulary import commonest_keys
from srparse.network.warm_start import WarmStart
from srparse.parsing import AutoChunk, Dependencies, Model, parse_gold
from srparse.text import Tokenizer, fold_of
from srparse.trees import Flat, HeadRules, Language, load_language, rules_for

CHECKPOINT_FORMAT = Format("training checkpoint", b"SRTWINS\n", 1)
_WARM_UP = 0.02  # of the training
_MOST_JUDGED = 10  # rounds that are scored on dev


@dataclass
class _Position:
    """How far the training has come."""

    rounds: list[dict[str, Any]] = field(default_factory=list)  # the loss and dev F1 of each finished one
    best_round: int = 0
    steps: int = 0


class NetworkTraining:
    def __init__(
        self,
        gold: Sequence[Flat],
        settings: NetworkSettings,
        *,
        auto: Sequence[AutoChunk] = (),
        tables: Dependencies | None = None,
        start: WarmStart | None = None,
        language: Language | None = None,
        rules: HeadRules | None = None,
    ) -> None:
        """The network learns the tags and labels of `gold`; without any, those of the teacher and of `start`.

        `language` and `rules` stand in for those that the settings name.
        """
        self._gold = gold = [tree for tree in gold if tree.words]
        auto = [chunk for chunk in auto if chunk.words]
        sample = gold or [tree for chunk in auto[:1] for tree in chunk.read() if tree.words]
        if not sample:
            raise InputError("there are no trees to train on")
        gold_words, auto_words = sum(len(tree.words) for tree in gold), sum(chunk.words for chunk in auto)
        self._settings = settings.for_text(gold_words, auto_words, from_a_model=start is not None)
        self._shape = settings.shape(start.network.shape if start else None)
        self._language = language or load_language(settings.language)
        self._rules = rules or rules_for(settings.heads, sample, self._language)
        self._rules.warn_of(self._rules.unknown_labels(sample))
        self._tables = tables
        self._bins = [_core.Bins(slots) for slots in tables.for_training] if tables else [None]
        self._rounds = plan_rounds(gold, auto, self._settings)

        tracked_heads = self._rules if tables else None
        self._repertoire = Repertoire.of(sample, tracked_heads)
        self._keys = commonest_keys(chain([gold], (chunk.read() for chunk in auto)), settings.vocabulary)
        if start:
            self._repertoire = self._repertoire if gold else start.network.repertoire.together_with(self._repertoire)
            self._keys = start.with_new_keys(self._keys)
            start.warn_of_another_language(settings.language, sample)
        self._maker = ExampleMaker(self._repertoire, _core.Vocabulary(self._keys), tracked_heads)
        self._learner = Learner(self._first_twin(start), self._settings)
        self._best: Arrays = {}
        self._at = _Position()

    @property
    def twin(self) -> Twin:
        return self._learner.twin

    def run(
        self,
        tokenizer: Tokenizer,
        dev: Sequence[Flat],
        threads: int,
        progress: Progress,
        checkpoint: Path | None = None,
    ) -> Model:
        """Train, and return the round with the best F1 on `dev`; without one, the last."""
        inputs = self._digest(dev)
        if checkpoint:
            remove_partials_of(checkpoint)
            if checkpoint.exists() and self._restore(checkpoint, inputs):
                progress.say(f"Going on after round {len(self._at.rounds)}")
        total, done = sum(each.words for each in self._rounds), self._words_done()
        with _pool_of(threads) as pool, progress.task("Training the network", total, done) as advance:
            for number in range(len(self._at.rounds) + 1, len(self._rounds) + 1):
                started = time.perf_counter()
                loss = self._learn_round(number, pool, advance)
                seconds = time.perf_counter() - started
                f1 = self._judge(number, dev, threads)
                self._at.rounds.append({"loss": loss, "dev_f1": f1})
                if checkpoint and number < len(self._rounds):
                    self._save(checkpoint, inputs)
                on_dev = "" if f1 is None else f", dev F1 {f1:.2f}"
                progress.say(f"Round {number} of {len(self._rounds)}: {seconds:.1f} s, loss {loss:.3f} a word{on_dev}")
        record = {
            "settings": {"scorer": NETWORK, **without_infinity(asdict(self._settings))},
            "trees": len(self._gold),
            "rounds": self._at.rounds,
            "best_round": self._at.best_round,
        }
        return Model(tokenizer, self._decoder(self._best), self._rules, self._language, record)

    def _first_twin(self, start: WarmStart | None) -> Twin:
        with torch.random.fork_rng([]):
            torch.manual_seed(self._settings.seed)
            if start:
                twin = start.carried_over(self._repertoire, self._keys)
            else:
                twin = Twin(self._shape, self._repertoire, len(self._keys))
        return twin.to("cuda" if torch.cuda.is_available() else "cpu")

    def _words_done(self) -> int:
        return sum(each.words for each in self._rounds[: len(self._at.rounds)])

    def _learn_round(self, number: int, pool: Executor, advance: Advance) -> float:
        """Returns the loss for a word."""
        chance, this = np.random.default_rng([self._settings.seed, number]), self._rounds[number - 1]
        parts = list(filter(None, self._examples(this, chance)))
        if not parts:
            return 0.0
        examples = Examples.joined(parts)
        del parts
        total, done, loss = sum(each.words for each in self._rounds), float(self._words_done()), 0.0
        for groups in examples.steps(self._settings.batch_words, chance):
            words = sum(group.tags.size for group in groups) / len(examples.tags) * this.words
            elapsed = (done + words / 2) / total
            of_peak = min(elapsed / _WARM_UP, (1 - elapsed) / (1 - _WARM_UP))
            self._at.steps += 1
            loss += self._learner.learn(groups, of_peak, self._at.steps, chance, pool)
            done += words
            advance(words)
        return loss / len(examples.tags)

    def _examples(self, this: Round, chance: np.random.Generator) -> Iterator[Examples | None]:
        folds = len(self._bins)
        for fold, bins in enumerate(self._bins):
            trees = [
                self._gold[index] for index in this.gold.tolist() if fold_of(index, len(self._gold), folds) == fold
            ]
            yield self._maker.make(varied(trees, self._settings.vary, chance), bins)
        for chunk in this.chunks:
            yield self._maker.make(
                varied(chunk.read(), self._settings.vary, chance), self._bins[chunk.fold_among(folds)]
            )

    def _judge(self, number: int, dev: Sequence[Flat], threads: int) -> float | None:
        left = len(self._rounds) - number
        if left and (not dev or left % (1 + len(self._rounds) // _MOST_JUDGED)):
            return None
        weights = integers_of(self.twin, self._keys)
        f1 = score_lines(dev, parse_gold(self._decoder(weights), dev, threads), self._language).f1 if dev else None
        if f1 is None or all(f1 >= (earlier["dev_f1"] or 0) for earlier in self._at.rounds):
            self._best, self._at.best_round = weights, number
        return f1

    def _decoder(self, weights: Arrays) -> NetworkDecoder:
        slots = self._tables.slots if self._tables else None
        return NetworkDecoder(self._repertoire, self._shape, weights, slots, search_of(self._settings))

    def _digest(self, dev: Sequence[Flat]) -> str:
        """Of all that the training starts from, so that another one's checkpoint is not taken up."""
        rounds = [each.words for each in self._rounds]
        digest = hashlib.sha256(json.dumps([self._gold, dev, asdict(self._settings), rounds]).encode())
        digest.update(self._keys.data)
        digest.update(self.twin.roles.weight.detach().cpu().numpy().data)
        digest.update(self._tables.slots.data if self._tables else b"")
        return digest.hexdigest()

    def _save(self, path: Path, inputs: str) -> None:
        arrays = {name: tensor.cpu().numpy() for name, tensor in self._learner.tensors().items()}
        arrays |= {f"best.{name}": array for name, array in self._best.items()}
        CHECKPOINT_FORMAT.write(path, {"inputs": inputs, "position": asdict(self._at)}, arrays)

    def _restore(self, path: Path, inputs: str) -> bool:
        with CHECKPOINT_FORMAT.reading(path) as (meta, arrays):
            if meta["inputs"] != inputs:
                return False
            for name, tensor in self._learner.tensors().items():
                tensor.copy_(torch.tensor(arrays[name].reshape(tensor.shape)))
            self._best = {
                name.removeprefix("best."): array.copy() for name, array in arrays.items() if name.startswith("best.")
            }
            self._at = _Position(**meta["position"])
        return True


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
