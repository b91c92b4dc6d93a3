"""What a parser learns from: gold trees, a teacher's trees, and dependency tables."""

import hashlib
import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from lexdeps import Slots
from srbase import InputError
from srparse.evaluation import score_lines
from srparse.parsing import AnyDecoder, Vectors, parse_gold
from srparse.trees import Flat, HeadRules, Language, is_dependency_tree, without_lemmas


@dataclass(frozen=True)
class TableFeatures:
    """The dependency tables that a parser queries."""

    slots: Slots
    order: int = 3  # 2 leaves out the trigram features
    # Table features look too good on trees that the tables count. So, for each fold, tables that leave it out.
    held_out: Sequence[Slots] = ()

    @property
    def for_training(self) -> Sequence[Slots]:
        """The tables to train each fold with. Where none are held out, all trees are one fold.

        A gold tree's fold is given by `srparse.text.fold_of`, and a chunk's by `AutoChunk.fold_among`.
        """
        return self.held_out or [self.slots]


class AutoChunk(NamedTuple):
    """A share of a teacher's trees that fits in memory."""

    read: Callable[[], list[Flat]]
    words: int
    fold: int = 0  # the held-out tables that do not count these trees
    read_vectors: Callable[[], Vectors] = dict  # the teacher's, for any of the trees; only a network learns them

    def fold_among(self, folds: int) -> int:
        return self.fold % folds


@dataclass(frozen=True)
class TrainingData:
    """All that one training reads. No tree of `gold` is empty."""

    gold: Sequence[Flat]
    dev: Sequence[Flat]  # the best epoch on these is kept
    language: Language
    rules: HeadRules
    auto: Sequence[AutoChunk] = ()
    tables: TableFeatures | None = None
    tagged: Sequence[Flat] = ()  # sentences of which the neural teacher learns only the tags
    gold_vectors: Vectors = field(default_factory=dict)  # a teacher's, for any of the gold trees

    def __post_init__(self) -> None:
        if not (self.gold or self.auto_words):
            raise InputError("there are no trees to train on")
        wanted = self.rules.is_for_dependency_trees
        if any(tree.words and is_dependency_tree(tree) != wanted for tree in chain(self.gold, self.dev)):
            raise InputError("some of the trees have dependencies and others phrases; a model learns only one kind")

    def for_a_parser(self) -> "TrainingData":
        """With the lemmas of dependency trees moved out of their tags, since a parser does not predict them."""
        if not self.rules.is_for_dependency_trees:
            return self
        auto = [chunk._replace(read=partial(_read_without_lemmas, chunk)) for chunk in self.auto]
        return replace(self, gold=list(map(without_lemmas, self.gold)), auto=auto)

    @property
    def gold_words(self) -> int:
        return sum(len(tree.words) for tree in self.gold)

    @property
    def auto_words(self) -> int:
        return sum(chunk.words for chunk in self.auto)

    @property
    def measure(self) -> str:
        """What `dev_f1` is called for these trees."""
        return "LAS" if self.rules.is_for_dependency_trees else "F1"

    def dev_f1(self, decoder: AnyDecoder, threads: int) -> float:
        return score_lines(self.dev, parse_gold(decoder, self.dev, threads), self.language).f1

    def digest(self) -> str:
        """Tells one training's checkpoint from another's. The teacher's trees count only by their sizes."""
        described = [self.gold, self.dev, self.tagged, self.language.text, self.rules.text]
        digest = hashlib.sha256(json.dumps([*described, [chunk.words for chunk in self.auto]]).encode())
        digest.update(self.tables.slots.data if self.tables else b"")
        return digest.hexdigest()


def _read_without_lemmas(chunk: AutoChunk) -> list[Flat]:
    return list(map(without_lemmas, chunk.read()))


def chunks_by_epoch(chunks: Sequence[AutoChunk], *, passes: int, epochs: int, seed: int) -> list[list[AutoChunk]]:
    """Spread the passes over the epochs evenly. Each pass has another order, which mixes the corpus's sources."""
    rng = np.random.default_rng(seed)
    stream = [chunks[index] for _ in range(passes) for index in rng.permutation(len(chunks))]
    ends = [math.ceil(epoch * len(stream) / epochs) for epoch in range(epochs + 1)]
    return [stream[start:end] for start, end in pairwise(ends)]
