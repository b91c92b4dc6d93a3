"""The parser's training loop: epochs, the choice of the best on dev, and checkpoints."""

import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from lexdeps import InputError
from lexdeps._base.container import Format
from lexdeps._bins import Slots
from srparse import _core
from srparse._features.plan import compile_parser
from srparse._features.templates import read_parser_templates, up_to_order
from srparse._features.weights import Weights, first_step, new_perceptron
from srparse._parsing.decoder import Decoder, Search
from srparse._parsing.model import Model, without_infinity
from srparse._parsing.systems.actions import Op
from srparse._progress import Progress
from srparse._settings import UPDATES, Settings
from srparse._text.tagger import Lattice, Tagger, fold_of, lines_of
from srparse._threads import ordered_map
from srparse._training.treebank import Treebank
from srparse._trees import brackets
from srparse._trees.brackets import Flat
from srparse._trees.scoring import Scores, summarise, tally

CHECKPOINT_FORMAT = Format("training checkpoint", b"SRCHECK\n", 1)
_BATCHES_A_CALL = 32  # between them, Python shows progress and hears Ctrl-C
_SENTENCES_A_BATCH = 200


@dataclass(frozen=True)
class Dependencies:
    """The tables that the parser queries."""

    slots: Slots
    order: int = 3  # 2 leaves out the trigram features
    # If the tables count the training trees themselves: for each fold, tables that leave it out.
    held_out: Sequence[Slots] = ()


@dataclass
class Outcome:
    best: Weights | None = None
    best_epoch: int = 0
    epochs: list[dict[str, Any]] = field(default_factory=list)


def parse_gold(decoder: Decoder, gold: Sequence[Flat], threads: int, search: Search | None = None) -> list[str]:
    """The decoder's trees for the words of gold trees."""
    batches = (lines_of(gold[i : i + _SENTENCES_A_BATCH]) for i in range(0, len(gold), _SENTENCES_A_BATCH))
    parsed = ordered_map(lambda lines: decoder.decode(lines, search).lines, batches, threads)
    return b"".join(parsed).decode().split("\n")[:-1]


def score_lines(gold: Sequence[Flat], lines: Sequence[str]) -> Scores:
    return summarise([tally(tree, brackets.read_written(line)) for tree, line in zip(gold, lines, strict=True)])


class ParserTraining:
    def __init__(
        self, treebank: Treebank, settings: Settings, tagger: Tagger, lattice: Lattice, tables: Dependencies | None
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
        self._trainer = _core.Trainer(
            treebank.automaton.for_core(),
            compile_parser(self._templates),
            self._perceptron,
            Search.of(settings).for_core(self._step),
            UPDATES[settings.update],
            round(settings.margin * self._step),
            settings.batch_size,
            settings.tag_choices,
        )
        self._examples = self._add_examples(lattice.narrowed(settings.tag_choices, settings.tag_reach))
        self.outcome = Outcome()

    def run(self, dev: Sequence[Flat], threads: int, progress: Progress, checkpoint: Path | None = None) -> Model:
        """Train, and return the epoch with the best F1 on `dev`; without one, the last."""
        if checkpoint and checkpoint.exists():
            self._restore(checkpoint)
            progress.say(f"Going on after epoch {len(self.outcome.epochs)}")
        epochs = range(len(self.outcome.epochs) + 1, self._settings.epochs + 1)
        with progress.task(
            "Training the parser", (epochs.stop - 1) * self._examples, (epochs.start - 1) * self._examples
        ) as advance:
            for epoch in epochs:
                started, wrong = time.perf_counter(), 0
                order = np.random.default_rng([self._settings.seed, epoch]).permutation(self._examples).astype(np.int32)
                step = _BATCHES_A_CALL * self._settings.batch_size
                for start in range(0, len(order), step):
                    wrong += self._trainer.learn(order[start : start + step], threads)
                    advance(min(step, len(order) - start))
                seconds = time.perf_counter() - started
                f1 = self._judge(epoch, dev, threads)
                self.outcome.epochs.append({"wrong": wrong, "dev_f1": f1})
                if checkpoint and epoch < epochs[-1]:
                    self._save(checkpoint)
                on_dev = "" if f1 is None else f", dev F1 {f1:.2f}"
                progress.say(f"Epoch {epoch}: {seconds:.1f} s, {wrong:,} of {self._examples:,} trees wrong{on_dev}")
        assert self.outcome.best
        record = {
            "settings": without_infinity(asdict(self._settings)),
            "trees": self._examples,
            "epochs": self.outcome.epochs,
            "best_epoch": self.outcome.best_epoch,
        }
        return Model(self._treebank.tokenizer, self._decoder(self.outcome.best), self._treebank.rules, record)

    def _add_examples(self, lattice: Lattice) -> int:
        treebank, tables = self._treebank, self._tables
        bins = [_core.Bins(slots) for slots in tables.held_out or [tables.slots]] if tables else [None]
        gold = np.array([self._tagger.numbers[tag] for tree in treebank.trees for tag in tree.tags])
        # Where the lattice lacks the gold tag, its best one counts as right.
        choices = (lattice.tags == gold[:, None]).argmax(axis=1).tolist()
        shifts = [action.op == Op.SHIFT for action in treebank.actions]
        end = 0
        for index, (tree, derivation) in enumerate(zip(treebank.trees, treebank.derivations, strict=True)):
            start, end = end, end + len(tree.words)
            if derivation:
                chosen = iter(choices[start:end])
                moves = [(action, next(chosen) if shifts[action] else 0) for action in derivation]
                own_bins = bins[fold_of(index, len(treebank.trees), len(bins))]
                self._trainer.add(
                    lines_of([tree])[:-1], lattice.tags[start:end], lattice.gaps[start:end], moves, own_bins
                )
        return sum(map(bool, treebank.derivations))

    def _judge(self, epoch: int, dev: Sequence[Flat], threads: int) -> float | None:
        if not dev and epoch < self._settings.epochs:
            return None
        weights = Weights.averaged(self._templates, self._perceptron, self._settings.prune, self._step)
        f1 = score_lines(dev, parse_gold(self._decoder(weights), dev, threads)).f1 if dev else None
        if f1 is None or all(f1 >= earlier["dev_f1"] for earlier in self.outcome.epochs):
            self.outcome.best, self.outcome.best_epoch = weights, epoch
        return f1

    def _decoder(self, weights: Weights) -> Decoder:
        slots = self._tables.slots if self._tables else None
        return Decoder(self._tagger, self._treebank.automaton, weights, slots, Search.of(self._settings))

    def _save(self, path: Path) -> None:
        best, arrays = self.outcome.best.stored("best") if self.outcome.best else (None, {})
        meta = {"best": best, "best_epoch": self.outcome.best_epoch, "epochs": self.outcome.epochs}
        CHECKPOINT_FORMAT.write(path, meta, {**arrays, **self._perceptron.state()})

    def _restore(self, path: Path) -> None:
        with CHECKPOINT_FORMAT.reading(path) as (meta, arrays):
            self._perceptron.restore(**{name: array for name, array in arrays.items() if not name.startswith("best.")})
            best = meta["best"] and Weights.restored("best", meta["best"], arrays)
            self.outcome = Outcome(best, meta["best_epoch"], meta["epochs"])
