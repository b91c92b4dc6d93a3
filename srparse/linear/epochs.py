"""The parser's training loop: epochs over gold trees and a teacher's, each scored on dev."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from itertools import zip_longest
from pathlib import Path

import numpy as np

from srbase import Advance, InputError, Progress, ordered_map, without_infinity
from srparse import _core
from srparse.evaluation import score_lines
from srparse.features import (
    Template,
    Weights,
    compile_parser,
    first_step,
    is_analysed,
    new_perceptron,
    read_parser_templates,
    up_to_order,
)
from srparse.linear.decoder import Decoder
from srparse.linear.examples import Example, make_examples
from srparse.linear.history import Epoch, History
from srparse.linear.treebank import Treebank
from srparse.parsing import AutoChunk, Dependencies, Model, Search, chunks_by_epoch, parse_gold
from srparse.settings import OFFLINE, UPDATES, Settings
from srparse.text import Lattice, Tagger, fold_of, lines_of
from srparse.trees import Flat

_BATCHES_A_CALL = 32  # between them, Python shows progress and hears Ctrl-C


@dataclass
class _Tally:
    seen: int = 0
    wrong: int = 0


class ParserTraining:
    """The core's trainer holds the gold examples throughout, and after them one chunk's at a time."""

    def __init__(
        self,
        treebank: Treebank,
        settings: Settings,
        tagger: Tagger,
        lattice: Lattice,
        tables: Dependencies | None,
        auto: Sequence[AutoChunk] = (),
    ) -> None:
        """`lattice` has the jackknifed tags of the treebank."""
        self._treebank, self._tagger, self._tables = treebank, tagger, tables
        self._settings = settings = settings.for_treebank(len(treebank.trees))
        self._templates = _usable_templates(settings.features, tables)
        reads_analyses = any(is_analysed(atom) for template in self._templates for atom in template)
        self._analyser = treebank.analyser if reads_analyses else None

        self._step = first_step(settings.patience)
        self._perceptron = new_perceptron(
            len(treebank.actions), self._templates, settings.min_updates, settings.patience
        )
        self._trainer = self._new_trainer()
        self._history = History()

        self._bins_by_fold = [_core.Bins(slots) for slots in tables.for_training] if tables else [None]
        self._chunks = chunks_by_epoch(auto, passes=settings.auto_passes, epochs=settings.epochs, seed=settings.seed)
        self._gold_words = sum(len(tree.words) for tree in treebank.trees)
        self._gold_examples = 0
        for example in self._examples(treebank.trees, treebank.derivations, lattice):
            self._add(example, fold_of(example.tree, len(treebank.trees), len(self._bins_by_fold)))
            self._gold_examples += 1

    def run(self, dev: Sequence[Flat], threads: int, progress: Progress, checkpoint: Path | None = None) -> Model:
        """Train, and return the epoch with the best F1 on `dev`; without one, the last."""
        if checkpoint and checkpoint.exists():
            self._history = History.restore(checkpoint, self._perceptron)
            progress.say(f"Going on after epoch {len(self._history.epochs)}")
        done, last = len(self._history.epochs), self._settings.epochs
        words_by_epoch = [self._gold_words + sum(chunk.words for chunk in chunks) for chunks in self._chunks]

        with progress.task("Training the parser", sum(words_by_epoch), sum(words_by_epoch[:done])) as advance:
            for epoch in range(done + 1, last + 1):
                started = time.perf_counter()
                tally = self._learn_epoch(epoch, threads, advance)
                seconds = time.perf_counter() - started

                # Averaging is slow, and without dev only the last epoch's weights are wanted.
                weights = self._averaged_weights() if dev or epoch == last else None
                f1 = self._f1_of(weights, dev, threads) if weights and dev else None
                self._history.add(Epoch(tally.wrong, f1), weights)
                if checkpoint and epoch < last:
                    self._history.save(checkpoint, self._perceptron)
                on_dev = "" if f1 is None else f", dev F1 {f1:.2f}"
                progress.say(f"Epoch {epoch}: {seconds:.1f} s, {tally.wrong:,} of {tally.seen:,} trees wrong{on_dev}")
        return self._best_model()

    def _new_trainer(self) -> _core.Trainer:
        settings = self._settings
        search = Search.of(settings).adjusted(beam=1 if settings.update == OFFLINE else None)
        margin = round(settings.margin * self._step)
        return _core.Trainer(
            self._treebank.automaton.for_core(),
            compile_parser(self._templates),
            self._analyser.for_core() if self._analyser else None,
            self._perceptron,
            search.for_core(self._step),
            UPDATES[settings.update],
            margin,
            settings.batch_size,
            settings.tag_choices,
        )

    def _learn_epoch(self, epoch: int, threads: int, advance: Advance) -> _Tally:
        """All gold trees, mixed evenly into the epoch's chunks."""
        chance, chunks = np.random.default_rng([self._settings.seed, epoch]), self._chunks[epoch - 1]
        gold_shares = np.array_split(chance.permutation(self._gold_examples), len(chunks) or 1)
        # With threads to spare, the next chunks are prepared while the core learns.
        prepared = ordered_map(self._prepare, chunks, min(threads, 2))
        at_once = _BATCHES_A_CALL * self._settings.batch_size
        tally = _Tally()
        for gold_share, chunk in zip_longest(gold_shares, chunks):
            auto = next(prepared, [])
            for example in auto:
                self._add(example, chunk.fold_among(len(self._bins_by_fold)))
            auto_numbers = self._gold_examples + np.arange(len(auto))
            order = chance.permutation(np.concatenate([gold_share, auto_numbers])).astype(np.int32)

            words = self._gold_words / len(gold_shares) + (chunk.words if chunk else 0)
            for start in range(0, len(order), at_once):
                numbers = order[start : start + at_once]
                tally.wrong += self._trainer.learn(numbers, threads)
                tally.seen += len(numbers)
                advance(words * len(numbers) / len(order))
            self._trainer.keep(self._gold_examples)
        return tally

    def _add(self, example: Example, fold: int) -> None:
        self._trainer.add(example.line, example.tags, example.gaps, example.moves, self._bins_by_fold[fold])

    def _prepare(self, chunk: AutoChunk) -> list[Example]:
        """The parser learns a teacher's trees from the tags that it will get itself."""
        trees = chunk.read()
        lattice = self._tagger.lattice(lines_of(trees), self._settings.tag_choices)
        return list(self._examples(trees, self._treebank.derive(trees), lattice))

    def _examples(
        self, trees: Sequence[Flat], derivations: Sequence[list[int] | None], lattice: Lattice
    ) -> Iterable[Example]:
        narrowed = lattice.narrowed(self._settings.tag_choices, self._settings.tag_reach)
        return make_examples(self._treebank, trees, derivations, narrowed)

    def _averaged_weights(self) -> Weights:
        settings = self._settings
        return Weights.within(settings.max_megabytes, self._templates, self._perceptron, settings.prune, self._step)

    def _f1_of(self, weights: Weights, dev: Sequence[Flat], threads: int) -> float:
        return score_lines(dev, parse_gold(self._decoder(weights), dev, threads), self._treebank.language).f1

    def _decoder(self, weights: Weights) -> Decoder:
        return Decoder(
            tagger=self._tagger,
            analyser=self._analyser,
            automaton=self._treebank.automaton,
            weights=weights,
            slots=self._tables.slots if self._tables else None,
            search=Search.of(self._settings),
        )

    def _best_model(self) -> Model:
        treebank, history = self._treebank, self._history
        assert history.best
        record = {"settings": without_infinity(asdict(self._settings)), "trees": self._gold_examples}
        decoder = self._decoder(history.best)
        return Model(treebank.tokenizer, decoder, treebank.rules, treebank.language, record | history.record())


def _usable_templates(name: str, tables: Dependencies | None) -> list[Template]:
    templates = up_to_order(read_parser_templates(name), tables.order if tables else 0)
    if not templates:
        raise InputError(f"{name}: has no template that works without tables")
    return templates
