"""What any student learns from beside gold trees: a teacher's trees, and dependency tables."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexdeps import Slots
from srparse.trees import Flat


@dataclass(frozen=True)
class Dependencies:
    """The tables that the parser queries."""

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
    """As many of a teacher's trees as fit in memory."""

    read: Callable[[], list[Flat]]
    words: int
    fold: int = 0  # the held-out tables that do not count these trees

    def fold_among(self, folds: int) -> int:
        return self.fold % folds


def chunks_by_epoch(chunks: Sequence[AutoChunk], *, passes: int, epochs: int, seed: int) -> list[list[AutoChunk]]:
    """Spread the passes over the epochs evenly. Each pass has another order, which mixes the corpus's sources."""
    chance = np.random.default_rng(seed)
    stream = [chunks[index] for _ in range(passes) for index in chance.permutation(len(chunks))]
    ends = [math.ceil(epoch * len(stream) / epochs) for epoch in range(epochs + 1)]
    return [stream[start:end] for start, end in pairwise(ends)]
