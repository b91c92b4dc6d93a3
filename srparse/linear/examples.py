"""What the parser learns from: derivations of gold trees, and of a teacher's trees a chunk at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexdeps import Slots
from srparse.linear.treebank import Treebank
from srparse.settings import Settings
from srparse.text import Lattice, lines_of
from srparse.transitions import Op
from srparse.trees import Flat, Int32s


@dataclass(frozen=True)
class Dependencies:
    """The tables that the parser queries."""

    slots: Slots
    order: int = 3  # 2 leaves out the trigram features
    # Table features look too good on trees that the tables count. So, for each fold, tables that leave it out.
    held_out: Sequence[Slots] = ()


class AutoChunk(NamedTuple):
    """As many of a teacher's trees as fit in memory."""

    read: Callable[[], list[Flat]]
    words: int
    fold: int = 0


class Example(NamedTuple):
    tree: int
    line: bytes
    tags: Int32s
    gaps: NDArray[np.float32]
    moves: list[tuple[int, int]]  # each an action and, for a shift, the tag that it chooses


def make_examples(
    treebank: Treebank, trees: Sequence[Flat], derivations: Sequence[list[int] | None], lattice: Lattice
) -> Iterator[Example]:
    numbers = {tag: number for number, tag in enumerate(treebank.tags, 1)}
    gold = np.array([numbers.get(tag, -1) for tree in trees for tag in tree.tags])
    # Where the lattice lacks the gold tag, its best one counts as right.
    choices = (lattice.tags == gold[:, None]).argmax(axis=1).tolist()
    shifts = [action.op == Op.SHIFT for action in treebank.actions]
    end = 0
    for index, (tree, derivation) in enumerate(zip(trees, derivations, strict=True)):
        start, end = end, end + len(tree.words)
        if derivation:
            chosen = iter(choices[start:end])
            moves = [(action, next(chosen) if shifts[action] else 0) for action in derivation]
            yield Example(index, lines_of([tree])[:-1], lattice.tags[start:end], lattice.gaps[start:end], moves)


def chunks_by_epoch(chunks: Sequence[AutoChunk], settings: Settings) -> list[list[AutoChunk]]:
    """Spread `auto_passes` over the epochs evenly, each pass in another order."""
    chance = np.random.default_rng(settings.seed)
    stream = [chunks[index] for _ in range(settings.auto_passes) for index in chance.permutation(len(chunks))]
    ends = [-(-epoch * len(stream) // settings.epochs) for epoch in range(settings.epochs + 1)]
    return [stream[start:end] for start, end in pairwise(ends)]
