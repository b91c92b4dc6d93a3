"""What the parser learns from: each tree's derivation, with the tags that the parser may choose from."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from srparse.linear.treebank import Treebank
from srparse.text import Lattice, lines_of
from srparse.transitions import Op
from srparse.trees import Flat, Int32s


class Move(NamedTuple):
    action: int
    tag_choice: int = 0  # of a shift: the place of its tag among the word's choices


class Example(NamedTuple):
    tree: int  # its place among the trees that were given
    line: bytes
    tags: Int32s
    gaps: NDArray[np.float32]
    moves: list[Move]


def make_examples(
    treebank: Treebank, trees: Sequence[Flat], derivations: Sequence[list[int] | None], lattice: Lattice
) -> Iterator[Example]:
    """One for each tree that has a derivation. The lattice has a row for each word of all the trees."""
    numbers = {tag: number for number, tag in enumerate(treebank.tags, 1)}
    gold = np.array([numbers.get(tag, -1) for tree in trees for tag in tree.tags])
    # Where the lattice lacks the gold tag, its best one counts as right.
    choices = (lattice.tags == gold[:, None]).argmax(axis=1).tolist()
    shifts = [action.op == Op.SHIFT for action in treebank.actions]
    # There are few moves and millions of uses, so each is made once.
    moves_of = [[Move(action, choice) for choice in range(lattice.tags.shape[1])] for action in range(len(shifts))]
    end = 0
    for index, (tree, derivation) in enumerate(zip(trees, derivations, strict=True)):
        start, end = end, end + len(tree.words)
        if derivation:
            chosen = iter(choices[start:end])
            moves = [moves_of[action][next(chosen) if shifts[action] else 0] for action in derivation]
            yield Example(index, lines_of([tree])[:-1], lattice.tags[start:end], lattice.gaps[start:end], moves)
