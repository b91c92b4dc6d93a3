"""The parser's training loop: epochs, the choice of the best on dev, and checkpoints."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from srbase import Advance, Format, InputError, Progress, ordered_map, without_infinity
from srparse import _core
from srparse.evaluation import score_lines
from srparse.features import (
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
from srparse.linear.treebank import Treebank
from srparse.parsing import AutoChunk, Dependencies, Model, Search, chunks_by_epoch, parse_gold
from srparse.settings import OFFLINE, UPDATES, Settings
from srparse.text import Lattice, Tagger, fold_of, lines_of
from srparse.trees import Flat

CHECKPOINT_FORMAT = Format("training checkpoint", b"SRCHECK\n", 1)
_BATCHES_A_CALL = 32  # between them, Python shows progress and hears Ctrl-C


@dataclass
class Outcome:
    best: Weights | None = None
    best_epoch: int = 0
    epochs: list[dict[str, Any]] = field(default_factory=list)


class ParserTraining:
    def __init__(
        self,
        treebank: Treebank,
        settings: Settings,
        tagger: Tagger,
        lattice: Lattice,
        tables: Dependencies | None,
        auto: Sequence[AutoChunk] = (),
    ) -> None:
        self._treebank, self._tagger, self._tables = treebank, tagger, tables
        self._settings = settings = settings.for_treebank(len(treebank.trees))
        self._templates = up_to_order(read_parser_templates(settings.features), tables.order if tables else 0)
        if not self._templates:
            raise InputError(f"{settings.features}: has no template that works without tables")
        self._perceptron = new_perceptron(
            len(treebank.actions), self._templates, settings.min_updates, settings.patience
        )
        self._step = first_step(settings.patience)
        analysed = any(is_analysed(atom) for template in self._templates for atom in template)
        self._analyser = treebank.analyser if analysed else None
        search = Search.of(settings).adjusted(beam=1 if settings.update == OFFLINE else None)
        self._trainer = _core.Trainer(
            treebank.automaton.for_core(),
            compile_parser(self._templates),
            self._analyser.for_core() if self._analyser else None,
            self._perceptron,
            search.for_core(self._step),
            UPDATES[settings.update],
            round(settings.margin * self._step),
            settings.batch_size,
            settings.tag_choices,
        )
        self._bins = [_core.Bins(slots) for slots in tables.for_training] if tables else [None]
        self._chunks = chunks_by_epoch(auto, passes=settings.auto_passes, epochs=settings.epochs, seed=settings.seed)
        self._gold = 0
        for example in self._examples(treebank.trees, treebank.derivations, lattice):
            self._trainer.add(*example[1:], self._bins[fold_of(example.tree, len(treebank.trees), len(self._bins))])
            self._gold += 1
        self._gold_words = sum(len(tree.words) for tree in treebank.trees)
        self.outcome = Outcome()

    def run(self, dev: Sequence[Flat], threads: int, progress: Progress, checkpoint: Path | None = None) -> Model:
        """Train, and return the epoch with the best F1 on `dev`; without one, the last."""
        if checkpoint and checkpoint.exists():
            self._restore(checkpoint)
            progress.say(f"Going on after epoch {len(self.outcome.epochs)}")
        epochs = range(len(self.outcome.epochs) + 1, self._settings.epochs + 1)
        words = [self._gold_words + sum(chunk.words for chunk in chunks) for chunks in self._chunks]
        with progress.task("Training the parser", sum(words), sum(words[: epochs.start - 1])) as advance:
            for epoch in epochs:
                started = time.perf_counter()
                wrong, seen = self._learn_epoch(epoch, threads, advance)
                seconds = time.perf_counter() - started
                f1 = self._judge(epoch, dev, threads)
                self.outcome.epochs.append({"wrong": wrong, "dev_f1": f1})
                if checkpoint and epoch < epochs[-1]:
                    self._save(checkpoint)
                on_dev = "" if f1 is None else f", dev F1 {f1:.2f}"
                progress.say(f"Epoch {epoch}: {seconds:.1f} s, {wrong:,} of {seen:,} trees wrong{on_dev}")
        assert self.outcome.best
        record = {
            "settings": without_infinity(asdict(self._settings)),
            "trees": self._gold,
            "epochs": self.outcome.epochs,
            "best_epoch": self.outcome.best_epoch,
        }
        treebank = self._treebank
        return Model(treebank.tokenizer, self._decoder(self.outcome.best), treebank.rules, treebank.language, record)

    def _learn_epoch(self, epoch: int, threads: int, advance: Advance) -> tuple[int, int]:
        """All gold trees, mixed evenly into the epoch's chunks. Returns how many trees were wrong, and of how many."""
        chance, chunks = np.random.default_rng([self._settings.seed, epoch]), self._chunks[epoch - 1]
        shares = np.array_split(chance.permutation(self._gold), len(chunks) or 1)
        # With threads to spare, the next chunks are prepared while the core learns.
        prepared = ordered_map(self._prepare, chunks, min(threads, 2))
        step = _BATCHES_A_CALL * self._settings.batch_size
        wrong = seen = 0
        for share, chunk in zip_longest(shares, chunks):
            auto = next(prepared, [])
            for example in auto:
                self._trainer.add(*example[1:], self._bins[chunk.fold_among(len(self._bins))])
            order = chance.permutation(np.concatenate([share, self._gold + np.arange(len(auto))])).astype(np.int32)
            words = self._gold_words / len(shares) + (chunk.words if chunk else 0)
            for start in range(0, len(order), step):
                wrong += self._trainer.learn(order[start : start + step], threads)
                advance(words * min(step, len(order) - start) / len(order))
            seen += len(order)
            self._trainer.keep(self._gold)
        return wrong, seen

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

    def _judge(self, epoch: int, dev: Sequence[Flat], threads: int) -> float | None:
        if not dev and epoch < self._settings.epochs:
            return None
        limit, prune = self._settings.max_megabytes, self._settings.prune
        weights = Weights.within(limit, self._templates, self._perceptron, prune, self._step)
        f1 = (
            score_lines(dev, parse_gold(self._decoder(weights), dev, threads), self._treebank.language).f1
            if dev
            else None
        )
        if f1 is None or all(f1 >= earlier["dev_f1"] for earlier in self.outcome.epochs):
            self.outcome.best, self.outcome.best_epoch = weights, epoch
        return f1

    def _decoder(self, weights: Weights) -> Decoder:
        slots = self._tables.slots if self._tables else None
        return Decoder(
            self._tagger, self._analyser, self._treebank.automaton, weights, slots, Search.of(self._settings)
        )

    def _save(self, path: Path) -> None:
        best, arrays = self.outcome.best.stored("best") if self.outcome.best else (None, {})
        meta = {"best": best, "best_epoch": self.outcome.best_epoch, "epochs": self.outcome.epochs}
        CHECKPOINT_FORMAT.write(path, meta, {**arrays, **self._perceptron.state()})

    def _restore(self, path: Path) -> None:
        with CHECKPOINT_FORMAT.reading(path) as (meta, arrays):
            self._perceptron.restore(**{name: array for name, array in arrays.items() if not name.startswith("best.")})
            best = meta["best"] and Weights.restored("best", meta["best"], arrays)
            self.outcome = Outcome(best, meta["best_epoch"], meta["epochs"])
